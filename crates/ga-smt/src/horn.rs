//! Asking Z3's engine for Horn clauses, Spacer, for predicates that meet some implications.
//!
//! For a counter that starts at 0 and goes on while it is below 5, the clauses are `R(0)`,
//! `R(n) && n < 5 => R(n + 1)` and `R(n) && n > 5 => false`, and an answer is `R(n) = n <= 5`.
//! Nothing here checks an answer, so it is only a proposal.

use std::fmt::Write;

use ga_model::{Arith, Cmp, Expr, Kind, Type};

use crate::{
    Session,
    encode::{Encoder, sort},
    reply::{self, Term},
};

/// An inlined or sliced relation would come back with quantifiers, or not at all.
const OPTIONS: &str = "(set-logic HORN)(set-option :fp.engine spacer)\
    (set-option :fp.xform.inline_linear false)(set-option :fp.xform.inline_eager false)\
    (set-option :fp.xform.slice false)";

/// The engine gives up after this many of its own steps, which take about a fifth of a second. What it
/// has not found by then, it seldom finds.
const MAX_STEPS: usize = 500_000;

/// An answer with more operators and operands than this, once its `let`s are written out, is dropped.
const MAX_SIZE: usize = 5_000;

/// An unknown predicate, by its position, applied to integers, reals and Booleans.
#[derive(Clone, Debug)]
pub struct Relation {
    pub index: usize,
    pub args: Vec<Expr>,
}

/// For all values of its variables: `given` and `facts` imply `then`, or else `false`.
#[derive(Clone, Debug)]
pub struct Clause {
    pub given: Vec<Relation>,
    pub facts: Vec<Expr>,
    pub then: Option<Relation>,
}

impl Session {
    /// A predicate for each relation that may meet all clauses, written over its `parameters`.
    /// It is `true` where the engine gave up.
    pub fn propose(&self, parameters: &[Vec<Expr>], clauses: &[Clause]) -> Option<Vec<Expr>> {
        let mut script = format!("(set-option :rlimit {MAX_STEPS}){OPTIONS}");
        for (index, terms) in parameters.iter().enumerate() {
            let sorts: Vec<_> = terms.iter().map(|term| sort(term.ty())).collect();
            let _ = write!(script, "(declare-fun R{index} ({}) Bool)", sorts.join(" "));
        }
        for clause in clauses {
            script += &assertion(clause)?;
        }
        let answer = self.define(script)?;
        let spaced = reply::spaced(&answer);
        let [Term::List(definitions)] = &reply::terms(&spaced)?[..] else { return None };
        let mut predicates = vec![Expr::bool(true); parameters.len()];
        for (index, predicate) in definitions.iter().filter_map(|d| definition(d, parameters)) {
            predicates[index] = predicate;
        }
        Some(predicates)
    }
}

fn assertion(clause: &Clause) -> Option<String> {
    let mut encoder = Encoder::default();
    let mut applied = |Relation { index, args }: &Relation| match &args[..] {
        [] => format!("R{index}"),
        _ => encoder.application(&format!("R{index}"), args),
    };
    let given: Vec<_> = clause.given.iter().map(&mut applied).collect();
    let then = clause.then.as_ref().map_or("false".into(), applied);
    let facts = encoder.application("and true", &clause.facts);
    let (binders, guards) = encoder.binders();
    let body = format!("(=> (and {} {guards} {facts}) {then})", given.join(" "));
    (!encoder.broken).then(|| format!("(assert (forall ((unused Bool) {binders}) {body}))"))
}

fn definition(term: &Term, parameters: &[Vec<Expr>]) -> Option<(usize, Expr)> {
    let Term::List(parts) = term else { return None };
    let [Term::Word("define-fun"), Term::Word(name), Term::List(binders), _, body] = &parts[..]
    else {
        return None;
    };
    let index: usize = name.strip_prefix('R')?.parse().ok()?;
    let names = binders.iter().map(|binder| Some(pair(binder)?.0)).collect::<Option<Vec<_>>>()?;
    let bound = names.into_iter().zip(parameters.get(index)?);
    let scope = bound.map(|(name, term)| (name, term.clone(), 1)).collect();
    let predicate = Reader { scope, size: 0 }.read(body)?;
    (predicate.ty() == Type::Bool).then_some((index, predicate))
}

fn pair<'a, 'b>(term: &'b Term<'a>) -> Option<(&'a str, &'b Term<'a>)> {
    let Term::List(parts) = term else { return None };
    if let [Term::Word(name), value] = &parts[..] { Some((name, value)) } else { None }
}

struct Reader<'a> {
    /// Each name with its meaning and the size of that.
    scope: Vec<(&'a str, Expr, usize)>,
    size: usize,
}

impl<'a> Reader<'a> {
    fn read(&mut self, term: &Term<'a>) -> Option<Expr> {
        self.size += 1;
        if self.size > MAX_SIZE {
            return None;
        }
        let parts = match term {
            Term::Word(word) => return self.word(word),
            Term::List(parts) => parts,
        };
        match &parts[..] {
            [Term::Word("let"), Term::List(bindings), body] => {
                let (outer, mut bound) = (self.scope.len(), Vec::new());
                for binding in bindings {
                    let ((name, value), before) = (pair(binding)?, self.size);
                    bound.push((name, self.read(value)?, self.size - before));
                }
                self.scope.extend(bound);
                let body = self.read(body);
                self.scope.truncate(outer);
                body
            }
            [Term::Word(operator), operands @ ..] => {
                apply(operator, operands.iter().map(|term| self.read(term)).collect::<Option<_>>()?)
            }
            _ => None,
        }
    }

    fn word(&mut self, word: &str) -> Option<Expr> {
        if let Some((_, meaning, size)) = self.scope.iter().rev().find(|(name, ..)| *name == word) {
            self.size += size;
            return Some(meaning.clone());
        }
        let number = reply::exact(&Term::Word(word))?;
        Some(match word {
            "true" | "false" => Expr::bool(word == "true"),
            _ if word.contains('.') => Kind::Real(number).into(),
            _ => Expr::int(number.floor()),
        })
    }
}

/// `None` for an operator that we do not have, or operands of the wrong types.
fn apply(operator: &str, operands: Vec<Expr>) -> Option<Expr> {
    use Type::{Bool, Int, Real};
    let ty = operands.last()?.ty();
    if let ("ite", [condition, a, b]) = (operator, &operands[..]) {
        let fits = condition.ty() == Bool && a.ty() == ty;
        return fits.then(|| Kind::If(condition.clone(), [a.clone(), b.clone()]).into());
    }
    if operands.iter().any(|operand| operand.ty() != ty) {
        return None;
    }
    let compare = |op, a: &Expr, b: &Expr| Kind::Cmp(op, a.clone(), b.clone());
    let kind = match (operator, ty, &operands[..]) {
        ("and", Bool, _) => return Some(Expr::and(operands)),
        ("or", Bool, _) => return Some(Expr::or(operands)),
        ("not", Bool, [a]) => return Some(a.negated()),
        ("=>", Bool, [a, b]) => return Some(a.implies(b)),
        ("=", Bool, [a, b]) => Kind::Iff(a.clone(), b.clone()),
        (_, Bool, _) => return None,
        ("=", _, [a, b]) => compare(Cmp::Eq, a, b),
        ("<", _, [a, b]) => compare(Cmp::Lt, a, b),
        ("<=", _, [a, b]) => compare(Cmp::Le, a, b),
        (">", _, [a, b]) => compare(Cmp::Gt, a, b),
        (">=", _, [a, b]) => compare(Cmp::Ge, a, b),
        ("+", _, [_, _, ..]) => Kind::Sum(operands),
        ("-", _, [a]) => Kind::Neg(a.clone()),
        ("-", _, [a, b]) => Kind::Sum(vec![a.clone(), Kind::Neg(b.clone()).into()]),
        ("*", _, [a, b]) => Kind::Arith(Arith::Mul, a.clone(), b.clone()),
        ("div", Int, [a, b]) | ("/", Real, [a, b]) => Kind::Arith(Arith::Div, a.clone(), b.clone()),
        ("mod", Int, [a, b]) => Kind::Arith(Arith::Mod, a.clone(), b.clone()),
        ("to_real", Int, [a]) => Kind::ToReal(a.clone()),
        _ => return None,
    };
    Some(kind.into())
}

#[cfg(test)]
mod tests {
    use ga_model::Var;

    use super::*;
    use crate::{Config, Solver};

    #[test]
    fn proposes_a_bound_for_a_counter_and_none_that_is_false() {
        let n = Expr::var(Var { index: 0, ty: Type::Int });
        let is = |op, bound: i32| Expr::compare(op, n.clone(), Expr::int(bound));
        let holds = |arg: Expr| Relation { index: 0, args: vec![arg] };
        let next = Kind::Sum(vec![n.clone(), Expr::int(1)]).into();
        let step = |fact, then| Clause { given: vec![holds(n.clone())], facts: vec![fact], then };
        let start = Clause { given: vec![], facts: vec![], then: Some(holds(Expr::int(0))) };
        let counts = step(is(Cmp::Lt, 5), Some(holds(next)));
        let config = Config { time_limit: std::time::Duration::from_secs(60), ..Config::default() };
        let session = Solver::in_process(config).session();
        let never_above = |bound| {
            let clauses = [start.clone(), counts.clone(), step(is(Cmp::Gt, bound), None)];
            session.propose(&[vec![n.clone()]], &clauses)
        };
        assert_eq!(session.implies(&never_above(5).unwrap(), &is(Cmp::Le, 5)), Some(true));
        assert_eq!(never_above(4), None);
    }
}
