//! Two runs that a role must tell apart and cannot, and the choice where they part.

use std::collections::BTreeMap;

use ga_facts::assignments;
use ga_model::{NodeId, Var};

use super::overtaking::Early;
use crate::{
    moves::{Goal, Move},
    sight::Sight,
};

pub(super) enum Flaw {
    /// The role sends in the first run what it may not in the second.
    Duties,
    /// It sends the same message in both, with other values.
    Guarantees,
    /// It receives one label in both, with payloads that do not agree.
    Payloads,
    /// The message of the first run can also arrive first in the second.
    Overtakes(Early),
    /// It waits in the first run, and in the second nothing comes.
    Waits,
}

/// What one run asks of the role.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Duty {
    Stop,
    /// To hold back, for good.
    Refrain,
    Message(NodeId),
    Guarantee(NodeId),
    /// To give a variable the value that this step does.
    Set(NodeId, Var),
    /// To take a merged variable from its arm.
    Merge(Var),
}

pub(super) struct Side {
    pub arm: NodeId,
    pub duty: Duty,
    /// The steps from the arm on.
    pub trail: Vec<NodeId>,
}

pub(super) struct Fault {
    pub flaw: Flaw,
    /// `None` if no choice is to blame.
    pub sides: Option<(NodeId, [Side; 2])>,
    pub is_decided: bool,
}

impl Fault {
    /// `sources` are the variables that the guarantees depend on.
    pub(super) fn new(
        sight: &Sight,
        flaw: Flaw,
        moves: [&Move; 2],
        trails: [Vec<NodeId>; 2],
        sources: &[Var],
    ) -> Fault {
        let duties = moves.map(|next| match (next.goal, next.node, &flaw) {
            (Goal::Send, Some(id), Flaw::Guarantees) => Duty::Guarantee(id),
            (Goal::Send | Goal::Receive, Some(id), _) => Duty::Message(id),
            (Goal::Round, ..) => Duty::Refrain,
            _ => Duty::Stop,
        });
        let sides = missed_round(sight, moves[0], sources)
            .or_else(|| parting(sight, duties, &trails, sources))
            .or_else(|| merging(sight, sources));
        let is_decided = !matches!(&flaw, Flaw::Overtakes(early) if !early.is_certain);
        Fault { flaw, sides, is_decided }
    }

    fn rank(&self) -> (bool, bool) {
        (self.is_decided, !matches!(self.flaw, Flaw::Waits))
    }

    fn choice(&self) -> Option<NodeId> {
        self.sides.as_ref().map(|(choice, _)| *choice)
    }
}

/// The first choice at which the trails differ.
fn parting(
    sight: &Sight,
    duties: [Duty; 2],
    trails: &[Vec<NodeId>; 2],
    sources: &[Var],
) -> Option<(NodeId, [Side; 2])> {
    let protocol = sight.protocol;
    let shared = trails[0].iter().zip(&trails[1]).take_while(|(a, b)| a == b).count();
    let choice = *trails[0].get(shared.checked_sub(1)?)?;
    let side = |side: usize| {
        let trail = trails[side][shared..].to_vec();
        // A run that goes straight to the join may take any arm that is silent.
        let is_silent =
            |&arm: &NodeId| trails[1 - side].get(shared) != Some(&arm) && is_silent(sight, arm);
        let first = trail.first().copied().filter(|&id| protocol.choice_of(id) == Some(choice));
        let arm = first.or_else(|| protocol.children(choice).find(is_silent))?;
        Some(Side { arm, duty: duties[side], trail })
    };
    let mut sides = [side(0)?, side(1)?];
    // Guarantees that read the same differ in the value of some variable.
    if let [Duty::Guarantee(a), Duty::Guarantee(b)] = duties {
        let [left, right] = [0, 1].map(|side| {
            let given = sides[side].trail.iter().flat_map(|&id| {
                let given = assignments(protocol, id).filter(|(var, _)| sources.contains(var));
                given.map(move |(var, value)| (Duty::Set(id, var), protocol.print(value)))
            });
            given.collect::<Vec<_>>()
        });
        let reads_alike =
            protocol.print(&protocol[a].predicate) == protocol.print(&protocol[b].predicate);
        match left.iter().zip(&right).find(|(left, right)| left.1 != right.1) {
            Some((left, right)) => (sides[0].duty, sides[1].duty) = (left.0, right.0),
            None if reads_alike && left.len() > right.len() => sides[0].duty = left[right.len()].0,
            None if reads_alike && left.len() < right.len() => sides[1].duty = right[left.len()].0,
            None => {}
        }
    }
    Some((choice, sides))
}

/// Whether some run gets through the arm and on to the join in silence.
fn is_silent(sight: &Sight, arm: NodeId) -> bool {
    let protocol = sight.protocol;
    let (mut pending, mut seen) = (vec![arm], std::collections::BTreeSet::new());
    while let Some(id) = pending.pop() {
        if id >= protocol[arm].end {
            return true;
        }
        if !sight.is_visible(id) && seen.insert(id) {
            pending.extend(protocol.next(id));
        }
    }
    false
}

/// A silent round that changes one of `sources`.
fn missed_round(sight: &Sight, send: &Move, sources: &[Var]) -> Option<(NodeId, [Side; 2])> {
    let (protocol, node) = (sight.protocol, send.node?);
    let changing = |&var: &Var| {
        let mut calls = sight.silent_rounds.get(&protocol[var].node)?.iter().copied();
        let changes = |&call: &NodeId| {
            assignments(protocol, call)
                .any(|(set, value)| set == var && value.as_var() != Some(var))
        };
        Some((calls.find(changes).filter(|_| sight.is_lost(var, node))?, var))
    };
    let (call, var) = sources.iter().find_map(changing)?;
    let choice = protocol.ancestors(call).find(|&id| protocol[id].is_choice())?;
    let holds = |arm: NodeId, id: NodeId| arm <= id && id < protocol[arm].end;
    let mut arms = protocol.children(choice);
    let arm = protocol.children(choice).find(|&arm| holds(arm, call)).or_else(|| arms.next())?;
    let others = || protocol.children(choice).filter(|&other| other != arm);
    let other = others().find(|&other| holds(other, node)).or_else(|| others().next())?;
    let side = |arm, duty| Side { arm, duty, trail: Vec::new() };
    Some((choice, [side(arm, Duty::Set(call, var)), side(other, Duty::Guarantee(node))]))
}

/// A silent choice whose arms give one of `sources` its value.
fn merging(sight: &Sight, sources: &[Var]) -> Option<(NodeId, [Side; 2])> {
    let protocol = sight.protocol;
    sources.iter().rev().find_map(|&var| {
        let join = protocol[var].node;
        let position = protocol[join].vars.iter().position(|&merged| merged == var)?;
        let side = |arrival: &ga_model::Arrival| {
            let (trail, value) = (protocol.way(join, arrival), arrival.values[position]);
            let origin = protocol[value].node;
            let is_let = assignments(protocol, origin).any(|(set, _)| set == value);
            let duty = if is_let { Duty::Set(origin, value) } else { Duty::Merge(var) };
            is_silent(sight, trail[0]).then(|| Side { arm: trail[0], duty, trail })
        };
        let mut sides = protocol.arrivals(join).iter().filter_map(side);
        Some((protocol[join].parent?, [sides.next()?, sides.next()?]))
    })
}

/// For each choice its worst fault, and beside a decided `never-told` one that is undecided.
#[derive(Default)]
pub(super) struct Faults(BTreeMap<(Option<NodeId>, bool), Fault>);

impl Faults {
    pub(super) fn covers(&self, fault: &Fault) -> bool {
        let (_, is_error) = fault.rank();
        let is_decided =
            |is_error| self.0.get(&(fault.choice(), is_error)).is_some_and(|f| f.is_decided);
        is_decided(true) || is_decided(is_error)
    }

    pub(super) fn add(&mut self, fault: Fault) {
        let (is_decided, is_error) = fault.rank();
        if is_decided && is_error {
            self.0.remove(&(fault.choice(), false));
        }
        self.0.insert((fault.choice(), is_error), fault);
    }

    pub(super) fn any_error(&self) -> bool {
        self.0.values().any(|fault| fault.rank() == (true, true))
    }

    pub(super) fn any_decided(&self) -> bool {
        self.0.values().any(|fault| fault.is_decided)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Fault> {
        self.0.values()
    }
}
