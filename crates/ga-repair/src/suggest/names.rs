//! Suggestions for a name that may not be the one that was meant.

use ga_facts::assignments;
use ga_model::{Change, Expr, Var};

use crate::{proposal::Proposal, rename::rename, scene::Scene, shape, strengthen::Weak};

/// Lets a chooser decide by a bound that it holds, in all guards at once. Other arms then take
/// runs that they did not.
pub(super) fn other_guards(scene: &Scene) -> Vec<Proposal> {
    let (protocol, node) = (scene.protocol, scene.site.node);
    let (Some(choice), Some(weak)) = (protocol.choice_of(node), Weak::at(scene)) else {
        return Vec::new();
    };
    let arms = shape::arms(protocol, choice);
    let suggest = |substitution: Vec<(Expr, Var)>| {
        let (term, var) = &substitution[0];
        let tests = |&arm: &_| shape::guard(protocol, arm).any(&|part| part == term);
        let is_copy = term.as_var().is_some_and(|old| scene.usable_copies(node, old).contains(var));
        if is_copy || arms.iter().filter(|arm| tests(arm)).count() < 2 {
            return None;
        }
        let mut changes = Vec::new();
        for &arm in &arms {
            rename(scene, &substitution, &protocol[arm].written(), &mut changes);
        }
        let (old, new) = (scene.quote(term), scene.quote(&Expr::var(*var)));
        let clause = format!("decide by {new} in place of {old} on line {}", scene.line(choice));
        Some(Proposal::suggestion(changes, clause))
    };
    weak.bounds().into_iter().filter_map(suggest).take(1).collect()
}

/// Makes a name that the site passes on a new value, there and below.
pub(super) fn new_name(scene: &Scene, var: Var) -> Proposal {
    let (protocol, site) = (scene.protocol, scene.site.node);
    let (value, name) = (protocol.binding(var), scene.fresh_name(var, &[]));
    let renamed = |text: &str| match text.strip_prefix("len(") {
        Some(list) => format!("len({}", list.replacen(&value.name, &name, 1)),
        None => text.replacen(&value.name, &name, 1),
    };
    let mut changes = Vec::new();
    for id in std::iter::once(site).chain(protocol.below(site)) {
        let carried = protocol.payload(id).into_iter().filter(|it| it.binding.vars == value.vars);
        let written = if id == site { renamed(&protocol.declaration(var)) } else { name.clone() };
        changes.extend(carried.map(|it| Change::Rename { span: it.span, name: written.clone() }));
        let values = assignments(protocol, id).map(|(_, value)| value.clone());
        for expr in values.chain([protocol[id].written()]) {
            for &part in &value.vars {
                let rename = |span| Change::Rename { span, name: renamed(&protocol[part].name) };
                changes.extend(expr.uses(part).into_iter().map(rename));
            }
        }
    }
    Proposal::suggestion(
        changes,
        format!("use a new name, `{name}`, from line {} on", scene.line(site)),
    )
}
