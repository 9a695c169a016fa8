//! The section `gassert` of the editor's settings.

use std::time::Duration;

use ga_model::Invariants;
use ga_smt::Config;
use serde_json::Value;

const MAX_WORKERS: u64 = 256;
const MAX_TIME_LIMIT: u64 = 3_600_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    pub solver: SolverSettings,
    pub hints: HintSettings,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct SolverSettings {
    time_limit: Duration,
    /// 0 is one for each core.
    workers: usize,
    pub invariants: Invariants,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct HintSettings {
    pub knowledge: bool,
    pub argument_names: bool,
    pub invariants: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            solver: SolverSettings {
                time_limit: Config::default().time_limit,
                workers: 0,
                invariants: Invariants::default(),
            },
            hints: HintSettings { knowledge: true, argument_names: true, invariants: true },
        }
    }
}

impl Settings {
    /// Takes what `section` sets. Returns a complaint for each value that is not valid.
    pub(crate) fn update(&mut self, section: &Value) -> Vec<String> {
        let mut reader =
            Reader { section: section.get("gassert").unwrap_or(section), complaints: Vec::new() };
        if let Some(milliseconds) = reader.number("timeLimit", 1, MAX_TIME_LIMIT) {
            self.solver.time_limit = Duration::from_millis(milliseconds);
        }
        if let Some(workers) = reader.number("workers", 0, MAX_WORKERS) {
            self.solver.workers = workers as usize;
        }
        let mode = |value: &Value| value.as_str()?.parse().ok();
        if let Some(invariants) = reader.read("invariants", r#""inferred" or "written""#, mode) {
            self.solver.invariants = invariants;
        }
        let HintSettings { knowledge, argument_names, invariants } = &mut self.hints;
        *knowledge = reader.switch("inlayHints.knowledge").unwrap_or(*knowledge);
        *argument_names = reader.switch("inlayHints.argumentNames").unwrap_or(*argument_names);
        *invariants = reader.switch("inlayHints.invariants").unwrap_or(*invariants);
        reader.complaints
    }
}

impl SolverSettings {
    pub(crate) fn config(self) -> Config {
        let default = Config::default();
        let workers = if self.workers == 0 { default.workers } else { self.workers };
        Config { workers, time_limit: self.time_limit, ..default }
    }
}

struct Reader<'a> {
    section: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    fn number(&mut self, name: &str, least: u64, most: u64) -> Option<u64> {
        let whole = |value: &Value| value.as_f64().filter(|n| n.fract() == 0.0 && *n >= 0.0);
        let valid =
            |value: &Value| whole(value).map(|n| n as u64).filter(|n| (least..=most).contains(n));
        self.read(name, &format!("a whole number from {least} to {most}"), valid)
    }

    fn switch(&mut self, name: &str) -> Option<bool> {
        self.read(name, "true or false", Value::as_bool)
    }

    fn read<T>(
        &mut self,
        name: &str,
        wanted: &str,
        valid: impl Fn(&Value) -> Option<T>,
    ) -> Option<T> {
        let nested = || self.section.pointer(&format!("/{}", name.replace('.', "/")));
        let value = self.section.get(name).or_else(nested).filter(|value| !value.is_null())?;
        valid(value).or_else(|| {
            self.complaints
                .push(format!("The setting gassert.{name} must be {wanted}, not {value}."));
            None
        })
    }
}
