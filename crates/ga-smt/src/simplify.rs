//! The shortest way that we can find to say something, given some facts.

use ga_logic::{eliminate, tidy};
use ga_model::{Expr, Kind, Var};

use crate::{Answer, Model, Session};

/// A predicate with more comparisons than this is only tidied.
const MAX_LEAVES: usize = 80;
/// One with more than this is not searched for a common part.
const MAX_FACTORED: usize = 16;
/// After this many questions, or one that is undecided, the rest stays as it is.
const QUESTIONS: usize = 300;

impl Session {
    /// A predicate that is equivalent to `expr` wherever `facts` hold. It has no quantifier that
    /// can be eliminated, and no part that the facts or its other parts decide.
    pub fn simplify(&self, facts: &[Expr], expr: &Expr, subjects: &[Var]) -> Expr {
        let expr = tidy(&eliminate(expr), subjects);
        if matches!(expr.kind(), Kind::Bool(_)) || leaves(&expr).len() > MAX_LEAVES {
            return expr;
        }
        let mut simplifier = Simplifier {
            session: self,
            context: facts.to_vec(),
            models: Vec::new(),
            questions: QUESTIONS,
        };
        let reduced = tidy(&simplifier.reduce(&expr), subjects);
        if !(3..=MAX_FACTORED).contains(&leaves(&reduced).len()) {
            return reduced;
        }
        let negation = tidy(&reduced.negated(), subjects);
        let forms =
            [reduced.clone(), simplifier.factor(&reduced), simplifier.factor(&negation).negated()];
        let forms = forms.iter().map(|form| tidy(form, subjects));
        forms.min_by_key(|form| leaves(form).len()).unwrap_or(reduced)
    }
}

fn leaves(expr: &Expr) -> Vec<&Expr> {
    match expr.kind() {
        Kind::And(parts) | Kind::Or(parts) => parts.iter().flat_map(leaves).collect(),
        _ => vec![expr],
    }
}

struct Simplifier<'a> {
    session: &'a Session,
    context: Vec<Expr>,
    /// Earlier answers, which settle many later questions.
    models: Vec<Model>,
    questions: usize,
}

impl Simplifier<'_> {
    /// Whether the context is proved to rule out `expr`.
    fn excludes(&mut self, expr: Expr) -> bool {
        self.context.push(expr);
        let meets = |model: &Model| {
            self.context.iter().rev().all(|part| part.holds(&|var| model.get(var)) == Some(true))
        };
        let mut excluded = false;
        if self.questions > 0 && !self.models.iter().any(meets) {
            self.questions -= 1;
            match self.session.solve(&self.context) {
                Answer::Sat(model) => self.models.push(model),
                Answer::Unsat => excluded = true,
                Answer::Unknown(_) => self.questions = 0,
            }
        }
        self.context.pop();
        excluded
    }

    fn assuming<T>(&mut self, more: Vec<Expr>, f: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.context.len();
        self.context.extend(more);
        let result = f(self);
        self.context.truncate(before);
        result
    }

    /// Drops each leaf that cannot change the result, as in Dillig, Dillig and Aiken, "Small
    /// Formulas for Large Programs", SAS 2010.
    fn reduce(&mut self, expr: &Expr) -> Expr {
        let (mut parts, all) = match expr.kind() {
            Kind::And(parts) => (parts.clone(), true),
            Kind::Or(parts) => (parts.clone(), false),
            Kind::Bool(_) => return expr.clone(),
            _ if self.excludes(expr.negated()) => return Expr::bool(true),
            _ if self.excludes(expr.clone()) => return Expr::bool(false),
            _ => return expr.clone(),
        };
        let connect =
            |parts: &[Expr]| if all { Expr::and(parts.to_vec()) } else { Expr::or(parts.to_vec()) };
        // From the end, where the longer parts and those about older variables are.
        let mut unchanged = 0;
        for index in (0..parts.len()).rev().cycle() {
            let part = std::mem::replace(&mut parts[index], Expr::bool(all));
            let others = if all { connect(&parts) } else { connect(&parts).negated() };
            parts[index] = self.assuming(vec![others], |simplifier| simplifier.reduce(&part));
            unchanged = if parts[index] == part { unchanged + 1 } else { 1 };
            if unchanged == parts.len() || parts[index].is(!all) {
                break;
            }
        }
        connect(&parts)
    }

    /// Brings to the front the leaves that `expr` implies.
    fn factor(&mut self, expr: &Expr) -> Expr {
        let mut common: Vec<_> = leaves(expr).into_iter().cloned().collect();
        self.assuming(vec![expr.clone()], |own| common.retain(|leaf| own.excludes(leaf.negated())));
        let rest = self.assuming(common.clone(), |own| own.reduce(expr));
        self.reduce(&Expr::and(common.into_iter().chain([rest])))
    }
}
