//! Linear equalities and remainders, guessed from states: Karr's domain, fed by examples.
//!
//! The states seen so far span an affine space, and the guesses are its equations. From
//! `(size, sent, left)` = `(5, 0, 5)`, `(5, 2, 3)` and `(1, 0, 1)` comes `left = size - sent`. A state
//! that breaks a guess adds a dimension, so there are only as many wrong guesses as variables.

use dashu_base::Gcd;
use ga_model::{Arith, Expr, IBig, Kind, RBig, Type, Value, Var};

use super::frame::Frame;
use crate::terms::{distinct, equal, literal, minus, number, times, widened};

/// Of the products of variables in the text, this many count as terms: `total = n * price`.
const MAX_PRODUCTS: usize = 3;

#[derive(Clone)]
pub(super) struct Hull {
    /// The constant 1, the terms without parameters, and then the others.
    terms: Vec<Expr>,
    parameters: Vec<Var>,
    /// A basis of the states, in reduced row echelon form: each row with its leading column.
    rows: Vec<(usize, Vec<RBig>)>,
    /// For each integer parameter, how far it is from its first value, and a divisor of all that
    /// this has been.
    periods: Vec<(Expr, IBig)>,
}

impl Hull {
    /// With `is_wide`, the square of each counter is a term too, for a sum of its values.
    pub(super) fn new(frame: &Frame, is_wide: bool) -> Hull {
        let parameters = frame.parameters().to_vec();
        let mut products = Vec::new();
        for atom in &frame.atoms {
            atom.walk(&mut |term| {
                let is_product = matches!(term.kind(), Kind::Arith(Arith::Mul, ..));
                products.extend((is_product && !ga_logic::is_linear(term)).then(|| term.clone()));
            });
        }
        let counters = frame.parameters().iter().filter(|&&var| is_wide && frame.is_counter(var));
        products.extend(counters.map(|&var| times(Expr::var(var), Expr::var(var))));
        let products = distinct(products).into_iter().take(MAX_PRODUCTS);
        let measures = |own: bool| {
            let vars =
                frame.state.iter().filter(move |var| frame.parameters().contains(var) == own);
            vars.filter_map(|&var| frame.measure(var))
        };
        let terms =
            [Expr::int(1)].into_iter().chain(measures(false)).chain(products).chain(measures(true));
        let starts = frame.flow.assignments(None, frame.id).into_iter();
        let counters =
            starts.filter(|&(var, _)| var.ty == Type::Int && frame.measure(var).is_some());
        let periods = counters.map(|(var, start)| (minus(Expr::var(var), start), IBig::ZERO));
        Hull { terms: terms.collect(), parameters, rows: Vec::new(), periods: periods.collect() }
    }

    pub(super) fn add(&mut self, state: &impl Fn(Var) -> Option<Value>) {
        for (distance, period) in &mut self.periods {
            if let Some(Value::Int(distance)) = distance.evaluate(state)
                && !distance.is_zero()
            {
                *period = period.clone().gcd(distance).into();
            }
        }
        let row = self.terms.iter().map(|term| number(term.evaluate(state)?));
        let Some(mut row) = row.collect::<Option<Vec<_>>>() else { return };
        self.rows.iter().for_each(|(lead, basis)| cancel(&mut row, basis, *lead));
        let Some(lead) = row.iter().position(|entry| !entry.is_zero()) else { return };
        let scale = row[lead].clone();
        row.iter_mut().for_each(|entry| *entry /= &scale);
        self.rows.iter_mut().for_each(|(_, basis)| cancel(basis, &row, lead));
        self.rows.push((lead, row));
    }

    /// What holds of all states so far. With no state, that is `false`.
    pub(super) fn guesses(&self) -> Vec<Expr> {
        if self.rows.is_empty() {
            return vec![Expr::bool(false)];
        }
        let is_asked = |&column: &usize| {
            self.rows.iter().all(|(lead, _)| *lead != column)
                && self.parameters.iter().any(|&var| self.terms[column].mentions(var))
        };
        let equations = (0..self.terms.len()).filter(is_asked).map(|column| self.equation(column));
        let periods = self.periods.iter().filter(|(_, period)| *period > IBig::ONE);
        let remainders = periods.map(|(distance, period)| {
            let remainder = Kind::Arith(Arith::Mod, distance.clone(), Expr::int(period.clone()));
            equal(remainder.into(), Expr::int(0))
        });
        equations.chain(remainders).collect()
    }

    /// A term as a sum of the leading ones, with whole coefficients.
    fn equation(&self, column: usize) -> Expr {
        let parts = self.rows.iter().map(|(lead, row)| (&self.terms[*lead], &row[column]));
        let parts: Vec<_> = parts.filter(|(_, factor)| !factor.is_zero()).collect();
        let scale = parts.iter().fold(RBig::ONE, |scale, (_, factor)| {
            let left = (&scale * *factor).denominator().clone();
            scale * RBig::from(left)
        });
        let mut terms = parts.iter().map(|part| part.0).chain([&self.terms[column]]);
        let ty = if terms.any(|term| term.ty() == Type::Real) { Type::Real } else { Type::Int };
        let scaled = |term: &Expr, factor: &RBig| {
            times(literal(factor * &scale, ty), widened(term.clone(), ty))
        };
        let mut sum = vec![literal(RBig::ZERO, ty); 2];
        sum.extend(parts.iter().map(|(term, factor)| scaled(term, factor)));
        let equation = equal(scaled(&self.terms[column], &RBig::ONE), Kind::Sum(sum).into());
        ga_logic::tidy(&equation, &self.terms[column].free_vars())
    }
}

/// Subtracts from `row` the multiple of `basis` that leaves 0 in the column where `basis` has its 1.
fn cancel(row: &mut [RBig], basis: &[RBig], lead: usize) {
    let factor = row[lead].clone();
    if !factor.is_zero() {
        row.iter_mut().zip(basis).for_each(|(entry, other)| *entry -= &factor * other);
    }
}
