//! Small ways to build and take apart expressions.

use ga_model::{Arith, Cmp, Expr, Kind, RBig, Type, Value, Var};

pub(crate) fn equal(a: Expr, b: Expr) -> Expr {
    Expr::compare(Cmp::Eq, a, b)
}

pub(crate) fn plus(a: Expr, b: Expr) -> Expr {
    Kind::Sum(vec![a, b]).into()
}

pub(crate) fn minus(a: Expr, b: Expr) -> Expr {
    plus(a, Kind::Neg(b).into())
}

pub(crate) fn times(a: Expr, b: Expr) -> Expr {
    Kind::Arith(Arith::Mul, a, b).into()
}

/// `term` as a number of type `ty`.
pub(crate) fn widened(term: Expr, ty: Type) -> Expr {
    if term.ty() == ty { term } else { Kind::ToReal(term).into() }
}

pub(crate) fn is_number(ty: Type) -> bool {
    matches!(ty, Type::Int | Type::Real)
}

pub(crate) fn number(value: Value) -> Option<RBig> {
    match value {
        Value::Int(value) => Some(value.into()),
        Value::Real(value) => Some(value),
        _ => None,
    }
}

/// `value` as one of type `ty`. For an integer, it is rounded down.
pub(crate) fn of_type(value: RBig, ty: Type) -> Value {
    if ty == Type::Int { Value::Int(value.floor()) } else { Value::Real(value) }
}

pub(crate) fn literal(value: RBig, ty: Type) -> Expr {
    if ty == Type::Int { Expr::int(value.floor()) } else { Kind::Real(value).into() }
}

/// That `var` has this value, if it has a literal.
pub(crate) fn pin(var: Var, value: &Value) -> Option<Expr> {
    Some(equal(Expr::var(var), value.to_expr()?))
}

/// A value for a variable that nothing constrains.
pub(crate) fn any_value(ty: Type) -> Value {
    match ty {
        Type::Int | Type::Real => of_type(RBig::ZERO, ty),
        Type::Bool => Value::Bool(false),
        Type::String => Value::Str("".into()),
        Type::Unit | Type::Opaque => Value::Other("value #1".into()),
    }
}

pub(crate) fn assigned(expr: &Expr, assignments: &[(Var, Expr)]) -> Expr {
    expr.substitute(&|var| {
        assignments.iter().find(|(assigned, _)| *assigned == var).map(|(_, value)| value.clone())
    })
}

/// The comparisons and the Boolean variables in a predicate, outside its quantifiers.
pub(crate) fn atoms(expr: &Expr) -> Vec<Expr> {
    match expr.kind() {
        Kind::Quantified(..) => Vec::new(),
        Kind::Cmp(_, side, _) if side.ty() != Type::Bool => {
            std::iter::once(expr.clone()).chain(expr.children().flat_map(atoms)).collect()
        }
        Kind::Var(var) if var.ty == Type::Bool => vec![expr.clone()],
        _ => expr.children().flat_map(atoms).collect(),
    }
}

/// The equation among the conjuncts of `predicate` that leaves `var` one value, given older ones.
pub(crate) fn forcing(predicate: &Expr, var: Var) -> Option<Expr> {
    let forces = |conjunct: &Expr| {
        let is_equation = match conjunct.kind() {
            Kind::Cmp(Cmp::Eq, ..) => !conjunct.any(&|part| loses(part, var)),
            Kind::Iff(a, b) => a.as_var().or(b.as_var()) == Some(var),
            Kind::Not(inner) => inner.as_var().is_some(),
            kind => matches!(kind, Kind::Var(_)),
        };
        is_equation && conjunct.free_vars().into_iter().max() == Some(var)
    };
    predicate.conjuncts().into_iter().find(forces)
}

/// Whether `term` has one value for several values of `var`.
fn loses(term: &Expr, var: Var) -> bool {
    use Arith::{Div, Mod};
    matches!(
        term.kind(),
        Kind::Arith(Div | Mod, ..) | Kind::Apply(..) | Kind::Len(_) | Kind::If(..)
    ) && term.mentions(var)
}

/// Each item once, where it first comes.
pub(crate) fn distinct<T: Clone + Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}
