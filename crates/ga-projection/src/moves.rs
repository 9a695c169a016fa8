//! Where a role may get to in silence, and what it passes on the way.
//!
//! A silent round of a loop is never followed. All that it can do is change some parameters, and
//! the role has lost those anyway.

use std::{collections::BTreeMap, rc::Rc};

use ga_model::{NodeId, Protocol, Step};

use crate::{
    budget::{Budget, Spent},
    sight::Sight,
};

/// The step that a run is about to take. `None` once the role has nothing more to do.
pub(crate) type Place = Option<NodeId>;

/// A silent step that gives variables their values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pass {
    /// A `rec`, a call or a `let`.
    Set(NodeId),
    /// `last` ends the arm that leads here, unless several can.
    Join { join: NodeId, last: Option<NodeId> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Send,
    Receive,
    /// The role has nothing to do after this step.
    End,
    /// A call that ends a silent round.
    Round,
    Unreadable,
}

/// One way from a place to the next step that matters to the role.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub passes: Vec<Pass>,
    pub goal: Goal,
    /// `None` for the end of a role that was done already.
    pub node: Option<NodeId>,
    /// The same for the moves among which the role itself picks, and different for all others.
    pub menu: usize,
}

/// The silent steps that are sure to follow, and the place that they lead to.
pub(crate) struct Sequel {
    pub passes: Vec<Pass>,
    pub place: Place,
}

/// The passes so far, latest first.
#[derive(Clone, Default)]
struct Route {
    last: Option<Rc<(Pass, Route)>>,
    length: usize,
    menu: Option<usize>,
}

impl Route {
    fn then(&self, pass: Pass) -> Route {
        Route { last: Some(Rc::new((pass, self.clone()))), length: self.length + 1, ..*self }
    }

    fn passes(&self) -> Vec<Pass> {
        let links = std::iter::successors(self.last.as_deref(), |link| link.1.last.as_deref());
        let mut passes: Vec<_> = links.map(|link| link.0).collect();
        passes.reverse();
        passes
    }

    /// The start that two routes share.
    fn common(mut self, mut other: Route) -> Route {
        let address = |route: &Route| route.last.as_ref().map(Rc::as_ptr);
        while address(&self) != address(&other) {
            let longer = if self.length > other.length { &mut self } else { &mut other };
            *longer = longer.last.as_ref().map(|link| link.1.clone()).unwrap_or_default();
        }
        self
    }
}

/// Dropping a long route link by link needs no recursion.
impl Drop for Route {
    fn drop(&mut self) {
        let mut link = self.last.take();
        while let Some((_, mut earlier)) = link.and_then(Rc::into_inner) {
            link = earlier.last.take();
        }
    }
}

impl Sight<'_, '_> {
    /// What follows the step `after`, or the start, whatever anyone chooses.
    pub(crate) fn sequel(&self, after: Option<NodeId>) -> Sequel {
        let protocol = self.protocol;
        let (mut passes, mut last) = (Vec::new(), after);
        let mut place = after.map_or(protocol.ids().next(), |id| self.successors(id).next());
        while let Some(id) = place.filter(|&id| self.is_active(id) && !self.is_visible(id)) {
            match protocol[id].step {
                Step::Choice(_) => {
                    let Some(join) = self.silent_join(id) else { break };
                    (last, place) = (None, Some(join));
                    continue;
                }
                Step::Join(_) => passes.push(Pass::Join { join: id, last }),
                Step::Loop(_) | Step::Call(_) | Step::Let(_) => passes.push(Pass::Set(id)),
                _ => {}
            }
            (last, place) = (Some(id), self.successors(id).next());
        }
        Sequel { passes, place: place.filter(|&id| self.is_active(id)) }
    }

    /// The join of a choice, if every run gets there in silence.
    pub(crate) fn silent_join(&self, choice: NodeId) -> Option<NodeId> {
        let protocol = self.protocol;
        let goes_on = |id: NodeId| !self.is_visible(id) && protocol.next(id).next().is_some();
        let is_join = |id: NodeId| protocol[id].is_join() && protocol[id].parent == Some(choice);
        protocol.below(choice).find(|&id| is_join(id) || !goes_on(id)).filter(|&id| is_join(id))
    }

    /// All moves from a place, those with the fewest calls first.
    pub(crate) fn moves(&self, place: Place, budget: &Budget) -> Result<Vec<Move>, Spent> {
        let Some(start) = place else {
            return Ok(vec![Move { passes: Vec::new(), goal: Goal::End, node: None, menu: 0 }]);
        };
        let protocol = self.protocol;
        let (mut moves, mut menus) = (Vec::new(), 0..);
        // Each stretch runs up to a call. Only a call of a loop above its `top` starts another.
        let mut stretches = vec![(start, self.top_of_round(start), Route::default())];
        let mut next = 0;
        while let Some((first, top, route)) = stretches.get(next).cloned() {
            next += 1;
            let mut reached = BTreeMap::from([(first, (route, None))]);
            while let Some((id, (mut route, last))) = reached.pop_first() {
                budget.spend(1)?;
                let goal = self.goal(id, top);
                if let Some(goal) = goal {
                    budget.spend(route.length)?;
                    let menu = route.menu.or_else(|| menus.next()).unwrap_or(0);
                    moves.push(Move { passes: route.passes(), goal, node: Some(id), menu });
                    continue;
                }
                match &protocol[id].step {
                    Step::Call(call) => {
                        let body = protocol.next(call.target).next();
                        let route = route.then(Pass::Set(id));
                        stretches.extend(body.map(|body| (body, call.target, route)));
                        continue;
                    }
                    Step::Choice(_) if self.acts(id) => {
                        route.menu = route.menu.or_else(|| menus.next());
                    }
                    Step::Join(_) => route = route.then(Pass::Join { join: id, last }),
                    Step::Loop(_) | Step::Let(_) => route = route.then(Pass::Set(id)),
                    _ => {}
                }
                for next in protocol.next(id) {
                    let arrival = match reached.remove(&next) {
                        Some((other, _)) => (route.clone().common(other), None),
                        None => (route.clone(), Some(id)),
                    };
                    reached.insert(next, arrival);
                }
            }
        }
        Ok(moves)
    }

    fn goal(&self, id: NodeId, top: NodeId) -> Option<Goal> {
        match &self.protocol[id].step {
            _ if self.is_unreadable(id) => Some(Goal::Unreadable),
            _ if self.takes_part(id) && self.acts(id) => Some(Goal::Send),
            _ if self.takes_part(id) => Some(Goal::Receive),
            _ if !self.is_active(id) => Some(Goal::End),
            Step::Call(call) if call.target >= top => Some(Goal::Round),
            _ => None,
        }
    }

    /// The loop whose every round leads straight to `id`, or else `id`.
    fn top_of_round(&self, id: NodeId) -> NodeId {
        let protocol = self.protocol;
        let is_plain = |id: NodeId| {
            !self.is_visible(id) && !protocol[id].is_choice() && !protocol[id].is_join()
        };
        let mut above = protocol.ancestors(id).take_while(|&id| is_plain(id));
        above.find(|&id| matches!(protocol[id].step, Step::Loop(_))).unwrap_or(id)
    }
}

/// The steps that a run takes from `start` up to `end`, through these passes. Of a choice whose
/// arms lead to the same it leaves the arm out.
pub(crate) fn trail(
    protocol: &Protocol,
    start: NodeId,
    passes: &[Pass],
    end: NodeId,
) -> Vec<NodeId> {
    let jumps = passes.iter().filter_map(|pass| match *pass {
        Pass::Join { join, last } => Some((last?, join)),
        Pass::Set(id) => match &protocol[id].step {
            Step::Call(call) => Some((id, NodeId(call.target.0 + 1))),
            _ => None,
        },
    });
    let (mut trail, mut first) = (Vec::new(), start);
    for (last, next) in jumps.chain([(end, end)]) {
        let upward = std::iter::once(last).chain(protocol.ancestors(last));
        let mut stretch: Vec<_> = upward.take_while(|&id| id >= first).collect();
        stretch.reverse();
        trail.append(&mut stretch);
        first = next;
    }
    trail
}
