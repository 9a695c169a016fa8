//! Whether some way through the choices forces two values to be equal.
//!
//! The fact of a join is a disjunction, which hides what one arm alone forces. After
//! `( a { v | v = n }:, b { v | v = 0 }: )` the facts let `v` differ from `n`, and yet the way
//! through `a` does not. So the joins that bear on the question are split, depth first, and a way is
//! dropped as soon as it rules the equality out.

use ga_facts::Search;
use ga_model::{Arrival, Cmp, Expr, Kind, NodeId, Protocol, Type, Var};
use ga_smt::{Answer, Reason, Session};

/// For one pair of values: enough for all ways through eight choices of two arms.
const MAX_WAYS: usize = 512;

pub(super) enum Doubt {
    Solver(Reason),
    TooManyWays,
}

pub(super) struct Equality<'a> {
    protocol: &'a Protocol,
    search: Search<'a>,
}

/// One question, about the runs that pass `first` and then `last`.
struct Question {
    first: NodeId,
    last: NodeId,
    equal: Expr,
    ways: usize,
}

impl<'a> Equality<'a> {
    pub(super) fn new(protocol: &'a Protocol, session: &'a Session) -> Equality<'a> {
        Equality { protocol, search: Search::new(protocol, session) }
    }

    /// Whether `value` must equal `var` on some way through both steps, where `given` holds.
    pub(super) fn is_forced(
        &mut self,
        value: &Expr,
        var: Var,
        steps: (NodeId, NodeId),
        given: &Expr,
    ) -> Result<bool, Doubt> {
        let protocol = self.protocol;
        let (first, last) = (steps.0.min(steps.1), steps.0.max(steps.1));
        let Some(equal) = self.equation(value, var) else { return Ok(false) };
        let mut question = Question { first, last, equal, ways: 0 };
        let node = &protocol[last];
        let holds = node.predicate.conjuncts().into_iter().filter(|part| !part.is_broken());
        let given = Expr::and(holds.chain([given.clone()]));

        let mut seeds = vec![var];
        seeds.extend(given.free_vars());
        let mut joins = self.search.joins_about(last, &seeds);
        if !protocol.is_above(first, last) {
            let is_around = |join: &NodeId| self.is_inside(first, *join) && !joins.contains(join);
            let around: Vec<_> = protocol.ancestors(last).filter(is_around).collect();
            joins.extend(around);
        }
        // A new value that can always be picked to differ is no copy on any way.
        if !joins.is_empty() && value.as_var().is_some_and(|new| node.vars.contains(&new)) {
            let differs = Expr::and([given.clone(), question.equal.negated()]);
            let cornered = Expr::exists(&node.vars, differs).negated();
            let cornered = Expr::and([given.clone(), cornered]);
            if self.search.find(last, &cornered).answer == Answer::Unsat {
                return Ok(false);
            }
        }
        self.split(&mut question, &given, &joins)
    }

    /// Whether the step that introduces `var` is known to leave it one value.
    pub(super) fn is_constant(&mut self, var: Var) -> bool {
        let origin = self.protocol[var].node;
        let holds = self.protocol[origin].predicate.clone();
        let Answer::Sat(model) = self.search.find(origin, &holds).answer else { return false };
        let Some(value) = model.get(var).and_then(|value| value.to_expr()) else { return false };
        let other = Expr::compare(Cmp::Ne, Expr::var(var), value);
        matches!(self.is_possible(origin, &holds, other), Ok(false))
    }

    /// That the two are equal, unless they are not the same kind of thing.
    fn equation(&self, value: &Expr, var: Var) -> Option<Expr> {
        let protocol = self.protocol;
        let kind = |var: Var| {
            let ty = protocol.data_type(var);
            (ty.element().is_some(), ty.as_enum().map(|(declaration, _)| declaration.name.clone()))
        };
        if var.ty == Type::Unit || value.as_var().is_some_and(|other| kind(other) != kind(var)) {
            return None;
        }
        let widened = |side: Expr| match side.ty() {
            Type::Int if value.ty() != var.ty => Kind::ToReal(side).into(),
            _ => side,
        };
        let (a, b): (Expr, Expr) = (widened(value.clone()), widened(Expr::var(var)));
        // Lists of one length need not be the same.
        (a.ty() == b.ty() && (!kind(var).0 || a == b)).then(|| Expr::compare(Cmp::Eq, a, b))
    }

    fn split(&mut self, q: &mut Question, given: &Expr, joins: &[NodeId]) -> Result<bool, Doubt> {
        q.ways += 1;
        if q.ways > MAX_WAYS {
            return Err(Doubt::TooManyWays);
        }
        let can_differ = self.is_possible(q.last, given, q.equal.negated())?;
        if can_differ && joins.is_empty() || !self.is_possible(q.last, given, q.equal.clone())? {
            return Ok(false);
        }
        // A join around the first step must still be split, to leave out the arms that miss it.
        let is_settled = !can_differ && !joins.iter().any(|&join| self.is_inside(q.first, join));
        let Some((&join, rest)) = joins.split_last().filter(|_| !is_settled) else {
            return Ok(true);
        };
        let protocol = self.protocol;
        for arrival in protocol.arrivals(join) {
            if self.misses(q.first, join, arrival) {
                continue;
            }
            let established = protocol.established(join, arrival);
            let intact = established.conjuncts().into_iter().filter(|part| !part.is_broken());
            let inner =
                protocol.way(join, arrival).into_iter().filter(|&id| protocol[id].is_join());
            let joins: Vec<_> = rest.iter().copied().chain(inner).collect();
            if self.split(q, &Expr::and(intact.chain([given.clone()])), &joins)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_possible(&mut self, at: NodeId, given: &Expr, goal: Expr) -> Result<bool, Doubt> {
        match self.search.find(at, &Expr::and([given.clone(), goal])).answer {
            Answer::Unknown(reason) => Err(Doubt::Solver(reason)),
            answer => Ok(answer != Answer::Unsat),
        }
    }

    /// Whether `step` is in one of the arms that meet at `join`.
    fn is_inside(&self, step: NodeId, join: NodeId) -> bool {
        let node = &self.protocol[join];
        node.is_join() && node.parent.is_some_and(|choice| choice < step) && step < join
    }

    /// Whether `step` is in another arm than this one.
    fn misses(&self, step: NodeId, join: NodeId, arrival: &Arrival) -> bool {
        let arm = self.protocol.way(join, arrival)[0];
        self.is_inside(step, join) && step != arm && !self.protocol.is_above(arm, step)
    }
}
