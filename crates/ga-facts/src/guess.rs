//! Values for a node's variables without a solver. A guess counts only if evaluation confirms it.

use ga_model::{Expr, IBig, Kind, RBig, Type, Value, Var};

/// Gives each of `vars` a value in `values`, and says whether all of `facts` then hold.
pub(crate) fn guess(vars: &[Var], facts: &[Expr], values: &mut [Option<Value>]) -> bool {
    vars.iter().for_each(|var| values[var.index as usize] = None);
    for &var in vars {
        let fits = |value: &Value| {
            facts.iter().all(|fact| fact.holds(&with(values, var, value)) != Some(false))
        };
        let found = candidates(var, facts, values).find(fits);
        values[var.index as usize] = found;
    }
    facts.iter().all(|fact| fact.holds(&|var| values[var.index as usize].clone()) == Some(true))
}

fn with(values: &[Option<Value>], var: Var, value: &Value) -> impl Fn(Var) -> Option<Value> {
    move |asked| {
        if asked == var { Some(value.clone()) } else { values[asked.index as usize].clone() }
    }
}

/// Zero or `false` and `true`, then the values at and beside the point where each comparison turns.
fn candidates(var: Var, facts: &[Expr], values: &[Option<Value>]) -> impl Iterator<Item = Value> {
    let plain = match var.ty {
        Type::Int | Type::Real => [Some(number(var, IBig::ZERO)), None],
        Type::Bool => [false, true].map(|truth| Some(Value::Bool(truth))),
        _ => [None, None],
    };
    let numeric = facts.iter().filter(move |_| matches!(var.ty, Type::Int | Type::Real));
    let turns = numeric.filter_map(move |fact| turn(var, fact, values));
    let near = turns.flat_map(move |turn| [0, 1, -1].map(|step| number(var, &turn + step)));
    plain.into_iter().flatten().chain(near)
}

fn number(var: Var, value: IBig) -> Value {
    if var.ty == Type::Int { Value::Int(value) } else { Value::Real(value.into()) }
}

/// Where the sides of the first comparison about `var` meet, if they are linear in it.
fn turn(var: Var, expr: &Expr, values: &[Option<Value>]) -> Option<IBig> {
    let Kind::Cmp(_, a, b) = expr.kind() else {
        return expr.children().find_map(|child| turn(var, child, values));
    };
    let gap = |at: IBig| {
        let at = number(var, at);
        let value = with(values, var, &at);
        match (a.evaluate(&value)?, b.evaluate(&value)?) {
            (Value::Int(a), Value::Int(b)) => Some(RBig::from(a - b)),
            (Value::Real(a), Value::Real(b)) => Some(a - b),
            _ => None,
        }
    };
    let (at_zero, at_one) = (gap(IBig::ZERO)?, gap(IBig::ONE)?);
    (at_zero != at_one).then(|| (&at_zero / (&at_zero - at_one)).floor())
}
