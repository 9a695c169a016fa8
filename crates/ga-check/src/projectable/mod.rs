//! `not-projectable`: a role that is not told of a choice would have to behave differently in
//! two of its arms before a message tells them apart (full merge).

mod alike;
mod conflict;
mod fork;
mod merge;
mod outlook;
mod sight;
mod view;

use ga_model::{File, RoleId};
use ga_smt::Session;
use rustc_hash::FxHashMap;
pub use view::{Action, Route, View, Way};

use crate::Knowledge;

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
