//! Renaming. The renamed text is parsed, and every name in it must mean what it meant before.

use ga_model::{Code, File, Occurrence, Span, SymbolKind, TextEdit};
use ga_syntax::Language;

use crate::{navigation::references, snapshot::Snapshot};

/// The name that a rename at `offset` would change, or why there is none.
pub fn prepare_rename(snapshot: &Snapshot, offset: usize) -> Result<Occurrence, String> {
    // Scribble's types and labels name classes of a program, and a label is part of the messages.
    let is_ga = snapshot.source().language() == Language::Ga;
    let renamable = |name: &Occurrence| match name.kind {
        SymbolKind::Label => false,
        SymbolKind::Type => is_ga,
        _ => true,
    };
    let what = if is_ga { ", a protocol or a declared name" } else { " or a protocol" };
    let name = snapshot.occurrence(offset).filter(renamable);
    name.ok_or_else(|| format!("Only a variable, a role, a loop{what} can be renamed."))
}

pub fn rename(snapshot: &Snapshot, offset: usize, name: &str) -> Result<Vec<TextEdit>, String> {
    let target = prepare_rename(snapshot, offset)?;
    let old = snapshot.slice(target.span);
    let refusal = |why: String| format!("Cannot rename `{old}` to `{name}`: {why}.");
    ga_syntax::check_name(snapshot.source().language(), target.kind, name).map_err(refusal)?;
    let places = references(snapshot, offset);
    let edits: Vec<_> = places.iter().map(|place| TextEdit::new(place.span, name)).collect();
    let renamed = snapshot.source().edited(&edits);
    match objection(snapshot.file(), renamed.file(), &edits, target, name) {
        Some(why) => Err(refusal(why)),
        None => Ok(edits),
    }
}

fn objection(
    before: &File,
    after: &File,
    edits: &[TextEdit],
    target: Occurrence,
    name: &str,
) -> Option<String> {
    let moved = mover(edits);
    let renamed = moved(target.definition);
    let now_at = |span: Span| {
        let index = after.occurrences.binary_search_by_key(&span.start, |now| now.span.start);
        index.ok().map(|index| after.occurrences[index])
    };
    let taken = |other: Span| {
        let kind = now_at(other).map_or(target.kind, |now| now.kind);
        format!("line {} already has a {} of that name", after.line(other), noun(kind))
    };
    let known: Vec<_> = before.diagnostics.iter().map(|d| (d.code, moved(d.span))).collect();
    let new_error = after.diagnostics.iter().find(|d| !known.contains(&(d.code, d.span)));
    if let Some(clash) = new_error.filter(|error| error.code == Code::DuplicateName) {
        let mut both = std::iter::once(clash.span).chain(clash.related.iter().map(|r| r.span));
        return Some(taken(both.find(|&span| span != renamed).unwrap_or(clash.span)));
    }
    for was in &before.occurrences {
        let (span, definition) = (moved(was.span), moved(was.definition));
        let Some(now) = now_at(span).filter(|now| now.definition != definition) else { continue };
        if was.span == was.definition {
            return Some(taken(if definition == renamed { now.definition } else { definition }));
        }
        let (line, kind, home) = (after.line(span), noun(now.kind), after.line(now.definition));
        return Some(format!(
            "the `{name}` on line {line} would then mean the {kind} from line {home}"
        ));
    }
    let was_name = |span: Span| {
        before.occurrences.binary_search_by_key(&span.start, |was| moved(was.span).start).is_ok()
    };
    if let Some(stray) =
        after.occurrences.iter().find(|o| o.definition == renamed && !was_name(o.span))
    {
        let line = after.line(stray.span);
        return Some(format!("it would capture the undeclared `{name}` on line {line}"));
    }
    new_error.map(|error| format!("on line {}, {}", after.line(error.span), error.message))
}

/// Where a span of the text is after the edits.
fn mover(edits: &[TextEdit]) -> impl Fn(Span) -> Span {
    let mut growth = vec![0];
    for edit in edits {
        let more = edit.text.len() as isize - edit.span.range().len() as isize;
        growth.push(growth[growth.len() - 1] + more);
    }
    move |span| {
        let moved = |offset: usize| {
            offset.saturating_add_signed(growth[edits.partition_point(|e| e.span.end <= offset)])
        };
        Span::new(moved(span.start), moved(span.end))
    }
}

fn noun(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Protocol => "protocol",
        SymbolKind::Role => "role",
        SymbolKind::Variable => "variable",
        SymbolKind::Parameter => "loop parameter",
        SymbolKind::Loop => "loop",
        SymbolKind::Label => "label",
        SymbolKind::Type => "type",
        SymbolKind::Constant => "constant",
        SymbolKind::Member => "member",
        SymbolKind::Field => "field",
    }
}
