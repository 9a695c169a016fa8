//! Deciding whether a goal can hold together with all the facts, without sending them all.
//!
//! A refutation from some facts is a refutation. A solution must extend to all of them, so we
//! keep a witness, values that meet every fact, and let the solver change only the values that no
//! fact outside its question mentions. Where that fails, the question widens.

use ga_model::{Arrival, Expr, NodeId, Protocol, Value, Var};
use ga_smt::{Answer, Model, Session};

use crate::{
    guess::guess,
    path::{Path, Slice},
    summary::{FEW_JOINS, Summaries, pin},
};

/// This many connected facts are asked about at once.
const WHOLE: usize = 48;
/// If there are more, the first question takes this many, and each later one `GROWTH` times more.
const FIRST: usize = 12;
const GROWTH: usize = 8;

pub struct Search<'a> {
    path: Path<'a>,
    witness: Vec<Option<Value>>,
    /// How many nodes of the path the witness meets.
    settled: usize,
    /// Whether the next node is known to have no witness that we can find.
    stalled: bool,
    summaries: Summaries<'a>,
}

pub struct Found {
    pub answer: Answer,
    /// Stands for the facts: any solution of it extends to them, if they are satisfiable.
    pub context: Vec<Expr>,
}

impl<'a> Search<'a> {
    pub fn new(protocol: &'a Protocol, session: &'a Session) -> Search<'a> {
        let witness = vec![None; protocol.variables.len()];
        let (path, summaries) = (Path::new(protocol), Summaries::new(session));
        Search { path, witness, settled: 0, stalled: false, summaries }
    }

    /// Notes that whatever values meet the facts at `id`, its own variables have values that meet
    /// its predicate. Later goals must then be about variables in scope.
    pub fn pass(&mut self, id: NodeId) {
        self.path.passable[id.0] = true;
    }

    pub fn is_passable(&self, id: NodeId) -> bool {
        self.path.passable[id.0]
    }

    /// The joins above `id` whose facts are connected to `vars`, oldest first.
    pub fn joins_about(&mut self, id: NodeId, vars: &[Var]) -> Vec<NodeId> {
        self.go_to(id);
        self.path.joins_about(vars)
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
        self.go_to(id);
        let nearest = self.path.nearest(&goal.free_vars(), usize::MAX);
        plain_question(nearest, goal).filter(|_| ga_logic::is_linear(goal))
    }

    /// The first question that [`Search::find`] asks, if it needs no other answer for that.
    pub fn first_question(&mut self, id: NodeId, goal: &Expr) -> Option<Vec<Expr>> {
        self.go_to(id);
        plain_question(self.first_slice(&goal.free_vars(), usize::MAX), goal)
    }

    fn first_slice(&self, vars: &[Var], end: usize) -> Slice {
        let whole = self.path.slice(vars, end, WHOLE);
        if whole.boundary.is_empty() { whole } else { self.path.slice(vars, end, FIRST) }
    }

    /// [`Search::find`] with the facts of the first `depth` nodes.
    fn find_below(&mut self, depth: usize, goal: &Expr) -> Found {
        let end = self.path.nodes.get(depth).map_or(usize::MAX, |&(_, first)| first);
        let vars = goal.free_vars();
        let mut slice = self.first_slice(&vars, end);
        loop {
            let found = self.ask(&slice, Vec::new(), goal);
            let (Answer::Sat(model), false) = (&found.answer, slice.boundary.is_empty()) else {
                return found;
            };
            if let Some(pins) = self.pins(depth, &slice.boundary) {
                let pinned = self.ask(&slice, pins, goal);
                if matches!(pinned.answer, Answer::Sat(_)) {
                    return pinned;
                }
            }
            let size = slice.facts.len() * GROWTH;
            // A solution of the cone changes more values than it has, so it is no new witness.
            if let Some(cone) = self.path.cone(&vars, size).filter(|_| end == usize::MAX) {
                return self.ask(&cone, Vec::new(), goal);
            }
            if let Some(pins) = self.pins_from(model, depth, &slice.boundary) {
                return Found { context: [found.context, pins].concat(), ..found };
            }
            slice = self.path.slice(&vars, end, size);
        }
    }

    fn ask(&mut self, slice: &Slice, more: Vec<Expr>, goal: &Expr) -> Found {
        let (answer, context) = self.summaries.solve(&self.path, slice, more, goal);
        Found { answer, context }
    }

    /// That `vars` have the values of a witness for the first `depth` nodes.
    fn pins(&mut self, depth: usize, vars: &[Var]) -> Option<Vec<Expr>> {
        if !self.settle(depth) {
            return None;
        }
        vars.iter().map(|&var| pin(var, self.witness[var.index as usize].as_ref()?)).collect()
    }

    /// That `vars` have their values in `model`, if the witness still meets all facts with those.
    fn pins_from(&mut self, model: &Model, depth: usize, vars: &[Var]) -> Option<Vec<Expr>> {
        if !self.settle(depth) {
            return None;
        }
        let end = self.path.nodes.get(depth).map_or(usize::MAX, |&(_, first)| first);
        let value = |var: Var| model.get(var).or_else(|| self.witness[var.index as usize].clone());
        let holds = |&fact: &usize| self.path.facts[fact].expr.holds(&value) == Some(true);
        let pin = |&var: &Var| {
            let is_met = self.path.about(var, end).iter().rev().all(holds);
            pin(var, &model.get(var).filter(|_| is_met)?)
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

    /// The value of `var` among those that [`Search::is_reached`] found.
    pub fn witness(&self, var: Var) -> Option<Value> {
        self.witness[var.index as usize].clone()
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
        let (protocol, id) = (self.path.protocol, self.path.nodes[self.settled].0);
        let entries = &self.path.facts[self.path.facts_at(self.settled)];
        let facts: Vec<_> = entries.iter().map(|fact| fact.expr.clone()).collect();
        let through = |arrival: &Arrival| {
            let way = protocol.way(id, arrival).into_iter().chain([id]);
            let vars: Vec<_> = way.flat_map(|step| protocol[step].vars.clone()).collect();
            let established = protocol.established(id, arrival);
            guess(&vars, &established.conjuncts(), &mut self.witness)
        };
        if protocol.arrivals(id).iter().any(through)
            || guess(&protocol[id].vars, &facts, &mut self.witness)
        {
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

fn plain_question(slice: Slice, goal: &Expr) -> Option<Vec<Expr>> {
    (slice.joins.len() <= FEW_JOINS)
        .then(|| slice.facts.into_iter().chain([goal.clone()]).collect())
}
