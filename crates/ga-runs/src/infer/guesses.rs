//! Cheap candidates for an invariant. Where several would do, the earliest is shown to the author,
//! so the plainest come first.

use ga_model::{Cmp, Expr, Kind, RBig, Type, Value, Var};

use super::frame::{Frame, body};
use crate::terms::{
    assigned, atoms, distinct, equal, is_number, literal, minus, number, plus, times, widened,
};

/// Sums and differences are tried among this many parameters.
const MAX_PAIRED: usize = 5;
/// Guards are shifted by the arguments of this many calls.
const MAX_CALLS: usize = 6;
/// Rates are tried with this many numbers of the text, and this many variables from above.
const MAX_FACTORS: usize = 6;
/// This many comparisons split the states into cases.
const MAX_CASES: usize = 5;

/// What the targets need, what the loop starts with, and the author's own comparisons.
pub(super) fn plain(frame: &Frame) -> Vec<Expr> {
    let named =
        frame.atoms.iter().filter(|atom| atom.any(&|e| matches!(e.kind(), Kind::Named(..))));
    let mut found: Vec<_> = named.flat_map(|atom| variants(frame, atom)).collect();
    found.extend(frame.wanted.iter().filter(|wanted| atoms(wanted).len() == 1).cloned());
    for (var, start) in frame.flow.assignments(None, frame.id) {
        let is_start = match var.ty {
            Type::Bool => ga_logic::tidy(&Kind::Iff(Expr::var(var), start).into(), &[var]),
            _ => equal(Expr::var(var), start),
        };
        found.extend(variants(frame, &is_start));
    }
    found.extend(frame.atoms.iter().flat_map(|atom| variants(frame, atom)));
    for &var in frame.parameters() {
        let members = frame.flow.protocol.members(var).into_iter();
        found.extend(members.map(|member| Expr::compare(Cmp::Ne, Expr::var(var), member)));
        let Some(term) = frame.measure(var) else { continue };
        let others = frame.state.iter().filter(|&&other| other < var);
        let others = others.filter_map(|&other| frame.measure(other));
        for other in [literal(RBig::ZERO, term.ty())].into_iter().chain(others) {
            if other.ty() == term.ty() {
                found.extend(orders(&term, &other));
            }
        }
    }
    found.sort_by_key(|guess| guess.any(&|e| matches!(e.kind(), Kind::Sum(_) | Kind::Arith(..))));
    found
}

/// What the text only hints at: sums of parameters, and guards as they are after a call.
pub(super) fn derived(frame: &Frame) -> Vec<Expr> {
    let mut found = Vec::new();
    let starts = numbers(frame);
    for (index, (a, first)) in starts.iter().enumerate() {
        for (b, second) in starts[..index].iter().filter(|(b, _)| a.ty == b.ty) {
            for join in [plus, minus] {
                let (now, start) =
                    (join(Expr::var(*a), Expr::var(*b)), join(first.clone(), second.clone()));
                found.extend(
                    [Cmp::Le, Cmp::Ge].map(|op| Expr::compare(op, now.clone(), start.clone())),
                );
            }
        }
    }
    // After `{ n < 5 } … L<n + 2>`, it is `n - 2 < 5` that holds.
    for &call in frame.flow.calls(frame.id).iter().take(MAX_CALLS) {
        let mut undone = frame.flow.arguments(call).1;
        undone.retain(|(var, value)| {
            is_number(var.ty)
                && value.mentions(*var)
                && value.as_var().is_none()
                && frame.admits(value)
        });
        for (var, value) in &mut undone {
            *value = minus(Expr::var(*var), minus(value.clone(), Expr::var(*var)));
        }
        let moved =
            frame.atoms.iter().filter(|atom| undone.iter().any(|(var, _)| atom.mentions(*var)));
        found.extend(moved.flat_map(|atom| variants(frame, &assigned(atom, &undone))));
    }
    found.extend(frame.wanted.iter().cloned());
    found
}

/// That one parameter moves at most, or at least, some times as far as another: `sum <= 50 * count`.
pub(super) fn rates(frame: &Frame) -> Vec<Expr> {
    let protocol = frame.flow.protocol;
    let outer = frame.state.iter().filter(|var| !frame.parameters().contains(var));
    let sources = outer.clone().map(|&var| protocol[var].node).chain(body(frame.flow, frame.id));
    let mut constants = Vec::new();
    for id in sources {
        let arguments = protocol.entry(id).map_or(&[][..], |(_, arguments)| arguments);
        for expr in arguments.iter().chain([&protocol[id].predicate]) {
            expr.walk(&mut |part| {
                let value = part.evaluate(&|_| None).and_then(number);
                constants.extend(value.filter(|value| *value > RBig::ONE).map(|_| part.clone()));
            });
        }
    }
    let variables = outer.filter_map(|&var| frame.measure(var)).take(MAX_FACTORS);
    let factors = distinct(constants).into_iter().take(MAX_FACTORS).chain(variables);

    let (mut found, starts) = (Vec::new(), numbers(frame));
    for factor in factors {
        for (sum, first) in
            starts.iter().filter(|(sum, _)| [sum.ty, Type::Int].contains(&factor.ty()))
        {
            for (count, start) in
                starts.iter().filter(|(count, _)| count != sum && count.ty == Type::Int)
            {
                let (up, down) = (
                    minus(Expr::var(*count), start.clone()),
                    minus(start.clone(), Expr::var(*count)),
                );
                let up = if start.evaluate(&|_| None) == Some(Value::Int(0.into())) {
                    Expr::var(*count)
                } else {
                    up
                };
                for rounds in [up, down] {
                    let moved = times(widened(factor.clone(), sum.ty), widened(rounds, sum.ty));
                    let bound = plus(first.clone(), moved);
                    found.extend(
                        [Cmp::Le, Cmp::Ge]
                            .map(|op| Expr::compare(op, Expr::var(*sum), bound.clone())),
                    );
                }
            }
        }
    }
    found
}

/// Conditions under each of which the parameters may keep equations of their own.
pub(super) fn cases(frame: &Frame) -> Vec<Expr> {
    let sides = |atom: &Expr| {
        [atom.clone(), atom.negated()].map(|side| ga_logic::tidy(&side, frame.parameters()))
    };
    distinct(frame.atoms.iter().flat_map(sides)).into_iter().take(2 * MAX_CASES).collect()
}

/// The first few parameters that are numbers, each with its first value.
fn numbers(frame: &Frame) -> Vec<(Var, Expr)> {
    let mut starts = frame.flow.assignments(None, frame.id);
    starts.retain(|&(var, _)| is_number(var.ty) && frame.measure(var).is_some());
    starts.truncate(MAX_PAIRED);
    starts
}

/// A comparison of numbers with each order between its sides, and any other atom with its negation.
pub(super) fn variants(frame: &Frame, atom: &Expr) -> Vec<Expr> {
    let has_enum =
        || atom.free_vars().iter().any(|&v| v.ty == Type::Int && frame.measure(v).is_none());
    match atom.kind() {
        Kind::Cmp(op, a, b) if is_number(a.ty()) && !has_enum() => {
            let exact = matches!(op, Cmp::Eq | Cmp::Ne).then_some([Cmp::Eq, Cmp::Ne]);
            let exact =
                exact.into_iter().flatten().map(|op| Expr::compare(op, a.clone(), b.clone()));
            orders(a, b).into_iter().chain(exact).collect()
        }
        Kind::Cmp(op, a, b) => {
            vec![atom.clone(), Expr::compare(op.negated(), a.clone(), b.clone())]
        }
        _ => vec![atom.clone(), atom.negated()],
    }
}

fn orders(a: &Expr, b: &Expr) -> [Expr; 4] {
    [Cmp::Ge, Cmp::Le, Cmp::Gt, Cmp::Lt].map(|op| Expr::compare(op, a.clone(), b.clone()))
}
