//! What must hold for any text at all.

use ga_model::{Span, TextEdit};
use ga_syntax::{Language, Source};

/// Parsing and lowering do not panic, every span can be sliced, every quick fix applies, and an
/// incremental parse equals a fresh one.
pub fn reads(language: Language, text: &str) {
    let source = Source::parse(language, text);
    let file = source.file();
    let check = |span: Span| assert!(text.get(span.range()).is_some(), "{span:?}");
    for diagnostic in &file.diagnostics {
        // The parse table and tree-sitter's lexer would disagree about the text.
        assert!(!diagnostic.message.contains("cannot be read"));
        check(diagnostic.span);
        diagnostic.related.iter().for_each(|label| check(label.span));
    }
    for protocol in &file.protocols {
        for node in &protocol.nodes {
            check(node.span);
            node.predicate.walk(&mut |expr| check(expr.span));
            protocol.print(&node.predicate);
        }
    }
    file.occurrences.iter().for_each(|occurrence| check(occurrence.span));
    source.comments().into_iter().chain(source.blocks()).for_each(check);

    let middle = (0..=text.len() / 2).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    source.enclosing(middle).into_iter().for_each(check);
    let next = text[middle..].chars().next().map_or(0, char::len_utf8);
    let deletion = vec![TextEdit::new(Span::new(middle, middle + next), "")];
    let fixes = file.diagnostics.iter().flat_map(|diagnostic| &diagnostic.suggestions);
    for edits in fixes.map(|fix| &fix.edits).take(1).chain([&deletion]) {
        let edited = source.edited(edits);
        let fresh = Source::parse(language, edited.text());
        assert_eq!(edited.file().diagnostics, fresh.file().diagnostics);
        assert_eq!(edited.file().occurrences, fresh.file().occurrences);
    }
}

/// Formatting is idempotent, and keeps the predicates and the comments.
pub fn formats(text: &str) {
    let before = Source::parse(Language::Ga, text);
    let Some(formatted) = before.format() else { return };
    let after = Source::parse(Language::Ga, formatted);
    assert_eq!(after.format().as_deref(), Some(after.text()));
    let [before, after] = [&before, &after].map(|source| {
        let nodes = source.file().protocols.iter().flat_map(|protocol| &protocol.nodes);
        let steps: Vec<_> = nodes.map(|node| (node.parent, &node.vars, &node.predicate)).collect();
        let comments = source.comments().into_iter();
        (steps, comments.map(|span| source.text()[span.range()].trim_end()).collect::<Vec<_>>())
    });
    assert_eq!(before, after);
}
