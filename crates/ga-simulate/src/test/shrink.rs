//! Making a failing run short and plain, by running the program again on simpler ones.
//!
//! A simpler run is only a wish. It is played with the nearest moves and values that the protocol
//! allows, so it stays legal, and it is kept if the program fails in the same way.

use ga_endpoint::Held;
use ga_model::{IBig, RBig, Value};
use ga_projection::StateId;

use super::outcome::Failure;
use crate::{values::point, walk::Move};

/// How many more times the program is started.
const BUDGET: usize = 150;
/// A stall lasts the whole time limit, and counts as this many starts.
const STALL: usize = 75;

/// A failure, with what it takes to repeat it.
pub(super) struct Found {
    pub failure: Failure,
    pub is_stall: bool,
    pub moves: Vec<Move>,
    /// Where the run stood, and the edges at which it may have.
    pub state: StateId,
    pub goals: Vec<usize>,
}

/// Plays towards a goal or along a script, with the plainest values.
pub(super) type Replay<'a> = dyn FnMut(Option<usize>, &[Move]) -> Option<Found> + 'a;

struct Shrinker<'a, 'r> {
    best: Found,
    replay: &'r mut Replay<'a>,
    budget: usize,
}

/// `is_ours` says which moves we make, and the program does not.
pub(super) fn shrink(found: Found, is_ours: &dyn Fn(&Move) -> bool, replay: &mut Replay) -> Found {
    let (goals, length) = (found.goals.clone(), found.failure.length_before);
    let mut shrinker = Shrinker { best: found, replay, budget: BUDGET };
    shrinker.attempt(None, &[]);
    for goal in goals {
        shrinker.attempt(Some(goal), &[]);
    }
    shrinker.drop_rounds();
    let mut index = 0;
    while let Some(step) = shrinker.best.moves.get(index).filter(|_| shrinker.budget > 0) {
        for part in 0..if is_ours(step) { step.parts.len() } else { 0 } {
            shrinker.lessen(index, part);
        }
        index += 1;
    }
    shrinker.best.failure.length_before = length;
    shrinker.best
}

impl Shrinker<'_, '_> {
    /// Returns whether the run fails as the best one does. If it is simpler too, it is kept.
    fn attempt(&mut self, goal: Option<usize>, script: &[Move]) -> bool {
        if self.budget == 0 {
            return false;
        }
        let found = (self.replay)(goal, script);
        let cost = if found.as_ref().is_some_and(|found| found.is_stall) { STALL } else { 1 };
        self.budget = self.budget.saturating_sub(cost);
        let kind = |found: &Found| {
            (found.failure.protocol_line, found.is_stall, found.failure.printed.is_some())
        };
        let weight = |found: &Found| {
            let parts = found.moves.iter().flat_map(|step| &step.parts);
            (found.moves.len(), parts.map(size).collect::<Vec<_>>())
        };
        let Some(found) = found.filter(|found| kind(found) == kind(&self.best)) else {
            return false;
        };
        if weight(&found) < weight(&self.best) {
            self.best = found;
        }
        true
    }

    /// Leaves out what lies between two visits to one state: the longest stretch first, then halves.
    fn drop_rounds(&mut self) {
        let mut start = 0;
        'starts: while start < self.best.moves.len() && self.budget > 0 {
            let moves = self.best.moves.clone();
            let states = moves.iter().map(|step| step.id.0).chain([self.best.state]).enumerate();
            let again = states.skip(start + 1).filter(|(_, state)| *state == moves[start].id.0);
            let mut ends: Vec<_> = again.map(|(index, _)| index).collect();
            while let Some(&end) = ends.last() {
                if self.attempt(None, &[&moves[..start], &moves[end..]].concat())
                    && self.best.moves.len() < moves.len()
                {
                    continue 'starts;
                }
                ends.truncate(ends.len() / 2);
            }
            start += 1;
        }
    }

    /// Brings one value as near to nothing as it goes, by halving. Values that equal it go along at
    /// first, since the failure may need them to.
    fn lessen(&mut self, index: usize, part: usize) {
        let current = |found: &Found| found.moves.get(index)?.parts.get(part).cloned();
        let (mut passes, mut wanted) = (IBig::NEG_ONE, IBig::ZERO);
        while let Some(held) =
            current(&self.best).filter(|held| RBig::from(wanted.clone()) < size(held))
        {
            let smaller = resized(&held, &wanted);
            let mut together = self.best.moves.clone();
            let equals =
                together.iter_mut().flat_map(|step| &mut step.parts).filter(|p| **p == held);
            let count = equals.map(|equal| *equal = smaller.clone()).count();
            let mut alone = self.best.moves.clone();
            alone[index].parts[part] = smaller;
            let is_alike =
                (count > 1 && self.attempt(None, &together)) || self.attempt(None, &alone);
            let fails = current(&self.best).map_or(IBig::ZERO, |held| size(&held).ceil());
            if !is_alike {
                passes = wanted;
            } else if fails > wanted {
                // The protocol allows nothing smaller.
                break;
            }
            wanted = (&passes + &fails + IBig::ONE) / 2;
            if self.budget == 0 || wanted <= passes {
                break;
            }
        }
    }
}

/// How far a value is from nothing.
fn size(held: &Held) -> RBig {
    match &held.value {
        Value::Bool(truth) => u8::from(*truth).into(),
        Value::Str(text) => text.chars().count().into(),
        value => point(value).map_or(RBig::ZERO, |number| (-&number).max(number)),
    }
}

fn resized(held: &Held, size: &IBig) -> Held {
    let signed = || if point(&held.value) < Some(RBig::ZERO) { -size } else { size.clone() };
    let value = match &held.value {
        Value::Bool(_) => Value::Bool(false),
        Value::Int(_) => Value::Int(signed()),
        Value::Real(_) => Value::Real(signed().into()),
        Value::Str(text) => Value::Str(
            text.chars().take(usize::try_from(size).unwrap_or(0)).collect::<String>().into(),
        ),
        other => other.clone(),
    };
    Held { value, ..held.clone() }
}
