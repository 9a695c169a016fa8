//! Diagnostics with their source, for a person.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use ga_model::{File, Line, words};
use ga_repair::{Offer, Standing};

use super::{Finding, MAX_RELATED, excerpt::Excerpt, heading, printed};
use crate::output::{BOLD, GREEN, Stream, YELLOW, visible};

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

/// A change that was made to the file `name`.
pub(crate) fn step(stream: Stream, name: &str, offer: &Offer) -> String {
    let style = if offer.standing == Standing::Drastic { YELLOW } else { GREEN };
    with_remarks(&format!("{}: {}:", visible(name), stream.paint(style, heading(offer))), offer)
}

/// An entry of a numbered menu.
pub(crate) fn entry(stream: Stream, number: usize, offer: &Offer) -> String {
    let mark = if offer.standing == Standing::Suggestion { " Suggestion:" } else { "" };
    with_remarks(&format!("  {}{mark}", stream.paint(BOLD, &format!("{number})"))), offer)
}

fn with_remarks(lead: &str, offer: &Offer) -> String {
    let mut text = format!("{lead} {}\n", visible(&offer.title));
    text.extend(offer.remarks().map(|remark| format!("     {}\n", visible(remark))));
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

    let run: Vec<_> = finding.run().iter().map(run_line).collect();
    let run = (!run.is_empty()).then(|| Level::NOTE.with_name("run").message(run.join("\n")));
    let unmarked = diagnostic.related.len() - related.len();
    let unmarked = (unmarked > 0).then(|| words::count(unmarked, "more place") + " left unmarked");
    let notes = finding.notes().chain(&unmarked).map(|note| Level::NOTE.message(readable(note)));
    let helps = diagnostic.suggestions.iter().map(|it| Level::HELP.message(readable(&it.title)));
    let fixes = finding.offers().into_iter().map(|offer| {
        let lines: Vec<_> =
            [&offer.title].into_iter().chain(offer.remarks()).map(|it| readable(it)).collect();
        Level::HELP.with_name(heading(&offer)).message(lines.join("\n"))
    });
    title
        .element(origin)
        .element(snippet)
        .elements(run)
        .elements(notes)
        .elements(helps)
        .elements(fixes)
}

fn run_line(line: &Line) -> String {
    let is_in_round = matches!(line, Line::Message(sent) if sent.round.is_some());
    format!("{}{}", if is_in_round { "  " } else { "" }, readable(&line.to_string()))
}

fn readable(message: &str) -> String {
    match message.char_indices().nth(MAX_MESSAGE) {
        Some((cut, _)) => visible(&message[..cut]) + "...",
        None => visible(message),
    }
}
