//! What a role does first along one way, through any loops and calls.

use std::{borrow::Cow, collections::BTreeSet};

use ga_model::{Protocol, RoleId};
use rustc_hash::FxHashMap;

use super::view::{Action, Route, View, label};

pub(super) struct Outlook<'a> {
    pub routes: Vec<Route>,
    pub stance: Stance,
    /// For each sign, a route that has it.
    pub signs: FxHashMap<Sign<'a>, usize>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Stance {
    Stops,
    WaitsFor(RoleId),
    /// One of these ways.
    Sends(BTreeSet<usize>),
    /// The routes clash among themselves.
    Torn,
    /// Some of the text is unreadable.
    Unknown,
}

/// All that tells the role which route it is on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sign<'a> {
    Receives(RoleId, Option<&'a str>),
    Sends(usize),
}

impl<'a> Outlook<'a> {
    pub fn of(protocol: &'a Protocol, view: &View, way: usize) -> Outlook<'a> {
        let routes = view.routes(way);
        let signs = routes.iter().map(|route| Sign::of(protocol, view, route)).enumerate();
        let signs = signs.filter_map(|(index, sign)| Some((sign?, index))).collect();
        let stances = routes.iter().map(|route| Cow::Owned(Stance::of(protocol, view, route)));
        Outlook { stance: Stance::join(stances).into_owned(), routes, signs }
    }
}

impl Stance {
    pub fn of(protocol: &Protocol, view: &View, route: &Route) -> Stance {
        match Sign::of(protocol, view, route) {
            Some(Sign::Receives(sender, _)) => Stance::WaitsFor(sender),
            Some(Sign::Sends(way)) => Stance::Sends(BTreeSet::from([way])),
            None if view.ways[route.way].action == Action::Stop => Stance::Stops,
            None => Stance::Unknown,
        }
    }

    pub fn join<'s>(stances: impl Iterator<Item = Cow<'s, Stance>>) -> Cow<'s, Stance> {
        let both = |mut all: Cow<'s, Stance>, one: Cow<'s, Stance>| {
            match (all.to_mut(), &*one) {
                (Stance::Sends(ways), Stance::Sends(more)) => ways.extend(more),
                (Stance::Unknown, _) => {}
                (all, Stance::Unknown) => *all = Stance::Unknown,
                (all, one) if all != one => *all = Stance::Torn,
                _ => {}
            }
            all
        };
        stances.reduce(both).unwrap_or(Cow::Owned(Stance::Unknown))
    }
}

impl<'a> Sign<'a> {
    pub fn of(protocol: &'a Protocol, view: &View, route: &Route) -> Option<Sign<'a>> {
        let way = &view.ways[route.way];
        let node = way.nodes[0];
        match way.action {
            Action::Receive => Some(Sign::Receives(protocol[node].actor()?, label(protocol, node))),
            Action::Send => Some(Sign::Sends(route.way)),
            _ => None,
        }
    }
}
