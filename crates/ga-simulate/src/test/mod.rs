//! Testing a program that plays one role, by playing all the others.

mod halt;
mod outcome;
mod play;
mod program;
mod shrink;

use fastrand::Rng;
use ga_endpoint::Monitor;
use ga_model::{Diagnostic, File, RoleId};
use ga_smt::Session;

pub use self::outcome::{Failure, Outcome, Stopped};
pub use self::program::{Heard, Program, Start};
use self::{halt::Halt, play::Play, shrink::Found};
use crate::{
    chart::Chart,
    goal::{Aim, Arm, Goals},
    guide::{Guide, Planner, spare_fuel},
    walk::{Move, Walk},
};

/// The program has a say in each run, so a goal may need several.
const TRIES: usize = 3;
/// How many of the edges at a failure are aimed at again, for a plainer run that fails too.
const SUSPECTS: usize = 4;

pub struct Tester<'a> {
    chart: Chart<'a>,
    role: RoleId,
    goals: Goals,
    planner: Planner,
    monitor: Monitor<'a>,
    rng: Rng,
    runs: usize,
}

/// How a run is to be played.
struct Brief<'s> {
    rng: Option<Rng>,
    goal: Option<usize>,
    script: &'s [Move],
    is_careful: bool,
}

enum Played {
    /// No route to the goal was found, with this much fuel.
    NoRoute(usize),
    Fine(Outcome, Vec<usize>),
    Wrong(Box<Found>),
}

impl<'a> Tester<'a> {
    /// Fails if the text has errors.
    pub fn new(
        file: &'a File,
        protocol: usize,
        role: RoleId,
        seed: u64,
        session: &'a Session,
    ) -> Result<Tester<'a>, Vec<Diagnostic>> {
        let chart = Chart::new(file, protocol, session)?;
        let monitor = Monitor::new(file, protocol, None, session)?;
        let (goals, planner) = (Goals::new(&chart, Some(role)), Planner::new(&chart));
        Ok(Tester { chart, role, goals, planner, monitor, rng: Rng::with_seed(seed), runs: 0 })
    }

    /// The arms of all choices, and which of them the runs so far have taken.
    pub fn arms(&self) -> Vec<Arm> {
        self.goals.arms(&self.chart)
    }

    /// Whether some arm or edge is yet to be aimed at.
    pub fn has_untried(&self) -> bool {
        self.goals.has_untried()
    }

    /// Plays a run that aims at the first goal which is left, or else an ordinary one. If it fails,
    /// `shrinking` is called and the program is started many more times.
    pub fn next_run(
        &mut self,
        start: &mut Start,
        shrinking: &dyn Fn(),
    ) -> Result<Outcome, Stopped> {
        let (mut spare, is_careful) = (spare_fuel(&self.chart), self.runs == 0);
        self.runs += 1;
        loop {
            let goal = (spare > 0).then(|| self.goals.next(TRIES)).flatten();
            let rng = Some(self.rng.fork());
            match self.play(Brief { rng, goal, script: &[], is_careful }, start)? {
                Played::NoRoute(spent) => {
                    spare = spare.saturating_sub(spent);
                    goal.into_iter().for_each(|goal| self.goals.give_up(goal));
                }
                Played::Fine(outcome, met) => {
                    self.goals.meet(met);
                    return Ok(outcome);
                }
                Played::Wrong(found) => {
                    shrinking();
                    return Ok(Outcome::Failed(self.shrunk(*found, start).failure.into()));
                }
            }
        }
    }

    fn shrunk(&mut self, found: Found, start: &mut Start) -> Found {
        let is_ours =
            |state| self.chart.exits(state).all(|id| self.chart.transition(id).sender != self.role);
        let ours: Vec<_> = self.chart.states().map(is_ours).collect();
        shrink::shrink(found, &|step| ours[step.id.0.0], &mut |goal, script| match self
            .play(Brief { rng: None, goal, script, is_careful: false }, start)
        {
            Ok(Played::Wrong(found)) => Some(*found),
            _ => None,
        })
    }

    fn play(&mut self, brief: Brief, start: &mut Start) -> Result<Played, Stopped> {
        let Tester { chart, goals, planner, monitor, .. } = self;
        let Brief { rng, goal, script, is_careful } = brief;
        let (walk, mut guide) = (Walk::new(chart, goals), Guide::new(chart, goals, rng));
        if let Some(Err(spent)) = goal.map(|goal| guide.aim(planner, &walk, goal, false)) {
            return Ok(Played::NoRoute(spent));
        }
        let (role, program, undecided) = (self.role, start().map_err(Stopped::Failed)?, None);
        let mut play = Play {
            chart,
            role,
            monitor,
            planner,
            program,
            walk,
            guide,
            script,
            is_careful,
            undecided,
        };
        let outcome = match (play.run(), play.undecided.take()) {
            (Err(Halt::Stopped(stopped)), _) => return Err(stopped),
            (Err(Halt::Wrong(wrong)), _) => {
                let (is_stall, failure) = (wrong.is_stall, play.failure(*wrong));
                let Walk { moves, state, store, .. } = play.walk;
                let here = chart.exits(state).flat_map(|id| goals.met_by(id, &store));
                let edges = here.filter(|&goal| goals.all[goal].aim != Aim::Arm).take(SUSPECTS);
                let goals = goal.into_iter().chain(edges).collect();
                return Ok(Played::Wrong(Box::new(Found {
                    failure,
                    is_stall,
                    moves,
                    state,
                    goals,
                })));
            }
            (Ok(_), Some(report)) => Outcome::Undecided(report.into()),
            (Ok(true), None) => Outcome::Passed,
            (Ok(false), None) => Outcome::Cut,
        };
        Ok(Played::Fine(outcome, play.walk.met.into_iter().collect()))
    }
}
