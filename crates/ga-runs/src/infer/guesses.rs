//! Cheap candidates for an invariant. Where several would do, the earliest is shown to the author,
//! so the plainest come first.

use ga_model::{Cmp, Expr, Kind, RBig, Type};

use super::frame::Frame;
use crate::terms::{assigned, atoms, equal, is_number, literal, minus, plus};

/// Sums and differences are tried among this many parameters.
const MAX_PAIRED: usize = 5;
/// Guards are shifted by the arguments of this many calls.
const MAX_CALLS: usize = 6;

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
    found
}

/// What the text only hints at: sums of parameters, and guards as they are after a call.
pub(super) fn derived(frame: &Frame) -> Vec<Expr> {
    let mut found = Vec::new();
    let mut starts = frame.flow.assignments(None, frame.id);
    starts.retain(|&(var, _)| is_number(var.ty) && frame.measure(var).is_some());
    starts.truncate(MAX_PAIRED);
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
