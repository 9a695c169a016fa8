//! A role's state machine in Graphviz's language.

use std::collections::HashMap;

use ga_endpoint::{Assignment, Endpoint, Step};

use crate::text::{LABEL_WIDTH, wrap};

/// `None` if the role has no view. `B ! m` sends `m` to B, and `B ? m` receives it from B.
pub fn dot(endpoint: &Endpoint) -> Option<String> {
    let mut graph = Graph::default();
    graph.steps(endpoint.steps.as_ref()?, Edge { from: None, lines: Vec::new() });
    let mut lines = vec![
        format!("digraph \"{}\" {{", escape(&endpoint.role)),
        "  node [shape=circle, fontname=Courier, fontsize=11];".into(),
        "  edge [fontname=Courier, fontsize=11];".into(),
        "  start [shape=point];".into(),
    ];
    lines.extend(graph.lines.iter().map(|line| format!("  {line};")));
    Some(lines.join("\n") + "\n}\n")
}

#[derive(Default)]
struct Graph<'a> {
    lines: Vec<String>,
    states: usize,
    end: Option<usize>,
    loops: HashMap<&'a str, usize>,
}

/// A transition that has no target yet.
struct Edge {
    /// `None` is the start.
    from: Option<usize>,
    lines: Vec<String>,
}

impl<'a> Graph<'a> {
    fn steps(&mut self, steps: &'a [Step], mut edge: Edge) {
        for step in steps {
            let lines = match step {
                Step::Send { to, message, guarantee } => {
                    with_predicate(format!("{} ! {message}", to.join(", ")), guarantee)
                }
                Step::Receive { from, message, rely } => {
                    with_predicate(format!("{from} ? {message}"), rely)
                }
                Step::Unreadable { .. } => vec![step.to_string()],
                Step::Choose { arms } | Step::Branch { arms } => {
                    let from = Some(self.arrive(edge));
                    return arms
                        .iter()
                        .for_each(|arm| self.steps(arm, Edge { from, lines: vec![] }));
                }
                Step::Loop { name, parameters, invariant } => {
                    edge.lines.extend(parameters.iter().map(Assignment::to_string));
                    let state = self.state();
                    let text = label(&with_predicate(name.clone(), invariant));
                    self.lines.push(format!("{state} [shape=box, style=rounded, label={text}]"));
                    self.loops.insert(name, state);
                    self.connect(edge, state);
                    edge = Edge { from: Some(state), lines: Vec::new() };
                    continue;
                }
                Step::Continue { name, parameters } => {
                    edge.lines.extend(parameters.iter().map(Assignment::to_string));
                    return self.connect(edge, self.loops[name.as_str()]);
                }
                Step::End => {
                    let end = self.end.unwrap_or_else(|| self.state());
                    if self.end.replace(end).is_none() {
                        self.lines.push(format!("{end} [shape=doublecircle, label=\"end\"]"));
                    }
                    return self.connect(edge, end);
                }
            };
            edge = Edge { from: Some(self.arrive(edge)), lines };
        }
    }

    /// The state after `edge`: its own source, if nothing happens on it.
    fn arrive(&mut self, edge: Edge) -> usize {
        edge.from.filter(|_| edge.lines.is_empty()).unwrap_or_else(|| {
            let state = self.state();
            self.connect(edge, state);
            state
        })
    }

    fn state(&mut self) -> usize {
        self.states += 1;
        self.states - 1
    }

    fn connect(&mut self, Edge { from, lines }: Edge, to: usize) {
        self.lines.push(match (from, lines.is_empty()) {
            (None, true) => format!("start -> {to}"),
            (None, false) => format!("start -> {to} [label={}]", label(&lines)),
            (Some(from), true) => format!("{from} -> {to} [style=dashed]"),
            (Some(from), false) => format!("{from} -> {to} [label={}]", label(&lines)),
        });
    }
}

fn with_predicate(text: String, predicate: &Option<String>) -> Vec<String> {
    std::iter::once(text).chain(predicate.iter().map(|own| format!("{{ {own} }}"))).collect()
}

/// Lines set flush left, with a space that keeps them off the arrow.
fn label(lines: &[String]) -> String {
    let lines = lines.iter().flat_map(|line| wrap(line, LABEL_WIDTH));
    format!("\"{}\"", lines.map(|line| format!(" {} \\l", escape(&line))).collect::<String>())
}

/// Graphviz reads backslashes, and HTML entities even in a quoted string.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\\' | '"' => escaped.extend(['\\', c]),
            '&' if chars.peek().is_some_and(|&c| c == '#' || c.is_alphanumeric()) => {
                escaped += "&amp;"
            }
            _ => escaped.push(c),
        }
    }
    escaped
}
