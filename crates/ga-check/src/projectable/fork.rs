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
    /// The routes clash among themselves.
    Torn,
}

type Routes = FxHashMap<usize, Vec<Route>>;
/// Leaves in order, each with its way.
type Members = [(Leaf, usize)];

impl Merge<'_> {
    /// Routes that clash are best reported where they part. But forks that lead to each other
    /// would each leave that to the next, so one is taken `strictly` if none has been blamed.
    pub(super) fn check_forks(&mut self, forks: &[Vec<(Leaf, usize)>]) {
        let torn: Vec<_> = forks.iter().filter(|members| self.check_fork(members, false)).collect();
        for members in torn {
            if self.conflicts.is_empty() {
                self.check_fork(members, true);
            }
        }
    }

    /// Returns whether some menu is torn.
    fn check_fork(&mut self, members: &Members, strictly: bool) -> bool {
        let mut routes = Routes::default();
        for &(_, way) in members {
            routes.entry(way).or_insert_with(|| self.view.routes(way));
        }
        // Each choice that splits the leaves lies between two neighbours.
        let mut last: Option<(&Members, Stance)> = None;
        let mut torn = false;
        for menu in members.chunk_by(|a, b| a.0.menu == b.0.menu) {
            if let Some((before, _)) = &mut last
                && before.iter().map(|member| member.1).eq(menu.iter().map(|member| member.1))
            {
                *before = menu;
                continue;
            }
            let stance = self.stance(menu.iter().flat_map(|(_, way)| &routes[way]));
            torn |= stance == Some(Stance::Torn);
            let Some(stance) = stance.filter(|own| strictly || *own != Stance::Torn) else {
                continue;
            };
            if let Some((before, other)) = last
                && (other != stance || stance == Stance::Torn)
            {
                self.conflicts.add(self.sight.protocol, self.sides(before, menu, &routes), true);
            }
            last = Some((menu, stance));
        }
        self.check_labels(members, &routes);
        torn
    }

    /// `None` where the text is unreadable.
    fn stance<'r>(&self, routes: impl IntoIterator<Item = &'r Route>) -> Option<Stance> {
        let mut stance = None;
        for route in routes {
            let way = &self.view.ways[route.way];
            let own = match way.action {
                Action::Stop => Stance::Stops,
                Action::Receive => Stance::WaitsFor(self.sight.protocol[way.nodes[0]].actor()?),
                Action::Send => Stance::Sends(BTreeSet::from([route.way])),
                _ => return None,
            };
            match (&mut stance, own) {
                (Some(Stance::Sends(ways)), Stance::Sends(more)) => ways.extend(more),
                (Some(stance), own) if *stance != own => *stance = Stance::Torn,
                (_, own) => stance = Some(own),
            }
        }
        stance
    }

    /// A step of each menu, chosen to show how the two differ.
    fn sides(&self, first: &Members, second: &Members, routes: &Routes) -> [Side; 2] {
        let steps = |menu: &Members| -> Vec<(NodeId, &Route)> {
            let of =
                |&(leaf, way): &(Leaf, usize)| routes[&way].iter().map(move |r| (leaf.node, r));
            menu.iter().flat_map(of).collect()
        };
        let (first, second) = (steps(first), steps(second));
        let shared = |route: &Route, steps: &[(NodeId, &Route)]| {
            steps.iter().any(|(_, other)| other.way == route.way)
        };
        let a = first.iter().min_by_key(|(_, route)| shared(route, &second));
        let a = a.expect("a menu with a stance has a route");
        let alike = |route| self.stance([route]) == self.stance([a.1]);
        let b = second.iter().min_by_key(|(_, route)| (alike(*route), shared(route, &first)));
        [a, b.unwrap_or(a)].map(|&(leaf, route)| self.side_of(leaf, route))
    }

    fn side_of(&self, leaf: NodeId, route: &Route) -> Side {
        let way = &self.view.ways[route.way];
        let node = if route.through.is_empty() { leaf } else { way.nodes[0] };
        Side { leaf, node, duty: if way.action == Action::Stop { Duty::Stop } else { Duty::Step } }
    }

    /// Two routes to one label must be routes to one step, and with the same loop arguments.
    fn check_labels(&mut self, members: &Members, routes: &Routes) {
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
