//! `project`, `diagram` and `monitor`, run as their users run them.

mod diagram;
mod monitor;
mod project;
#[allow(dead_code)]
#[path = "../cli/support.rs"]
mod support;
#[cfg(unix)]
mod testing;

/// A folder whose `a.ga` is one of the paper's examples.
fn paper(name: &str) -> support::Folder {
    let path = format!("{}/../../tests/cases/paper/{name}.ga", env!("CARGO_MANIFEST_DIR"));
    support::Folder::with(std::fs::read(path).unwrap())
}

const TWO: &str = "protocol Ask { A -> B : ask }\nprotocol Tell { A -> C : tell }\n";
/// Nobody tells C whether to wait.
const UNTOLD: &str = "A -> B : (yes: B -> A : m. C -> B : m, no: end)\n";
