//! Visiting every two places that a role confuses, breadth first.
//!
//! From a pair, both runs go on in silence and then take messages that look alike. A pair that the
//! facts rule out is not visited, which is how a value can tell a role of a choice.

use std::{collections::BTreeMap, rc::Rc};

use ga_facts::Path;
use ga_model::{Expr, NodeId, Var};
use ga_smt::Session;
use rustc_hash::FxHashMap;

use super::{
    fault::{Faults, Flaw},
    overtaking::Arrivals,
    ties::{Runs, Ties},
};
use crate::{
    budget::{Budget, Spent},
    envelope::{Envelope, agree},
    moves::{Goal, Move, Place, trail},
    nearby::Nearby,
    sight::Sight,
};

pub(super) struct Search<'s> {
    pub sight: &'s Sight<'s, 's>,
    pub session: &'s Session,
    pub budget: Budget<'s>,
    pub pairs: Vec<Pair>,
    pub faults: Faults,
    pub rests_on_values: bool,
    /// For each loop with silent rounds, whether a run can always get out of them.
    pub can_leave: FxHashMap<NodeId, bool>,
    pub arrivals: Arrivals<'s>,
    /// For finding broken text that may bear on a guarantee.
    pub path: Path<'s>,
    /// What holds on every way to two places that has been found so far.
    known: FxHashMap<[Place; 2], Ties>,
    options: FxHashMap<Place, Rc<Options<'s>>>,
}

pub(super) struct Pair {
    pub places: [Place; 2],
    pub ties: Ties,
    /// The pair before, and the move that each run took from it.
    from: Option<(usize, [Move; 2])>,
}

/// The moves from one place.
pub(super) struct Options<'a> {
    pub moves: Vec<Move>,
    /// The positions of the messages that have each envelope.
    pub by_envelope: BTreeMap<Envelope<'a>, Vec<usize>>,
}

impl<'s> Search<'s> {
    pub(super) fn new(sight: &'s Sight, session: &'s Session) -> Search<'s> {
        let (pairs, faults, can_leave, arrivals, known, options) = Default::default();
        let (budget, rests_on_values) = (Budget::new(sight.protocol, session), false);
        Search {
            sight,
            session,
            budget,
            pairs,
            faults,
            rests_on_values,
            can_leave,
            arrivals,
            path: Path::new(sight.protocol),
            known,
            options,
        }
    }

    pub(super) fn run(&mut self, is_settled: impl Fn(&Faults) -> bool) -> Result<(), Spent> {
        let nearby = Nearby::new(self.sight.protocol);
        let start = self.sight.sequel(None);
        let mut runs = Runs::new(self.sight, None, [None; 2], &Ties::default());
        runs.walks.iter_mut().for_each(|walk| walk.follow(&start.passes, &mut runs.symbols));
        let ties = runs.ties([start.place; 2], |_| false);
        self.add(Pair { places: [start.place; 2], ties, from: None });
        let mut index = 0;
        while let Some(pair) = self.pairs.get(index) {
            let [left, right] = pair.places;
            let (left, right) = (self.options(left)?, self.options(right)?);
            self.budget.spend(left.moves.len() + right.moves.len())?;
            let mut all = left.moves.iter().chain(&right.moves);
            let is_readable = all.all(|next| next.goal != Goal::Unreadable);
            if is_readable {
                self.judge(index, &left, &right, &nearby)?;
            }
            for (envelope, firsts) in &left.by_envelope {
                let seconds = right.by_envelope.get(envelope).map_or(&[][..], Vec::as_slice);
                for (&i, &j) in firsts.iter().flat_map(|i| seconds.iter().map(move |j| (i, j))) {
                    self.step(index, [&left.moves[i], &right.moves[j]], is_readable, &nearby)?;
                }
            }
            for next in left.moves.iter().filter(|next| next.goal == Goal::Unreadable) {
                let places = [self.sight.sequel(next.node).place; 2];
                let from = Some((index, [next.clone(), next.clone()]));
                self.add(Pair { places, ties: Ties::default(), from });
            }
            if is_settled(&self.faults) {
                self.budget.hurry();
            }
            index += 1;
        }
        Ok(())
    }

    fn options(&mut self, place: Place) -> Result<Rc<Options<'s>>, Spent> {
        if !self.options.contains_key(&place) {
            let moves = self.sight.moves(place, &self.budget)?;
            let mut by_envelope = BTreeMap::<_, Vec<_>>::new();
            for (position, next) in moves.iter().enumerate() {
                let message = next.node.filter(|_| matches!(next.goal, Goal::Send | Goal::Receive));
                if let Some(envelope) = message.and_then(|id| self.sight.envelope(id)) {
                    by_envelope.entry(envelope).or_default().push(position);
                }
            }
            self.options.insert(place, Rc::new(Options { moves, by_envelope }));
        }
        Ok(Rc::clone(&self.options[&place]))
    }

    /// Both runs take a message with one envelope.
    fn step(
        &mut self,
        index: usize,
        moves: [&Move; 2],
        is_readable: bool,
        nearby: &Nearby,
    ) -> Result<(), Spent> {
        let (sight, [Some(a), Some(b)]) = (self.sight, moves.map(|next| next.node)) else {
            return Ok(());
        };
        if !agree(sight.protocol, a, b) {
            if is_readable && moves[0].goal == Goal::Receive {
                self.suspect(index, moves, Flaw::Payloads, nearby)?;
            }
            return Ok(());
        }
        let is_same = a == b && moves[0].passes == moves[1].passes;
        let mut runs = self.runs(index, moves, Some(nearby).filter(|_| !is_same))?;
        let asked = runs.take([a, b]);
        let sequels = [a, b].map(|id| sight.sequel(Some(id)));
        for (side, (walk, asked)) in runs.walks.iter_mut().zip(asked).enumerate() {
            asked.conjuncts().into_iter().for_each(|fact| walk.state(fact));
            walk.learn([a, b][side], &mut runs.symbols);
            walk.follow(&sequels[side].passes, &mut runs.symbols);
        }
        let (places, facts) = (sequels.map(|sequel| sequel.place), runs.facts());
        let session = self.session;
        let mut has_asked = false;
        let ties = runs.ties(places, |goal| {
            let follows = !is_same && session.implies(&facts, &goal) == Some(true);
            has_asked |= follows;
            follows
        });
        self.rests_on_values |= has_asked;
        let is_new = self.known.get(&places).is_none_or(|known| known.either(&ties) != *known);
        if is_new && places != [None; 2] && self.is_possible(&facts)? != Some(false) {
            self.add(Pair { places, ties, from: Some((index, moves.map(Move::clone))) });
        }
        Ok(())
    }

    fn add(&mut self, mut pair: Pair) {
        if let Some(known) = self.known.get(&pair.places) {
            pair.ties = known.either(&pair.ties);
            if pair.ties == *known {
                return;
            }
        }
        self.known.insert(pair.places, pair.ties.clone());
        self.pairs.push(pair);
    }

    /// The runs of a pair, where these moves lead them.
    pub(super) fn runs<'w>(
        &self,
        index: usize,
        moves: [&Move; 2],
        nearby: Option<&'w Nearby<'w>>,
    ) -> Result<Runs<'w>, Spent>
    where
        's: 'w,
    {
        let Pair { places, ties, .. } = &self.pairs[index];
        self.budget
            .spend(Budget::WALK + ties.len() + moves[0].passes.len() + moves[1].passes.len())?;
        let mut runs = Runs::new(self.sight, nearby, *places, ties);
        runs.follow(moves);
        Ok(runs)
    }

    /// Whether the facts can all hold, if that is decided.
    pub(super) fn is_possible(&mut self, facts: &[Expr]) -> Result<Option<bool>, Spent> {
        if facts.is_empty() {
            return Ok(Some(true));
        }
        self.budget.spend(Budget::QUESTION)?;
        let answer = self.session.satisfiable(facts);
        self.rests_on_values |= answer != Some(true);
        Ok(answer)
    }

    /// The steps of both runs up to these moves, from where they last stood at one place with the
    /// same values of `vars`.
    pub(super) fn trails(
        &self,
        mut index: usize,
        moves: [&Move; 2],
        vars: &[Var],
    ) -> Result<[Vec<NodeId>; 2], Spent> {
        let mut stages = vec![(index, moves)];
        while let Pair { places, ties, from: Some((earlier, moves)) } = &self.pairs[index]
            && (places[0] != places[1] || vars.iter().any(|var| ties.apart.contains(var)))
        {
            index = *earlier;
            stages.push((index, [&moves[0], &moves[1]]));
        }
        let protocol = self.sight.protocol;
        let trails = [0, 1].map(|side| {
            let mut steps = Vec::new();
            for &(index, moves) in stages.iter().rev() {
                let (Some(place), Some(end)) = (self.pairs[index].places[side], moves[side].node)
                else {
                    continue;
                };
                let (start, mut passes) = match steps.pop() {
                    Some(last) => (last, self.sight.sequel(Some(last)).passes),
                    None => (place, Vec::new()),
                };
                passes.extend(&moves[side].passes);
                steps.extend(trail(protocol, start, &passes, end));
            }
            steps
        });
        self.budget.spend(trails[0].len() + trails[1].len())?;
        Ok(trails)
    }
}
