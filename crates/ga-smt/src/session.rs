//! Asking: first the cache, then exact elimination, then a worker.

mod lanes;

use std::{
    collections::hash_map::Entry,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use ga_model::{Expr, Invariants, Kind, Quantifier};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use crate::{
    Answer, Reason,
    cache::Key,
    encode::Encoder,
    pool::lock,
    reply::{Decided, Reply},
    solver::Shared,
    worker::Request,
    z3::WHOLE_MODEL,
};

/// One piece of work. Clones share their cancellation and progress.
#[derive(Clone)]
pub struct Session {
    shared: Arc<Shared>,
    status: Arc<Status>,
    /// Never cached, since another try may do better, but not asked twice in one session.
    undecided: Arc<Mutex<FxHashMap<Key, Reason>>>,
    background: bool,
    time_limit: Duration,
    invariants: Invariants,
}

#[derive(Default)]
struct Status {
    cancelled: AtomicBool,
    asked: AtomicUsize,
    answered: AtomicUsize,
}

/// A question whose answer is not known yet.
struct Open {
    key: Key,
    request: Request,
}

impl Session {
    pub(crate) fn new(shared: Arc<Shared>) -> Session {
        let (status, undecided) = Default::default();
        let (time_limit, invariants) = (Duration::MAX, *lock(&shared.invariants));
        Session { shared, status, undecided, background: false, time_limit, invariants }
    }

    /// How the checks that use this session judge loops. It changes no answer of the solver.
    pub fn invariants(&self) -> Invariants {
        self.invariants
    }

    pub fn with_invariants(self, invariants: Invariants) -> Session {
        Session { invariants, ..self }
    }

    /// The time that each question has.
    pub fn time_limit(&self) -> Duration {
        self.time_limit.min(self.shared.pool.state().config.time_limit)
    }

    /// Yields to other sessions, and leaves them a worker.
    pub fn background(self) -> Session {
        Session { background: true, ..self }
    }

    /// Lowers the time limit for each question.
    pub fn with_time_limit(self, time_limit: Duration) -> Session {
        Session { time_limit: time_limit.min(self.time_limit), undecided: Arc::default(), ..self }
    }

    /// How many questions have gone undecided under this time limit.
    pub fn undecided(&self) -> usize {
        lock(&self.undecided).len()
    }

    /// Leaves all further questions undecided. Whatever is computed from them must be dropped.
    pub fn cancel(&self) {
        self.status.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.status.cancelled.load(Relaxed)
    }

    /// How many questions workers have answered so far, and how many were put to them.
    pub fn progress(&self) -> (usize, usize) {
        (self.status.answered.load(Relaxed), self.status.asked.load(Relaxed))
    }

    pub fn satisfiable(&self, parts: &[Expr]) -> Option<bool> {
        self.solve(parts).decided()
    }

    pub fn implies(&self, facts: &[Expr], goal: &Expr) -> Option<bool> {
        let parts: Vec<_> = facts.iter().cloned().chain([goal.negated()]).collect();
        self.satisfiable(&parts).map(|refuted| !refuted)
    }

    /// Looks for values that meet all of `parts`.
    pub fn solve(&self, parts: &[Expr]) -> Answer {
        self.solve_all(&[parts]).pop().unwrap_or(Answer::Unknown(Reason::Cancelled))
    }

    /// [`Session::solve`] for many questions, on all workers.
    pub fn solve_all<Q: AsRef<[Expr]>>(&self, questions: &[Q]) -> Vec<Answer> {
        lock(&self.shared.cache).expect(questions.len());
        let mut answers = Vec::with_capacity(questions.len());
        let mut open = FxHashMap::default();
        let mut waiting = Vec::new();
        for (index, parts) in questions.iter().map(AsRef::as_ref).enumerate() {
            let mut encoder = Encoder::default();
            let key = xxh3_128(encoder.assertions(parts).as_bytes());
            let reply = match open.entry(key) {
                Entry::Occupied(_) => None,
                Entry::Vacant(entry) => match self.prepare(key, parts, &mut encoder) {
                    Ok(request) => (entry.insert(request), None).1,
                    Err(reply) => Some(reply),
                },
            };
            answers.push(reply.as_ref().map(|reply| answer(reply, parts, &encoder)));
            if reply.is_none() {
                waiting.push((index, key, encoder));
            }
        }
        let replies =
            self.ask(open.into_iter().map(|(key, request)| Open { key, request }).collect());
        for (index, key, encoder) in waiting {
            let parts = questions[index].as_ref();
            answers[index] = replies.get(&key).map(|reply| answer(reply, parts, &encoder));
        }
        answers.into_iter().map(|a| a.unwrap_or(Answer::Unknown(Reason::Cancelled))).collect()
    }

    /// Z3's model of a script, as text.
    pub(crate) fn define(&self, script: String) -> Option<Arc<str>> {
        let key = xxh3_128(script.as_bytes());
        let request = Request { script, names: WHOLE_MODEL.into(), hard: true };
        let reply = self.recall(key).or_else(|| self.ask(vec![Open { key, request }]).remove(&key));
        if let Ok(Decided::Defined(text)) = reply? { Some(text) } else { None }
    }

    /// The reply to a question that need not be asked again.
    fn recall(&self, key: Key) -> Option<Reply> {
        if let Some(decided) = lock(&self.shared.cache).get(key) {
            self.shared.cache_hits.fetch_add(1, Relaxed);
            return Some(Ok(decided));
        }
        lock(&self.undecided).get(&key).cloned().map(Err)
    }

    /// The request for a worker, or the reply if none is needed.
    fn prepare(&self, key: Key, parts: &[Expr], encoder: &mut Encoder) -> Result<Request, Reply> {
        if self.is_cancelled() {
            return Err(Err(Reason::Cancelled));
        }
        if encoder.broken {
            return Err(Err(Reason::Failed("the predicate has an error".into())));
        }
        if let Some(reply) = self.recall(key) {
            return Err(reply);
        }
        let simpler = parts.iter().map(|part| self.decide_closed(&ga_logic::eliminate(part)));
        let parts = simpler.collect::<Result<Vec<_>, _>>().map_err(Err)?;
        if parts.iter().any(|part| part.holds(&|_| None) == Some(false)) {
            lock(&self.shared.cache).insert(key, Decided::Unsat);
            return Err(Ok(Decided::Unsat));
        }
        let parts = ga_logic::share_witnesses(parts);
        let parts: Vec<_> = parts.iter().map(ga_logic::instantiate).collect();
        let hard = parts.iter().any(|part| part.has_quantifier() || !ga_logic::is_linear(part));
        let (declarations, names) = encoder.declarations();
        Ok(Request { script: declarations + encoder.assertions(&parts), names, hard })
    }

    /// Replaces each quantifier with no free variable by its truth. Z3 finds that far more often
    /// when it is asked about the body alone.
    fn decide_closed(&self, expr: &Expr) -> Result<Expr, Reason> {
        match expr.kind() {
            Kind::Quantified(quantifier, _, body) if expr.free_vars().is_empty() => {
                let exists = *quantifier == Quantifier::Exists;
                match self.solve(&[if exists { body.clone() } else { body.negated() }]) {
                    Answer::Unknown(reason) => Err(reason),
                    answer => Ok(Expr::bool((answer != Answer::Unsat) == exists)),
                }
            }
            Kind::Quantified(..) => Ok(expr.clone()),
            _ if !expr.has_quantifier() => Ok(expr.clone()),
            _ => {
                let decided = expr.children().map(|child| self.decide_closed(child));
                let mut decided = decided.collect::<Result<Vec<_>, _>>()?.into_iter();
                Ok(expr.map(|child| decided.next().unwrap_or_else(|| child.clone())))
            }
        }
    }
}

/// A model counts only if our own evaluation does not refute it.
fn answer(reply: &Reply, parts: &[Expr], encoder: &Encoder) -> Answer {
    match reply {
        Ok(Decided::Unsat) => Answer::Unsat,
        Ok(Decided::Sat(numbers)) => match encoder.model(numbers) {
            Some(model) if parts.iter().all(|part| model.meets(part) != Some(false)) => {
                Answer::Sat(model)
            }
            _ => Answer::Unknown(Reason::Failed("its model does not meet the question".into())),
        },
        Ok(Decided::Defined(_)) => Answer::Unknown(Reason::Failed("it gave no values".into())),
        Err(reason) => Answer::Unknown(reason.clone()),
    }
}
