//! Values for a node's variables without a solver. A guess counts only if evaluation confirms it.

use ga_model::{Expr, IBig, Kind, RBig, Type, Value, Var};

/// Gives each of `vars` a value in `values`, and says whether all of `facts` then hold.
pub(crate) fn guess(vars: &[Var], facts: &[Expr], values: &mut [Option<Value>]) -> bool {
    vars.iter().for_each(|var| values[var.index as usize] = None);
    for &var in vars {
        let fits = |value: &Value| {
            facts.iter().all(|fact| fact.holds(&with(values, var, value)) != Some(false))
        };
        values[var.index as usize] = candidates(var, facts, values).into_iter().find(fits);
    }
    facts.iter().all(|fact| fact.holds(&|var| values[var.index as usize].clone()) == Some(true))
}

fn with(values: &[Option<Value>], var: Var, value: &Value) -> impl Fn(Var) -> Option<Value> {
    move |own| if own == var { Some(value.clone()) } else { values[own.index as usize].clone() }
}

/// Zero, then the values at and beside the point where each comparison turns.
fn candidates(var: Var, facts: &[Expr], values: &[Option<Value>]) -> Vec<Value> {
    let number = |n: IBig| if var.ty == Type::Int { Value::Int(n) } else { Value::Real(n.into()) };
    let mut found = match var.ty {
        Type::Int | Type::Real => vec![number(IBig::ZERO)],
        Type::Bool => return vec![Value::Bool(false), Value::Bool(true)],
        _ => return Vec::new(),
    };
    let gap = |a: &Expr, b: &Expr, at: IBig| {
        let at = number(at);
        let value = with(values, var, &at);
        match (a.evaluate(&value)?, b.evaluate(&value)?) {
            (Value::Int(a), Value::Int(b)) => Some(RBig::from(a - b)),
            (Value::Real(a), Value::Real(b)) => Some(a - b),
            _ => None,
        }
    };
    for fact in facts {
        fact.walk(&mut |part| {
            if let Kind::Cmp(_, a, b) = part.kind()
                && let (Some(at_zero), Some(at_one)) = (gap(a, b, IBig::ZERO), gap(a, b, IBig::ONE))
                && at_zero != at_one
            {
                let turn = (&at_zero / (&at_zero - at_one)).floor();
                found.extend([0, 1, -1].map(|step| number(&turn + step)));
            }
        });
    }
    found
}
