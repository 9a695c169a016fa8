//! Diagnostics with their source, for a person.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use ga_model::{File, words};

use super::{Finding, MAX_RELATED, excerpt::Excerpt, printed};
use crate::output::{BOLD, Stream, visible};

/// In characters. Only a message that quotes a huge name or predicate is longer.
const MAX_MESSAGE: usize = 1000;

/// The text for `stream`, with an empty line after each diagnostic.
pub(crate) fn render(stream: Stream, name: &str, file: &File, findings: &[Finding]) -> String {
    if findings.is_empty() {
        return String::new();
    }
    let renderer = if stream.has_colour() { Renderer::styled() } else { Renderer::plain() };
    // The excerpt has already cut long lines, each around its own marks.
    let renderer = renderer.term_width(10_000);
    let mut is_printed = printed();
    let (shown, hidden): (Vec<_>, Vec<_>) =
        findings.iter().partition(|finding| is_printed(&finding.diagnostic));

    let mut text = String::new();
    for finding in shown {
        let rendered = renderer.render(&[group(name, file, finding)]);
        // Columns differ in a cut line, so the group names the true place apart from its snippet.
        // The fourth line is then the snippet's own heading, and is empty.
        let lines = rendered.lines().enumerate().filter(|&(index, _)| index != 3);
        text.extend(lines.flat_map(|(_, line)| [line, "\n"]));
        text += "\n";
    }
    if !hidden.is_empty() {
        let errors = hidden.iter().filter(|finding| finding.diagnostic.is_error()).count();
        let counts = [(errors, "more error"), (hidden.len() - errors, "more warning")];
        let counts = counts.into_iter().filter(|&(n, _)| n > 0);
        text += &format!(
            "{}: {} has {}; `gassert check --format json` lists them all\n\n",
            stream.paint(BOLD, "note"),
            visible(name),
            words::list(counts.map(|(n, noun)| words::count(n, noun))),
        );
    }
    text
}

fn group(name: &str, file: &File, finding: &Finding) -> Group<'static> {
    let diagnostic = &finding.diagnostic;
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(readable(&diagnostic.message)).id(diagnostic.code.name());
    let (line, column) = file.lines.position(&file.text, diagnostic.span.start);
    let origin = Origin::path(visible(name)).line(line).char_column(column);

    let related = &diagnostic.related[..diagnostic.related.len().min(MAX_RELATED)];
    let mut spans = vec![diagnostic.span];
    spans.extend(related.iter().map(|label| label.span));
    let Excerpt { text, first_line, marks } = Excerpt::new(file, &spans);
    let primary = AnnotationKind::Primary.span(marks[0].clone());
    let others = related.iter().zip(&marks[1..]).map(|(label, mark)| {
        AnnotationKind::Context.span(mark.clone()).label(readable(&label.message))
    });
    let snippet = Snippet::source(text)
        .line_start(first_line)
        .annotation(primary.label(diagnostic.label.as_deref().map(readable)))
        .annotations(others);

    let unmarked = diagnostic.related.len() - related.len();
    let unmarked = (unmarked > 0).then(|| words::count(unmarked, "more place") + " left unmarked");
    let notes = finding.notes().chain(&unmarked).map(|note| Level::NOTE.message(readable(note)));
    let helps = diagnostic.suggestions.iter().map(|it| Level::HELP.message(readable(&it.title)));
    let fix = Level::HELP.with_name("fix");
    let fixes = finding.repairs().iter().map(|it| fix.clone().message(readable(&it.title)));
    title.element(origin).element(snippet).elements(notes).elements(helps).elements(fixes)
}

fn readable(message: &str) -> String {
    match message.char_indices().nth(MAX_MESSAGE) {
        Some((cut, _)) => visible(&message[..cut]) + "...",
        None => visible(message),
    }
}
