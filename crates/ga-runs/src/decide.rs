//! The order in which proofs and runs are looked for: the cheapest first, and each with a bound.

use ga_model::{Expr, NodeId};
use ga_smt::Session;

use crate::{
    find::{self, Extent, MAX_MESSAGES, Samples, Strides, Walks},
    flow::{Flow, has_state},
    infer::{Prover, Source, certify, state_of},
    machine::{Target, Trace},
};

#[derive(Clone, Copy)]
enum Stage {
    Walk(Walks),
    Prove(Source),
    FirstRound,
    /// With at most this many calls in each cycle.
    Unroll(usize),
    /// With this many layers. A counter's first and last round take two.
    Leap(usize),
}

/// Every target gets short walks and cheap guesses. These follow where a diagnostic is at stake.
const THOROUGH: [Stage; 10] = [
    Stage::FirstRound,
    Stage::Unroll(3),
    Stage::Prove(Source::Preconditions),
    Stage::Unroll(12),
    Stage::Leap(3),
    Stage::Prove(Source::WideGuesses),
    Stage::Prove(Source::Horn),
    Stage::Leap(7),
    Stage::Walk(Walks::LONG),
    Stage::Unroll(40),
];

/// A question that looks for a run gets this share of the time limit.
const BRIEF_SHARE: u32 = 4;
/// After this many questions have gone undecided in one protocol, the search gives up.
const MAX_UNDECIDED: usize = 6;

pub(crate) enum Outcome {
    Open,
    Proved,
    /// With the run, where a diagnostic is at stake.
    Met(Option<Trace>),
}

pub(crate) fn brief(session: &Session) -> Session {
    session.clone().with_time_limit(session.time_limit() / BRIEF_SHARE)
}

/// The outcome for each target, and the checked invariants that the proofs need. The first
/// `pressing` targets have a diagnostic at stake.
pub(crate) fn decide(
    flow: &Flow,
    targets: &[Target],
    pressing: usize,
    may_prove: bool,
) -> (Vec<Outcome>, Vec<(NodeId, Expr)>) {
    let (protocol, brief) = (flow.protocol, brief(flow.session));
    let mut outcomes: Vec<_> = targets.iter().map(|_| Outcome::Open).collect();
    let mut samples = Samples::default();
    let loops = protocol.ids().filter(|&id| has_state(protocol, id));
    samples.vars.extend(loops.map(|id| (id, state_of(flow, id))));
    walk(flow, targets, pressing, Walks::SHORT, &mut samples, &mut outcomes);

    let mut prover = Prover::new(flow, &samples);
    let undecided = || brief.undecided() + flow.session.undecided();
    let most_undecided = undecided() + MAX_UNDECIDED;
    let stages = [(Stage::Prove(Source::Guesses), targets.len())].into_iter();
    for (stage, count) in stages.chain(THOROUGH.map(|stage| (stage, pressing))) {
        let is_over = || flow.session.is_cancelled() || undecided() >= most_undecided;
        let open = open(&outcomes[..count]);
        if open.is_empty() || is_over() {
            break;
        }
        let search = |target: &Target| match stage {
            Stage::FirstRound => find::first_round(flow, target),
            Stage::Unroll(depth) => find::within(flow, &brief, target, depth),
            Stage::Leap(depth) => {
                let strides = Some(Strides::before(flow, target.node)).filter(|s| !s.is_empty())?;
                let extent = Extent { depth, steps: usize::MAX, strides: &strides };
                find::shortest(flow, &brief, target, extent, MAX_MESSAGES)
            }
            Stage::Walk(_) | Stage::Prove(_) => None,
        };
        match stage {
            Stage::Walk(walks) => {
                let (targets, outcomes) = (&targets[..count], &mut outcomes[..count]);
                walk(flow, targets, pressing, walks, &mut Samples::default(), outcomes);
            }
            Stage::Prove(source) if may_prove => {
                let wanted: Vec<_> = open.iter().map(|&index| &targets[index]).collect();
                let proved = open.iter().zip(prover.attempt(source, &wanted));
                proved
                    .filter(|(_, proved)| *proved)
                    .for_each(|(&i, _)| outcomes[i] = Outcome::Proved);
            }
            _ => {
                for &index in open.iter().take_while(|_| !is_over()) {
                    if let Some(trace) = search(&targets[index]) {
                        outcomes[index] = Outcome::Met(Some(trace));
                    }
                }
            }
        }
    }

    let mut needed = prover.needed();
    let proved =
        targets.iter().zip(&outcomes).filter(|(_, outcome)| matches!(outcome, Outcome::Proved));
    for rec in proved.flat_map(|(target, _)| flow.opening_loops(target.node)) {
        needed.entry(rec).or_default().extend(flow.start(rec).conjuncts());
    }
    (outcomes, certify(flow, needed))
}

fn open(outcomes: &[Outcome]) -> Vec<usize> {
    (0..outcomes.len()).filter(|&index| matches!(outcomes[index], Outcome::Open)).collect()
}

fn walk(
    flow: &Flow,
    targets: &[Target],
    pressing: usize,
    walks: Walks,
    samples: &mut Samples,
    outcomes: &mut [Outcome],
) {
    let open = open(outcomes);
    let wanted: Vec<_> = open.iter().map(|&index| &targets[index]).collect();
    let mut kept = 0;
    find::walk(flow, &wanted, walks, samples, &mut |index, trace| {
        let trace = (open[index] < pressing && kept < MAX_MESSAGES).then(trace);
        kept += trace.as_ref().map_or(0, Vec::len);
        outcomes[open[index]] = Outcome::Met(trace);
    });
}
