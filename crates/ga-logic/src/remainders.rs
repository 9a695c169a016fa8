//! Eliminating an integer variable that stands inside a quotient, a remainder or a product.

use dashu_base::ExtendedGcd;
use ga_model::{Arith, Cmp, Expr, IBig, Kind, RBig, Type, Var};

use crate::{
    atom::{Atom, Style, compare},
    exists::{any, one, substitute},
    formula::Formula,
    linear::{Linear, division},
    read::Fuel,
};

/// The most cases into which a variable is split by its remainder.
const MAX_REMAINDERS: u32 = 16;

/// `exists var. part && part && …`
pub(crate) fn eliminate(var: Var, mut parts: Vec<Formula>, fuel: &Fuel) -> Option<Formula> {
    let atoms = parts.iter().map(|part| match part {
        Formula::Atom(atom) if atom.ty() == Type::Int => Some(atom.clone()),
        _ => None,
    });
    let atoms: Vec<_> = atoms.collect::<Option<_>>()?;
    if let [atom] = &atoms[..]
        && let Some(divides) = divisibility(var, atom)
    {
        return Some(divides);
    }
    let mut divisions = Vec::new();
    for term in atoms.iter().flat_map(|atom| atom.terms.keys()) {
        collect_divisions(var, term, &mut divisions)?;
    }
    let put = |parts: &[Formula], period: &IBig, rest: Linear| {
        let value = Linear::term(Expr::var(var)).times(&period.clone().into()).plus(rest);
        substitute(&Formula::And(parts.to_vec()), var, &value.to_expr(Type::Int), None, fuel)
    };
    let mut congruences =
        atoms.iter().enumerate().filter_map(|(i, atom)| Some((i, congruence(var, atom)?)));
    if let Some((index, Solutions { exist, first, period })) = congruences.next() {
        parts.remove(index);
        return Some(Formula::and([exist, one(var, &put(&parts, &period, first)?, fuel)?]));
    }
    let (_, dividend, divisor) = division(divisions.first()?)?;
    match u32::try_from(divisor).ok().filter(|&cases| cases <= MAX_REMAINDERS) {
        Some(cases) => {
            any(var, (0..cases).map(|rest| put(&parts, divisor, Linear::constant(rest))), fuel)
        }
        None => by_quotient(var, &atoms, dividend, divisor, fuel),
    }
}

/// The quotients and remainders with `var`, innermost first. `None` if `term` is not linear in it.
fn collect_divisions(var: Var, term: &Expr, found: &mut Vec<Expr>) -> Option<()> {
    if term.mentions(var) && term.as_var().is_none() {
        for inner in Linear::of(division(term)?.1).terms.keys() {
            collect_divisions(var, inner, found)?;
        }
        found.push(term.clone());
    }
    Some(())
}

/// `exists var. var * d = n` is `n % d = 0`, also where `d` is zero.
fn divisibility(var: Var, atom: &Atom) -> Option<Formula> {
    let mut rest = atom.difference();
    let product = atom.terms.keys().find(|term| term.mentions(var))?;
    let coefficient = rest.terms.remove(product)?;
    let divisor = match product.kind() {
        Kind::Arith(Arith::Mul, a, b) if a.as_var() == Some(var) => b,
        Kind::Arith(Arith::Mul, a, b) if b.as_var() == Some(var) => a,
        _ => return None,
    };
    let is_plain =
        atom.op == Cmp::Eq && !rest.terms.keys().chain([divisor]).any(|term| term.mentions(var));
    let (dividend, factor) =
        if coefficient > RBig::ZERO { (rest.negated(), coefficient) } else { (rest, -coefficient) };
    let remainder = dividend.apply(Arith::Mod, Linear::of(divisor).times(&factor), Type::Int);
    is_plain.then(|| compare(remainder, Cmp::Eq, Style::default()))
}

/// If they `exist`, they are `first` and whatever differs from it by a multiple of `period`.
struct Solutions {
    exist: Formula,
    first: Linear,
    period: IBig,
}

/// Solves `(c * var + t) % d = k`.
fn congruence(var: Var, atom: &Atom) -> Option<Solutions> {
    let (Cmp::Eq, 1) = (atom.op, atom.terms.len()) else { return None };
    let (Arith::Mod, dividend, divisor) = division(atom.terms.keys().next()?)? else { return None };
    let mut others = Linear::of(dividend);
    let (common, inverse, _) = others.take(var)?.numerator().gcd_ext(divisor);
    let common = IBig::from(common);
    let wanted = others.negated().plus(Linear::constant(atom.bound.clone()));
    let exist = compare(wanted.clone().remainder(&common), Cmp::Eq, Style::default());
    let first = wanted.apply(Arith::Div, Linear::constant(common.clone()), Type::Int);
    Some(Solutions { exist, first: first.times(&inverse.into()), period: divisor / common })
}

/// Puts a new variable `q` for `dividend / divisor`, with `0 <= dividend - divisor * q < divisor`.
fn by_quotient(
    var: Var,
    atoms: &[Atom],
    dividend: &Expr,
    divisor: &IBig,
    fuel: &Fuel,
) -> Option<Formula> {
    fn named(expr: &Expr, of: (&Expr, &IBig), quotient: &Expr, rest: &Expr) -> Expr {
        match division(expr).filter(|&(_, dividend, divisor)| (dividend, divisor) == of) {
            Some((Arith::Div, ..)) => quotient.clone(),
            Some(_) => rest.clone(),
            None => expr.map(|child| named(child, of, quotient, rest)),
        }
    }
    let quotient = fuel.fresh()?;
    let rest =
        Linear::of(dividend).plus(Linear::term(Expr::var(quotient)).times(&(-divisor).into()));
    let names = (Expr::var(quotient), rest.to_expr(Type::Int));
    let rewritten = atoms.iter().map(|atom| {
        let difference =
            named(&atom.difference().to_expr(Type::Int), (dividend, divisor), &names.0, &names.1);
        compare(Linear::of(&difference), atom.op, atom.style)
    });
    let bounds = [
        compare(rest.clone(), Cmp::Ge, Style::default()),
        compare(rest.clone().plus(Linear::constant(-divisor)), Cmp::Lt, Style::default()),
    ];
    one(quotient, &one(var, &Formula::and(rewritten.chain(bounds)), fuel)?, fuel)
}
