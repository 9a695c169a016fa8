//! What a loop's invariant may speak of, and the text that guesses are drawn from.

use ga_model::{Arith, Expr, Kind, NodeId, Protocol, Step, Type, Var};

use crate::{
    flow::Flow,
    machine::Target,
    terms::{atoms, distinct, forcing, is_number, number},
};

/// Guesses come from this many steps below a loop, and from as many of its cycle.
const MAX_STEPS: usize = 64;
/// They mention at most this many variables from above the loop.
const MAX_OUTER: usize = 10;
/// They come from at most this many targets below the loop.
const MAX_TARGETS: usize = 16;
/// A copy of a copy is followed back this many times.
const MAX_COPIES: usize = 6;

pub(super) struct Frame<'a> {
    pub flow: &'a Flow<'a>,
    pub id: NodeId,
    /// The variables from above that the loop uses, then its parameters.
    pub state: Vec<Var>,
    /// What the targets below need, as far as it is about the state.
    pub wanted: Vec<Expr>,
    /// The comparisons about the state in the targets and in the loop's text.
    pub atoms: Vec<Expr>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(flow: &'a Flow<'a>, id: NodeId, targets: &[&Target]) -> Frame<'a> {
        let mut frame =
            Frame { flow, id, state: state_of(flow, id), wanted: vec![], atoms: vec![] };
        let later = targets.iter().filter(|target| target.node > id).take(MAX_TARGETS);
        let wanted = later.map(|target| frame.resolved(&target.condition.negated(), MAX_COPIES));
        let wanted: Vec<_> = wanted.map(|e| ga_logic::tidy(&e, frame.parameters())).collect();
        let written = body(flow, id).map(|step| frame.resolved(flow.condition(step), MAX_COPIES));
        let all = wanted.iter().cloned().chain(written).flat_map(|e| atoms(&e));
        frame.atoms = distinct(all.filter(|atom| frame.admits(atom)));
        frame.wanted =
            wanted.iter().flat_map(Expr::conjuncts).filter(|e| frame.admits(e)).collect();
        frame
    }

    pub(super) fn parameters(&self) -> &'a [Var] {
        &self.flow.protocol[self.id].vars
    }

    /// Whether `expr` can stand in the invariant, and says something of a parameter.
    pub(super) fn admits(&self, expr: &Expr) -> bool {
        let vars = expr.free_vars();
        let may_divide_by_zero = |part: &Expr| {
            matches!(part.kind(), Kind::Arith(Arith::Div | Arith::Mod, _, divisor)
                if divisor.evaluate(&|_| None).and_then(number).is_none_or(|n| n.is_zero()))
        };
        !expr.has_quantifier()
            && !expr.any(&may_divide_by_zero)
            && vars.iter().all(|&var| is_in_scope(self.flow.protocol, self.id, var))
            && vars.iter().any(|var| self.parameters().contains(var))
    }

    /// The number that stands for a variable in arithmetic: itself, or its length. None for an enum.
    pub(super) fn measure(&self, var: Var) -> Option<Expr> {
        match var.ty {
            Type::String => Some(Kind::Len(Expr::var(var)).into()),
            ty if is_number(ty) && self.flow.protocol.members(var).is_empty() => {
                Some(Expr::var(var))
            }
            _ => None,
        }
    }

    /// Whether some call adds a number to `var`, and each only does that.
    pub(super) fn is_counter(&self, var: Var) -> bool {
        let calls = self.flow.calls(self.id).iter();
        let values =
            calls.flat_map(|&call| self.flow.arguments(call).1).filter(|pair| pair.0 == var);
        let moves: Vec<_> =
            values.map(|(_, value)| value).filter(|value| value.as_var() != Some(var)).collect();
        let adds = |value: &Expr| matches!(value.kind(), Kind::Sum(terms) if terms[0].as_var() == Some(var) && terms[1..].iter().all(|term| term.free_vars().is_empty()));
        var.ty == Type::Int && !moves.is_empty() && moves.iter().all(adds)
    }

    /// `expr` with each later variable replaced by what it is set to, where its step says so.
    fn resolved(&self, expr: &Expr, depth: usize) -> Expr {
        let protocol = self.flow.protocol;
        let definition = |var: Var| {
            let node = protocol[var].node;
            let value = match &protocol[node].step {
                Step::Message(_) => match forcing(&protocol[node].predicate, var)?.kind() {
                    Kind::Cmp(_, a, b) | Kind::Iff(a, b) if a.as_var() == Some(var) => b.clone(),
                    Kind::Cmp(_, a, b) | Kind::Iff(a, b) if b.as_var() == Some(var) => a.clone(),
                    _ => return None,
                },
                _ => {
                    let from = protocol.arrivals(node).first().map(|arrival| arrival.last);
                    self.flow.assignments(from, node).into_iter().find(|pair| pair.0 == var)?.1
                }
            };
            Some(self.resolved(&value, depth - 1))
        };
        expr.substitute(&|var| {
            (depth > 0 && protocol[var].node > self.id).then(|| definition(var))?
        })
    }
}

/// Whether the invariant of the loop `id` can mention `var`.
pub(super) fn is_in_scope(protocol: &Protocol, id: NodeId, var: Var) -> bool {
    let variable = protocol.variables.get(var.index as usize);
    variable.is_some_and(|variable| variable.node == id || protocol.is_above(variable.node, id))
}

pub(super) fn body<'a>(flow: &'a Flow<'a>, id: NodeId) -> impl Iterator<Item = NodeId> {
    let members = flow.members(id);
    let cycle = members[members.partition_point(|&member| member < id)..].iter().copied();
    let near = std::iter::once(id).chain(flow.protocol.below(id)).take(MAX_STEPS);
    distinct(cycle.take(MAX_STEPS).chain(near)).into_iter()
}

/// The variables from above that a loop uses, oldest first, then its parameters.
pub(crate) fn state_of(flow: &Flow, id: NodeId) -> Vec<Var> {
    let protocol = flow.protocol;
    let used = body(flow, id).filter(|&step| !protocol[step].is_join()).flat_map(|step| {
        let arguments = protocol.entry(step).map_or(&[][..], |(_, arguments)| arguments);
        arguments.iter().chain([&protocol[step].predicate]).flat_map(Expr::free_vars)
    });
    let mut state = distinct(used.filter(|&var| protocol.is_above(protocol[var].node, id)));
    state.truncate(MAX_OUTER);
    state.sort();
    state.extend(protocol[id].vars.iter().filter(|var| var.ty != Type::Unit));
    state
}
