//! A file that the first release reads without an error keeps its meaning: the words that came
//! later stay names, and a dot between two names still ends a step or a list of variables.

use ga_model::{Span, TextEdit};

use crate::{outline, parse, samples};

const WORDS: [&str; 10] =
    ["const", "let", "type", "enum", "record", "else", "service", "min", "max", "abs"];

/// Each file means what it does with these words respelt, when none of them can be a keyword.
#[test]
fn the_later_words_are_names_of_every_kind() {
    for (name, text) in samples("released") {
        let source = parse(&text);
        assert!(source.file().diagnostics.iter().all(|found| !found.is_error()), "{name}");
        let respelt = |text: &str| {
            let words = text.split_inclusive(|c: char| !c.is_alphanumeric());
            let respell = |word: &str| match WORDS
                .contains(&word.trim_end_matches(|c: char| !c.is_alphanumeric()))
            {
                true => format!("q{word}"),
                false => word.to_string(),
            };
            words.map(respell).collect::<String>()
        };
        let plain = parse(&respelt(&text).replace('.', ". "));
        assert_eq!(respelt(&outline(&source)), outline(&plain), "{name}");
        assert_eq!(outline(&parse(&source.format().unwrap())), outline(&source), "{name}");

        // After a slip, the text is read from the parse table, which must agree.
        let slipped = source.edited(&[TextEdit::insert(0, "$")]);
        assert_eq!(slipped.file().diagnostics.iter().filter(|found| found.is_error()).count(), 1);
        let mended = slipped.edited(&[TextEdit::new(Span::new(0, 1), "")]);
        assert_eq!(format!("{:?}", mended.file()), format!("{:?}", source.file()), "{name}");
    }
}
