//! The walk that puts every node's questions to the solver.

use ga_facts::Search;
use ga_model::{Code, Diagnostic, Expr, File, NodeId, Protocol, Site, Span, Step};
use ga_smt::{Answer, Session};

use crate::{division, judged_at, requirement, secret, undecided};

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub file: &'a File,
    pub index: usize,
    pub protocol: &'a Protocol,
    pub session: &'a Session,
    /// Whether to look for conflicting parts and counterexamples.
    pub explain: bool,
}

impl Context<'_> {
    /// A diagnostic about a node and the role that acts there.
    pub(crate) fn diagnostic(
        self,
        code: Code,
        node: NodeId,
        span: Span,
        message: String,
    ) -> Diagnostic {
        let role = self.protocol[node].actor();
        let sites = vec![Site { protocol: self.index, node, role, var: None }];
        let role = role.map(|role| self.protocol[role].name.clone());
        Diagnostic { role, sites, ..Diagnostic::new(code, span, message) }
    }
}

/// What is left to ask about a node.
pub(crate) enum Task {
    /// It can go on wherever it is reached.
    Proved,
    /// Whether this, the negation of its requirement, can hold.
    Stuck(Expr),
    /// Only whether it can be reached: it is an arm, or has an error.
    Reach,
    /// It is an arm, and a run is known that takes it.
    Taken,
}

pub(crate) struct Judged {
    /// The diagnostics that need a solver, but for the stuck steps.
    pub found: Vec<Diagnostic>,
    pub stuck: Vec<Stuck>,
    /// The conditions under which a step divides by zero.
    pub risks: Vec<(NodeId, Expr)>,
    pub reachable: Vec<Option<bool>>,
}

/// A step whose requirement the facts do not imply.
pub(crate) struct Stuck {
    pub node: NodeId,
    /// Any solution of these extends to all facts there.
    pub facts: Vec<Expr>,
    /// Whether the facts are known to be satisfiable.
    pub is_reached: bool,
}

/// `taken` says of each node, if it is long enough, whether it is an arm that a known run takes.
pub(crate) fn judge(context: Context, taken: &[bool]) -> Judged {
    let Context { protocol, session, .. } = context;
    let (mut found, mut all_stuck, mut risks) = (Vec::new(), Vec::new(), Vec::new());
    let mut tasks = prove_nearby(protocol, session);
    tasks
        .iter_mut()
        .zip(taken)
        .filter(|(_, taken)| **taken)
        .for_each(|(task, _)| *task = Task::Taken);
    ask_ahead(protocol, session, &tasks);
    let mut search = Search::new(protocol, session);
    let mut reachable = vec![None; protocol.nodes.len()];
    for (id, task) in protocol.ids().zip(&tasks).take_while(|_| !session.is_cancelled()) {
        if protocol[id].is_join() {
            reachable[id.0] = join(protocol, id, &reachable, &mut search);
            continue;
        }
        let above = protocol[id].parent.map_or(Some(true), |parent| reachable[parent.0]);
        if above == Some(false) {
            reachable[id.0] = above;
            continue;
        }
        found.extend(division::check(context, id, &mut search, &mut risks));
        let is_met = match task {
            Task::Proved => passed(&mut search, id),
            Task::Taken => Some(true),
            Task::Reach => reach(context, id, &mut search, &mut found),
            Task::Stuck(stuck) => {
                let result = search.find(id, stuck);
                match &result.answer {
                    Answer::Unsat => passed(&mut search, id),
                    Answer::Unknown(reason) => {
                        found.push(undecided::temporal(context, id, reason));
                        protocol[id].predicate.is(true).then_some(true)
                    }
                    Answer::Sat(_) => {
                        if !search.is_in_doubt(&stuck.free_vars()) {
                            let (facts, is_reached) = (result.context, above.is_some());
                            all_stuck.push(Stuck { node: id, facts, is_reached });
                        }
                        reach(context, id, &mut search, &mut found)
                    }
                }
            }
        };
        reachable[id.0] = if is_met == Some(true) { above } else { is_met };
    }
    found.extend(secret::copied(context, &reachable));
    Judged { found, stuck: all_stuck, risks, reachable }
}

fn passed(search: &mut Search, id: NodeId) -> Option<bool> {
    search.pass(id);
    Some(true)
}

/// Whether a join is reached. It is passable if some arm can always be taken, and each goes on.
fn join(
    protocol: &Protocol,
    id: NodeId,
    reachable: &[Option<bool>],
    search: &mut Search,
) -> Option<bool> {
    let (arrivals, choice) = (protocol.arrivals(id), protocol[id].parent?);
    let goes_on = |arrival| {
        let way = protocol.way(id, arrival);
        protocol[way[0]].message().is_some()
            && way[1..].iter().all(|&step| search.is_passable(step))
    };
    let is_sure = judged_at(protocol, choice) == choice
        && search.is_passable(choice)
        && protocol.children(choice).all(|arm| !protocol[arm].damaged);
    if is_sure
        && protocol.children(choice).count() == arrivals.len()
        && arrivals.iter().all(goes_on)
    {
        search.pass(id);
    }
    let arms: Vec<_> = arrivals.iter().map(|arrival| reachable[arrival.last.0]).collect();
    match arms.contains(&Some(true)) {
        false if arms.contains(&None) => None,
        reached => Some(reached),
    }
}

/// Proves what the nearest facts can, which is nearly everything, on all workers at once.
fn prove_nearby(protocol: &Protocol, session: &Session) -> Vec<Task> {
    let mut tasks: Vec<_> = protocol.ids().map(|id| task(protocol, id)).collect();
    let mut search = Search::new(protocol, session);
    let (mut asked, mut questions) = (Vec::new(), Vec::new());
    for (id, task) in protocol.ids().zip(&tasks) {
        if let Task::Stuck(stuck) = task
            && let Some(parts) = search.nearest_question(id, stuck)
        {
            asked.push(id);
            questions.push(parts);
        }
    }
    for (id, answer) in asked.into_iter().zip(session.solve_all(&questions)) {
        if answer == Answer::Unsat {
            tasks[id.0] = Task::Proved;
        }
    }
    tasks
}

pub(crate) fn task(protocol: &Protocol, id: NodeId) -> Task {
    let node = &protocol[id];
    if matches!(node.step, Step::Join(_) | Step::Let(_)) {
        return Task::Proved;
    }
    if node.damaged || matches!(node.step, Step::Gap) || judged_at(protocol, id) != id {
        return if node.predicate.is(true) { Task::Proved } else { Task::Reach };
    }
    match requirement(protocol, id) {
        needed if needed.is(true) => Task::Proved,
        needed if needed.is_broken() => Task::Reach,
        needed => Task::Stuck(needed.negated()),
    }
}

/// Asks each remaining node's first question on all workers at once. The walk finds the answers.
fn ask_ahead(protocol: &Protocol, session: &Session, tasks: &[Task]) {
    let mut search = Search::new(protocol, session);
    let questions = protocol.ids().zip(tasks).filter_map(|(id, task)| match task {
        Task::Proved | Task::Taken => None,
        Task::Stuck(stuck) => search.first_question(id, stuck),
        Task::Reach => search.first_question(id, &intact(&protocol[id].predicate)),
    });
    session.solve_all(&questions.collect::<Vec<_>>());
}

/// Whether a node's own predicate can hold together with the facts.
fn reach(
    context: Context,
    id: NodeId,
    search: &mut Search,
    found: &mut Vec<Diagnostic>,
) -> Option<bool> {
    let predicate = intact(&context.protocol[id].predicate);
    if predicate.is(true) {
        return Some(true);
    }
    let answer = search.find(id, &predicate).answer;
    if let (Answer::Unknown(reason), Some(_)) = (&answer, context.protocol.choice_of(id)) {
        found.push(undecided::warning(context, id, "this arm can be taken", reason));
    }
    answer.decided()
}

fn intact(predicate: &Expr) -> Expr {
    Expr::and(predicate.conjuncts().into_iter().filter(|part| !part.is_broken()))
}
