//! Quantifier elimination: removing `exists`, one variable at a time and the cheapest first.
//!
//! A disjunction is split, and an equation gives the variable's value. What is left is a set of
//! bounds, to which `numbers` applies Fourier–Motzkin elimination: there is a value if every lower
//! bound is below every upper one. For integers that is exact if one of the two is whole, as in
//! Pugh's Omega test, and otherwise takes a quotient. `remainders` splits into cases as Cooper's
//! method does.
//!
//! ```text
//! exists x, y. y = x + 1 && a < x && 2 * y <= b
//! exists x. a < x && 2 * x + 2 <= b                 the equation gives y
//! 2 * (a + 1) + 2 <= b                              the least x is a + 1
//! b > 2 * a + 3                                     as `write` puts it
//! ```

use ga_model::{Cmp, Expr, Kind, Type, Var};

use crate::{
    atom::{Style, compare},
    formula::Formula,
    linear::Linear,
    numbers,
    read::{Fuel, Reader},
    write::write,
};

/// `exists vars. body`, still quantified where that cannot be avoided. Returns `None` when the
/// fuel runs out.
pub(crate) fn exists(vars: &[Var], mut body: Formula, fuel: &Fuel) -> Option<Formula> {
    let mut left = vars.to_vec();
    let mut failed = Vec::new();
    loop {
        fuel.burn(body.size() * left.len().div_ceil(8))?;
        left.retain(|&var| body.mentions(var));
        if let Formula::Or(cases) = &body {
            left.append(&mut failed);
            let cases = cases.iter().map(|case| exists(&left, case.clone(), fuel));
            return cases.collect::<Option<Vec<_>>>().map(Formula::or);
        }
        let cost = |i: &usize| (numbers::cost(left[*i], &body), std::cmp::Reverse(left[*i]));
        let Some(cheapest) = (0..left.len()).min_by_key(cost) else { break };
        let var = left.swap_remove(cheapest);
        match one(var, &body, fuel) {
            // That may have removed what stood in the way of another.
            Some(result) => {
                body = result;
                left.append(&mut failed);
            }
            None => failed.push(var),
        }
    }
    failed.sort();
    let bound = |part: &Formula| failed.iter().any(|&var| part.mentions(var));
    let (inside, mut outside): (Vec<_>, Vec<_>) = body.conjuncts().iter().cloned().partition(bound);
    if !inside.is_empty() {
        let inside = write(&Formula::and(inside), &failed);
        outside.push(Formula::Other(true, Expr::exists(&failed, inside)));
    }
    Some(Formula::and(outside))
}

/// `exists var. body` without the quantifier, or `None`.
pub(crate) fn one(var: Var, body: &Formula, fuel: &Fuel) -> Option<Formula> {
    fuel.burn(body.size())?;
    if let Formula::Or(cases) = body {
        return any(var, cases.iter().cloned().map(Some), fuel);
    }
    let (inside, outside): (Vec<_>, Vec<_>) =
        body.conjuncts().iter().cloned().partition(|part| part.mentions(var));
    let result = if inside.is_empty() { Formula::Bool(true) } else { all(var, inside, fuel)? };
    Some(Formula::and(outside.into_iter().chain([result])))
}

/// `exists var. case || case || …`
pub(crate) fn any(
    var: Var,
    cases: impl IntoIterator<Item = Option<Formula>>,
    fuel: &Fuel,
) -> Option<Formula> {
    let mut results = Vec::new();
    for case in cases {
        match one(var, &case?, fuel)? {
            Formula::Bool(true) => return Some(Formula::Bool(true)),
            result => results.push(result),
        }
    }
    Some(Formula::or(results))
}

/// `exists var. part && part && …`, where every part mentions `var`.
fn all(var: Var, mut parts: Vec<Formula>, fuel: &Fuel) -> Option<Formula> {
    if var.ty == Type::Bool {
        let body = Formula::And(parts);
        let case = |value| substitute(&body, var, &Expr::bool(value), None, fuel);
        return Some(Formula::or([case(true)?, case(false)?]));
    }
    if let Some(value) = parts.iter().find_map(|part| equated(var, part, true)) {
        return substitute(&Formula::And(parts), var, &value, None, fuel);
    }
    if let Some(equation) = numbers::equation(var, &parts) {
        return numbers::solve(var, equation, &parts, fuel);
    }
    if let Some(index) = parts.iter().position(|part| matches!(part, Formula::Or(_)))
        && let Formula::Or(cases) = parts.remove(index)
    {
        let with = |case| Some(Formula::and(parts.iter().cloned().chain([case])));
        return any(var, cases.into_iter().map(with), fuel);
    }
    match var.ty {
        Type::Int | Type::Real => numbers::eliminate(var, parts, fuel),
        Type::String => string(var, parts, fuel),
        // There are endlessly many values, so one differs from all the others.
        _ => parts.iter().all(|p| equated(var, p, false).is_some()).then_some(Formula::Bool(true)),
    }
}

/// The other side of `var = value` (or, if not `equal`, of `var != value`), for a string or an
/// opaque value.
fn equated(var: Var, part: &Formula, equal: bool) -> Option<Expr> {
    let Formula::Other(holds, expr) = part else { return None };
    match expr.kind() {
        Kind::Cmp(Cmp::Eq, a, b) if *holds == equal && a.as_var() == Some(var) => Some(b.clone()),
        Kind::Cmp(Cmp::Eq, a, b) if *holds == equal && b.as_var() == Some(var) => Some(a.clone()),
        _ => None,
    }
}

/// Only the length of a string matters here: of every length but zero there are more strings than
/// a predicate has room to exclude.
fn string(var: Var, parts: Vec<Formula>, fuel: &Fuel) -> Option<Formula> {
    fn measured(expr: &Expr, var: Var, length: Var) -> Expr {
        match expr.kind() {
            Kind::Len(text) if text.as_var() == Some(var) => Expr::var(length),
            _ => expr.map(|child| measured(child, var, length)),
        }
    }
    let length = Var { ty: Type::Int, ..var };
    let len = || Linear::term(Expr::var(length));
    let mut result = vec![compare(len(), Cmp::Ge, Style::default())];
    for part in &parts {
        result.push(match part {
            Formula::Atom(atom) => {
                let difference = atom.difference().map_terms(|term| measured(&term, var, length));
                compare(difference, atom.op, atom.style)
            }
            _ => {
                let other = Linear::of(&Kind::Len(equated(var, part, false)?).into());
                Formula::or([len(), other].map(|len| compare(len, Cmp::Gt, Style::default())))
            }
        });
    }
    one(length, &Formula::and(result), fuel)
}

/// Puts `value` for `var`. Where `var` is a term of its own, `exact` stands in if there is one:
/// the same number, with coefficients that need not be whole.
pub(crate) fn substitute(
    formula: &Formula,
    var: Var,
    value: &Expr,
    exact: Option<&Linear>,
    fuel: &Fuel,
) -> Option<Formula> {
    let put = |expr: &Expr| {
        let mut size = 0;
        let result = expr.substitute(&|other| (other == var).then(|| value.clone()));
        result.walk(&mut |_| size += 1);
        fuel.burn(size).map(|()| result)
    };
    let captures = |e: &Expr| match e.kind() {
        Kind::Quantified(_, bound, _) => bound.iter().any(|&var| value.mentions(var)),
        _ => false,
    };
    formula.rewrite(var, &|leaf| match leaf {
        Formula::Atom(atom) => {
            let mut difference =
                Linear { names: atom.names.clone(), ..Linear::constant(-&atom.bound) };
            for (term, coefficient) in &atom.terms {
                let term = match exact {
                    Some(exact) if term.as_var() == Some(var) => exact.clone(),
                    _ if term.mentions(var) => Linear::of(&put(term)?),
                    _ => Linear::term(term.clone()),
                };
                difference = difference.plus(term.times(coefficient));
            }
            Some(compare(difference, atom.op, atom.style))
        }
        Formula::Other(holds, expr) if !expr.is_broken() && !expr.any(&captures) => {
            let result = Reader { fuel, eliminate: true }.read(&put(expr)?)?;
            Some(if *holds { result } else { result.negated() })
        }
        _ => None,
    })
}
