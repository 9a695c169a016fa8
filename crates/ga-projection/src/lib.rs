//! Whether each role can follow a protocol, and the [`Machine`] that does.
//!
//! After Li, Stutz, Wies and Zufferey, *Complete Multiparty Session Type Projection with Automata*
//! (CAV 2023). A step is *silent* for a role that neither sends nor receives it. `sight` says what
//! a role notices, `moves` where it may get to in silence, and `walk` what happens to the values on
//! the way. `check` judges two runs at a time, and `build` follows all of them at once.

mod budget;
mod build;
mod check;
mod envelope;
mod machine;
mod moves;
mod nearby;
mod reliance;
mod sight;
mod symbols;
mod walk;

use ga_facts::Knowledge;
use ga_model::{Code, Diagnostic, File, RoleId};
use ga_smt::Session;

use crate::sight::Sight;
pub use crate::{
    machine::{Direction, Extra, Machine, Slot, State, StateId, Transition, Update},
    reliance::reliance,
};

/// The `not-projectable` and `never-told` warnings of one protocol, and what is undecided of them.
pub fn check(
    file: &File,
    index: usize,
    knowledge: &Knowledge,
    session: &Session,
) -> Vec<Diagnostic> {
    let protocol = &file.protocols[index];
    let untold = protocol.role_ids().filter(|&role| !check::is_always_told(protocol, role));
    let judge = |role| check::judge(&Sight::new(file, index, knowledge, Some(role)), session);
    untold.flat_map(|role| judge(role).diagnostics).collect()
}

/// The machine of `role`, or without one that of the whole protocol. The error says why there is
/// none: the role cannot follow the protocol, or its machine would be too large.
pub fn machine<'a>(
    file: &'a File,
    index: usize,
    role: Option<RoleId>,
    session: &Session,
) -> Result<Machine<'a>, Vec<Diagnostic>> {
    let knowledge = Knowledge::of(&file.protocols[index]);
    let sight = Sight::new(file, index, &knowledge, role);
    let check::Findings { mut diagnostics, rests_on_values } = check::judge(&sight, session);
    diagnostics.retain(|found| found.code != Code::NeverTold);
    if diagnostics.iter().any(|found| found.code == Code::NotProjectable) {
        return Err(diagnostics);
    }
    let machine =
        build::build(sight, rests_on_values, session).map_err(|refusal| vec![*refusal])?;
    Ok(Machine { undecided: diagnostics, ..machine })
}
