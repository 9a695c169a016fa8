//! What is proved of loops, and the hints that say so.

use std::path::Path;

use ga_check::Report;
use ga_model::{Code, Diagnostic, Expr, Invariant};
use ga_smt::{Config, Solver};
use ga_syntax::Source;

use super::{entries, everyday, source};
use crate::{
    support::{GASSERT, check, parse, read, session, written},
    verdicts::compare,
};

fn counts(diagnostic: &Diagnostic) -> bool {
    !matches!(diagnostic.code, Code::NotProjectable | Code::NeverTold)
}

fn report(source: &Source) -> Report {
    ga_check::check(source.file(), &session())
}

/// The hints of a protocol with no error. Once they are written in, the paper's judgement agrees.
fn hints(source: &Source) -> String {
    let report = report(source);
    let faults = report.diagnostics.iter().filter(|d| d.is_error() || d.code == Code::Undecided);
    assert_eq!(faults.count(), 0, "{}", source.text());
    let changes: Vec<_> = report.invariants.iter().flat_map(|hint| hint.changes()).collect();
    let edited = source.edited(&source.edits(0, &changes).unwrap());
    let codes = |report: &Report| {
        report.diagnostics.iter().filter(|d| counts(d)).map(|d| d.code).collect::<Vec<_>>()
    };
    let by_paper = ga_check::check(edited.file(), &written::session());
    assert_eq!(codes(&by_paper), codes(&report), "{}", edited.text());
    let hint = |hint: &Invariant| {
        // None of its parts can be left out.
        let parts = hint.predicate.conjuncts();
        for left_out in &parts {
            let rest = Expr::and(parts.iter().filter(|part| *part != left_out).cloned());
            let fewer = report.invariants.iter().flat_map(|other| match other == hint {
                true => Invariant { predicate: rest.clone(), ..hint.clone() }.changes(),
                false => other.changes(),
            });
            let edited = source.edited(&source.edits(0, &fewer.collect::<Vec<_>>()).unwrap());
            let by_paper = ga_check::verdicts(edited.file(), &written::session());
            assert_ne!(codes(&by_paper), codes(&report), "{}", hint.text);
        }
        format!("{}: {}", source.file().protocols[0].loop_name(hint.node), hint.text)
    };
    report.invariants.iter().map(hint).collect::<Vec<_>>().join("; ")
}

fn without_invariants(text: &str) -> String {
    let line = |line: &str| match line.split_once(" | ") {
        Some((head, _)) if line.trim_start().starts_with("rec ") => format!("{head} }}.\n"),
        _ => format!("{line}\n"),
    };
    text.lines().map(line).collect()
}

#[test]
fn everyday_protocols_need_no_written_invariant() {
    let mut needed = 0;
    for path in everyday("correct.ga") {
        assert_eq!(hints(&source(&path)).is_empty(), !path.contains("backoff"), "{path}");
        let hints = hints(&parse(&without_invariants(&read(&path))));
        needed += usize::from(!hints.is_empty());
    }
    assert_eq!(needed, 7);
}

#[test]
fn harder_loops_get_their_marks_and_need_no_written_invariant() {
    for path in entries("tests/loops")
        .iter()
        .filter(|path| !path.contains("unknown") && !path.ends_with(".md"))
    {
        let text = read(path);
        if text.contains("//~") {
            compare(&text, counts);
        }
        if !path.contains("broken") {
            assert_ne!(hints(&source(path)), "", "{path}");
        }
    }
}

#[test]
fn a_hint_reads_as_a_person_would_write_it() {
    for (path, hint) in [
        ("runs/bounded-by-a-guard.ga", "Admit: 0 <= inside <= room"),
        ("runs/counter-from-zero.ga", "Try: attempt >= 0 && delay >= 100"),
        ("runs/state-variable-without-loop.scr", "Once: n = 3"),
        ("loops/bucket.ga", "Serve: 0 <= tokens <= BURST"),
        ("loops/door.ga", "Use: state = locked => inside = 0"),
        ("loops/loyalty.ga", "Visit: visits <= points <= 5 * visits"),
    ] {
        assert_eq!(hints(&source(&format!("tests/{path}"))), hint);
    }
    assert!(hints(&source("tests/runs/doubling-delay.ga")).contains("attempt < 3 => delay <= "));
}

#[test]
fn the_guessing_games_of_the_corpus_are_proved() {
    let Some(corpus) = std::env::var_os("GASSERT_CORPUS") else { return };
    for name in ["higher-lower", "higher-lower-ultimate", "higher-lower-winning"] {
        let text = std::fs::read_to_string(Path::new(&corpus).join(format!("sprout/{name}.ga")));
        assert!(hints(&parse(&text.unwrap())).starts_with("L: rt >"), "{name}");
    }
}

#[test]
fn where_the_search_gives_up_the_error_stays_and_says_so() {
    let source = source("tests/loops/squares-unknown.ga");
    let report =
        ga_check::check(source.file(), &Solver::new(GASSERT.into(), Config::default()).session());
    let error = report.diagnostics.iter().find(|d| d.is_error()).unwrap();
    assert!(error.run.is_none() && report.is_unconfirmed(&error.sites[0]));
    assert!(error.notes[0].starts_with("no run was found"), "{error:?}");
}

#[test]
fn an_invariant_that_a_call_breaks_is_not_assumed_of_the_call() {
    compare(
        "rec L<0>{ n | n <= 3 }.
         A -> B : m { x | x = n && 0 <= x <= 3 }.
         L<n + 1>  //~ temporal-satisfiability",
        counts,
    );
}

#[test]
fn the_secret_check_uses_inferred_facts() {
    let text = "A -> B : { pin }.
                secret pin from C.
                rec L<pin + 1, 1>{ masked, mask }.
                A -> C : { x | x = masked - mask }.  //~ secret-disclosed
                L<masked + 1, mask + 1>";
    compare(text, |d| d.code == Code::SecretDisclosed);
    assert!(written::check(text).iter().all(|d| d.code != Code::SecretDisclosed));
}

#[test]
fn half_typed_text_in_a_loop_gives_no_error_or_fact_that_it_could_rule_out() {
    for (guard, next) in [("n < ", "n + 1"), ("n < 3", "n + "), ("n < 3", "m")] {
        let text = format!(
            "rec L<0>{{ n }}.
             A -> B : m {{ x | x = n && 0 <= x <= 3 }}.
             A -> B : ({{ {guard} }} on: L<{next}>, {{ n = 3 }} off: end, quit: end)"
        );
        let found = check(&text);
        assert!(found.len() == 1 && !ga_check::needs_solver(found[0].code), "{found:#?}");
    }
}

#[test]
fn only_what_follows_a_loop_may_be_withdrawn() {
    let source = parse(
        "A -> B : { a }.
         B -> A : { b | 0 < b < a }.
         rec L<1>{ n }.
         A -> B : { x | 0 < x <= n }.
         L<x>",
    );
    let mut first = ga_check::check(source.file(), &written::session()).diagnostics;
    assert_eq!(first.len(), 2);
    first.retain(|diagnostic| !ga_check::may_withdraw(source.file(), diagnostic));
    assert_eq!(first, report(&source).diagnostics);
}

#[test]
fn a_second_check_asks_nothing_and_a_cancelled_one_proves_nothing() {
    let solver = Solver::new(
        GASSERT.into(),
        Config { time_limit: session().time_limit(), ..Config::default() },
    );
    let source = source("tests/runs/doubling-delay.ga");
    let cancelled = solver.session();
    cancelled.cancel();
    assert_eq!(ga_check::check(source.file(), &cancelled).invariants, []);
    let questions = || {
        assert_eq!(ga_check::check(source.file(), &solver.session()).invariants.len(), 1);
        solver.stats().questions
    };
    assert_eq!(questions(), questions());
}

#[test]
fn an_arm_that_no_run_takes_marks_the_invariant_that_says_so() {
    let text = read("tests/loops/bucket.ga");
    assert_eq!(check(&text)[0].related[0].message, "every round has 0 <= tokens <= BURST");
    assert!(written::check(&text).iter().all(|d| d.code != Code::UnreachableBranch));
}

#[test]
fn a_long_round_is_proved() {
    let step = |i: usize| {
        format!(
            "A -> B : (up {{ x{i} | x{i} = x{0} + 1 }}:, stay {{ x{i} | x{i} = x{0} }}:).",
            i - 1
        )
    };
    let round: String = (1..=50).map(step).collect();
    assert_eq!(
        check(&format!("rec L<0>{{ x0 }}. {round} B -> A : ok {{ | x50 >= 0 }}. L<x50>")),
        []
    );
}
