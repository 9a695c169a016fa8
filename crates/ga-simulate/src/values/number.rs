//! Choosing one number that meets a predicate about it alone.
//!
//! A predicate can change its truth only near the *marks* where a comparison turns. For
//! `0 < x <= 50 && x % 7 = 3` those are 0 and 50. A varied value is drawn between two marks, say
//! 21. If that fails, the nearest value that holds is taken, here 24.

use fastrand::Rng;
use ga_model::{Cmp, Expr, IBig, Kind, RBig, Type, Value, Var};
use ga_smt::Session;

use crate::oracle::{self, Decided};

/// How far from a wanted number each neighbour is tried, before a search by halving.
const NEIGHBOURS: i32 = 32;
/// The search by halving gives up on numbers of more bits than this.
const MAX_BITS: usize = 4096;
/// A slope is measured over this distance, which small divisors divide.
const RUN: i32 = 5040;

pub(super) struct Line<'a> {
    var: Var,
    predicate: &'a Expr,
    /// In order, with 0 among them.
    marks: Vec<RBig>,
    session: &'a Session,
}

impl<'a> Line<'a> {
    pub(super) fn new(var: Var, predicate: &'a Expr, session: &'a Session) -> Line<'a> {
        let mut marks = vec![RBig::ZERO];
        predicate.walk(&mut |part| {
            if let Kind::Cmp(_, left, right) = part.kind() {
                marks.extend(crossing(var, left, right));
            }
        });
        marks.sort();
        marks.dedup();
        Line { var, predicate, marks, session }
    }

    /// An ordinary number, seldom negative. It lies within `spread` of a mark.
    pub(super) fn varied(&self, spread: u64, rng: &mut Rng) -> Decided<Option<RBig>> {
        let mut stretches: Vec<_> = (0..=self.marks.len()).collect();
        super::shuffle(rng, &mut stretches);
        if rng.u8(..8) > 0 {
            stretches.sort_by_key(|&i| self.marks.get(i).is_some_and(|top| *top <= RBig::ZERO));
        }
        let drawn: Vec<_> = stretches.iter().map(|&i| self.draw(i, spread, rng)).collect();
        match self.first(drawn.iter().cloned())? {
            None => self.nearest(&drawn[0]),
            found => Ok(found),
        }
    }

    /// A number in the stretch that ends at mark `index`. A real is a multiple of a quarter, which
    /// floating point holds exactly, unless the stretch is too short for that.
    fn draw(&self, index: usize, spread: u64, rng: &mut Rng) -> RBig {
        let mut steps = RBig::ONE;
        if self.var.ty == Type::Real {
            steps = RBig::from(4);
            if let Some([low, high]) = index.checked_sub(1).and_then(|i| self.marks.get(i..=index))
            {
                while (high - low) * &steps < RBig::from(4) {
                    steps *= RBig::from(25);
                }
            }
        }
        let scaled = |index: usize| self.marks.get(index).map(|mark| mark * &steps);
        let low = index.checked_sub(1).and_then(scaled).map(|low| low.ceil());
        let high = scaled(index).map(|high| high.floor());
        let width = low.as_ref().zip(high.as_ref()).map(|(low, high)| (high - low).max(0.into()));
        let width = width.and_then(|width| u64::try_from(width).ok()).unwrap_or(spread);
        let offset = IBig::from(rng.u64(..=width.min(spread)));
        let point = match (low, high) {
            (_, Some(high)) if high <= IBig::ZERO => high - offset,
            (low, _) => low.unwrap_or_default() + offset,
        };
        RBig::from(point) / steps
    }

    /// `wanted` if it holds, and otherwise a number near it.
    pub(super) fn nearest(&self, wanted: &RBig) -> Decided<Option<RBig>> {
        let mut near = vec![wanted.clone()];
        for mark in &self.marks {
            near.extend([-1, 0, 1].map(|step| RBig::from(mark.floor() + IBig::from(step))));
        }
        near.sort_by_cached_key(|point| (distance(point, wanted), -point));
        if self.var.ty == Type::Real {
            near.extend(self.marks.iter().cloned());
            near.extend(self.marks.windows(2).map(|pair| shortest_between(&pair[0], &pair[1])));
        }
        if let Some(found) = self.first(near)? {
            return Ok(Some(found));
        }
        if oracle::plainly_satisfiable(self.predicate) == Some(false) {
            return Ok(None);
        }
        let unit = RBig::ONE / RBig::from(if self.var.ty == Type::Real { 4 } else { 1 });
        let steps = (1..=NEIGHBOURS).flat_map(|step| [step, -step]);
        match self.first(steps.map(|step| wanted + &unit * RBig::from(step)))? {
            None => self.by_halving(wanted),
            found => Ok(found),
        }
    }

    /// Finds the least whole distance from `wanted` within which some number holds.
    fn by_halving(&self, wanted: &RBig) -> Decided<Option<RBig>> {
        let within = |radius: &IBig| {
            let bound = |op, point: RBig| {
                let literal = value(self.var, &point).to_expr();
                literal.map(|literal| Expr::compare(op, Expr::var(self.var), literal))
            };
            let radius = RBig::from(radius.clone());
            let bounds = [bound(Cmp::Ge, wanted - &radius), bound(Cmp::Le, wanted + &radius)];
            let parts = bounds.into_iter().flatten().chain([self.predicate.clone()]);
            oracle::satisfiable(&Expr::and(parts), self.session)
        };
        if !oracle::satisfiable(self.predicate, self.session)? {
            return Ok(None);
        }
        let (mut none, mut some) = (IBig::ZERO, IBig::ONE);
        while !within(&some)? {
            if some > IBig::ONE << MAX_BITS {
                return Ok(None);
            }
            (none, some) = (some.clone(), some * 2);
        }
        while &some - &none > IBig::ONE {
            let middle: IBig = (&none + &some) / 2;
            let holds = within(&middle)?;
            *(if holds { &mut some } else { &mut none }) = middle;
        }
        let parts = if self.var.ty == Type::Real { 100 } else { 1 };
        let radii =
            (0..parts).map(|i| RBig::from(some.clone()) - RBig::from(i) / RBig::from(parts));
        self.first(radii.flat_map(|radius| [wanted + &radius, wanted - &radius]))
    }

    fn first(&self, points: impl IntoIterator<Item = RBig>) -> Decided<Option<RBig>> {
        for point in points {
            if super::holds_of(self.predicate, &value(self.var, &point), self.session)? {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }
}

pub(super) fn value(var: Var, point: &RBig) -> Value {
    if var.ty == Type::Real { Value::Real(point.clone()) } else { Value::Int(point.floor()) }
}

pub(crate) fn point(value: &Value) -> Option<RBig> {
    match value {
        Value::Int(number) => Some(number.clone().into()),
        Value::Real(number) => Some(number.clone()),
        _ => None,
    }
}

/// Where two terms are equal: exactly if they are linear, and otherwise a guess.
fn crossing(var: Var, left: &Expr, right: &Expr) -> Option<RBig> {
    let gap = |at: i32| {
        let given = |other| (other == var).then(|| value(var, &at.into()));
        Some(point(&left.evaluate(&given)?)? - point(&right.evaluate(&given)?)?)
    };
    let start = gap(0)?;
    let fall = &start - gap(RUN)?;
    (!fall.is_zero()).then(|| start * RBig::from(RUN) / fall)
}

fn distance(a: &RBig, b: &RBig) -> RBig {
    (a - b).max(b - a)
}

/// The decimal of fewest digits strictly between two different numbers.
fn shortest_between(low: &RBig, high: &RBig) -> RBig {
    let middle = (low + high) / RBig::from(2);
    let mut scale = RBig::ONE;
    loop {
        let rounded = RBig::from((&middle * &scale).round()) / &scale;
        if *low < rounded && rounded < *high {
            return rounded;
        }
        scale *= RBig::from(10);
    }
}
