//! Suggestions: changes that add runs. They go through the gate as repairs do.

mod guards;
mod loosen;
mod names;

use ga_model::{Code, Diagnostic, Expr, NodeId};

use crate::{proposal::Proposal, scene::Scene};

/// Best first. `guard` is an arm above the site, with a test that would keep runs from it.
pub(crate) fn proposals(
    scene: &Scene,
    target: &Diagnostic,
    guard: Option<&(NodeId, Expr)>,
) -> Vec<Proposal> {
    let mut found = match target.code {
        Code::HistorySensitivity => names::other_guards(scene),
        Code::TemporalSatisfiability if scene.is_gap() => guards::close_gap(scene),
        Code::TemporalSatisfiability => {
            let handed = guard.map(|(arm, test)| guards::hand_over(scene, *arm, test));
            let [exempting, moving] = loosen::bounds(scene, target);
            [exempting, handed.unwrap_or_default(), moving].concat()
        }
        _ => Vec::new(),
    };
    found.extend(ga_check::passed_value(scene.file, target).map(|var| names::new_name(scene, var)));
    found
}
