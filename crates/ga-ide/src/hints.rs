//! Inlay hints: who knows a loop parameter, and which parameter an argument is for.

use ga_model::{Span, Step};

use crate::{Snapshot, describe};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hint {
    pub offset: usize,
    pub kind: HintKind,
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HintKind {
    /// Follows a loop parameter.
    Knowledge,
    /// Comes before an argument.
    ArgumentName,
}

pub fn hints(snapshot: &Snapshot, range: Span) -> Vec<Hint> {
    let mut hints = Vec::new();
    for place in snapshot.places() {
        let protocol = snapshot.protocol(place.protocol);
        let node = &protocol[place.node];
        let Some((target, arguments)) = protocol.entry(place.node) else { continue };
        for (&var, argument) in protocol[target].vars.iter().zip(arguments) {
            let parameter = &protocol[var];
            let is_loop = matches!(node.step, Step::Loop(_));
            // A located parameter already says who holds it.
            if is_loop && !node.damaged && parameter.holders.is_none() {
                let known = describe::known_to(protocol, snapshot.knowledge(place.protocol), var);
                let offset = after_type(snapshot.text(), parameter.span.end);
                hints.push(Hint { offset, kind: HintKind::Knowledge, label: format!("({known})") });
            }
            let beside_parameter = is_loop
                && snapshot.file().line(parameter.span) == snapshot.file().line(argument.span);
            let obvious = beside_parameter || snapshot.slice(argument.span) == parameter.name;
            if !obvious && !argument.span.is_empty() && !argument.is_broken() {
                let (offset, label) = (argument.span.start, format!("{}:", parameter.name));
                hints.push(Hint { offset, kind: HintKind::ArgumentName, label });
            }
        }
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

/// The end of the `: type` that follows a name, or else of the name.
fn after_type(text: &str, name_end: usize) -> usize {
    let rest = text[name_end..].trim_start_matches(' ').strip_prefix(':');
    rest.map_or(name_end, |rest| {
        text.len() - rest.trim_start_matches(' ').trim_start_matches(char::is_alphanumeric).len()
    })
}
