//! The endpoints in Rust.

use std::{
    collections::BTreeSet,
    fmt::Write,
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use ga_generate::plan::{Carried, Plan, State, Ty};
use serde_json::Value;

use crate::{endpoints, logs, root, run, write};

/// These are also built as the crates that they are, for `programs/` to use.
const WHOLE: [&str; 3] = ["haggle_buyer", "haggle_shop", "race_judge"];

static WORKSPACE: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = root().join("target/generated/rust");
    let (mut modules, mut arms) = (String::new(), String::new());
    for endpoint in endpoints::ALL.iter() {
        let (id, (plan, package)) = (&endpoint.id, &endpoint.rust);
        for (name, text) in &package.files {
            if WHOLE.contains(&id.as_str()) {
                write(&folder.join(id).join(name), text);
            }
            let module = folder.join("src").join(id);
            match name.as_str() {
                "src/lib.rs" => {
                    write(&module.join("mod.rs"), &text.replace("#![allow(conf", "// "))
                }
                "src/endpoint.rs" => write(&module.join("endpoint.rs"), text),
                "Cargo.toml" => write(&folder.join(name), &manifest(text, &package.name)),
                _ => write(&folder.join(name), text),
            }
        }
        write(&folder.join("src").join(id).join("runtime.rs"), "pub use crate::runtime::*;\n");
        writeln!(modules, "pub mod {id};").unwrap();
        writeln!(arms, "{id:?} => {{ use all::{id}::*;\n{}}}", driver(plan)).unwrap();
    }
    let lints = "#![allow(confusable_idents, mixed_script_confusables, uncommon_codepoints)]";
    write(&folder.join("src/lib.rs"), &format!("{lints}\npub mod runtime;\n{modules}"));
    let replay = include_str!("programs/replay.rs").replace("// ENDPOINTS", &arms);
    write(&folder.join("examples/replay.rs"), &replay);
    write(&folder.join("examples/usage.rs"), include_str!("programs/usage.rs"));
    write(&folder.join("examples/misuse.rs"), include_str!("programs/misuse.rs"));
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    folder
});

fn manifest(generated: &str, name: &str) -> String {
    let whole =
        WHOLE.map(|id| format!("{} = {{ path = {id:?} }}\n", id.replace('_', "-"))).concat();
    format!("{}{whole}[workspace]\n[profile.dev]\ndebug = false\n", generated.replace(name, "all"))
}

fn cargo(folder: &Path, words: &str) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    let target = folder.with_file_name("target");
    cargo.env("CARGO_TARGET_DIR", &target).env("CARGO_BUILD_BUILD_DIR", &target);
    cargo.env("CARGO_INCREMENTAL", "0").current_dir(folder).args(words.split(' '));
    cargo
}

/// A function for each state, which takes the step that the log has and calls the next.
fn driver(plan: &Plan) -> String {
    let function = |(id, state): (usize, &State)| {
        let body = [sends(state), receives(state)].concat();
        format!("fn s{id}(state: {}<Log>, log: &Log) -> Verdict {{\n{body}}}\n", state.name)
    };
    let functions: String = plan.states.iter().enumerate().map(function).collect();
    format!("{functions}let log = Log::new(ROLE, lines); s0(start(log.clone()), &log)\n")
}

fn sends(state: &State) -> String {
    let mut code = String::new();
    for step in &state.sends {
        let values = step.values.iter().zip(&step.namings[0]).enumerate();
        let arguments = values.filter_map(|(position, (value, name))| {
            let Carried::Local(_, ty) = value else { return None };
            let ty = match ty.underlying() {
                Ty::Text => "String".into(),
                ty @ (Ty::Int | Ty::Real | Ty::Json) => format!("{ty:?}"),
                _ => "_".into(),
            };
            Some(format!("log.value::<{ty}>({position}, {name:?})?, "))
        });
        let call = format!("state.{}({})?", step.name, arguments.collect::<String>());
        let test = format!("log.sends({:?}, &{:?})", step.label, step.peers);
        writeln!(code, "if {test} {{ return s{}({call}, log); }}", step.next.state).unwrap();
    }
    code
}

fn receives(state: &State) -> String {
    let steps = state.receives.iter().map(|it| (&it.name, it.next.state));
    let cases = state.cases.iter().chain(&state.ended).map(|it| (&it.name, it.next.state));
    let method = if state.cases.is_empty() { "receive" } else { "decide" };
    match (&state.outcome, state.receives.first()) {
        (Some(outcome), _) => {
            let arm =
                |(name, id)| format!("{outcome}::{name} {{ next, .. }} => s{id}(next, log),\n");
            format!(
                "match state.{method}()? {{\n{}}}",
                steps.chain(cases).map(arm).collect::<String>()
            )
        }
        (None, Some(step)) => {
            let pattern = if step.locals().count() > 0 { "(.., next)" } else { "next" };
            format!("let {pattern} = state.receive()?; s{}(next, log)", step.next.state)
        }
        (None, None) if state.may_finish => "state.finish()?; log.stop(true)".into(),
        (None, None) => "log.stop(false)".into(),
    }
}

#[test]
fn passes_clippy() {
    run(&mut cargo(&WORKSPACE, "clippy --quiet --workspace --lib -- -D warnings"));
}

#[test]
fn gives_the_monitors_verdicts() {
    logs::compare_with_the_monitor(
        &mut cargo(&WORKSPACE, "run --quiet --example replay"),
        &WORKSPACE,
    );
}

#[test]
fn works_as_documented() {
    run(&mut cargo(&WORKSPACE, "run --quiet --example usage"));
}

#[test]
fn a_misuse_does_not_compile() {
    let output =
        cargo(&WORKSPACE, "check --example misuse --message-format json").output().unwrap();
    let error = |line: &str| {
        let message = &serde_json::from_str::<Value>(line).unwrap()["message"];
        let mut spans = message["spans"].as_array().filter(|_| message["level"] == "error")?.iter();
        let line = spans.find(|span| span["is_primary"] == true)?["line_start"].as_u64()?;
        Some((line, message["code"]["code"].as_str()?.to_string()))
    };
    let found: BTreeSet<_> =
        String::from_utf8(output.stdout).unwrap().lines().filter_map(error).collect();
    let lines = (1..).zip(include_str!("programs/misuse.rs").lines());
    let marked =
        lines.filter_map(|(number, line)| Some((number, line.split_once("//~ ")?.1.into())));
    assert_eq!(found, marked.collect());
}
