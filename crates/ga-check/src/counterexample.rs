//! The least that it takes to get stuck: few conjuncts and small values.

use std::time::Duration;

use ga_model::{Arith, Cmp, Expr, IBig, Kind, Type, Value, Var};
use ga_smt::{Answer, Model, Session};

/// The violation stands whatever these questions bring, so hard ones get little time.
const HARD_LIMIT: Duration = Duration::from_millis(150);

/// Each probe halves a range, so this many find the least of any 128-bit value.
const MAX_PROBES: usize = 130;

pub(crate) struct Shrinker {
    session: Session,
    parts: Vec<Expr>,
    /// Whether a question went undecided. None is asked after that.
    gave_up: bool,
}

impl Shrinker {
    /// Also returns a model of `stuck`, which must be satisfiable with `facts`.
    pub fn new(session: &Session, facts: &[Expr], stuck: &Expr) -> (Shrinker, Model) {
        let model = match session.solve(&[facts, std::slice::from_ref(stuck)].concat()) {
            Answer::Sat(model) => model,
            _ => Model::default(),
        };
        let mut session = session.clone();
        let is_easy =
            |part| ga_logic::is_linear(part) && !ga_logic::eliminate(part).has_quantifier();
        if !facts.iter().chain([stuck]).all(is_easy) {
            session = session.with_time_limit(HARD_LIMIT);
        }
        (Shrinker { session, parts: facts.to_vec(), gave_up: false }, model)
    }

    /// Replaces `model` by one that meets `more` too, if there is one.
    fn attempt(&mut self, more: Expr, model: &mut Model) -> bool {
        if self.gave_up {
            return false;
        }
        match self.session.solve(&[&self.parts[..], &[more]].concat()) {
            Answer::Sat(found) => {
                *model = found;
                return true;
            }
            answer => self.gave_up = answer != Answer::Unsat,
        }
        false
    }

    /// A minimal part of `conjuncts` that can be `stuck` by itself. Earlier ones are preferred.
    pub fn conflict(
        &mut self,
        mut conjuncts: Vec<Expr>,
        stuck: impl Fn(&[Expr]) -> Expr,
        model: &mut Model,
    ) -> Vec<Expr> {
        let mut size = conjuncts.len();
        while size > 1 {
            size /= 2;
            for start in (0..conjuncts.len()).step_by(size).rev() {
                let mut fewer = conjuncts.clone();
                fewer.drain(start..conjuncts.len().min(start + size));
                if !fewer.is_empty() && self.attempt(stuck(&fewer), model) {
                    conjuncts = fewer;
                }
            }
        }
        conjuncts
    }

    /// The values of the variables that `stuck` depends on, oldest first, each as near to zero as
    /// those before it allow. So they do not depend on which model the solver found first.
    pub fn values(mut self, stuck: &Expr, mut model: Model) -> Vec<(Var, Value)> {
        let stuck = ga_logic::eliminate(stuck);
        let mut vars = stuck.free_vars();
        vars.sort();
        self.parts.push(stuck);
        for &var in &vars {
            match var.ty {
                Type::Int => self.settle(&Expr::var(var), &mut model),
                Type::String => self.settle_length(var, &mut model),
                Type::Real => self.settle_real(var, &mut model),
                Type::Bool => {
                    let off = Expr::var(var).negated();
                    if self.attempt(off.clone(), &mut model) {
                        self.parts.push(off);
                    }
                }
                Type::Unit | Type::Opaque => {}
            }
        }
        vars.into_iter().filter_map(|var| Some((var, model.get(var)?))).collect()
    }

    /// Fixes an integer term at its value nearest to zero, the positive one of two.
    fn settle(&mut self, term: &Expr, model: &mut Model) {
        let value = |model: &Model| match term.evaluate(&|var| model.get(var)) {
            Some(Value::Int(value)) => Some(value),
            _ => None,
        };
        let size = |model: &Model| value(model).map(|value| value.clone().max(-value));
        let is = |op, bound: IBig| Expr::compare(op, term.clone(), Expr::int(bound));
        let within = |bound: &IBig| Expr::and([is(Cmp::Ge, -bound), is(Cmp::Le, bound.clone())]);
        // Solvers tend to answer with a bound, so the first value is often the least already.
        let mut least = IBig::ZERO;
        let mut probe = size(model).map_or(IBig::ZERO, |size| size - IBig::ONE);
        for _ in 0..MAX_PROBES {
            if self.gave_up || size(model).is_none_or(|size| size <= least) {
                break;
            }
            if !self.attempt(within(&probe), model) {
                least = probe + IBig::ONE;
            }
            probe = match size(model) {
                Some(size) if !least.is_zero() => (size + &least - IBig::ONE) / 2,
                _ => IBig::ZERO,
            };
        }
        if let Some(negative) = value(model).filter(|value| *value < IBig::ZERO) {
            self.attempt(is(Cmp::Eq, -negative), model);
        }
        self.parts.extend(value(model).map(|value| is(Cmp::Eq, value)));
    }

    /// A long string has no literal in a model, so its length is read from an integer tied to it.
    fn settle_length(&mut self, var: Var, model: &mut Model) {
        let length = Expr::var(Var { ty: Type::Int, ..var });
        let tie = Expr::compare(Cmp::Eq, length.clone(), Kind::Len(Expr::var(var)).into());
        if self.attempt(tie.clone(), model) {
            self.parts.push(tie);
            self.settle(&length, model);
        }
    }

    /// Fixes a real at a value with as few decimal places as possible, up to three.
    fn settle_real(&mut self, var: Var, model: &mut Model) {
        let digits = Expr::var(Var { ty: Type::Int, ..var });
        for scale in [1, 10, 100, 1000] {
            let scaled = Kind::Arith(Arith::Mul, Kind::Real(scale.into()).into(), Expr::var(var));
            let tie = Expr::compare(Cmp::Eq, scaled.into(), Kind::ToReal(digits.clone()).into());
            if self.attempt(tie.clone(), model) {
                self.parts.push(tie);
                return self.settle(&digits, model);
            }
        }
    }
}
