//! `not-projectable`: a role that is not told of a choice would have to behave differently in
//! two of its arms before a message tells them apart (full merge).

mod alike;
mod conflict;
mod fork;
mod merge;
mod outlook;
mod sight;
mod view;

use ga_model::{Diagnostic, File, NodeId, RoleId};
use ga_smt::Session;
use rustc_hash::FxHashMap;
pub use view::{Action, Route, View, Way};

use crate::Knowledge;

pub(crate) fn check(
    file: &File,
    index: usize,
    knowledge: &Knowledge,
    session: &Session,
) -> Vec<Diagnostic> {
    let protocol = &file.protocols[index];
    let arms: Vec<_> = protocol.ids().filter(|&id| protocol.choice_of(id).is_some()).collect();
    let told = |role, arm: NodeId| {
        let message = protocol[arm].message();
        message.is_some_and(|message| message.parties().any(|party| party == role))
    };
    let untold = protocol.role_ids().filter(|&role| !arms.iter().all(|&arm| told(role, arm)));
    let views = untold.map(|role| View::of(file, index, knowledge, Some(role), session));
    views.flat_map(|view| view.diagnostics).collect()
}

impl View {
    /// The view of `role`, or without one the view of an observer who sees every message.
    pub fn of(
        file: &File,
        index: usize,
        knowledge: &Knowledge,
        role: Option<RoleId>,
        session: &Session,
    ) -> View {
        let sight = sight::Sight::new(file, index, knowledge, role);
        let merge::Merge { mut view, conflicts, .. } = merge::Merge::run(sight, session);
        // One piece of text that became several choices gets one diagnostic.
        let mut places = FxHashMap::default();
        for found in role.map(|role| conflicts.diagnostics(file, index, role)).unwrap_or_default() {
            let place = *places.entry((found.span, found.code)).or_insert(view.diagnostics.len());
            match view.diagnostics.get_mut(place) {
                Some(first) => first.sites.extend(found.sites),
                None => view.diagnostics.push(found),
            }
        }
        view
    }
}
