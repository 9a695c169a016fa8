use std::time::Duration;

use ga_endpoint::Verdict;
use ga_simulate::{Ending, Simulator};

use crate::support::{log, read, session, shipped, simulate, watch};

/// Each run as one line. The monitor accepts them all, and they are complete.
#[track_caller]
fn runs(text: &str, count: usize) -> Vec<String> {
    let source = read(text);
    let (runs, _) = simulate(&source, 1, count);
    let (reports, summary) = watch(&source, None, &log(&runs)).unwrap();
    assert!(reports.is_empty() && summary.finished == count, "{reports:?}");
    let told = runs.iter().map(|it| it.run.messages.iter().map(|m| format!("{m}; ")).collect());
    told.collect()
}

#[track_caller]
fn has_all(runs: &[String], wanted: &[&str]) {
    for wanted in wanted {
        assert!(runs.iter().any(|run| run.contains(wanted)), "no {wanted} in {runs:#?}");
    }
}

#[test]
fn the_runs_of_every_shipped_protocol_pass_the_monitor_and_take_every_arm() {
    let shipped = shipped();
    assert!(shipped.len() >= 50);
    for (path, source) in shipped {
        let (runs, missed) = simulate(&source, 0, 12);
        assert_eq!(missed, [""; 0], "{path}");
        // In an example of an error, a role may lack a value for its own guarantee.
        let is_sound = || {
            ga_check::verdicts(source.file(), &session()).diagnostics.iter().all(|d| !d.is_error())
        };
        let has_views = !path.contains("examples") || is_sound();
        let roles = source.file().protocols[0].role_ids().filter(|_| has_views).map(Some);
        for role in roles.chain([None]) {
            let Some((reports, _)) = watch(&source, role, &log(&runs)) else { continue };
            for report in reports {
                let run = &runs[report.session.as_ref().unwrap().parse::<usize>().unwrap()];
                let is_endless = run.ending == Ending::Endless;
                assert!(report.verdict == Verdict::Unfinished && is_endless, "{path} {report:?}");
            }
        }
    }
}

#[test]
fn an_arm_that_needs_one_value_far_back_is_reached_first() {
    let text = "A -> B : { a | a > 0 }. B -> C : { b | b = 3 * a + 1000 }.
        C -> A : ({ b = 8002 } hit:, else miss:)";
    has_all(&runs(text, 2), &["{ a = 2334 }", "miss"]);
}

#[test]
fn a_few_runs_cover_a_long_row_of_choices() {
    let choice = |i| format!("A -> B : {{ x{i} }}. B -> A : ({{ x{i} = 5000 }} hit:, else miss:).");
    let source = read(&((0..40).map(choice).collect::<String>() + "A -> B : bye"));
    assert_eq!(simulate(&source, 0, 3).1, [""; 0]);
}

#[test]
fn an_arm_that_no_run_takes_is_named() {
    let text =
        "rec t<0>{ n }. A -> B : ({ n < 5 } more: t<n + 2>, { n = 3 } odd:, { n > 4 } stop:)";
    assert_eq!(simulate(&read(text), 0, 3).1, ["`odd` from A to B"]);
}

#[test]
fn the_edges_of_bounds_and_guards_come_before_ordinary_values() {
    let text =
        "A -> B : { x, s: string, l: [int] | 10 < x <= 9000 && 0 < len(s) < 40 && len(l) <= 7 }.
        B -> A : ({ 3 * x >= 1000 } big:, else small:)";
    let wanted = ["x = 11,", "x = 9000,", "x = 333,", "x = 334,", "l = []", "a list of 7 elements"];
    let all = runs(text, 30);
    has_all(&all[..12], &wanted);
    let mut ordinary = all[12..].to_vec();
    ordinary.sort();
    ordinary.dedup();
    assert_eq!(ordinary.len(), 18);
}

#[test]
fn values_of_every_type_meet_their_predicates() {
    let text = r#"enum E { p, q, r }. type T. type Even = { n | n % 2 = 0 && n > 10 }.
        record R { e: E, t: T, ns: [[Even]] | e != p }.
        A -> B : { a: R, rs: [R], t: T | t != a.t && len(rs) > 1 }.
        B -> A : { u: T, s: string, w: string | u = t && s != w && len(s) = 1 && len(w) = 1 }.
        A -> B : { x: real, y: real, m, v: string | 3 * x = 1 && 0.1 < y < 0.11 && m % 1009 = 500 && v = "é" }.
        B -> A : { i, j | i * j = 391 && 1 < i < j }.
        A -> B : { k | exists n. k = n * n && n > 40 }"#;
    has_all(&runs(text, 8), &["x = 1/3", "i = 17, j = 23"]);
}

#[test]
fn reals_vary_in_a_narrow_range_too() {
    let mut runs = runs("A -> B : { x: real | 0 < x < 0.001 }", 10);
    runs.sort();
    runs.dedup();
    assert!(runs.len() > 3, "{runs:?}");
}

#[test]
fn loops_are_steered_to_an_end() {
    let guess = "A -> B : { n | n > 100000 }. rec t. C -> B : { g }. B -> C : ({ g = n } won:, else lost: t)";
    runs(guess, 5);
    let countdown =
        "A -> B : { n }. rec t<n>{ i }. B -> A : ({ i != 0 } tick: t<i - 7>, { i = 0 } done:)";
    runs(countdown, 5);
    let counter = "rec t<0>{ i }. A -> B : ({ i < 300 } tick: t<i + 1>, else done:)";
    assert_eq!(runs(counter, 1)[0].matches("tick").count(), 300);
}

#[test]
fn a_run_says_why_it_has_no_end() {
    let endings =
        |text| simulate(&read(text), 0, 2).0.iter().map(|it| it.ending).collect::<Vec<_>>();
    assert_eq!(endings("rec t. A -> B : tick. t"), [Ending::Endless; 2]);
    assert_eq!(endings("rec t<0>{ n | n > 0 }. A -> B : m"), [Ending::Stuck { line: 1 }; 2]);
    assert_eq!(
        endings("rec t<2>{ n }. A -> B : ({ n > 0 } more: t<n * n>, { n < 0 } stop:)"),
        [Ending::NoEndFound; 2]
    );
    assert_eq!(
        endings("A -> B : (spin: rec t. A -> B : tick. t, stop:)"),
        [Ending::Endless, Ending::Complete]
    );
    assert_eq!(
        endings("rec t<true>{ on: bool }. A -> B : ({ on } tick: t<on>, { !on } stop:)"),
        [Ending::NoEndFound; 2]
    );
    assert_eq!(
        endings("A -> B : { x | x > 9 }.\nB -> A : { y | x < y < 9 }"),
        [Ending::Stuck { line: 2 }; 2]
    );
}

#[test]
fn a_dead_end_of_a_faulty_protocol_is_avoided() {
    runs("A -> B : { x | x > 0 }. B -> A : { y | x < y < 4 }", 10);
}

#[test]
fn the_seed_alone_decides_the_runs() {
    let source = read(
        "A -> B : { x, s: string | x % 3 = 1 }. rec t. B -> A : (more { y | y > x }: t, stop:)",
    );
    let runs = |seed, session| {
        let mut simulator = Simulator::new(source.file(), 0, seed, &session).unwrap();
        log(&(0..8).map(|_| simulator.next_run().unwrap()).collect::<Vec<_>>())
    };
    assert_eq!(runs(5, session()), runs(5, session().with_time_limit(Duration::ZERO)));
    assert_ne!(runs(5, session()), runs(6, session()));
}

#[test]
fn a_sample_counts_its_rounds() {
    let source = read("rec t<1>{ n }. A -> B : ({ n < 2 } more: t<n + 1>, else stop:)");
    let run = ga_simulate::sample(source.file(), 0, 0, &session()).unwrap();
    let lines: Vec<_> = run.lines(9).iter().map(ToString::to_string).collect();
    assert_eq!(
        lines,
        ["round 1 of t, with n = 1", "A -> B : more", "round 2 of t, with n = 2", "A -> B : stop"]
    );
}

#[test]
fn scribble_has_runs_too() {
    let text = "global protocol P(role A, role B, role C) {
        m(int, u: unit) from A to B, C;
        choice at A { rec X { tick(x: int{x > 0}) from A to B; choice at A { continue X; } or { stop() from A to B; } } }
        or { no() from A to B; }
    }";
    has_all(&runs(text, 6), &["m { _1 = ", "tick", "no"]);
}
