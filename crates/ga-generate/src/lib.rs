//! One role's endpoint of a protocol, as a Rust crate or an npm package.
//!
//! `plan` decides all that the languages share: the states, what each holds, what each step checks,
//! and a safe name for everything. `rust` and `typescript` only spell a plan. What is the same for
//! every protocol lies in `runtime/`, and is copied as it is.

mod names;
mod package;
// The tests write a driver for each endpoint from its plan.
#[doc(hidden)]
pub mod plan;
mod rust;
mod text;
mod typescript;

use ga_projection::Machine;
use ga_smt::Session;

use crate::plan::Plan;
pub use crate::{
    package::{Package, WriteError},
    plan::Remark,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Rust,
    TypeScript,
}

/// The endpoint of the machine's role. `name` stands for the protocol's, if that has none.
/// The error is a condition or a value that the role needs and that no program could compute.
pub fn generate(
    machine: &Machine,
    name: &str,
    target: Target,
    session: &Session,
) -> Result<Package, Remark> {
    let plan = Plan::new(machine, name, target, session)?;
    let files = match target {
        Target::Rust => rust::files(&plan),
        Target::TypeScript => typescript::files(&plan),
    };
    Ok(Package { name: plan.package, files, unchecked: plan.unchecked })
}

/// The names and the texts of files in a folder of `runtime/`.
macro_rules! runtime {
    ($folder:literal: $($name:literal),*) => {
        [$(($name, include_str!(concat!("../../runtime/", $folder, "/", $name)))),*]
    };
}
use runtime;

fn runtime_files(files: &[(&str, &str)]) -> impl Iterator<Item = (String, String)> {
    let marked = |text| format!("// {}\n\n{text}", text::NOTICE);
    files.iter().map(move |(name, text)| (format!("src/runtime/{name}"), marked(text)))
}
