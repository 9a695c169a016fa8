//! A role's state machine in Graphviz's language.

use std::collections::HashMap;

use ga_endpoint::{Assignment, Endpoint, Step};

use crate::text::{LABEL_WIDTH, wrap};

/// `None` if the role has no view. `B ! m` sends `m` to B, and `B ? m` receives it from B.
pub fn dot(endpoint: &Endpoint) -> Option<String> {
    let mut graph = Graph::default();
    graph.steps(endpoint.steps.as_ref()?, vec![Edge::from(None)]);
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
    parts: HashMap<&'a str, usize>,
}

/// A transition that has no target yet.
struct Edge {
    /// `None` is the start.
    from: Option<usize>,
    lines: Vec<String>,
    has_message: bool,
}

impl Edge {
    fn from(from: Option<usize>) -> Edge {
        Edge { from, lines: Vec::new(), has_message: false }
    }
}

impl<'a> Graph<'a> {
    /// Draws the steps that `edges` lead to. Returns the edges that go on from them.
    fn steps(&mut self, steps: &'a [Step], mut edges: Vec<Edge>) -> Vec<Edge> {
        for step in steps {
            match step {
                Step::Send { to, message, guarantee } => {
                    let lines = with_predicate(format!("{} ! {message}", to.join(", ")), guarantee);
                    edges = vec![self.act(edges, lines)];
                }
                Step::Receive { from, message, rely } => {
                    edges =
                        vec![self.act(edges, with_predicate(format!("{from} ? {message}"), rely))];
                }
                Step::Unreadable { .. } => edges = vec![self.act(edges, vec![step.to_string()])],
                Step::If { .. } => {
                    edges.iter_mut().for_each(|edge| edge.lines.push(step.to_string()))
                }
                Step::Let { values } => assign(&mut edges, values),
                Step::Choose { arms } | Step::Branch { arms } => {
                    let from = Some(self.arrive(edges));
                    let arm = |arm: &'a Vec<Step>| self.steps(arm, vec![Edge::from(from)]);
                    edges = arms.iter().flat_map(arm).collect();
                }
                Step::Loop { name, parameters, invariant } => {
                    assign(&mut edges, parameters);
                    let state = self.state();
                    let text = label(&with_predicate(name.clone(), invariant));
                    self.lines.push(format!("{state} [shape=box, style=rounded, label={text}]"));
                    self.loops.insert(name, state);
                    self.connect(&mut edges, state);
                    edges.push(Edge::from(Some(state)));
                }
                Step::Continue { name, parameters } => {
                    assign(&mut edges, parameters);
                    self.connect(&mut edges, self.loops[name.as_str()]);
                }
                Step::Part { name } | Step::Goto { name } => {
                    let state =
                        self.parts.get(name.as_str()).copied().unwrap_or_else(|| self.state());
                    self.parts.insert(name, state);
                    self.connect(&mut edges, state);
                    edges
                        .extend(matches!(step, Step::Part { .. }).then(|| Edge::from(Some(state))));
                }
                Step::End => {
                    let end = self.end.unwrap_or_else(|| self.state());
                    if self.end.replace(end).is_none() {
                        self.lines.push(format!("{end} [shape=doublecircle, label=\"end\"]"));
                    }
                    self.connect(&mut edges, end);
                }
            }
        }
        edges
    }

    /// The edge of a message. It shares one with a guard or an assignment that stands alone.
    fn act(&mut self, mut edges: Vec<Edge>, lines: Vec<String>) -> Edge {
        if let [edge] = &mut edges[..]
            && edge.from.is_some()
            && !edge.has_message
        {
            edge.lines.extend(lines);
            return Edge {
                from: edge.from,
                lines: std::mem::take(&mut edge.lines),
                has_message: true,
            };
        }
        Edge { from: Some(self.arrive(edges)), lines, has_message: true }
    }

    /// The state after `edges`: the source of a lone one on which nothing happens.
    fn arrive(&mut self, mut edges: Vec<Edge>) -> usize {
        match &edges[..] {
            [Edge { from: Some(from), lines, .. }] if lines.is_empty() => *from,
            _ => {
                let state = self.state();
                self.connect(&mut edges, state);
                state
            }
        }
    }

    fn state(&mut self) -> usize {
        self.states += 1;
        self.states - 1
    }

    fn connect(&mut self, edges: &mut Vec<Edge>, to: usize) {
        self.lines.extend(edges.drain(..).map(|Edge { from, lines, .. }| {
            match (from, lines.is_empty()) {
                (None, true) => format!("start -> {to}"),
                (None, false) => format!("start -> {to} [label={}]", label(&lines)),
                (Some(from), true) => format!("{from} -> {to} [style=dashed]"),
                (Some(from), false) => format!("{from} -> {to} [label={}]", label(&lines)),
            }
        }));
    }
}

fn assign(edges: &mut [Edge], values: &[Assignment]) {
    edges.iter_mut().for_each(|edge| edge.lines.extend(values.iter().map(Assignment::to_string)));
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
