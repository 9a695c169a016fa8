//! The machine of a role, with the same verdict as the check.

use ga_model::{Code, Diagnostic, File, RoleId};
use ga_projection::Machine;
use ga_smt::Session;

/// [`ga_projection::machine`], which also finds the machine of a role that can follow only thanks
/// to an inferred invariant.
pub fn machine<'a>(
    file: &'a File,
    index: usize,
    role: Option<RoleId>,
    session: &Session,
) -> Result<Machine<'a>, Vec<Diagnostic>> {
    let protocol = &file.protocols[index];
    ga_projection::machine(file, index, role, session).or_else(|refusal| {
        if !crate::infers(file) || refusal.iter().all(|found| found.code != Code::NotProjectable) {
            return Err(refusal);
        }
        let informed = crate::verdicts(file, session).with_facts(file);
        let Machine { setup, states, extras, undecided, .. } =
            ga_projection::machine(&informed, index, role, session)?;
        Ok(Machine { protocol, role, setup, states, extras, undecided })
    })
}
