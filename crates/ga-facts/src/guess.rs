//! Values for a node's variables without a solver. A guess counts only if evaluation confirms it.

use ga_model::{Expr, Kind, RBig, Type, Value, Var};

/// No longer string is guessed.
const MAX_LENGTH: usize = 1024;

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

/// Values that are worth trying for `var`: the plainest of its type, then those at and beside the
/// point where the first comparison of each fact turns.
pub fn candidates(
    var: Var,
    facts: &[Expr],
    values: &[Option<Value>],
) -> impl Iterator<Item = Value> {
    let plain = match var.ty {
        Type::Int | Type::Real | Type::String => [measuring(var, RBig::ZERO), None],
        Type::Bool => [false, true].map(|truth| Some(Value::Bool(truth))),
        Type::Unit | Type::Opaque => {
            [1, 2].map(|n| Some(Value::Other(format!("value #{n}").into())))
        }
    };
    let about = facts.iter().filter(move |fact| var.ty != Type::Bool && fact.mentions(var));
    plain.into_iter().flatten().chain(about.flat_map(move |fact| near(var, fact, values)))
}

/// The number, rounded down for an integer, or a string of that length.
fn measuring(var: Var, size: RBig) -> Option<Value> {
    match var.ty {
        Type::Int => Some(Value::Int(size.floor())),
        Type::Real => Some(Value::Real(size)),
        Type::String => {
            let length =
                usize::try_from(size.floor()).ok().filter(|&length| length <= MAX_LENGTH)?;
            Some(Value::Str("a".repeat(length).into()))
        }
        _ => None,
    }
}

fn near(var: Var, expr: &Expr, values: &[Option<Value>]) -> Vec<Value> {
    let Kind::Cmp(_, a, b) = expr.kind() else {
        let mut inside = expr.children().map(|child| near(var, child, values));
        return inside.find(|found| !found.is_empty()).unwrap_or_default();
    };
    if matches!(a.ty(), Type::String | Type::Opaque) {
        let other = [a, b].into_iter().find(|side| side.ty() == var.ty && !side.mentions(var));
        let value =
            other.and_then(|other| other.evaluate(&|var| values[var.index as usize].clone()));
        return value.into_iter().chain(measuring(var, RBig::ONE)).collect();
    }
    let steps = [(0, 1), (1, 1), (-1, 1), (1, 100), (-1, 100)].into_iter();
    let steps = steps.filter(|&(_, parts)| parts == 1 || var.ty == Type::Real);
    let Some(turn) = turn(var, a, b, values) else { return Vec::new() };
    let beside =
        |(step, parts): (i32, i32)| measuring(var, &turn + RBig::from(step) / RBig::from(parts));
    steps.filter_map(beside).collect()
}

/// Where two sides meet, if they are linear in `var`.
fn turn(var: Var, a: &Expr, b: &Expr, values: &[Option<Value>]) -> Option<RBig> {
    let gap = |at: RBig| {
        let at = measuring(var, at)?;
        let value = with(values, var, &at);
        match (a.evaluate(&value)?, b.evaluate(&value)?) {
            (Value::Int(a), Value::Int(b)) => Some(RBig::from(a - b)),
            (Value::Real(a), Value::Real(b)) => Some(a - b),
            _ => None,
        }
    };
    let (at_zero, at_one) = (gap(RBig::ZERO)?, gap(RBig::ONE)?);
    (at_zero != at_one).then(|| &at_zero / (&at_zero - at_one))
}
