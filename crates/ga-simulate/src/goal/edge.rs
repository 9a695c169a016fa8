//! The edges of a predicate: the cases in which a slip in one of its comparisons would show.
//!
//! An edge puts the two sides of a comparison level, or one step apart. Inside a larger condition
//! the comparison must also be decisive, as in modified condition/decision coverage. So
//! `total >= 100 || member` has the edges `total = 99`, `total = 100` and `total = 101`, each with
//! `!member`; and `member` and `!member`, each with `total < 100`.

use ga_model::{Cmp, Expr, Function, Kind, RBig, Type};

/// A conjunct of more comparisons than this gets edges for its first ones only.
const MAX_ATOMS: usize = 32;

pub(super) struct Edge {
    /// The comparison or the Boolean whose edge it is.
    pub atom: Expr,
    pub condition: Expr,
    /// The part of the condition that makes the atom decide, wherever its sides lie.
    pub decisive: Expr,
    /// Whether it is the first of the atom's edges, at which two numbers are level.
    pub is_level: bool,
}

/// The edges of `expr`, a predicate or a term. Some may be impossible.
pub(super) fn edges(expr: &Expr) -> Vec<Edge> {
    let mut found = Vec::new();
    let mut atoms = Vec::new();
    collect(expr, &mut atoms);
    for atom in atoms.into_iter().take(MAX_ATOMS) {
        let with = |truth| replaced(expr, atom, &Expr::bool(truth));
        let decisive = match (atom.ty(), expr.ty()) {
            _ if atom == expr => Expr::bool(true),
            (Type::Bool, Type::Bool) => Expr::from(Kind::Iff(with(true), with(false))).negated(),
            _ => Expr::bool(true),
        };
        found.extend(cases(atom).into_iter().enumerate().map(|(index, case)| Edge {
            atom: atom.clone(),
            condition: Expr::and([case, decisive.clone()]),
            decisive: decisive.clone(),
            is_level: index == 0,
        }));
    }
    found
}

fn collect<'a>(expr: &'a Expr, atoms: &mut Vec<&'a Expr>) {
    let is_atom = match expr.kind() {
        Kind::Quantified(..) => return,
        Kind::Var(var) => var.ty == Type::Bool,
        Kind::Cmp(_, left, _) => left.ty() != Type::Bool,
        Kind::Apply(..) => true,
        _ => false,
    };
    if is_atom && !atoms.contains(&expr) && !expr.free_vars().is_empty() {
        atoms.push(expr);
    }
    expr.children().for_each(|child| collect(child, atoms));
}

fn cases(atom: &Expr) -> Vec<Expr> {
    // As `x >= 34`, the edge of `3 * x >= 100` can be met.
    let tidied = (atom.ty() == Type::Bool).then(|| ga_logic::tidy(atom, &[]));
    let tidied = tidied.filter(|tidied| matches!(tidied.kind(), Kind::Cmp(..)));
    match tidied.as_ref().unwrap_or(atom).kind() {
        Kind::Cmp(_, a, b) if matches!(a.ty(), Type::Int | Type::Real) => beside(a, b),
        Kind::Apply(Function::Abs, operands) => beside(&operands[0], &step(operands[0].ty(), 0)),
        Kind::Apply(_, operands) => {
            operands.windows(2).flat_map(|p| beside(&p[0], &p[1])).collect()
        }
        _ => vec![atom.clone(), atom.negated()],
    }
}

/// That `a` is `b`, or one step to either side.
fn beside(a: &Expr, b: &Expr) -> Vec<Expr> {
    let shifted = |steps| Expr::from(Kind::Sum(vec![b.clone(), step(a.ty(), steps)]));
    [b.clone(), shifted(1), shifted(-1)].map(|b| Expr::compare(Cmp::Eq, a.clone(), b)).into()
}

/// Reals have no next number, so a step is a hundredth.
fn step(ty: Type, steps: i32) -> Expr {
    match ty {
        Type::Real => Kind::Real(RBig::from(steps) / RBig::from(100)).into(),
        _ => Expr::int(steps),
    }
}

fn replaced(expr: &Expr, old: &Expr, new: &Expr) -> Expr {
    if expr == old { new.clone() } else { expr.map(|child| replaced(child, old, new)) }
}
