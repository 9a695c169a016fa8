//! Every feature, anywhere in texts that are cut off or mangled, points inside the text.

use ga_ide::{Markup, Snapshot, Symbol};
use ga_model::{Span, apply_edits};
use ga_syntax::{Language, Source};

use crate::{GAME, ORDER, SESSION, SHOP};

fn assert_nested(symbols: &[Symbol], outer: Span) {
    for symbol in symbols {
        assert!(
            outer.contains(symbol.span) && symbol.span.contains(symbol.name_span),
            "{symbol:?}"
        );
        assert_nested(&symbol.children, symbol.span);
    }
}

fn try_everything(language: Language, text: &str, offsets: &[usize]) {
    let (snapshot, all) = (Snapshot::new(Source::parse(language, text)), Span::new(0, text.len()));
    let at_cursor = |span: Span, offset| text.get(span.range()).is_some() && span.touches(offset);
    assert_nested(&ga_ide::symbols(&snapshot), all);
    assert!(
        ga_ide::tokens(&snapshot, all).is_sorted_by(|a, b| a.span.end <= b.span.start),
        "{text}"
    );
    assert!(ga_ide::hints(&snapshot, all).iter().all(|hint| text.is_char_boundary(hint.offset)));
    assert!(
        ga_ide::folds(&snapshot)
            .iter()
            .all(|fold| fold.last <= snapshot.file().lines.line(all.end))
    );
    for table in ga_ide::knows_table(snapshot.file()) {
        assert!(table.rows.iter().all(|row| row.cells.len() == table.roles.len()));
    }
    for &offset in offsets {
        let hover = ga_ide::hover(&snapshot, offset, Markup::Markdown);
        assert!(hover.is_none_or(|hover| at_cursor(hover.span, offset)), "{offset} in {text}");
        assert!(
            ga_ide::completions(&snapshot, offset).is_none_or(|list| at_cursor(list.span, offset))
        );
        if let Some(signature) = ga_ide::signature(&snapshot, offset) {
            assert!(
                signature.parameters.iter().all(|(place, _)| place.end <= signature.label.len())
            );
        }
        if let Ok(edits) = ga_ide::rename(&snapshot, offset, "fresh") {
            let renamed = Source::parse(language, apply_edits(text, &edits));
            assert!(
                renamed.file().diagnostics.len() <= snapshot.file().diagnostics.len(),
                "{text}"
            );
        }
    }
}

const SAMPLES: [(Language, &str); 4] = [
    (Language::Ga, GAME),
    (Language::Ga, ORDER),
    (Language::Scribble, SHOP),
    (Language::Scribble, SESSION),
];

#[test]
fn after_every_word_and_sign() {
    for (language, text) in SAMPLES {
        for (end, _) in text
            .match_indices(|c: char| !c.is_alphanumeric())
            .filter(|(end, _)| !text[..*end].ends_with("  "))
        {
            try_everything(language, &text[..end], &[end]);
        }
    }
}

#[test]
fn after_random_damage() {
    let mut random = fastrand::Rng::with_seed(3);
    let pieces = [
        "",
        "{",
        "}",
        "(",
        ")",
        "<",
        "⟩",
        "[",
        ",",
        ":",
        ";",
        "->",
        "|",
        ".",
        " else ",
        "@'",
        "\"",
        "μ",
        "😀",
        "\r",
        "protocol ",
    ];
    for (language, sample) in SAMPLES.repeat(30) {
        let mut chars: Vec<_> = sample.chars().collect();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..chars.len() - 8);
            chars.splice(start..start + random.usize(..8), random.choice(pieces).unwrap().chars());
        }
        let text: String = chars.into_iter().collect();
        let offsets = random.choose_multiple(text.char_indices().map(|(offset, _)| offset), 8);
        try_everything(language, &text, &offsets);
    }
}
