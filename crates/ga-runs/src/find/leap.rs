//! Acceleration: many rounds of a plain counter in one step of the search.
//!
//! If a round can add the same numbers to the parameters each time, its *stride*, then `m` rounds
//! add `m` times that, which is linear. For `Send<sent + 1>` the solver picks `m = 998` between a
//! first and a last round that it checks. That is only a proposal, since a round in between may be
//! impossible. So the skipped rounds are then filled in and replayed.

use ga_facts::Path;
use ga_model::{Cmp, Expr, NodeId, RBig, Type, Value, Var};
use ga_smt::{Answer, Shrinker};
use rustc_hash::FxHashMap;

use super::{MAX_MESSAGES, walk::pick};
use crate::{
    flow::Flow,
    machine::{Machine, Pass, Target, Trace},
    straight::Straight,
    terms::{distinct, equal, is_number, literal, minus, number, of_type, pin},
};

/// Strides are looked for at this many calls, the nearest to the target.
const MAX_CALLS: usize = 8;
/// Of a call's integer parameters, this many are tried at their largest and least step.
const MAX_VARIED: usize = 2;
/// A step that can be this large is taken to have no bound. A few plain rounds then do as well.
const FAR: i64 = 1 << 40;
/// A stride is judged by this many facts about its call.
const FACTS: usize = 48;
/// The solver fills in at most this many rounds of one leap. Evaluation must find the others.
const SOLVED_ROUNDS: usize = 64;

/// For each parameter that a call assigns, what it adds. `None` for one that is no number and stays.
type Stride = Vec<Option<RBig>>;

#[derive(Default)]
pub(crate) struct Strides(FxHashMap<NodeId, Vec<Stride>>);

/// A run from which rounds may be left out.
pub(super) struct Outline {
    pub passes: Vec<Pass>,
    pub leaps: Vec<Leap>,
}

/// Before this pass, which starts a round, the last round is repeated some more times.
pub(super) struct Leap {
    pub before: usize,
    pub rounds: usize,
}

impl Strides {
    /// Those of the calls that a run to `node` may pass.
    pub(crate) fn before(flow: &Flow, node: NodeId) -> Strides {
        let loops = flow.protocol.past(node).filter_map(|id| flow.cycle(id));
        let members = distinct(loops).into_iter().flat_map(|first| flow.members(first));
        let calls = members.flat_map(|&rec| flow.calls(rec)).take(MAX_CALLS);
        let mut path = Path::new(flow.protocol);
        Strides(calls.map(|&call| (call, strides(flow, &mut path, call))).collect())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.values().all(Vec::is_empty)
    }

    pub(super) fn of(&self, call: NodeId) -> &[Stride] {
        self.0.get(&call).map_or(&[], Vec::as_slice)
    }
}

/// The least stride of a call, and those that take one parameter as far as a round can.
fn strides(flow: &Flow, path: &mut Path, call: NodeId) -> Vec<Stride> {
    let first = flow.protocol.variables.len() as u32;
    let (mut steps, mut ties, mut seeds) = (Vec::new(), Vec::new(), Vec::new());
    for ((var, value), index) in flow.arguments(call).1.into_iter().zip(first..) {
        let step = is_number(var.ty).then_some(Var { index, ..var });
        seeds.extend(value.free_vars().into_iter().chain([var]));
        ties.extend(step.map(|step| equal(Expr::var(step), minus(value, Expr::var(var)))));
        steps.push(step);
    }
    path.go_to(call);
    let numbers: Vec<_> = steps.iter().flatten().copied().collect();
    let is_zero = |&step: &Var| equal(Expr::var(step), literal(RBig::ZERO, step.ty));
    let moves = Expr::and(numbers.iter().map(is_zero)).negated();
    let facts = [path.slice(&distinct(seeds), usize::MAX, FACTS).facts, ties, vec![moves]].concat();
    let stride = |toward: Option<(Var, i64)>| {
        let is = |op, step, bound: i64| Expr::compare(op, Expr::var(step), Expr::int(bound));
        let beyond =
            toward.map(|(step, far)| is(if far > 0 { Cmp::Ge } else { Cmp::Le }, step, far));
        if beyond
            .is_some_and(|beyond| flow.session.implies(&facts, &beyond.negated()) != Some(true))
        {
            return None;
        }
        let mut shrinker = Shrinker::new(flow.session, &facts, &Expr::bool(true))?;
        if let Some((step, far)) = toward {
            shrinker.minimise(&minus(Expr::int(far), Expr::var(step)));
        }
        numbers.iter().for_each(|&step| shrinker.shrink(step));
        Some(steps.iter().map(|step| number(shrinker.model().get((*step)?)?)).collect())
    };
    let varied = numbers.iter().filter(|step| step.ty == Type::Int).take(MAX_VARIED);
    let extremes = varied.flat_map(|&step| [Some((step, FAR)), Some((step, -FAR))]);
    distinct([None].into_iter().chain(extremes).filter_map(stride))
}

/// The whole run, if every skipped round can be taken.
pub(super) fn fill_in(flow: &Flow, outline: &Outline, target: &Target) -> Option<Trace> {
    let mut machine = Machine::new(flow);
    for (index, pass) in outline.passes.iter().enumerate() {
        if let Some(leap) = outline.leaps.iter().find(|leap| leap.before == index) {
            repeat_round(flow, &mut machine, pass.node, leap.rounds.min(MAX_MESSAGES))?;
        }
        machine.repeat(pass).then_some(())?;
    }
    machine.finish(target)
}

/// Takes the way of the latest round of `rec` again and again, with the same stride.
fn repeat_round(flow: &Flow, machine: &mut Machine, rec: NodeId, rounds: usize) -> Option<()> {
    let start = machine.trace().iter().rposition(|pass| pass.node == rec)?;
    let length = machine.trace().len() - start;
    let arguments = flow.assignments(machine.last(), rec);
    let next = |machine: &Machine| {
        let values = arguments.iter().map(|(_, value)| value.evaluate(&|var| machine.value(var)));
        values.collect::<Option<Vec<_>>>()
    };
    let mut solved = 0;
    for round in 0..rounds {
        let end = machine.trace().len();
        let latest = machine.trace()[end - length..].to_vec();
        let earlier = machine.trace()[end - length * (round + 1).min(2)..][..length].to_vec();
        let now = arguments.iter().map(|(var, _)| machine.value(*var));
        let wanted = now.zip(next(machine)?).map(|(now, next)| Some(continued(&now?, &next)));
        let wanted: Vec<_> = wanted.collect::<Option<_>>()?;

        let goes_on = earlier.iter().zip(&latest).all(|(earlier, latest)| {
            let values = earlier.values.iter().zip(&latest.values).map(|(a, b)| continued(a, b));
            let condition = flow.condition(latest.node);
            machine.repeat(&Pass { node: latest.node, values: values.collect() })
                || machine.pass(latest.node, |var, store| pick(var, condition, &[], store, 0))
        });
        if goes_on && next(machine).as_ref() == Some(&wanted) {
            continue;
        }
        solved += 1;
        if solved > SOLVED_ROUNDS || flow.session.is_cancelled() {
            return None;
        }
        machine.back_to(end);
        let ends = arguments.iter().zip(&wanted);
        let ends =
            ends.filter_map(|((_, value), wanted)| Some(equal(value.clone(), wanted.to_expr()?)));
        solve_round(flow, machine, &latest, &Expr::and(ends))?;
    }
    Some(())
}

/// The value that follows these two in a row with equal steps.
fn continued(first: &Value, second: &Value) -> Value {
    let ty = if matches!(second, Value::Int(_)) { Type::Int } else { Type::Real };
    match (number(first.clone()), number(second.clone())) {
        (Some(first), Some(second)) => of_type(&second + &second - first, ty),
        _ => second.clone(),
    }
}

/// Takes the way of `round`, with values that make `end` true.
fn solve_round(flow: &Flow, machine: &mut Machine, round: &[Pass], end: &Expr) -> Option<()> {
    let way = Straight::new(flow, machine.last(), round.iter().map(|pass| pass.node));
    let facts = Expr::and(way.facts.iter().cloned().chain([way.now(end)]));
    let known = facts.free_vars().into_iter().filter_map(|var| pin(var, &machine.value(var)?));
    let question: Vec<_> = known.chain([facts]).collect();
    let Answer::Sat(model) = flow.session.solve(&question) else { return None };
    let mut steps = round.iter().zip(&way.copies);
    let is_taken = steps.all(|(pass, copies)| {
        let values = copies.iter().zip(&pass.values);
        let values = values.map(|(&copy, old)| model.spelled(copy).unwrap_or_else(|| old.clone()));
        machine.repeat(&Pass { node: pass.node, values: values.collect() })
    });
    is_taken.then_some(())
}
