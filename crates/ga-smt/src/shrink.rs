//! The least that it takes to meet a condition: few conjuncts and small values.

use std::time::Duration;

use ga_model::{Arith, Cmp, Expr, IBig, Kind, Type, Value, Var};

use crate::{Answer, Model, Session};

/// There is a solution whatever these questions bring, so hard ones get little time.
const HARD_LIMIT: Duration = Duration::from_millis(150);

/// Each probe halves a range, so this many find the least of any 128-bit value.
const MAX_PROBES: usize = 130;

/// A solution that is made plainer step by step. What one step settles, later steps keep.
pub struct Shrinker {
    session: Session,
    parts: Vec<Expr>,
    model: Model,
    /// Whether a question went undecided. None is asked after that.
    gave_up: bool,
}

impl Session {
    /// The values of the variables that `condition` depends on, oldest first, each as near to zero
    /// as those before it allow. So they do not depend on which model the solver found first.
    /// Empty if no solution is found.
    pub fn smallest_values(&self, facts: &[Expr], condition: &Expr) -> Vec<(Var, Value)> {
        let shrinker = Shrinker::new(self, facts, condition);
        shrinker.map_or_else(Vec::new, |mut shrinker| shrinker.values(condition))
    }
}

impl Shrinker {
    /// Starts from a solution of `facts` and `condition`. Only the facts bind the later steps.
    pub fn new(session: &Session, facts: &[Expr], condition: &Expr) -> Option<Shrinker> {
        let question = [facts, std::slice::from_ref(condition)].concat();
        let Answer::Sat(model) = session.solve(&question) else { return None };
        let mut session = session.clone();
        let is_easy =
            |part| ga_logic::is_linear(part) && !ga_logic::eliminate(part).has_quantifier();
        if !question.iter().all(is_easy) {
            session = session.with_time_limit(HARD_LIMIT);
        }
        Some(Shrinker { session, parts: facts.to_vec(), model, gave_up: false })
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Replaces the model by one that meets `more` too, if there is one.
    fn attempt(&mut self, more: Expr) -> bool {
        if self.gave_up {
            return false;
        }
        match self.session.solve(&[&self.parts[..], &[more]].concat()) {
            Answer::Sat(found) => {
                self.model = found;
                return true;
            }
            answer => self.gave_up = answer != Answer::Unsat,
        }
        false
    }

    /// Keeps `more` from now on, if some solution meets it.
    fn prefer(&mut self, more: Expr) -> bool {
        let is_met = self.model.meets(&more) == Some(true) || self.attempt(more.clone());
        self.parts.extend(is_met.then_some(more));
        is_met
    }

    /// A minimal part of `conjuncts` that can be `stuck` by itself. Earlier ones are preferred.
    pub fn conflict(
        &mut self,
        mut conjuncts: Vec<Expr>,
        stuck: impl Fn(&[Expr]) -> Expr,
    ) -> Vec<Expr> {
        let mut size = conjuncts.len();
        while size > 1 {
            size /= 2;
            for start in (0..conjuncts.len()).step_by(size).rev() {
                let mut fewer = conjuncts.clone();
                fewer.drain(start..conjuncts.len().min(start + size));
                if !fewer.is_empty() && self.attempt(stuck(&fewer)) {
                    conjuncts = fewer;
                }
            }
        }
        conjuncts
    }

    /// Keeps `condition`, which the model meets, and shrinks the variables that it depends on.
    pub fn values(&mut self, condition: &Expr) -> Vec<(Var, Value)> {
        let condition = ga_logic::eliminate(condition);
        let mut vars = condition.free_vars();
        vars.sort();
        self.parts.push(condition);
        vars.iter().for_each(|&var| self.shrink(var));
        vars.into_iter().filter_map(|var| Some((var, self.model.spelled(var)?))).collect()
    }

    /// Fixes a variable at its plainest value.
    pub fn shrink(&mut self, var: Var) {
        // A string or a real is measured by an integer that is tied to it.
        let measure = Expr::var(Var { ty: Type::Int, ..var });
        match var.ty {
            Type::Int => self.minimise(&measure),
            Type::Bool => drop(self.prefer(Expr::var(var).negated())),
            Type::String => {
                let length = Kind::Len(Expr::var(var)).into();
                if self.prefer(Expr::compare(Cmp::Eq, measure.clone(), length)) {
                    self.minimise(&measure);
                }
            }
            // With as few decimal places as possible, up to three.
            Type::Real => {
                let digits: Expr = Kind::ToReal(measure.clone()).into();
                let tie = |scale: i32| {
                    let scale = Kind::Real(scale.into()).into();
                    let scaled = Kind::Arith(Arith::Mul, scale, Expr::var(var)).into();
                    Expr::compare(Cmp::Eq, scaled, digits.clone())
                };
                if [1, 10, 100, 1000].into_iter().any(|scale| self.prefer(tie(scale))) {
                    self.minimise(&measure);
                }
            }
            Type::Unit | Type::Opaque => {}
        }
    }

    /// Fixes an integer term at its value nearest to zero, the positive one of two.
    pub fn minimise(&mut self, term: &Expr) {
        let value = |model: &Model| match term.evaluate(&|var| model.get(var)) {
            Some(Value::Int(value)) => Some(value),
            _ => None,
        };
        let size = |model: &Model| value(model).map(|value| value.clone().max(-value));
        let is = |op, bound: IBig| Expr::compare(op, term.clone(), Expr::int(bound));
        let within = |bound: &IBig| Expr::and([is(Cmp::Ge, -bound), is(Cmp::Le, bound.clone())]);
        // Solvers tend to answer with a bound, so the first value is often the least already.
        let mut least = IBig::ZERO;
        let mut probe = size(&self.model).map_or(IBig::ZERO, |size| size - IBig::ONE);
        for _ in 0..MAX_PROBES {
            if self.gave_up || size(&self.model).is_none_or(|size| size <= least) {
                break;
            }
            if !self.attempt(within(&probe)) {
                least = probe + IBig::ONE;
            }
            probe = match size(&self.model) {
                Some(size) if !least.is_zero() => (size + &least - IBig::ONE) / 2,
                _ => IBig::ZERO,
            };
        }
        if let Some(negative) = value(&self.model).filter(|value| *value < IBig::ZERO) {
            self.attempt(is(Cmp::Eq, -negative));
        }
        self.parts.extend(value(&self.model).map(|value| is(Cmp::Eq, value)));
    }
}
