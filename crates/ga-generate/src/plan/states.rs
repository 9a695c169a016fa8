//! A type for each state, named after what happens there.

use ga_model::{Expr, NodeId, words};
use ga_projection::Direction;

use super::{
    Case, Held, Next, Remark, State, Step,
    frame::{Frame, whole_name},
    graph::{Graph, Move, Stop},
    live::{self, Cell},
    steps,
    types::Types,
};
use crate::{names::Scope, text::code_span};

/// A state with more steps than this is named after its first peer, and not after them all.
const MAX_IN_NAME: usize = 3;

struct Planner<'a> {
    graph: &'a Graph<'a>,
    types: &'a Types,
    cells: Vec<Vec<Cell>>,
    names: Vec<String>,
    /// All types so far.
    scope: Scope,
}

/// The way into the first state, and all states.
pub(super) fn plan(graph: &Graph, types: &Types) -> Result<(Next, Vec<State>), Remark> {
    let (cells, scope) = (live::cells(graph), types.scope.clone());
    let mut planner = Planner { graph, types, cells, names: Vec::new(), scope };
    for stop in &graph.stops {
        let name = format!("{} {}", verb(stop), planner.subject(stop));
        planner.names.push(planner.scope.numbered_type(&name));
    }
    let states = (0..graph.stops.len()).map(|id| planner.state(id)).collect::<Result<_, _>>()?;

    let mut frame = Frame::new(graph.machine, types, &[], &[]);
    graph.setup.iter().for_each(|update| frame.assign(update));
    let start = frame.enter(0, &planner.cells[0], &[]).map_err(|why| planner.refusal(None, why))?;
    Ok((start.1, states))
}

fn verb(stop: &Stop) -> &'static str {
    match stop.moves.first().map(|first| first.transition.direction) {
        Some(Direction::Send) => "send",
        Some(Direction::Receive) => "receive",
        None if stop.end.is_some() => "end",
        None => "decide",
    }
}

impl Planner<'_> {
    fn state(&mut self, id: usize) -> Result<State, Remark> {
        let (machine, types, stop) = (self.graph.machine, self.types, &self.graph.stops[id]);
        let mut members = types.scope.clone();
        let held = self.cells[id].iter().map(|cell| {
            let written = whole_name(&cell.written);
            Held { name: members.value(&written), written, ty: types.ty(&cell.ty) }
        });
        let held: Vec<_> = held.collect();
        let frame = || Frame::new(machine, types, &self.cells[id], &held);

        let [mut variants, mut tags] = [(); 2].map(|()| Scope::of_variants(types.target));
        let (mut sends, mut receives) = (Vec::new(), Vec::new());
        for step in &stop.moves {
            let planned = steps::plan(step, frame(), &self.cells[step.target]);
            let planned =
                planned.map_err(|why| self.refusal(step.transition.nodes.first(), why))?;
            let topic = self.topic(step, stop);
            match step.transition.direction {
                Direction::Send => {
                    sends.push(Step { name: members.value(&format!("send {topic}")), ..planned })
                }
                Direction::Receive => {
                    let (name, tag) = (variants.numbered_type(&topic), tags.tag(&topic));
                    receives.push(Step { name, tag, ..planned })
                }
            }
        }
        let mut case = |name: &str, doc: String, test: &Expr, target: usize| {
            let frame = frame();
            let planned = frame.places.plain(test).and_then(|holds| {
                let (_, next) = frame.enter(target, &self.cells[target], &[])?;
                Ok(Case {
                    name: variants.numbered_type(name),
                    tag: tags.tag(name),
                    doc,
                    holds,
                    next,
                })
            });
            planned.map_err(|why| self.refusal(stop.node.as_ref(), why))
        };
        let mut cases = Vec::new();
        for (test, target) in &stop.cases {
            let doc = format!("If {}.", code_span(&machine.print(test)));
            cases.push(case(&self.names[*target], doc, test, *target)?);
        }
        let ended = stop.end.filter(|_| !receives.is_empty()).map(|end| {
            case("ended", "The input ended, so the run is over.".into(), &Expr::bool(true), end)
        });
        let ended = ended.transpose()?;

        let outcome = match (&cases[..], &receives[..], &ended) {
            ([], [] | [_], None) => None,
            ([], [_], Some(_)) => Some(format!("{} or end", self.subject(stop))),
            ([], ..) if receives.len() <= MAX_IN_NAME => Some(self.subject(stop)),
            _ => Some(format!("{} outcome", self.names[id])),
        };
        Ok(State {
            name: self.names[id].clone(),
            doc: self.describe(stop),
            may_finish: stop.end.is_some() && ended.is_none(),
            outcome: outcome.map(|name| self.scope.numbered_type(&name)),
            held,
            sends,
            receives,
            cases,
            ended,
        })
    }

    /// What happens at a stop, in words for a name.
    fn subject(&self, stop: &Stop) -> String {
        match &stop.moves[..] {
            [first, ..] if stop.moves.len() > MAX_IN_NAME => self.peer(first),
            moves => moves.iter().map(|it| self.topic(it, stop)).collect::<Vec<_>>().join(" or "),
        }
    }

    /// What tells a message from the others of its stop: its label, or else its first value.
    fn topic(&self, step: &Move, stop: &Stop) -> String {
        let word = |step: &Move| {
            let values = step.transition.payload.iter().map(|slot| &slot.name);
            step.transition.label.iter().chain(values).find(|word| !word.is_empty()).cloned()
        };
        match word(step) {
            None => self.peer(step),
            own if stop.moves.iter().filter(|other| word(other) == own).count() > 1 => {
                format!("{} {}", own.unwrap_or_default(), self.peer(step))
            }
            Some(own) => own,
        }
    }

    fn peer(&self, step: &Move) -> String {
        let (protocol, transition) = (self.graph.machine.protocol, step.transition);
        match transition.direction {
            Direction::Send => format!("to {}", protocol[transition.receivers[0]].name),
            Direction::Receive => format!("from {}", protocol[transition.sender].name),
        }
    }

    fn describe(&self, stop: &Stop) -> String {
        let machine = self.graph.machine;
        let role = machine.role.map_or("", |role| &machine.protocol[role].name);
        let deed = |direction, verb| {
            let moves = stop.moves.iter().filter(|it| it.transition.direction == direction);
            let headings = words::either(moves.map(|it| steps::heading(machine, it.transition)));
            (!headings.is_empty()).then(|| format!("{verb} {headings}"))
        };
        let deeds = [deed(Direction::Send, "sends"), deed(Direction::Receive, "waits for")];
        match (words::either(deeds.into_iter().flatten()).as_str(), stop.end) {
            ("", Some(_)) => format!("{role}'s part is over."),
            ("", None) => format!("The values that {role} holds decide what it does next."),
            (deeds, Some(_)) => format!("{role} {deeds}, unless the run is over."),
            (deeds, None) => format!("{role} {deeds}."),
        }
    }

    fn refusal(&self, node: Option<&NodeId>, why: String) -> Remark {
        Remark::at(self.graph.machine, node.copied(), why)
    }
}
