//! Where a role has several ways to go on, it must either pick one itself, from the same menu in
//! every arm, or learn which from the label of a message from one sender.

use std::collections::BTreeSet;

use ga_model::{NodeId, RoleId};
use rustc_hash::FxHashMap;

use super::{
    conflict::{Duty, Side},
    merge::Merge,
    sight::Leaf,
    view::{Action, Route, label},
};

/// What a role does first along some routes.
#[derive(PartialEq)]
enum Stance {
    Stops,
    WaitsFor(RoleId),
    /// One of these ways.
    Sends(BTreeSet<usize>),
}

type Routes = FxHashMap<usize, Vec<Route>>;

impl Merge<'_> {
    /// Checks the point whose leaves, in order, are in these ways.
    pub(super) fn check_fork(&mut self, members: &[(Leaf, usize)]) {
        let mut routes = Routes::default();
        for &(_, way) in members {
            routes.entry(way).or_insert_with(|| self.view.routes(way));
        }
        // Each choice that splits the leaves lies between two neighbours.
        let mut last: Option<(&[(Leaf, usize)], Stance)> = None;
        for menu in members.chunk_by(|a, b| a.0.menu == b.0.menu) {
            if let Some((before, _)) = &mut last
                && before.iter().map(|member| member.1).eq(menu.iter().map(|member| member.1))
            {
                *before = menu;
                continue;
            }
            let Some(stance) = self.stance(menu, &routes) else { continue };
            if let Some((before, other)) = last.filter(|(_, other)| *other != stance) {
                let sides = [self.side(before, &stance, &routes), self.side(menu, &other, &routes)];
                self.conflicts.add(self.sight.protocol, sides, true);
            }
            last = Some((menu, stance));
        }
        self.check_labels(members, &routes);
    }

    /// `None` where the text is unreadable, or where the routes clash among themselves, which
    /// is reported at the point where they part.
    fn stance(&self, menu: &[(Leaf, usize)], routes: &Routes) -> Option<Stance> {
        let mut stance = None;
        for route in menu.iter().flat_map(|(_, way)| &routes[way]) {
            let way = &self.view.ways[route.way];
            let own = match way.action {
                Action::Stop => Stance::Stops,
                Action::Receive => Stance::WaitsFor(self.sight.protocol[way.nodes[0]].actor()?),
                Action::Send => Stance::Sends(BTreeSet::from([route.way])),
                _ => return None,
            };
            match (&mut stance, own) {
                (Some(Stance::Sends(ways)), Stance::Sends(more)) => ways.extend(more),
                (Some(stance), own) if *stance != own => return None,
                (_, own) => stance = Some(own),
            }
        }
        stance
    }

    /// A step of the menu that the other stance does not allow, if there is one.
    fn side(&self, menu: &[(Leaf, usize)], other: &Stance, routes: &Routes) -> Side {
        let shared = |way| matches!(other, Stance::Sends(ways) if ways.contains(way));
        let steps = menu.iter().flat_map(|(leaf, way)| routes[way].iter().map(move |r| (leaf, r)));
        match steps.min_by_key(|(_, route)| shared(&route.way)) {
            Some((leaf, route)) => self.side_of(leaf.node, route),
            None => Side::at(menu[0].0.node, Duty::Step),
        }
    }

    fn side_of(&self, leaf: NodeId, route: &Route) -> Side {
        let way = &self.view.ways[route.way];
        let node = if route.through.is_empty() { leaf } else { way.nodes[0] };
        Side { leaf, node, duty: if way.action == Action::Stop { Duty::Stop } else { Duty::Step } }
    }

    /// Two routes to one label must be routes to one step, and with the same loop arguments.
    fn check_labels(&mut self, members: &[(Leaf, usize)], routes: &Routes) {
        let protocol = self.sight.protocol;
        let mut done = BTreeSet::new();
        let mut firsts = FxHashMap::default();
        for &(leaf, way) in members.iter().filter(|(_, way)| done.insert(*way)) {
            for route in &routes[&way] {
                let step = &self.view.ways[route.way];
                let key = match step.action {
                    Action::Receive => (None, label(protocol, step.nodes[0])),
                    Action::Send => (Some(route.way), None),
                    _ => continue,
                };
                let sender = protocol[step.nodes[0]].actor();
                let (first, earlier) = *firsts.entry((sender, key)).or_insert((leaf, route));
                if first.menu == leaf.menu {
                    continue;
                }
                let sides = [self.side_of(first.node, earlier), self.side_of(leaf.node, route)];
                if earlier.way == route.way {
                    self.check_arguments(sides, [earlier, route]);
                } else {
                    self.conflicts.add(protocol, sides, true);
                }
            }
        }
    }

    /// The role cannot tell by which of two routes it came, so it loses what only one changes.
    fn check_arguments(&mut self, sides: [Side; 2], routes: [&Route; 2]) {
        for (own, other) in [(0, 1), (1, 0)] {
            for way in routes[own].through.iter().filter(|w| !routes[other].through.contains(w)) {
                for node in self.view.ways[*way].nodes.clone() {
                    for param in self.changed(node) {
                        let passes = Side { node, duty: Duty::Pass(param), ..sides[own] };
                        self.lose(param, |_| {
                            Some([passes, Side::at(sides[other].leaf, Duty::Step)])
                        });
                    }
                }
            }
        }
    }
}
