//! Arguments that several commands share.

use std::{env, num::NonZero, path::PathBuf, time::Duration};

use clap::{
    Args, ValueEnum, ValueHint,
    builder::{PossibleValuesParser, TypedValueParser},
};
use ga_model::Invariants;
use ga_smt::{Config, Solver};
use ga_syntax::Language;

use crate::{
    files::Input,
    status::{Failure, Result},
};

#[derive(Args)]
pub(crate) struct FileArgs {
    /// A .ga, .nuscr or .scr file, or `-` for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    #[command(flatten)]
    language: LanguageArgs,
}

impl FileArgs {
    pub(crate) fn load(&self) -> Result<Input> {
        let input = Input::load(&self.path, self.language.get())?;
        input.note_encoding();
        Ok(input)
    }
}

#[derive(Args)]
pub(crate) struct LanguageArgs {
    /// The syntax of standard input, or of a file whose extension does not tell [default: ga]
    #[arg(long, value_name = "NAME")]
    language: Option<LanguageName>,
}

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    Ga,
    #[value(alias = "nuscr")]
    Scribble,
}

impl LanguageArgs {
    pub(crate) fn get(&self) -> Language {
        match self.language {
            Some(LanguageName::Scribble) => Language::Scribble,
            Some(LanguageName::Ga) | None => Language::Ga,
        }
    }
}

#[derive(Args, Default)]
pub(crate) struct SolverArgs {
    /// How long the solver may take over one question, in milliseconds [default: 2000]
    #[arg(long, value_name = "MS", value_parser = at_least_one)]
    timeout: Option<NonZero<u32>>,
    /// How many files and questions to work on at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = at_least_one)]
    jobs: Option<NonZero<u32>>,
    /// Judge loops by their real runs, or as the paper does by the written invariants alone
    #[arg(long, value_name = "WHICH", default_value = "inferred", value_parser = invariants_parser())]
    invariants: Invariants,
}

fn invariants_parser() -> impl TypedValueParser<Value = Invariants> {
    PossibleValuesParser::new(Invariants::ALL.map(Invariants::name))
        .try_map(|name| name.parse::<Invariants>())
}

fn at_least_one(text: &str) -> Result<NonZero<u32>, String> {
    text.parse().map_err(|_| format!("expected a whole number from 1 to {}", u32::MAX))
}

impl SolverArgs {
    /// Each job costs a thread and a process, and far more of them than cores gain nothing.
    const MAX_JOBS: usize = 256;

    pub(crate) fn jobs(&self) -> usize {
        let given = self.jobs.map(|jobs| (jobs.get() as usize).min(Self::MAX_JOBS));
        given.unwrap_or_else(|| Config::default().workers)
    }

    /// Starts no process until the first question.
    pub(crate) fn solver(&self) -> Result<Solver> {
        let program = env::current_exe()
            .map_err(|error| Failure::cannot("find this program to start the solver", error))?;
        let mut config = Config { workers: self.jobs(), ..Config::default() };
        if let Some(timeout) = self.timeout {
            config.time_limit = Duration::from_millis(timeout.get().into());
        }
        let solver = Solver::new(program, config);
        solver.set_invariants(self.invariants);
        Ok(solver)
    }
}
