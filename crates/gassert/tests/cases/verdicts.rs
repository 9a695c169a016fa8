//! `//~ CODE [VARIABLE]` marks each line that must get a diagnostic, and no other may get one.

use ga_model::Diagnostic;

use crate::support::{cases, check, files, parse};

pub(crate) fn compare(text: &str, counts: fn(&Diagnostic) -> bool) {
    compare_found(text, check(text), counts);
}

fn compare_found(text: &str, found: Vec<Diagnostic>, counts: fn(&Diagnostic) -> bool) {
    let markers = text.lines().enumerate().flat_map(|(index, line)| {
        line.split("//~").skip(1).map(move |marker| (index + 1, marker.trim().to_string()))
    });
    let source = parse(text);
    let found = found.into_iter().filter(counts).map(|diagnostic| {
        let variable =
            diagnostic.variable.filter(|_| diagnostic.code.name().starts_with("history"));
        let marker = format!("{} {}", diagnostic.code.name(), variable.unwrap_or_default());
        (source.file().line(diagnostic.span), marker.trim().to_string())
    });
    assert_eq!(found.collect::<Vec<_>>(), markers.collect::<Vec<_>>(), "{text}");
}

pub(crate) fn marked(text: &str) {
    compare(text, |_| true);
}

/// The underlined text and the counterexample of the only diagnostic.
fn conflict(text: &str) -> (String, String) {
    let [diagnostic] = &check(text)[..] else { panic!("{:#?}", check(text)) };
    let values: Vec<_> =
        diagnostic.counterexample.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    (text[diagnostic.span.range()].into(), values.join(", "))
}

#[test]
fn the_additions_get_exactly_their_marks() {
    for (_, text) in files("tests/additions") {
        marked(&text);
    }
}

#[test]
fn every_case_gets_its_errors() {
    let counts = |d: &Diagnostic| d.is_error() || d.code.name() == "undecided";
    for (name, text) in cases() {
        compare_found(&text, crate::support::written::check(&text), counts);
        // Each of the other errors has a real run.
        match name.as_str() {
            "weak-invariant.ga" => assert_eq!(check(&text), []),
            _ => compare(&text, counts),
        }
    }
}

#[test]
fn conflicts_are_minimal_and_counterexamples_small() {
    for (text, part, values) in [
        (
            "p -> q : { x | x < 10 }. p -> q : { y | y > 8 }. q -> p : { z | x > z && z > 6 && y != z }",
            "x > z && z > 6",
            "x = 0",
        ),
        (
            "A -> B : { a | a > 1000 }. B -> A : { b | b != 7 && a < b < 5000 }",
            "a < b < 5000",
            "a = 4999",
        ),
        (
            "A -> B : { a | a < -3 }. B -> A : { b | (b = 1 || b = 2) && (b < a) }",
            "(b = 1 || b = 2) && (b < a)",
            "a = -4",
        ),
        ("A -> B : { a }. B -> A : { b | a < b < a }", "a < b < a", ""),
        (
            "A -> B : { r: real | 0 < r < 1 }. B -> A : { s: real | r < s < 0.25 }",
            "r < s < 0.25",
            "r = 0.3",
        ),
        (
            "A -> B : { p: bool, n }. B -> A : { q: bool | q && (q => p) }",
            "q && (q => p)",
            "p = false",
        ),
        (
            "A -> B : { s: string }. B -> A : { t: string | t = s && t != \"a\\\"é\" }",
            "t = s && t != \"a\\\"é\"",
            "s = \"a\\\"é\"",
        ),
        (
            "A -> B : { s: string | len(s) > 1 }. B -> A : { n | 5 < n < len(s) }",
            "5 < n < len(s)",
            "s = \"aa\"",
        ),
        ("A -> B : { x }. rec t<1, x>{ a, b | a > 0 && b > a }. A -> B : go", "1, x", "x = 0"),
    ] {
        assert_eq!(conflict(text), (part.into(), values.into()), "{text}");
    }
}

#[test]
fn every_node_is_judged_unless_the_facts_contradict() {
    marked(
        "A -> B : { a }.
         B -> A : { b | 0 < b < a }.  //~ temporal-satisfiability
         A -> B : { c | 0 < c < a }.
         A -> B : { d | 5 < d < a }.  //~ temporal-satisfiability
         A -> B : { e | e != e }.  //~ temporal-satisfiability
         A -> B : { f }.
         B -> A : { g | 0 < g < f }",
    );
}

#[test]
fn there_is_one_empty_string_and_many_of_other_lengths() {
    marked(
        "A -> B : { s: string }.
         B -> A : { t: string | len(t) = 1 && t != s && t != \"a\" }.
         B -> A : { u: string | len(u) = len(s) && u != s }  //~ temporal-satisfiability",
    );
}

#[test]
fn integers_and_reals_mix() {
    marked(
        "A -> B : { p: real }.
         B -> A : { above | above >= p }.
         B -> A : { floor | floor <= p < floor + 1 }.
         B -> A : { cents | cents = p * 100 }  //~ temporal-satisfiability",
    );
}

#[test]
fn an_error_causes_no_false_violation_and_hides_no_other() {
    marked(
        "A -> B : { a | a > limit }.  //~ unknown-name
         B -> A : { b | 0 < b < a }.
         A -> B : { c }.
         B -> A : { d | 0 < d < c }  //~ temporal-satisfiability",
    );
}

#[test]
fn non_linear_predicates_are_judged_where_the_solver_can() {
    marked(
        "A -> B : { w, h | w > 0 && h > 0 }.
         B -> A : { area | area = w * h && area > 0 }.
         A -> B : { r: real | r * r = 2 }.
         B -> A : { half | 0 < half < area }  //~ temporal-satisfiability",
    );
}

#[test]
fn neither_layout_nor_names_cost_a_question() {
    let solver = ga_smt::Solver::new(crate::support::GASSERT.into(), ga_smt::Config::default());
    let text = crate::support::read("tests/cases/paper/methodology.ga");
    let questions = |text: &str| {
        ga_check::check(parse(text).file(), &solver.session());
        solver.stats().questions
    };
    let first = questions(&text);
    assert_eq!(
        questions(&text.replace("v1", "price").replace("Bob", "Zed").replace(" | ", " /**/ |")),
        first
    );
    assert!(questions(&text.replace("v3 - 2", "v3 - 5")) > first);
}
