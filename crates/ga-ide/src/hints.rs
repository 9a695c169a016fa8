//! Inlay hints: who knows a loop parameter or a `let`, and which parameter an argument is for.

use ga_model::{Span, Step};

use crate::{
    describe,
    snapshot::{Place, Snapshot},
};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hint {
    pub offset: usize,
    pub kind: HintKind,
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HintKind {
    /// Follows a loop parameter, or the name of a `let`.
    Knowledge,
    /// Comes before an argument.
    ArgumentName,
}

pub fn hints(snapshot: &Snapshot, range: Span) -> Vec<Hint> {
    let mut hints = Vec::new();
    for place in snapshot.places() {
        knowers(snapshot, place, &mut hints);
        argument_names(snapshot, place, &mut hints);
    }
    hints.retain(|hint| range.touches(hint.offset));
    hints.sort();
    // Where one piece of text became nodes that disagree, no one hint is true.
    hints.dedup();
    let shared = |a: &Hint, b: &Hint| (a.offset, a.kind) == (b.offset, b.kind);
    let doubtful: Vec<_> =
        hints.windows(2).filter(|w| shared(&w[0], &w[1])).map(|w| w[0].offset).collect();
    hints.retain(|hint| doubtful.binary_search(&hint.offset).is_err());
    hints
}

fn knowers(snapshot: &Snapshot, place: Place, hints: &mut Vec<Hint>) {
    let protocol = snapshot.protocol(place.protocol);
    let node = &protocol[place.node];
    if node.damaged || !matches!(node.step, Step::Loop(_) | Step::Let(_)) {
        return;
    }
    let knowledge = snapshot.knowledge(place.protocol);
    for var in protocol.bindings(&node.vars).iter().map(|value| value.vars[0]) {
        // A located parameter already says who holds it.
        if protocol[var].holders.is_none() {
            let known = describe::known_to(protocol, |role| knowledge.knows(role, var));
            let offset = after_type(snapshot.text(), protocol[var].span.end);
            hints.push(Hint { offset, kind: HintKind::Knowledge, label: format!("({known})") });
        }
    }
}

fn argument_names(snapshot: &Snapshot, place: Place, hints: &mut Vec<Hint>) {
    let (protocol, file) = (snapshot.protocol(place.protocol), snapshot.file());
    let Some((target, arguments)) = protocol.entry(place.node) else { return };
    for (&var, argument) in protocol[target].vars.iter().zip(arguments) {
        let parameter = protocol.binding(var);
        let beside_parameter =
            target == place.node && file.line(protocol[var].span) == file.line(argument.span);
        let obvious = beside_parameter || snapshot.slice(argument.span) == parameter.name;
        if !obvious && !argument.span.is_empty() && !argument.is_broken() {
            let (offset, label) = (argument.span.start, format!("{}:", parameter.name));
            hints.push(Hint { offset, kind: HintKind::ArgumentName, label });
        }
    }
}

/// The end of the `: type` that follows a name, or else of the name.
fn after_type(text: &str, name_end: usize) -> usize {
    let Some(rest) = text[name_end..].trim_start_matches(' ').strip_prefix(':') else {
        return name_end;
    };
    let name = rest.trim_start_matches([' ', '[']);
    let lists = rest[..rest.len() - name.len()].matches('[').count();
    let mut after = name.trim_start_matches(|c| unicode_ident::is_xid_continue(c) || c == '\'');
    for _ in 0..lists {
        after = after.trim_start_matches(' ').strip_prefix(']').unwrap_or(after);
    }
    text.len() - after.len()
}
