//! One run as it grows: where it stands, its values, and the record of its messages.

use std::slice;

use dashu_base::BitTest;
use ga_endpoint::{Held, Store};
use ga_model::{DataType, Datum, NodeId, Round, Run, Sent, Step, Type, Value, Var};
use ga_projection::{Machine, StateId, Update};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    chart::{Chart, TransitionId, new_vars},
    goal::Goals,
    oracle::Decided,
    plan::Leg,
    values::{Blank, Picker},
};

/// A loop that squares a number would soon fill the memory. A run is cut at a number of this size.
const MAX_BITS: usize = 1 << 15;

pub(crate) struct Walk<'a, 'c> {
    chart: &'c Chart<'a>,
    goals: &'c Goals,
    pub state: StateId,
    pub store: Store,
    pub run: Run,
    /// One for each message.
    pub moves: Vec<Move>,
    pub met: FxHashSet<usize>,
    /// How often it has gone back to the start of a loop.
    pub calls: usize,
    /// Whether a number has grown too large to go on.
    pub is_too_large: bool,
    /// A loop before the first message whose invariant does not hold. The later ones are seen to
    /// with the values of the message before them.
    pub broken: Option<NodeId>,
    /// The latest round of each loop.
    rounds: FxHashMap<NodeId, usize>,
}

/// A transition, and the values that it gave to its new variables.
#[derive(Clone)]
pub(crate) struct Move {
    pub id: TransitionId,
    pub parts: Vec<Held>,
}

impl<'a, 'c> Walk<'a, 'c> {
    pub(crate) fn new(chart: &'c Chart<'a>, goals: &'c Goals) -> Walk<'a, 'c> {
        let run = Run { protocol: chart.protocol, ..Run::default() };
        let (store, moves, met, calls, is_too_large, broken, rounds) = Default::default();
        let state = Machine::START;
        let mut walk = Walk {
            chart,
            goals,
            state,
            store,
            run,
            moves,
            met,
            calls,
            is_too_large,
            broken,
            rounds,
        };
        for update in &chart.machine.setup {
            walk.update(slice::from_ref(update));
            let fails = |part| walk.store.test(part, Some(chart.session)) == Some(false);
            walk.broken =
                walk.broken.or(update.node.filter(|_| update.invariant.iter().any(fails)));
        }
        walk
    }

    pub(crate) fn may_end(&self) -> bool {
        self.chart.to_end[self.state.0] == Some(0)
    }

    pub(crate) fn is_over(&self) -> bool {
        self.chart.machine[self.state].transitions.is_empty()
    }

    /// Sends the message of `leg`, if it is open and values are found for it. They stay near `wishes`.
    pub(crate) fn send(
        &mut self,
        leg: &Leg,
        picker: &mut Picker,
        wishes: &[Held],
    ) -> Decided<bool> {
        if leg.id.0 != self.state {
            return Ok(false);
        }
        let (transition, solver) = (self.chart.transition(leg.id), Some(self.chart.session));
        let mut entered = (!transition.before.is_empty()).then(|| self.store.clone());
        let mut is_open = self.store.test(&transition.guard, solver) == Some(true);
        if let Some(store) = &mut entered {
            for update in &transition.before {
                store.assign(&update.assignments, solver);
                is_open &=
                    update.invariant.iter().all(|part| store.test(part, solver) == Some(true));
            }
        }
        if !is_open {
            return Ok(false);
        }
        let new = transition.payload.iter().filter(|slot| !slot.held);
        let types: Vec<_> = new.flat_map(|slot| slot.ty.parts("")).collect();
        let blanks = new_vars(transition).into_iter().zip(&types).enumerate();
        let blanks =
            blanks.map(|(i, (var, p))| Blank { var, ty: &p.declared, wish: wishes.get(i) });
        let store = entered.as_ref().unwrap_or(&self.store);
        let parts =
            picker.fill(&blanks.collect::<Vec<_>>(), &leg.conditions, &|v| store.value(v))?;
        Ok(parts.map(|parts| self.take(Move { id: leg.id, parts })).is_some())
    }

    /// Takes a move that is known to be legal.
    pub(crate) fn take(&mut self, step: Move) {
        let (protocol, transition) = (self.chart.machine.protocol, self.chart.transition(step.id));
        self.update(&transition.before);
        for (var, part) in new_vars(transition).into_iter().zip(&step.parts) {
            self.store.set(var, Some(part.clone()));
        }
        self.met.extend(self.goals.met_by(step.id, &self.store));
        // A value with no name is given one, since a log leaves those out.
        let values = transition.payload.iter().zip(1..).filter_map(|(slot, position)| {
            let needs_name = slot.name.is_empty() && slot.ty != DataType::Base(Type::Unit);
            let name = if needs_name { format!("_{position}") } else { slot.name.clone() };
            Some((name, self.datum(&slot.ty, &slot.vars)?))
        });
        let node = transition.nodes[0];
        let sent = Sent {
            node,
            span: protocol[node].span,
            sender: protocol[transition.sender].name.clone(),
            receivers: transition.receivers.iter().map(|&r| protocol[r].name.clone()).collect(),
            label: transition.label.clone(),
            round: self.chart.loops[node.0].and_then(|head| self.rounds.get(&head).copied()),
            values: values.collect(),
        };
        self.run.messages.push(sent);
        self.update(&transition.after);
        self.state = transition.target;
        self.moves.push(step);
    }

    fn update(&mut self, updates: &[Update]) {
        let protocol = self.chart.machine.protocol;
        for update in updates {
            self.store.assign(&update.assignments, Some(self.chart.session));
            let mut values = update.assignments.iter().filter_map(|(var, _)| self.store.get(*var));
            self.is_too_large |= values.any(|held| bits(&held.value) > MAX_BITS);
            let Some((node, (head, _))) = update.node.and_then(|n| Some((n, protocol.entry(n)?)))
            else {
                continue;
            };
            let is_call = matches!(protocol[node].step, Step::Call(_));
            self.calls += usize::from(is_call);
            if self.chart.loops[head.0] == Some(head) {
                self.start_round(head, is_call);
            }
        }
    }

    fn start_round(&mut self, head: NodeId, is_call: bool) {
        let protocol = self.chart.machine.protocol;
        let before = self.rounds.insert(head, self.run.rounds.len()).filter(|_| is_call);
        let parameters = protocol.bindings(&protocol[head].vars);
        let values =
            parameters.iter().filter_map(|p| Some((p.name.clone(), self.datum(&p.ty, &p.vars)?)));
        let round = Round {
            node: head,
            span: protocol[head].span,
            name: protocol.loop_name(head).into(),
            number: before.map_or(1, |round| self.run.rounds[round].number + 1),
            first: self.run.messages.len(),
            values: values.collect(),
        };
        self.run.rounds.push(round);
    }

    fn datum(&self, ty: &DataType, vars: &[Var]) -> Option<Datum> {
        Held::datum(ty, &mut vars.iter().map_while(|&var| self.store.get(var)))
    }
}

fn bits(value: &Value) -> usize {
    match value {
        Value::Int(number) => number.bit_len(),
        Value::Real(number) => number.numerator().bit_len().max(number.denominator().bit_len()),
        _ => 0,
    }
}
