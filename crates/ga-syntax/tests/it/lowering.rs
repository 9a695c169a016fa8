//! What a text means: steps, predicates, names and types.

use ga_model::{Span, SymbolKind};
use ga_syntax::{Language, check_name};

use crate::{cases, errors, fixed, outline, parse, samples};

#[track_caller]
fn check(text: &str, expected: &str) {
    let source = parse(text);
    assert_eq!(errors(&source), [""; 0]);
    assert_eq!(outline(&source).trim_end(), expected);
}

#[track_caller]
fn check_error(text: &str, expected: &str, fix: Option<&str>) {
    let source = parse(text);
    assert_eq!(errors(&source), [expected]);
    assert_eq!(fixed(&source, 0).as_deref(), fix);
}

#[test]
fn every_sample_reads_without_an_error() {
    for (name, text) in [cases(), samples("generated")].concat() {
        let source = parse(&text);
        assert_eq!(errors(&source), [""; 0], "{name}");
        assert!(!source.file().protocols[0].nodes.is_empty(), "{name}");
    }
}

#[test]
fn steps() {
    check("", "");
    check(
        "A -> B : hi. rec t<1, 0.5>{ n m | n > m }. secret n from C. B -> A : ({ n > 0 } more: t<n, 1>, stop:,).",
        "A -> B hi\nrec t<1, 0.5> n:int m:real | n > m\nsecret n\nchoice at B\n  \
         B -> A more | n > 0\n  call 1<n, 1>\n  B -> A stop",
    );
    check("μt⟨1⟩{v|v≥0}.A→B:{}.t⟨v−1⟩", "rec t<1> v:int | v ≥ 0\nA -> B\ncall 0<v − 1>");
    check("protocol P { A -> B : x } protocol Q(A, B) { B -> A : y }", "A -> B x\nB -> A y");
}

#[test]
fn precedence() {
    for (written, meant) in [
        ("!a = b", "!(a = b)"),
        ("p => q => p", "p => (q => p)"),
        ("p <=> q => p || q && !p", "p <=> (q => (p || (q && (!p))))"),
        ("p && exists k. k > a && q || p", "p && (exists k. ((k > a && q) || p))"),
        ("!forall k. p => q <=> p", "!(forall k. ((p => q) <=> p))"),
        ("p => exists k. q <=> p", "p => (exists k. (q <=> p))"),
        ("a < b <= 3", "a < b && b <= 3"),
        ("a - b * 2 % 3 == -a", "a - ((b * 2) % 3) = (-a)"),
        ("a<-1", "a < (-1)"),
        ("¬p ∧ q ∨ a ≠ b × 2 ⊃ ∃k. k ≤ a ⇔ p", "!p && q || a != b * 2 => exists k. k <= a <=> p"),
    ] {
        let [written, meant] = [written, meant].map(|predicate| {
            let source = parse(&format!("A -> B : {{ a, b, p: bool, q: bool | {predicate} }}"));
            assert_eq!(errors(&source), [""; 0], "{predicate}");
            source.file().protocols[0].nodes[0].predicate.clone()
        });
        assert_eq!(written, meant);
    }
}

#[test]
fn an_integer_widens_after_its_own_arithmetic() {
    let source =
        parse("A -> B : { | 1 / 2 + 0.25 = 0.25 && 1.0 / 2 = 0.5 && len(\"e\u{301}\\\"\") = 2 }");
    assert_eq!(source.file().protocols[0].nodes[0].predicate.holds(&|_| None), Some(true));
}

#[test]
fn keywords_are_contextual() {
    check(
        "from -> true : end { secret, from, len, rec, end, and | len + rec = end * and }. \
         secret from from from. true -> from : (end: end, rec: secret secret from exists.)",
        "from -> true end secret:int from:int len:int rec:int end:int and:int \
         | len + rec = end * and\nsecret from\nchoice at true\n  true -> from end\n  \
         true -> from rec\n  secret secret",
    );
    check(
        "record -> ending : { truer, existsx | truer > existsx }",
        "record -> ending truer:int existsx:int | truer > existsx",
    );
    let glued = "1:25 syntax: expected `from` after `x`";
    assert_eq!(errors(&parse("A -> B : { x }. secret x fromB.")), [glued]);
    let role = "1:6 syntax: `end` is a keyword, and cannot be the name of a role";
    check_error("A -> end : hi", role, None);
    let variable = "1:12 syntax: `true` is a keyword, and cannot be the name of a variable";
    check_error("A -> B : { true }", variable, Some("A -> B : { | true }"));
}

#[test]
fn files_as_people_save_them() {
    let clean = "// é\nÉa -> B : { é, v' | é > v' }.\nB -> Éa : ok\n";
    for text in [
        format!("\u{FEFF}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(' ', "\t"),
        clean.replace(' ', "\u{A0}"),
        clean.replacen('é', "e\u{301}", 2).replacen('É', "E\u{301}", 1),
    ] {
        check(&text, "Éa -> B é:int v':int | é > v'\nB -> Éa ok");
    }
}

#[test]
fn unknown_names_get_a_suggestion() {
    check_error(
        "A -> B : { price | prcie > 0 }",
        "1:20 unknown-name: there is no variable `prcie` here; did you mean `price`?",
        Some("A -> B : { price | price > 0 }"),
    );
    check_error(
        "rec Round. A -> B : go. round",
        "1:25 unknown-name: there is no loop `round` around this call; did you mean `Round`?",
        Some("rec Round. A -> B : go. Round"),
    );
    check_error(
        "A -> B : { s: str | len(s) > 0 }",
        "1:15 unknown-name: there is no type `str`; did you mean `string`?",
        Some("A -> B : { s: string | len(s) > 0 }"),
    );
    check_error(
        "protocol P(Ann, Bob) { Ann -> Bo : hi }",
        "1:31 unknown-name: Bo is not among the roles of this protocol; did you mean `Bob`?",
        Some("protocol P(Ann, Bob) { Ann -> Bob : hi }"),
    );
    check_error(
        "protocol P(Ann) { Ann -> Cy : hi }",
        "1:26 unknown-name: Cy is not among the roles of this protocol",
        Some("protocol P(Ann, Cy) { Ann -> Cy : hi }"),
    );
}

#[test]
fn scopes() {
    let text = "A -> B : (l: A -> B : { x | exists x. x > 0 }, r: A -> B : { x })";
    assert_eq!(errors(&parse(text)), [""; 0]);
    for (text, error) in [
        ("A -> B : { x, x }", "1:15 duplicate-name: there is already a variable `x`"),
        ("A -> B : (l:, l:)", "1:15 duplicate-name: this choice already has an arm `l`"),
        ("rec t. rec t.", "1:12 duplicate-name: there is already a loop `t`"),
        ("protocol P(A, A) {}", "1:15 duplicate-name: there is already a role `A`"),
        ("protocol P {} protocol P {}", "1:24 duplicate-name: there is already a protocol `P`"),
        (
            "A -> B : (l: A -> B : { x }, { x > 0 } r:)",
            "1:32 unknown-name: there is no variable `x` here",
        ),
        ("rec t<n>{ n }.", "1:7 unknown-name: there is no variable `n` here"),
        ("A -> A : hi", "1:1 self-message: A cannot send to itself"),
        ("rec t. rec u. t", "1:15 unguarded-call: `t` starts again before anything is sent"),
        (
            "rec t<1>{ n }. A -> B : m. t",
            "1:28 arity-mismatch: `t` has 1 parameter, but is given 0 values",
        ),
        (
            "rec t<1, 2>{ n }. A -> B : m. t<n, n>",
            "1:7 arity-mismatch: `t` has 1 parameter, but is given 2 values",
        ),
        (
            "A -> B : (l: end). A -> B : m",
            "1:20 syntax: no arm of the choice above goes on to this step",
        ),
    ] {
        check_error(text, error, None);
    }
    check_error("end. A -> B : m", "1:6 syntax: nothing can follow `end`", Some("A -> B : m"));
}

#[test]
fn type_errors() {
    for (payload, error, fix) in [
        (
            "ok | ok && true",
            "1:17 type-mismatch: expected a bool, but `ok` is an int",
            Some("ok: bool | ok && true"),
        ),
        (
            "s | \"a\" = s",
            "1:22 type-mismatch: expected a string, but `s` is an int",
            Some("s: string | \"a\" = s"),
        ),
        ("r: real | r % 2 = 0", "1:22 type-mismatch: expected an int, but `r` is a real", None),
        (
            "s: string | s < \"b\"",
            "1:24 type-mismatch: expected a number, but `s` is a string",
            None,
        ),
        ("x | x + 1", "1:16 type-mismatch: expected a bool, but `x + 1` is an int", None),
    ] {
        let message = |payload| format!("A -> B : {{ {payload} }}");
        check_error(&message(payload), error, fix.map(message).as_deref());
    }
    check_error(
        "rec t<0>{ n }. A -> B : m. t<0.5>",
        "1:30 type-mismatch: expected an int for `n`, but `0.5` is a real",
        Some("rec t<0>{ n: real }. A -> B : m. t<0.5>"),
    );
}

#[test]
fn an_error_breaks_only_its_conjunct() {
    let source = parse("A -> B : { x | x > 0 && (x < zz || x = 1) }");
    assert_eq!(outline(&source), "A -> B x:int | x > 0 && …\n");
}

#[test]
fn occurrences_lead_to_their_definitions() {
    let text = "rec t<0>{ n }. A -> B : go { x | exists x. x > n }. B -> A : {}. t<x>";
    let source = parse(text);
    let show = |span: Span| format!("{}{}", &text[span.range()], span.start);
    let uses = source.file().occurrences.iter().filter(|o| o.span != o.definition);
    let uses: Vec<_> = uses.map(|o| format!("{:?} {}", o.kind, show(o.definition))).collect();
    assert_eq!(
        uses,
        ["Variable x40", "Parameter n10", "Role B20", "Role A15", "Loop t4", "Variable x29"]
    );
}

#[test]
fn doc_comments_belong_to_the_step_below() {
    let source =
        parse("/// One.\r\n///   Two.\r\nA -> B : ( // no\r\n  /// Arm.\r\n  l: A -> B : m)");
    let docs: Vec<_> = source.file().protocols[0].nodes.iter().map(|n| n.doc.as_deref()).collect();
    assert_eq!(docs, [Some("One.\n  Two."), Some("Arm."), None]);
}

#[test]
fn comments_selections_and_blocks() {
    let text = "A -> B : ( /* c */\n  { 1 + 23 > 0 } l:\n    end\n) // d";
    let source = parse(text);
    let show = |spans: Vec<Span>| spans.iter().map(|span| &text[span.range()]).collect::<Vec<_>>();
    assert_eq!(show(source.comments()), ["/* c */", "// d"]);
    let around = show(source.enclosing(text.find('3').unwrap()));
    assert_eq!(around[..4], ["23", "1 + 23", "1 + 23 > 0", "{ 1 + 23 > 0 }"]);
    assert_eq!(show(source.blocks()), [&text[..text.len() - 5], "{ 1 + 23 > 0 } l:\n    end"]);
}

#[test]
fn names_for_a_rename() {
    let why = |kind, name| check_name(Language::Ga, kind, name).err();
    assert_eq!(why(SymbolKind::Variable, "é_1''"), None);
    assert_eq!(why(SymbolKind::Label, "end"), None);
    assert_eq!(why(SymbolKind::Role, "μx").unwrap(), "a name cannot start with `μ`");
    assert_eq!(why(SymbolKind::Role, "a-b").unwrap(), "a name cannot contain `-`");
    assert_eq!(
        why(SymbolKind::Loop, "end").unwrap(),
        "`end` is a keyword, and cannot be the name of a loop"
    );
}
