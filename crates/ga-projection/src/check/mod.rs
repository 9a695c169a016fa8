//! Whether one role can follow a protocol.
//!
//! A role *confuses* two runs if it has sent and received the same in both. It can follow the
//! protocol exactly if, wherever two such runs stand:
//!
//! 1. what it may send in one, it may send in the other, with the same values;
//! 2. if it waits for `p` in one and for `q` in the other, the message of `p` cannot arrive first
//!    in the second run.
//!
//! ```text
//! Boss -> Worker : (a: Worker -> Log : done,  b: Boss -> Log : skip. Worker -> Log : done)
//! ```
//!
//! Log confuses `a` with `b`. After `a` it waits for Worker, and after `b` for Boss. But after `b`
//! Worker sends `done` without waiting for Log, so Log may read that first and miss `skip`.
//!
//! `quick` passes most roles in one sweep. For the others, `pairs` visits every two places that the
//! role confuses, and `rules` judges them.

mod fault;
mod leaving;
mod overtaking;
mod pairs;
mod quick;
mod rules;
mod steady;
mod ties;
mod wording;

use ga_model::{Diagnostic, NodeId, Protocol, RoleId};
use ga_smt::Session;
use rustc_hash::FxHashSet;

use self::fault::Faults;
use crate::{envelope::label, sight::Sight};

#[derive(Default)]
pub(crate) struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the role needs its values, and not just the labels, to follow.
    pub rests_on_values: bool,
}

pub(crate) fn judge(sight: &Sight, session: &Session) -> Findings {
    let Some(role) = sight.role.filter(|&role| !is_always_told(sight.protocol, role)) else {
        return Findings::default();
    };
    let suspicion = quick::suspicion(sight);
    let may_wait = suspicion.waits && !sight.protocol[role].service;
    if !suspicion.errs && !may_wait {
        return Findings::default();
    }
    let mut search = pairs::Search::new(sight, session);
    // Once the role is known to be at fault, the search only adds further choices to blame.
    let is_settled =
        |faults: &Faults| faults.any_error() || (!suspicion.errs && faults.any_decided());
    let is_complete = search.run(is_settled).is_ok();
    let wording = wording::Wording { sight, role };
    let mut diagnostics = wording.all(&search.faults);
    if !is_complete && !is_settled(&search.faults) {
        diagnostics.extend(wording.gave_up());
    }
    Findings { diagnostics, rests_on_values: search.rests_on_values }
}

/// Whether the role makes each choice, or hears of it by the label of the arm.
pub(crate) fn is_always_told(protocol: &Protocol, role: RoleId) -> bool {
    let is_told = |choice: NodeId| {
        let mut labels = FxHashSet::default();
        protocol.children(choice).all(|arm| {
            protocol[arm].message().is_some_and(|message| {
                message.sender == role
                    || (message.receivers.contains(&role) && labels.insert(label(protocol, arm)))
            })
        })
    };
    protocol.ids().filter(|&id| protocol[id].is_choice()).all(is_told)
}
