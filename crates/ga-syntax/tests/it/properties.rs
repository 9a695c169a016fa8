//! Seeded properties of parsing, formatting and printing.

use fastrand::Rng;
use ga_model::{Code, Span, TextEdit, apply_edits};
use ga_syntax::Source;

use crate::{additions, cases, errors, outline, parse, samples};

const PIECES: &[&str] = &[
    "",
    "",
    " ",
    "\n",
    "\r\n",
    "\r",
    ".",
    ",",
    ":",
    "|",
    "{",
    "}",
    "(",
    ")",
    "<",
    ">",
    "->",
    "-",
    "=",
    "&&",
    "\"",
    "/*",
    "*/",
    "//",
    "///",
    "x",
    "v1",
    "7",
    "1.5",
    "end",
    "rec",
    "secret",
    "from",
    "exists",
    "true",
    "let ",
    "else ",
    "type ",
    "if ",
    "a.b",
    "[",
    "?",
    "μ",
    "⟩",
    "≥",
    "😀",
    "e\u{301}",
    "'",
    ";",
    "“",
    "A -> B : { w | w > 0 }.\n",
];

fn texts() -> Vec<String> {
    [cases(), samples("generated")[..8].to_vec(), additions()[..4].to_vec()]
        .concat()
        .into_iter()
        .map(|(_, text)| text)
        .collect()
}

/// One or two edits, in order.
fn random_edits(rng: &mut Rng, text: &str) -> Vec<TextEdit> {
    let places: Vec<_> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect();
    let (mut edits, mut next) = (Vec::new(), 0);
    for _ in 0..rng.usize(1..3) {
        let start = rng.usize(next..places.len());
        next = (start + rng.usize(0..4)).min(places.len() - 1);
        edits.push(TextEdit::new(
            Span::new(places[start], places[next]),
            *rng.choice(PIECES).unwrap(),
        ));
    }
    edits
}

#[test]
fn parsing_after_edits_equals_parsing_afresh() {
    let mut rng = Rng::with_seed(1);
    let (mut valid, mut invalid) = (0, 0);
    for text in texts() {
        let mut source = parse(&text);
        for round in 0..24 {
            let edits = match round % 4 {
                3 => vec![TextEdit::new(Span::new(0, source.text().len()), &text)],
                _ => random_edits(&mut rng, source.text()),
            };
            source = source.edited(&edits);
            let fresh = parse(source.text());
            assert_eq!(format!("{:?}", source.file()), format!("{:?}", fresh.file()));
            assert_eq!((source.comments(), source.blocks()), (fresh.comments(), fresh.blocks()));
            assert!(!errors(&source).concat().contains("cannot be read"), "{}", source.text());
            *if source.format().is_some() { &mut valid } else { &mut invalid } += 1;
        }
    }
    assert!(valid > 200 && invalid > 200, "{valid} {invalid}");
}

/// Whatever the text, there is a model, and each place in a message or a fix is in the text.
#[test]
fn any_row_of_words_is_read() {
    let words = "A B x r r.n E.a R 1 000 5s 1e3 \"s\" -> -> : : . . , , { } ( ) [ ] < > | = ? * % @ \
        let const type enum record else service rec end secret from protocol exists min len \
        if then in par import within after when do List where";
    let words: Vec<_> = words.split(' ').collect();
    let starts = [
        "",
        "A -> B : ",
        "A -> B : { x",
        "A -> B : { x | x",
        "A -> (",
        "type T = ",
        "protocol P(A",
    ];
    let mut rng = Rng::with_seed(4);
    for _ in 0..std::env::var("GASSERT_CASES").map_or(600, |rounds| rounds.parse().unwrap()) {
        let mut text = rng
            .choice(["", "enum E { a }. record R { n }. A -> B : { r: R }.\n"])
            .unwrap()
            .to_string();
        text += rng.choice(starts).unwrap();
        for _ in 0..rng.usize(1..9) {
            text += rng.choice(["", " ", " ", " ", "\n"]).unwrap();
            text += rng.choice(&words).unwrap();
        }
        let source = std::panic::catch_unwind(|| parse(&text)).unwrap_or_else(|_| panic!("{text}"));
        assert!(!errors(&source).concat().contains("cannot be read"), "{text}");
        for diagnostic in &source.file().diagnostics {
            assert!(text.get(diagnostic.span.range()).is_some(), "{text}");
            for suggestion in &diagnostic.suggestions {
                assert_ne!(apply_edits(&text, &suggestion.edits), text);
            }
        }
    }
}

/// The text with other white space and more comments between its tokens.
fn scrambled(rng: &mut Rng, source: &Source) -> String {
    let gaps = [
        " ",
        " ",
        " ",
        " ",
        "  ",
        "\t",
        "\n",
        "\n\n\n",
        " /* a */ ",
        "/* b\n */",
        " // c\n",
        "\n// d\n",
    ];
    let comments = source.comments();
    let mut text = String::new();
    for (offset, c) in source.text().char_indices() {
        let is_code = !comments.iter().any(|comment| comment.touches(offset));
        if is_code && !text.ends_with('/') && matches!(c, ' ' | ',' | '(' | ')' | '{' | '}' | ':') {
            text += rng.choice(gaps).unwrap();
        }
        text.push(c);
    }
    text
}

#[test]
fn formatting_is_idempotent_and_keeps_meaning_and_comments() {
    let comments = |source: &Source| -> Vec<String> {
        source.comments().iter().map(|span| source.text()[span.range()].trim_end().into()).collect()
    };
    let mut rng = Rng::with_seed(2);
    for text in texts() {
        let original = parse(&text);
        for line_end in ["\n", "\n", "\r\n", "\r"] {
            let messy = parse(&scrambled(&mut rng, &original).replace('\n', line_end));
            let formatted = parse(&messy.format().unwrap());
            assert_eq!(formatted.format().unwrap(), formatted.text(), "{}", messy.text());
            assert_eq!(outline(&formatted), outline(&original));
            assert_eq!(comments(&formatted), comments(&messy));
            assert!(!formatted.text().replace(line_end, "").contains(['\n', '\r']));
        }
    }
}

fn term(rng: &mut Rng, depth: u32) -> String {
    match if depth == 0 { 0 } else { rng.u8(0..7) } {
        0 | 1 => rng
            .choice(["a", "b", "r", "0", "12", "1.5", "len(s)", "len(\"\\\"é\")"])
            .unwrap()
            .into(),
        2 => format!("-({})", term(rng, depth - 1)),
        5 => format!("max({}, abs({}))", term(rng, depth - 1), term(rng, depth - 1)),
        6 => format!("(p ? {} : {})", term(rng, depth - 1), term(rng, depth - 1)),
        _ => {
            let op = rng.choice(["+", "-", "−", "*", "×", "/", "%"]).unwrap();
            format!("({}) {op} ({})", term(rng, depth - 1), term(rng, depth - 1))
        }
    }
}

fn predicate(rng: &mut Rng, depth: u32) -> String {
    let comparison = |rng: &mut Rng| rng.choice(["=", "==", "!=", "<", "<=", "≥", ">"]).unwrap();
    match if depth == 0 { rng.u8(0..3) } else { rng.u8(0..8) } {
        0 => rng.choice(["p", "true", "false", "s = \"\\\\\""]).unwrap().into(),
        1 => format!("{} {} {}", term(rng, 2), comparison(rng), term(rng, 2)),
        2 => format!("a {} {} {} b", comparison(rng), term(rng, 1), comparison(rng)),
        3 => format!("!({})", predicate(rng, depth - 1)),
        _ => {
            let op = rng.choice(["&&", "∧", "||", "=>", "<=>", "=", "!="]).unwrap();
            format!("({}) {op} ({})", predicate(rng, depth - 1), predicate(rng, depth - 1))
        }
    }
}

/// Printing may regroup `&&` and sums, so the two are compared by their values.
#[test]
fn a_printed_predicate_parses_back_to_the_same() {
    use ga_model::{IBig, RBig, Type, Value, Var};
    let read = |predicate: &str| {
        parse(&format!("A -> B : {{ a, b, r: real, p: bool, s: string | {predicate} }}"))
    };
    let mut rng = Rng::with_seed(3);
    let mut compared = 0;
    for _ in 0..1500 {
        let written = predicate(&mut rng, 3);
        let source = read(&written);
        // `%` may have met a real.
        if source.file().diagnostics.iter().any(|error| error.code == Code::TypeMismatch) {
            continue;
        }
        let protocol = &source.file().protocols[0];
        let printed = protocol.print(&protocol.nodes[0].predicate);
        let again = read(&printed);
        assert_eq!(errors(&again), [""; 0], "{printed}");
        let [first, second] = [&source, &again].map(|s| &s.file().protocols[0].nodes[0].predicate);
        for _ in 0..8 {
            let numbers: [i8; 5] = std::array::from_fn(|_| rng.i8(-4..5));
            let value = |var: Var| {
                let n = numbers[var.index as usize];
                Some(match var.ty {
                    Type::Int => Value::Int(n.into()),
                    Type::Real => Value::Real(RBig::from(IBig::from(n)) / RBig::from(2)),
                    Type::Bool => Value::Bool(n > 0),
                    _ => Value::Str("\\".repeat(n.unsigned_abs().into()).into()),
                })
            };
            assert_eq!(
                second.holds(&value),
                Some(first.holds(&value).unwrap()),
                "{written}\n{printed}"
            );
        }
        compared += 1;
    }
    assert!(compared > 1000);
}
