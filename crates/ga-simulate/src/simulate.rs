//! Making complete legal runs, one after another.

use fastrand::Rng;
use ga_model::{Diagnostic, File, NodeId, Run};
use ga_smt::{Reason, Session};
use rustc_hash::FxHashSet;

use crate::{
    chart::Chart,
    goal::{Aim, Arm, Goals},
    guide::{Guide, Planner, spare_fuel},
    oracle::{Decided, Undecided},
    walk::Walk,
};

/// A run that has made for an end for this many rounds is given up for a shorter one.
const ORDINARY_ROUNDS: usize = 2_000;
/// If no shorter one is found, a run may have this many messages.
const MAX_MESSAGES: usize = 250_000;
/// Where there is no end to be found, a run is cut after this many rounds.
const SHOWN_ROUNDS: usize = 3;

pub struct Simulator<'a> {
    chart: Chart<'a>,
    goals: Goals,
    planner: Planner,
    rng: Rng,
    /// How many rounds a run may take to end, or `None` once none has been found to.
    rounds: Option<usize>,
    has_ended: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Simulated {
    pub run: Run,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    Complete,
    /// The run is cut, since no step leads from its last message to an end.
    Endless,
    /// The run is cut, since no values were found that lead to an end.
    NoEndFound,
    /// No values were found for the step on this line, which comes next.
    Stuck {
        line: usize,
    },
}

/// The ways to make a run, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Varied,
    /// Along routes that are known to end.
    Sure,
    Plain,
    Long,
    /// Cut short, since there is no end.
    Brief,
}

struct Attempt {
    simulated: Simulated,
    met: FxHashSet<usize>,
    calls: usize,
}

/// One run, to show what the protocol does. Fails with a sentence that says why there is none.
pub fn sample(file: &File, protocol: usize, seed: u64, session: &Session) -> Result<Run, String> {
    let simulator = Simulator::new(file, protocol, seed, session);
    let mut simulator = simulator.map_err(|_| "the protocol has errors, so it has no runs")?;
    let made = simulator.ordinary().map_err(|Undecided(reason)| reason.to_string())?;
    Ok(made.simulated.run)
}

impl<'a> Simulator<'a> {
    /// Fails if the text has errors.
    pub fn new(
        file: &'a File,
        protocol: usize,
        seed: u64,
        session: &'a Session,
    ) -> Result<Simulator<'a>, Vec<Diagnostic>> {
        let chart = Chart::new(file, protocol, session)?;
        let (goals, planner) = (Goals::new(&chart, None), Planner::new(&chart));
        let (rng, rounds) = (Rng::with_seed(seed), Some(ORDINARY_ROUNDS));
        Ok(Simulator { chart, goals, planner, rng, rounds, has_ended: false })
    }

    /// The arms of all choices, and which of them the runs so far have taken.
    pub fn arms(&self) -> Vec<Arm> {
        self.goals.arms(&self.chart)
    }

    /// Whether some arm or edge is yet to be aimed at.
    pub fn has_untried(&self) -> bool {
        self.goals.has_untried()
    }

    /// A run that aims at the first goal which is left, or else an ordinary one.
    pub fn next_run(&mut self) -> Result<Simulated, Undecided> {
        let mut spare = spare_fuel(&self.chart);
        let made = loop {
            let Some(goal) = (spare > 0).then(|| self.goals.next(1)).flatten() else {
                break self.ordinary()?;
            };
            if let Some(made) = self.aimed(goal, &mut spare)? {
                break made;
            }
        };
        self.goals.meet(made.met);
        Ok(made.simulated)
    }

    fn ordinary(&mut self) -> Decided<Attempt> {
        let made = self.best(None, &mut 0)?;
        Ok(made.expect("a run with no goal needs no route"))
    }

    /// An arm is worth a run that has no end. An edge is only if no run has one.
    fn aimed(&mut self, goal: usize, spare: &mut usize) -> Decided<Option<Attempt>> {
        let made = self.best(Some(goal), spare)?;
        let is_arm = self.goals.all[goal].aim == Aim::Arm;
        Ok(made.filter(|made| match made.simulated.ending {
            Ending::Complete => true,
            Ending::Endless => is_arm || self.chart.to_end[0].is_none(),
            Ending::NoEndFound => is_arm || self.rounds.is_none(),
            Ending::Stuck { .. } => false,
        }))
    }

    /// A complete run that meets the goal, or failing that one which is cut.
    fn best(&mut self, goal: Option<usize>, spare: &mut usize) -> Decided<Option<Attempt>> {
        // The longest search is for arms, and for finding out whether any run ends.
        let manners = [Manner::Varied, Manner::Sure, Manner::Plain, Manner::Long];
        let is_arm = goal.is_some_and(|goal| self.goals.all[goal].aim == Aim::Arm);
        let count = self.rounds.map_or(0, |_| 3 + usize::from(is_arm || !self.has_ended));
        for manner in manners.into_iter().take(count) {
            let Some(made) = self.attempt(goal, manner, spare)? else {
                if manner == Manner::Varied { return Ok(None) } else { continue }
            };
            let meets_goal = goal.is_none_or(|goal| made.met.contains(&goal));
            match made.simulated.ending {
                Ending::Complete if meets_goal => {
                    self.rounds = self.rounds.max(Some(2 * made.calls));
                    self.has_ended = true;
                    return Ok(Some(made));
                }
                Ending::Endless if meets_goal => return Ok(Some(made)),
                Ending::NoEndFound if manner == Manner::Long && !self.has_ended => {
                    self.settle_end(goal)?
                }
                _ => {}
            }
            *spare = spare.saturating_sub(made.simulated.run.messages.len());
        }
        let made = self.attempt(goal, Manner::Brief, spare)?;
        Ok(made.filter(|made| goal.is_none_or(|goal| made.met.contains(&goal))))
    }

    /// Finds out whether any run ends, now that the longest search has failed for `goal`.
    fn settle_end(&mut self, goal: Option<usize>) -> Decided<()> {
        match goal {
            Some(_) => drop(self.ordinary()?),
            None => self.rounds = None,
        }
        Ok(())
    }

    /// `None` if no route to the goal is found. The fuel for that comes off `spare`.
    fn attempt(
        &mut self,
        goal: Option<usize>,
        manner: Manner,
        spare: &mut usize,
    ) -> Decided<Option<Attempt>> {
        let Simulator { chart, goals, planner, .. } = self;
        let rng = (manner != Manner::Plain).then(|| self.rng.fork());
        let (mut walk, mut guide) = (Walk::new(chart, goals), Guide::new(chart, goals, rng));
        if manner == Manner::Sure {
            guide.hurry(planner, &walk);
        }
        if let Some(Err(spent)) = goal.map(|g| guide.aim(planner, &walk, g, manner == Manner::Sure))
        {
            *spare = spare.saturating_sub(spent);
            return Ok(None);
        }
        let rounds = match manner {
            Manner::Long => usize::MAX,
            Manner::Brief => SHOWN_ROUNDS,
            _ => self.rounds.unwrap_or(SHOWN_ROUNDS),
        };
        let ending = lead(chart, planner, (&mut guide, &mut walk), rounds)?;
        let Walk { run, met, calls, .. } = walk;
        Ok(Some(Attempt { simulated: Simulated { run, ending }, met, calls }))
    }
}

/// Leads a walk to its end, or through at most this many `rounds` of making for one.
fn lead(
    chart: &Chart,
    planner: &mut Planner,
    (guide, walk): (&mut Guide, &mut Walk),
    rounds: usize,
) -> Decided<Ending> {
    let stuck =
        |node: NodeId| Ending::Stuck { line: chart.file.line(chart.machine.protocol[node].span) };
    if let Some(node) = walk.broken {
        return Ok(stuck(node));
    }
    let undecided = chart.session.undecided();
    while !chart.session.is_cancelled() {
        // A `let` or an argument with a quantifier has no value then.
        if chart.session.undecided() > undecided {
            return Err(Undecided(Reason::GaveUp));
        }
        let overtime = guide.overtime(walk);
        if walk.is_over() || (walk.may_end() && overtime.is_some()) {
            return Ok(Ending::Complete);
        }
        let rounds = if guide.is_lost(walk) { SHOWN_ROUNDS } else { rounds };
        let is_too_long = walk.moves.len() > MAX_MESSAGES + chart.size;
        if overtime >= Some(rounds) || is_too_long || walk.is_too_large {
            return Ok(chart.to_end[walk.state.0].map_or(Ending::Endless, |_| Ending::NoEndFound));
        }
        if !guide.send(planner, walk)? {
            let next = chart.transition((walk.state, 0)).nodes[0];
            return Ok(if walk.may_end() { Ending::Complete } else { stuck(next) });
        }
    }
    Err(Undecided(Reason::Cancelled))
}
