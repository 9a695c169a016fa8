//! What all arms of a choice give, as plain bounds.
//!
//! A solver is slow on a long chain of disjunctions, and quick on one of bounds. If one arm has
//! `x7 = x6 + 1` and the other `x7 = x6`, each equation gives two candidate bounds, and those that
//! hold in both arms are kept: `x7 <= x6 + 1` and `x7 >= x6`.

use ga_model::{Cmp, Expr, Kind, NodeId, Protocol, Type, Value, Var};
use ga_smt::{Answer, Session};
use rustc_hash::FxHashMap;

use crate::path::{Path, Slice};

/// Each candidate costs a question, so a join has at most this many.
const MAX_CANDIDATES: usize = 16;

/// A question with more disjunctions of joins than this is first asked of their summaries.
pub(crate) const FEW_JOINS: usize = 16;

pub(crate) struct Summaries<'a> {
    session: &'a Session,
    known: FxHashMap<NodeId, Expr>,
}

impl<'a> Summaries<'a> {
    pub(crate) fn new(session: &'a Session) -> Summaries<'a> {
        Summaries { session, known: FxHashMap::default() }
    }

    /// Whether `goal` can hold with the slice and `more`, and the facts that gave the answer.
    ///
    /// What the summaries refute, the joins refute. A solution of the summaries is tried on the
    /// joins, and only if it fails there does the solver search among their arms.
    pub(crate) fn solve(
        &mut self,
        path: &Path,
        slice: &Slice,
        more: Vec<Expr>,
        goal: &Expr,
    ) -> (Answer, Vec<Expr>) {
        let session = self.session;
        let solve = |facts: Vec<Expr>| {
            (session.solve(&[&facts[..], std::slice::from_ref(goal)].concat()), facts)
        };
        let exact = [&slice.facts[..], &more].concat();
        if slice.joins.len() <= FEW_JOINS {
            return solve(exact);
        }
        self.summarise(path, slice);
        let mut loose = exact.clone();
        for (position, join) in &slice.joins {
            loose[*position] = self.known[join].clone();
        }
        match solve(loose) {
            (Answer::Unsat, loose) => return (Answer::Unsat, loose),
            (Answer::Sat(model), _) => {
                let pins = model.values().iter().filter_map(|(var, value)| pin(*var, value));
                let pinned = solve(exact.iter().cloned().chain(pins).collect());
                if matches!(pinned.0, Answer::Sat(_)) {
                    return pinned;
                }
            }
            (Answer::Unknown(_), _) => {}
        }
        let summaries = slice.joins.iter().map(|(_, join)| self.known[join].clone());
        solve(exact.into_iter().chain(summaries).collect())
    }

    /// Keeps the candidates that each join's fact implies, with the nearest facts above it.
    fn summarise(&mut self, path: &Path, slice: &Slice) {
        let (mut asked, mut questions) = (Vec::new(), Vec::new());
        for &(position, join) in &slice.joins {
            if self.known.contains_key(&join) {
                continue;
            }
            self.known.insert(join, Expr::bool(true));
            let disjunction = &slice.facts[position];
            let end = path.depth_of(join).map_or(0, |depth| path.facts_at(depth).start);
            let above = path.nearest(&disjunction.free_vars(), end).facts;
            for candidate in candidates(path.protocol, join) {
                questions.push([&above[..], &[disjunction.clone(), candidate.negated()]].concat());
                asked.push((join, candidate));
            }
        }
        for ((join, bound), answer) in asked.into_iter().zip(self.session.solve_all(&questions)) {
            if let (Answer::Unsat, Some(summary)) = (answer, self.known.get_mut(&join)) {
                *summary = Expr::and([summary.clone(), bound]);
            }
        }
    }
}

/// That `var` has this value, if the value has a literal.
pub(crate) fn pin(var: Var, value: &Value) -> Option<Expr> {
    Some(Expr::compare(Cmp::Eq, Expr::var(var), value.to_expr()?))
}

/// What some arm says about the variables that are in scope after the join.
fn candidates(protocol: &Protocol, join: NodeId) -> Vec<Expr> {
    let is_local =
        |&var: &Var| protocol[var].node != join && !protocol.is_above(protocol[var].node, join);
    let mut found = Vec::new();
    for arrival in protocol.arrivals(join) {
        let established = protocol.established(join, arrival);
        let locals: Vec<_> = established.free_vars().into_iter().filter(is_local).collect();
        let outside = ga_logic::eliminate(&Expr::exists(&locals, established));
        for bound in ga_logic::tidy(&outside, &[]).conjuncts().iter().flat_map(bounds) {
            if found.len() < MAX_CANDIDATES && !found.contains(&bound) {
                found.push(bound);
            }
        }
    }
    found
}

fn bounds(conjunct: &Expr) -> Vec<Expr> {
    match conjunct.kind() {
        _ if conjunct.is_broken() || conjunct.has_quantifier() => Vec::new(),
        Kind::Or(_) => Vec::new(),
        Kind::Cmp(Cmp::Eq, a, b) if matches!(a.ty(), Type::Int | Type::Real) => {
            [Cmp::Le, Cmp::Ge].map(|op| Expr::compare(op, a.clone(), b.clone())).into()
        }
        _ => vec![conjunct.clone()],
    }
}
