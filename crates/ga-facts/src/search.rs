//! Deciding whether a goal can hold together with all the facts, without sending them all.
//!
//! A refutation from some facts is a refutation. A solution must extend to all of them, so we
//! keep a witness, values that meet every fact, and let the solver change only the values that no
//! fact outside its question mentions.

use ga_model::{Cmp, Expr, NodeId, Protocol, Value, Var};
use ga_smt::{Answer, Session};

use crate::{
    guess::guess,
    path::{Path, Slice},
};

/// This many connected facts are asked about at once.
const WHOLE: usize = 48;
/// If there are more, the first question takes this many, and each later one `GROWTH` times more.
const FIRST: usize = 12;
const GROWTH: usize = 8;

pub struct Search<'a> {
    path: Path<'a>,
    session: &'a Session,
    witness: Vec<Option<Value>>,
    /// How many nodes of the path the witness meets.
    settled: usize,
    /// Whether the next node is known to have no witness that we can find.
    stalled: bool,
}

pub struct Found {
    pub answer: Answer,
    /// Stands for the facts: any solution of it extends to them, if they are satisfiable.
    pub context: Vec<Expr>,
}

impl<'a> Search<'a> {
    pub fn new(protocol: &'a Protocol, session: &'a Session) -> Search<'a> {
        let witness = vec![None; protocol.variables.len()];
        Search { path: Path::new(protocol), session, witness, settled: 0, stalled: false }
    }

    fn go_to(&mut self, id: NodeId) {
        let kept = self.path.go_to(id);
        if kept <= self.settled {
            (self.settled, self.stalled) = (kept, false);
        }
    }

    /// Looks for values that meet `goal` and the facts at `id`.
    pub fn find(&mut self, id: NodeId, goal: &Expr) -> Found {
        self.go_to(id);
        self.find_below(self.path.nodes.len(), goal)
    }

    /// `goal` with only the nearest facts at `id`, which refute most goals. A hard goal may use up
    /// the time limit, so it is left for [`Search::find`] and asked only once.
    pub fn nearest_question(&mut self, id: NodeId, goal: &Expr) -> Option<Vec<Expr>> {
        ga_logic::is_linear(goal).then(|| {
            self.go_to(id);
            let mut parts = self.path.nearest(&goal.free_vars());
            parts.push(goal.clone());
            parts
        })
    }

    /// The first question that [`Search::find`] asks.
    pub fn first_question(&mut self, id: NodeId, goal: &Expr) -> Vec<Expr> {
        self.go_to(id);
        let mut parts = self.first_slice(&goal.free_vars(), usize::MAX).facts;
        parts.push(goal.clone());
        parts
    }

    fn first_slice(&self, vars: &[Var], end: usize) -> Slice {
        let whole = self.path.slice(vars, end, WHOLE);
        if whole.boundary.is_empty() { whole } else { self.path.slice(vars, end, FIRST) }
    }

    /// [`Search::find`] with the facts of the first `depth` nodes.
    fn find_below(&mut self, depth: usize, goal: &Expr) -> Found {
        let end = self.path.nodes.get(depth).map_or(usize::MAX, |&(_, first)| first);
        let vars = goal.free_vars();
        let ask = |context: Vec<Expr>| {
            let answer = self.session.solve(&[&context[..], std::slice::from_ref(goal)].concat());
            Found { answer, context }
        };
        let mut slice = self.first_slice(&vars, end);
        loop {
            let size = slice.facts.len();
            let found = ask(slice.facts);
            if slice.boundary.is_empty() || !matches!(found.answer, Answer::Sat(_)) {
                return found;
            }
            if let Some(pins) = self.pins(depth, &slice.boundary) {
                let pinned = ask([found.context, pins].concat());
                if matches!(pinned.answer, Answer::Sat(_)) {
                    return pinned;
                }
            }
            slice = self.path.slice(&vars, end, size * GROWTH);
        }
    }

    /// That `vars` have the values of a witness for the first `depth` nodes.
    fn pins(&mut self, depth: usize, vars: &[Var]) -> Option<Vec<Expr>> {
        if !self.settle(depth) {
            return None;
        }
        let pin = |&var: &Var| {
            let value = self.witness[var.index as usize].as_ref()?.to_expr()?;
            Some(Expr::compare(Cmp::Eq, Expr::var(var), value))
        };
        vars.iter().map(pin).collect()
    }

    /// Whether broken text above the last node asked about may bear on `vars`.
    pub fn is_in_doubt(&self, vars: &[Var]) -> bool {
        self.path.is_in_doubt(vars)
    }

    /// Whether values are found that meet all facts at the last node asked about.
    pub fn is_reached(&mut self) -> bool {
        self.settle(self.path.nodes.len())
    }

    /// Whether a witness is found for the first `depth` nodes.
    fn settle(&mut self, depth: usize) -> bool {
        while self.settled < depth && !self.stalled {
            self.stalled = !self.settle_next();
            self.settled += usize::from(!self.stalled);
        }
        self.settled >= depth
    }

    fn settle_next(&mut self) -> bool {
        let (id, first) = self.path.nodes[self.settled];
        let end =
            self.path.nodes.get(self.settled + 1).map_or(self.path.facts.len(), |next| next.1);
        let facts: Vec<_> =
            self.path.facts[first..end].iter().map(|fact| fact.expr.clone()).collect();
        if guess(&self.path.protocol[id].vars, &facts, &mut self.witness) {
            return true;
        }
        let Answer::Sat(model) = self.find_below(self.settled, &Expr::and(facts)).answer else {
            return false;
        };
        for (var, value) in model.values() {
            self.witness[var.index as usize] = Some(value.clone());
        }
        true
    }
}
