//! Where a role has several ways to go on, it must either pick one itself, from the same menu in
//! every arm, or learn which from the label of a message from one sender.

use std::{borrow::Cow, rc::Rc};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    conflict::{Duty, Side},
    merge::Merge,
    outlook::{Outlook, Sign, Stance},
    sight::Leaf,
    view::{Action, Route},
};

struct Member<'a> {
    leaf: Leaf,
    way: usize,
    /// Shared by all ways into one loop, so its routes may start with another of them.
    outlook: Rc<Outlook<'a>>,
}

type Step<'a, 'm> = (&'m Member<'a>, &'m Route);

impl<'a> Merge<'a> {
    /// Checks the points that have several ways, given as their leaves, each with its way.
    pub(super) fn check_forks(&mut self, forks: Vec<Vec<(Leaf, usize)>>) {
        let (protocol, view) = (self.sight.protocol, &self.view);
        let mut outlooks = FxHashMap::default();
        let mut member = |(leaf, way): (Leaf, usize)| {
            let enters = matches!(view.ways[way].action, Action::Loop | Action::Continue);
            let key = (enters, if enters { view.ways[way].next } else { way });
            let outlook =
                outlooks.entry(key).or_insert_with(|| Rc::new(Outlook::of(protocol, view, way)));
            Member { leaf, way, outlook: outlook.clone() }
        };
        let forks: Vec<Vec<_>> =
            forks.into_iter().map(|fork| fork.into_iter().map(&mut member).collect()).collect();
        for members in &forks {
            self.check_menus(members, false);
            self.check_signs(members);
        }
        // Routes that clash are best reported where they part. But forks that lead to each other
        // each leave that to the next.
        for members in &forks {
            if self.conflicts.is_empty() && members.iter().any(|m| m.outlook.stance == Stance::Torn)
            {
                self.check_menus(members, true);
            }
        }
    }

    /// Each choice that splits the leaves lies between two neighbours, so only those are compared.
    fn check_menus(&mut self, members: &[Member], blames_torn: bool) {
        let mut last: Option<(&[Member], Cow<Stance>)> = None;
        for menu in members.chunk_by(|a, b| a.leaf.menu == b.leaf.menu) {
            if let Some((before, _)) = &mut last
                && before.iter().map(|member| member.way).eq(menu.iter().map(|member| member.way))
            {
                *before = menu;
                continue;
            }
            let stance = Stance::join(menu.iter().map(|own| Cow::Borrowed(&own.outlook.stance)));
            if *stance == Stance::Unknown || (*stance == Stance::Torn && !blames_torn) {
                continue;
            }
            if let Some((before, other)) = last
                && (other != stance || *stance == Stance::Torn)
            {
                self.conflicts.add(self.sight.protocol, self.sides(before, menu), true);
            }
            last = Some((menu, stance));
        }
    }

    /// A step of each menu, chosen to show how the two differ.
    fn sides(&self, first: &[Member], second: &[Member]) -> [Side; 2] {
        let (protocol, view) = (self.sight.protocol, &self.view);
        let has = |menu: &[Member], route: &Route| {
            let sign = Sign::of(protocol, view, route);
            sign.is_some_and(|sign| menu.iter().any(|own| own.outlook.signs.contains_key(&sign)))
        };
        let a = pick(first, |route| !has(second, route));
        let stance = Stance::of(protocol, view, a.1);
        let b =
            pick(second, |route| Stance::of(protocol, view, route) != stance && !has(first, route));
        [self.side(a), self.side(b)]
    }

    fn side(&self, (member, route): Step) -> Side {
        let (leaf, way) = (member.leaf.node, &self.view.ways[route.way]);
        let node = if route.through.is_empty() { leaf } else { way.nodes[0] };
        Side { leaf, node, duty: if way.action == Action::Stop { Duty::Stop } else { Duty::Step } }
    }

    /// Two routes with one sign must lead to one step, and with the same loop arguments.
    fn check_signs(&mut self, members: &[Member<'a>]) {
        let mut done = FxHashSet::default();
        let mut members: Vec<_> = members.iter().filter(|own| done.insert(own.way)).collect();
        // The widest is only looked up in: a thousand forks may go back to one wide choice.
        members.sort_by_key(|own| own.outlook.routes.len());
        let Some(widest) = members.pop() else { return };
        let mut firsts = FxHashMap::default();
        for step @ (member, route) in members.into_iter().flat_map(steps) {
            let Some(sign) = Sign::of(self.sight.protocol, &self.view, route) else { continue };
            let other = match widest.outlook.signs.get(&sign) {
                Some(&index) => (widest, &widest.outlook.routes[index]),
                None => *firsts.entry(sign).or_insert(step),
            };
            if other.0.leaf.menu == member.leaf.menu {
                continue;
            }
            if other.1.way == route.way {
                self.check_arguments(step, other);
                self.check_arguments(other, step);
            } else {
                self.conflicts.add(self.sight.protocol, [self.side(other), self.side(step)], true);
            }
        }
    }

    /// The role cannot tell by which of two routes it came, so it loses what only one changes.
    fn check_arguments(&mut self, own: Step, other: Step) {
        let through = |(member, route): Step| -> Vec<usize> {
            let first = route.through.first().map(|_| member.way);
            first.into_iter().chain(route.through.iter().skip(1).copied()).collect()
        };
        let shared = through(other);
        for way in through(own).into_iter().filter(|way| !shared.contains(way)) {
            for node in self.view.ways[way].nodes.clone() {
                for param in self.changed(node) {
                    let passes = Side { leaf: own.0.leaf.node, node, duty: Duty::Pass(param) };
                    self.lose(param, |_| Some([passes, Side::at(other.0.leaf.node, Duty::Step)]));
                }
            }
        }
    }
}

fn steps<'a, 'm>(member: &'m Member<'a>) -> impl Iterator<Item = Step<'a, 'm>> {
    member.outlook.routes.iter().map(move |route| (member, route))
}

/// The first step of a menu that is `telling`, or else its first.
fn pick<'a, 'm>(menu: &'m [Member<'a>], telling: impl Fn(&Route) -> bool) -> Step<'a, 'm> {
    let first = (&menu[0], &menu[0].outlook.routes[0]);
    menu.iter().flat_map(steps).find(|(_, route)| telling(route)).unwrap_or(first)
}
