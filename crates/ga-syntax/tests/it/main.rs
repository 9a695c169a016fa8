//! Text in, text out.

mod declarations;
mod edits;
mod format;
mod habits;
mod limits;
mod lowering;
mod precedence;
mod properties;
mod released;
mod slips;

use std::{fmt::Write, fs, path::Path};

use ga_model::{Diagnostic, Step, apply_edits};
use ga_syntax::{Language, Source};

fn parse(text: &str) -> Source {
    Source::parse(Language::Ga, text)
}

/// The names and texts of the `.ga` files in a folder of the project's tests.
fn samples(folder: &str) -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests").join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|e| e.unwrap().path()).collect();
    paths.retain(|path| Language::of(path) == Some(Language::Ga));
    paths.sort();
    assert!(!paths.is_empty());
    let name = |path: &Path| path.file_name().unwrap().to_string_lossy().into_owned();
    paths.iter().map(|path| (name(path), fs::read_to_string(path).unwrap())).collect()
}

fn cases() -> Vec<(String, String)> {
    [samples("cases/paper"), samples("cases/traps")].concat()
}

/// The well-asserted protocols that use declarations, joins, `let` and the like.
fn additions() -> Vec<(String, String)> {
    samples("additions").into_iter().filter(|(name, _)| !name.contains("broken")).collect()
}

/// One line for each node of the model. Damaged ones are marked with `?`.
fn outline(source: &Source) -> String {
    let mut text = String::new();
    for protocol in &source.file().protocols {
        let print = |args: &[_]| args.iter().map(|arg| protocol.print(arg)).collect::<Vec<_>>();
        for id in protocol.ids() {
            let node = &protocol[id];
            let depth = protocol.ancestors(id).filter(|&id| protocol[id].is_choice()).count();
            text += &"  ".repeat(depth);
            text += &match &node.step {
                Step::Message(message) => {
                    let to: Vec<_> =
                        message.receivers.iter().map(|&to| &*protocol[to].name).collect();
                    let (from, to) = (&protocol[message.sender].name, to.join(", "));
                    let label = message.label.as_deref().unwrap_or_default();
                    format!("{from} -> {to} {label}").trim_end().to_string()
                }
                Step::Choice(choice) => format!("choice at {}", protocol[choice.chooser].name),
                Step::Loop(own) => format!("rec {}<{}>", own.name, print(&own.args).join(", ")),
                Step::Call(call) => {
                    format!("call {}<{}>", call.target.0, print(&call.args).join(", "))
                }
                Step::Secret(secret) => format!("secret {}", protocol[secret.var].name),
                Step::Gap => "gap".to_string(),
                Step::Let(_) => "let".to_string(),
                Step::Join(_) => "join".to_string(),
            };
            for &var in &node.vars {
                write!(text, " {}:{}", protocol[var].name, var.ty).unwrap();
            }
            for (index, passed) in node.message().iter().flat_map(|m| &m.passed).enumerate() {
                let word = if index == 0 { " passes" } else { "" };
                write!(text, "{word} {}", protocol[passed.var].name).unwrap();
            }
            if !node.predicate.is(true) && !node.is_join() {
                write!(text, " | {}", protocol.print(&node.predicate)).unwrap();
            }
            text += if node.damaged { " ?\n" } else { "\n" };
        }
    }
    text
}

/// Each diagnostic as `line:column code: message`.
fn errors(source: &Source) -> Vec<String> {
    let file = source.file();
    let show = |diagnostic: &Diagnostic| {
        let (line, column) = file.lines.position(&file.text, diagnostic.span.start);
        format!("{line}:{column} {}: {}", diagnostic.code.name(), diagnostic.message)
    };
    file.diagnostics.iter().map(show).collect()
}

/// The text after the first diagnostic's quick fix of this number.
fn fixed(source: &Source, number: usize) -> Option<String> {
    let suggestion = source.file().diagnostics.first()?.suggestions.get(number)?;
    Some(apply_edits(source.text(), &suggestion.edits))
}
