//! Each slip gets one message, and the rest of the file is still read.

use std::fmt::Write;

use ga_model::{Code, Span, TextEdit};
use ga_smt::{Config, Session, Solver};
use ga_syntax::Source;

use crate::{additions, cases, errors, fixed, outline, parse, samples};

const SLIPS: &[&str] = &[
    "A -> B : { x | x > 0 }\nB -> A : { y }",
    "A -> B : hi\nB -> A : ho\nA -> B : hu",
    "A -> B : { x };\nB -> A : { y };",
    "A -> B : { x },\nB -> A : { y }",
    "A -> B { x | x > 0 }.\nB -> A : { y }",
    "A B : hi",
    "A -> B : { x x > 0 }.\nB -> A : { y | y > x }",
    "A -> B : { x > 0 }.\nB -> A : { y | y > x }",
    "A -> B : { x : x > 0 }",
    "A -> B : { x | x > 0 .\nB -> A : { y }",
    "A -> B : x | x > 0 }.\nB -> A : { y }",
    "A -> B : { x | (x + 1 > 0 }",
    "A -> B : { x | x + 1) > 0 }",
    "A -> B : { x | x > 0 and x < 9 or not x = 5 }",
    "A -> B : { x | not (x = 5) }",
    "A -> B : { x | x > 0, x < 9 }",
    "A -> B : { x | x > 0 & x =< 9 && x <> 3 }",
    "A -> B : { x | x > 0 x < 9 }",
    "A -> B : { x | x => 0 }",
    "A -> B : { x | x > .5 }",
    "A -> B : { x | x > 1. }",
    "A -> B : { x | x ≥ 0 ∧ }",
    "A -> B : { x | x > 0 }..\nB -> A : ok",
    "A -> B : { x | x > }.\nB -> A : { y | y > x }",
    "A -> B : { x | exists k x = 2 * k }",
    "A -> B : { x | x ^ 2 > 4 }.\nB -> A : { y | y > x }",
    "A -> B : { x | x > 0 } $.\nB -> A : ok",
    "A -> B : (\n  yes: end\n  no: end\n)",
    "A -> B : (\n  yes: A -> B : ok\n  { true } no: end\n)",
    "A -> B : (\n  yes end,\n  no: end\n)",
    "A -> B :\n  { true } yes: end,\n  no: end\n)",
    "A -> B : (\n  yes: end,\n  no: end\n",
    "A -> B : (\n  a: B -> A : (\n    a: end,\n    b: end,\n  b: end\n)",
    "A -> B : (a: B -> C : (a: B -> C : { x }, b: end, b: A -> B : { x })",
    "A -> B : {\n  yes: end,\n  no: end\n}",
    "protocol P(A B) {\n  A -> B : hi\n}",
    "protocol P(A, B) {\n  A -> B : hi\n",
    "protocl P { A -> B : hi }",
    "A -> B : hi\n}",
    "rec t<0{ n }.\nA -> B : hi.\nt<n + 1",
    "rec t(0){ n }.\nA -> B : hi.\nt(n + 1)",
    "μ t⟨0⟩{n}.\nA → B : hi.\nt⟨n",
    "t<0>{ n }.\nA -> B : hi.\nt<n>",
    "A -> B : { x }.\nsecret x form C.\nB -> A : ok",
    "A -> B : { x }.\nsecret x from C",
    "A\nB -> A : { y | y > x }",
    "A -> B : hi.\nA",
    "A -> B : hi.\nedn",
    "A ->\nB -> A : { y | y > x }",
    "A -> B\nB -> A : { y | y > x }",
    "A -> B :\nB -> A : { y | y > x }",
    "A -> B : { x: \nB -> A : { y | len(x) > y }",
    "rec t.\nA -> B : { x | x > \nt",
    "rec t<0>{ n }.\nA -> B : { x | x > \nt<x>",
    "A -> B : hi.\n# a note on this\nB -> A : ho",
    "A -> B : hi.\nthen something else\nB -> A : ho",
    "end -> B : hi",
    "A -> B : { s: string | s = \"abc }.\nB -> A : { y }",
    "A -> B : { s: string | s = \"abc\nB -> A : { y }",
    "A -> B : { s: string | s = \"a\\nb\" }",
    "A -> B : { s: string | s = “abc” }",
    "A -> B : { s: string | s = 'abc' }",
    "A -> B : hi. /* a note\n  that goes on\nB -> A : ho",
    "A –> B : { x | x – 1 > 0 }",
    "A -> B : { v’ | v’ > 0 }",
    "A -> B : { x | x \u{1} > 0 }",
    "A -> B : hi // \0",
    "\u{7F}ELF\u{2}\u{1}\u{1}\0\0\0 -> {",
];

#[test]
fn wording_and_quick_fixes() {
    let mut report = String::new();
    for text in SLIPS {
        let source = parse(text);
        let mut section = |mark: &str, text: &str| {
            let text = text.replace(|c: char| c.is_control() && c != '\n', "·");
            text.lines().for_each(|line| {
                writeln!(report, "{}", format!("{mark} {line}").trim_end()).unwrap()
            });
        };
        section("text ", text);
        section("error", &errors(&source).join("\n"));
        section("fixed", &fixed(&source, 0).unwrap_or_default());
        section("model", &outline(&source));
        report.push('\n');
    }
    insta::assert_snapshot!(report);
}

/// The spans of the words and symbols outside comments.
fn tokens(source: &Source) -> Vec<Span> {
    let (text, comments) = (source.text(), source.comments());
    let is_word = |c: char| (c.is_alphanumeric() && c != 'μ') || c == '_';
    let mut spans: Vec<Span> = Vec::new();
    for (offset, c) in text.char_indices().filter(|(_, c)| !c.is_whitespace()) {
        let span = Span::new(offset, offset + c.len_utf8());
        let joins = |last: &Span| {
            let word = is_word(c) && text[last.range()].ends_with(is_word);
            let both = &text[last.start..span.end];
            word && last.end == offset || ["->", "<=", ">=", "!=", "=>", "&&", "||"].contains(&both)
        };
        match spans.last_mut() {
            _ if comments.iter().any(|comment| comment.contains(span)) => {}
            Some(last) if joins(last) => last.end = span.end,
            _ => spans.push(span),
        }
    }
    spans
}

/// The lines and codes of the violations.
fn violations(source: &Source, session: &Session) -> Vec<(usize, Code)> {
    let codes = [Code::HistorySensitivity, Code::TemporalSatisfiability, Code::SecretDisclosed];
    let found = ga_check::verdicts(source.file(), session).diagnostics.into_iter();
    let found = found.filter(|error| codes.contains(&error.code));
    found.map(|error| (source.file().line(error.span), error.code)).collect()
}

/// Blanks out each span that `damage` lists in each sample. An error that this makes must bring no
/// new violation. A syntax error must be the only one, near the damage, and lose no other line.
/// Returns the number of syntax errors, and the damage that breaks these rules.
fn try_damage(
    samples: Vec<(String, String)>,
    damage: fn(&Source) -> Vec<Span>,
) -> (usize, Vec<String>) {
    let session = Solver::in_process(Config { workers: 1, ..Config::default() }).session();
    let mut failures = Vec::new();
    let mut slips = 0;
    for (name, text) in samples {
        let original = parse(&text);
        let known = violations(&original, &session);
        for span in damage(&original) {
            let damaged = original.edited(&[TextEdit::new(span, " ".repeat(span.range().len()))]);
            let (file, line) = (damaged.file(), original.file().line(span));
            let mut fail = |why: String| {
                let shown = damaged.text().lines().nth(line - 1).unwrap_or_default();
                failures.push(format!("{name}:{line} {}  {why}", shown.trim()));
            };
            if file.diagnostics.is_empty() {
                continue;
            }
            if let Some(new) = violations(&damaged, &session).iter().find(|v| !known.contains(v)) {
                fail(format!("{new:?}"));
            }
            if !file.diagnostics.iter().any(|error| error.code == Code::Syntax) {
                continue;
            }
            slips += 1;
            let starts = |source: &Source| -> Vec<usize> {
                let nodes = source.file().protocols.iter().flat_map(|protocol| &protocol.nodes);
                nodes
                    .filter(|node| file.line(node.span) != line)
                    .map(|node| node.span.start)
                    .collect()
            };
            let is_near = |span| file.line(span).abs_diff(line) <= 1;
            let kept = starts(&damaged);
            if !matches!(&file.diagnostics[..], [error] if is_near(error.span))
                || !starts(&original).iter().all(|start| kept.contains(start))
            {
                fail(format!("{:?}", errors(&damaged)));
            }
        }
    }
    (slips, failures)
}

fn check_damage(damage: fn(&Source) -> Vec<Span>) {
    let (slips, failures) =
        try_damage([cases(), samples("generated")[2..4].to_vec()].concat(), damage);
    assert!(slips > 1000);
    assert!(failures.is_empty(), "{} of {slips}:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn any_token_may_be_missing() {
    check_damage(tokens);
}

fn ends_of_lines(source: &Source) -> Vec<Span> {
    let text = source.text();
    let cuts = tokens(source).into_iter().flat_map(|token| [token.start + 1, token.end]);
    let cuts = cuts.filter(|&cut| text.is_char_boundary(cut));
    let mut spans: Vec<_> =
        cuts.map(|cut| Span::new(cut, cut + text[cut..].find('\n').unwrap())).collect();
    spans.dedup();
    spans
}

#[test]
fn any_line_may_be_half_typed() {
    check_damage(ends_of_lines);
}

/// A name that is missing from a payload is no longer passed on, so a role may truly not know it.
/// Nothing else may follow from damage to this sample.
#[test]
fn declarations_and_passed_values_may_be_damaged() {
    let mut chosen = additions();
    chosen.retain(|(name, _)| name == "food.ga");
    for damage in [tokens, ends_of_lines] {
        let (slips, mut failures) = try_damage(chosen.clone(), damage);
        failures.retain(|failure| !failure.ends_with("HistorySensitivity)"));
        assert!(slips > 100);
        assert_eq!(failures, [""; 0]);
    }
}

#[test]
fn a_half_typed_step_keeps_its_names_and_reaches_the_cursor() {
    let text = "A -> B : { price }.\nB -> C : { total | total > price && \nC -> A : ok";
    let source = parse(text);
    let file = source.file();
    let cursor = text.find("&& ").unwrap() + 3;
    assert_eq!(file.protocols[0].nodes[1].span.end, cursor);
    let on_line = file.occurrences.iter().filter(|occurrence| file.line(occurrence.span) == 2);
    let names: Vec<_> = on_line.map(|occurrence| &text[occurrence.span.range()]).collect();
    assert_eq!(names, ["B", "C", "total", "total", "price"]);
}

#[test]
fn habits_from_other_notations_are_named_and_undone() {
    let arrow = "arrows point right, from the sender to the receiver";
    for (text, message, right) in [
        (
            "rec L. A -> B : m. continue L",
            "`.ga` has no `continue`: write just `L`",
            "rec L. A -> B : m. L",
        ),
        (
            "rec L<0>{ n }. A -> B : (a: continue L<n>, b: end)",
            "`.ga` has no `continue`: write just `L`",
            "rec L<0>{ n }. A -> B : (a: L<n>, b: end)",
        ),
        (
            "protocol P(role A, B) { A -> B : { x, role y } }",
            "`.ga` has no `role`: write just `A`",
            "protocol P(A, B) { A -> B : { x, role y } }",
        ),
        (
            "protocol P(A, role B) { A -> B : m }",
            "`.ga` has no `role`: write just `B`",
            "protocol P(A, B) { A -> B : m }",
        ),
        ("A <- B : { x }", arrow, "B -> A : { x }"),
        ("A → B : m.\nA ← B : (a: end)", arrow, "A → B : m.\nB → A : (a: end)"),
        ("A -> B : { x | x =< 5 }", "expected `<=`, found `=<`", "A -> B : { x | x <= 5 }"),
    ] {
        let source = parse(text);
        let found: Vec<_> = source.file().diagnostics.iter().map(|own| &own.message).collect();
        assert_eq!(found, [message], "{text}");
        assert_eq!(fixed(&source, 0).unwrap(), right);
    }
}

#[test]
fn scribble_gets_one_message() {
    let starts = [
        "global ",
        "",
        "module a.B;\n",
        "(* c *) aux ",
        "(*# RefinementTypes #*)",
        "type <a> \"b\" as c;",
    ];
    for start in starts {
        let found =
            errors(&parse(&format!("{start}protocol P(role A, role B) {{\nM() from A to B;\n}}")));
        assert!(matches!(&found[..], [only] if only.contains("looks like Scribble")), "{found:?}");
    }
    assert_eq!(errors(&parse("global -> module : { x }")), [""; 0]);
}
