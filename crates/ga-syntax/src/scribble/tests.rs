//! Text in, text out.

mod connections;
mod converting;
mod editing;
mod joins;
mod lowering;
mod refusing;
mod slips;

use ga_model::{Diagnostic, Step};

use crate::{Language, Source};

fn parse(text: &str) -> Source {
    Source::parse(Language::Scribble, text)
}

/// A protocol `P` with the roles A, B and C, whose body starts on line 2.
fn wrap(body: &str) -> String {
    format!("protocol P(role A, role B, role C) {{\n{body}\n}}")
}

/// One line for each node of the model. Damaged ones are marked with `?`.
fn outline(source: &Source) -> Vec<String> {
    let mut lines = Vec::new();
    for protocol in &source.file().protocols {
        let print = |args: &[_]| args.iter().map(|arg| protocol.print(arg)).collect::<Vec<_>>();
        let roles = |roles: &[ga_model::RoleId]| {
            roles.iter().map(|&role| &*protocol[role].name).collect::<String>()
        };
        for id in protocol.ids() {
            let node = &protocol[id];
            let mut line =
                "  ".repeat(protocol.ancestors(id).filter(|&id| protocol[id].is_choice()).count());
            line += &match &node.step {
                Step::Message(message) => {
                    let label = message.label.as_deref().unwrap_or("-");
                    format!("{}>{} {label}", roles(&[message.sender]), roles(&message.receivers))
                }
                Step::Choice(choice) => format!("choice {}", roles(&[choice.chooser])),
                Step::Loop(header) => {
                    format!("rec {}<{}>", header.name, print(&header.args).join(", "))
                }
                Step::Call(call) => {
                    format!("call {}<{}>", call.target.0, print(&call.args).join(", "))
                }
                Step::Join(join) => {
                    let lasts: Vec<_> = join.arrivals.iter().map(|way| way.last.0).collect();
                    format!("join {lasts:?}")
                }
                Step::Secret(_) | Step::Let(_) | Step::Gap => "gap".into(),
            };
            for &var in &node.vars {
                assert_eq!(protocol[var].node, id);
                let holders =
                    protocol[var].holders.as_ref().map(|holders| format!("@{}", roles(holders)));
                line +=
                    &format!(" {}{}:{}", protocol[var].name, holders.unwrap_or_default(), var.ty);
            }
            if !node.predicate.is(true) {
                line += &format!(" | {}", protocol.print(&node.predicate));
            }
            lines.push(line + if node.damaged { " ?" } else { "" });
        }
    }
    lines
}

/// Each diagnostic as ``code at `text`: message``.
fn errors(source: &Source) -> Vec<String> {
    source.file().diagnostics.iter().map(|diagnostic| show(source, diagnostic)).collect()
}

fn show(source: &Source, diagnostic: &Diagnostic) -> String {
    let place = &source.text()[diagnostic.span.range()];
    format!("{} at `{place}`: {}", diagnostic.code.name(), diagnostic.message)
}

#[track_caller]
fn lowers(text: &str, expected: &[&str]) {
    let source = parse(text);
    assert_eq!(errors(&source), [""; 0]);
    assert_eq!(outline(&source), expected);
}

#[track_caller]
fn refuses(text: &str, expected: &[&str]) {
    assert_eq!(errors(&parse(text)), expected);
}
