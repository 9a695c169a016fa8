//! What each state must hold: live variables, by backward data flow to a fixed point.
//!
//! A variable is live if some path reads it before it is set again. An assignment to a dead
//! variable reads nothing, so a counter that no condition uses is not kept.

use std::collections::{BTreeSet, HashMap, HashSet};

use ga_model::{DataType, Expr, Var};
use ga_projection::{Slot, Update};

use super::graph::{Graph, Move};

/// One value of a state.
pub(super) struct Cell {
    pub written: String,
    pub ty: DataType,
    /// One for each part of the type.
    pub vars: Vec<Var>,
}

type Live = BTreeSet<Var>;

/// The values of each stop.
pub(super) fn cells(graph: &Graph) -> Vec<Vec<Cell>> {
    let (machine, records) = (graph.machine, whole_records(graph));
    let cell = |var: &Var| match records.get(var) {
        Some(slot) => {
            Cell { written: slot.name.clone(), ty: slot.ty.clone(), vars: slot.vars.clone() }
        }
        None => Cell {
            written: machine.name_of(*var).unwrap_or_default(),
            ty: machine.data_type(*var),
            vars: vec![*var],
        },
    };
    let of_stop = |live: Live| {
        let mut seen = HashSet::new();
        live.iter().map(cell).filter(|cell| seen.insert(cell.vars[0])).collect()
    };
    live(graph).into_iter().map(of_stop).collect()
}

/// The records that only ever come whole, by their parts. The others are held a part at a time.
fn whole_records<'a>(graph: &Graph<'a>) -> HashMap<Var, &'a Slot> {
    let moves = || graph.stops.iter().flat_map(|stop| &stop.moves);
    let updates = moves().flat_map(|it| it.before.iter().chain(&it.after)).chain(&graph.setup);
    let assigned = updates.flat_map(|update| &update.assignments);
    let mut by_parts: HashSet<Var> = assigned.map(|(var, _)| *var).collect();
    let mut records: HashMap<Var, &Slot> = HashMap::new();
    for slot in moves().flat_map(|it| &it.transition.payload).filter(|slot| !slot.held) {
        for &var in &slot.vars {
            let first = records.entry(var).or_insert(slot);
            if first.vars != slot.vars || first.ty != slot.ty {
                by_parts.insert(var);
            }
        }
    }
    let is_whole = |slot: &Slot| slot.vars.iter().all(|var| !by_parts.contains(var));
    records.retain(|_, slot| slot.ty.fields().is_some() && is_whole(slot));
    records
}

fn live(graph: &Graph) -> Vec<Live> {
    let mut sources = vec![Vec::new(); graph.stops.len()];
    for (id, stop) in graph.stops.iter().enumerate() {
        let targets = stop.moves.iter().map(|it| it.target).chain(stop.cases.iter().map(|it| it.1));
        targets.for_each(|target| sources[target].push(id));
    }
    let mut live = vec![Live::new(); graph.stops.len()];
    let mut stale: BTreeSet<usize> = (0..live.len()).collect();
    while let Some(id) = stale.pop_last() {
        let stop = &graph.stops[id];
        let mut needed: Live = stop.moves.iter().flat_map(|it| before(it, &live)).collect();
        for (test, target) in &stop.cases {
            needed.extend(test.free_vars().iter().chain(&live[*target]));
        }
        if needed != live[id] {
            live[id] = needed;
            stale.extend(&sources[id]);
        }
    }
    live
}

fn before(step: &Move, live: &[Live]) -> Live {
    let mut needed = live[step.target].clone();
    step.after.iter().rev().for_each(|update| undo(update, &mut needed));
    needed.extend(step.conditions.iter().flat_map(|it| it.test.free_vars()));
    let slots = |held| step.transition.payload.iter().filter(move |slot| slot.held == held);
    for var in slots(false).flat_map(|slot| &slot.vars) {
        needed.remove(var);
    }
    needed.extend(slots(true).flat_map(|slot| &slot.vars));
    step.before.iter().rev().for_each(|update| undo(update, &mut needed));
    needed
}

fn undo(update: &Update, needed: &mut Live) {
    needed.extend(update.invariant.iter().flat_map(Expr::free_vars));
    let used = update.assignments.iter().filter(|(var, _)| needed.remove(var));
    let read: Vec<_> = used.flat_map(|(_, value)| value.free_vars()).collect();
    needed.extend(read);
}
