//! The endpoints in TypeScript.

use std::{path::PathBuf, process::Command, sync::LazyLock};

use ga_generate::plan::{Carried, State, Step, Ty};
use serde_json::{Value, json};

use crate::{endpoints, logs, root, run, write};

/// This one has a runtime of its own, as it would in a package.
const WHOLE: &str = "haggle_buyer";

/// Compiled with the generated `tsconfig.json`, which is strict.
static PACKAGE: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = root().join("target/generated/typescript");
    let _ = std::fs::remove_dir_all(&folder);
    let mut plans = json!({});
    for endpoint in endpoints::ALL.iter() {
        let (id, (plan, package)) = (&endpoint.id, &endpoint.typescript);
        let own = folder.join("src").join(id);
        write(&own.join("runtime/index.ts"), "export * from '../../runtime/index.js';\n");
        for (name, text) in &package.files {
            let is_shared = !name.starts_with("src/") || name.starts_with("src/runtime/");
            if is_shared {
                write(&folder.join(name), text);
            }
            if !is_shared || id == WHOLE {
                write(&own.join(name.trim_start_matches("src/")), text);
            }
        }
        plans[id] = plan.states.iter().map(|it| (it.name.clone(), state(it))).collect();
    }
    write(&folder.join("plans.json"), &plans.to_string());
    write(&folder.join("src/misuse.ts"), include_str!("programs/misuse.ts"));
    write(&folder.join("replay.js"), include_str!("programs/replay.js"));
    write(&folder.join("usage.js"), include_str!("programs/usage.js"));
    run(Command::new(root().join("editors/vscode/node_modules/.bin/tsc")).current_dir(&folder));
    folder
});

fn state(state: &State) -> Value {
    json!({ "sends": state.sends.iter().map(send).collect::<Value>() })
}

fn send(step: &Step) -> Value {
    let values = step.values.iter().zip(&step.namings[0]).enumerate();
    let values = values.filter_map(|(position, (value, written))| {
        let Carried::Local(name, ty) = value else { return None };
        Some(json!({ "name": name, "position": position, "written": written, "codec": codec(ty) }))
    });
    let values: Value = values.collect();
    json!({ "method": step.name, "label": step.label, "to": step.peers, "values": values })
}

fn codec(ty: &Ty) -> Value {
    match ty {
        Ty::Int => json!("int"),
        Ty::Real => json!("real"),
        Ty::Bool => json!("bool"),
        Ty::Text => json!("string"),
        Ty::Json => json!("opaque"),
        Ty::List(element) => json!({ "list": codec(element) }),
        Ty::Enum(name) | Ty::Record(name) => json!({ "declared": name }),
        Ty::Alias(_, inner) => codec(inner),
    }
}

#[test]
fn compiles_and_a_misuse_does_not() {
    assert!(PACKAGE.join("dist/misuse.js").exists());
}

#[test]
fn gives_the_monitors_verdicts() {
    logs::compare_with_the_monitor(Command::new("node").arg(PACKAGE.join("replay.js")), &PACKAGE);
}

#[test]
fn works_as_documented() {
    run(Command::new("node").arg(PACKAGE.join("usage.js")));
}
