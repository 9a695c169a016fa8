//! The monitor on logs that are not in the protocol's order, and on several logs.

use ga_endpoint::{Monitor, Report, Verdict};

use crate::{
    monitor::{entry, judge},
    support::{read, session},
};

const PAIRS: &str = "A -> B : x { x }. C -> D : y { y | y > 0 }. B -> C : z. D -> C : w { y }";
const RELAY: &str = "A -> B : a { a }. B -> C : b { b | b > a }";

fn placed(report: &Report) -> String {
    let kind = serde_json::to_value(report.verdict).unwrap();
    let (log, kind) = (report.log.as_ref().unwrap(), kind.as_str().unwrap());
    format!("{log}:{}: {kind}: {}", report.log_line, report.message)
}

/// The reports on recorded logs, and the summary. They are the same whichever log is read first.
fn several(text: &str, logs: &[&[&str]]) -> Vec<String> {
    let source = read(text);
    let judge = |order: Vec<usize>| {
        let mut monitor = Monitor::new(source.file(), 0, None, &session()).unwrap();
        monitor.open(&(0..logs.len()).map(|log| log.to_string()).collect::<Vec<_>>());
        for (log, lines) in logs.iter().enumerate() {
            lines.iter().for_each(|line| monitor.preview(log, entry(line).as_bytes()));
        }
        let mut reports = Vec::new();
        for log in order {
            for line in logs[log] {
                reports.extend(monitor.read_from(log, entry(line).as_bytes()));
            }
            reports.extend(monitor.close(log));
        }
        let (last, summary) = monitor.finish();
        let reports = reports.iter().chain(&last);
        let told = reports.filter(|r| r.verdict != Verdict::Unfinished).map(placed);
        told.chain([summary.to_string()]).collect::<Vec<_>>()
    };
    let forwards = judge((0..logs.len()).collect());
    assert_eq!(forwards, judge((0..logs.len()).rev().collect()));
    forwards
}

#[test]
fn unrelated_messages_may_come_in_any_order() {
    let log = ["C D y [1]", "D C w [1]", "A B x [1]", "B C z"];
    for role in [None, Some("C"), Some("D")] {
        assert_eq!(judge(PAIRS, role, &log), [""; 0]);
    }
    assert_eq!(judge(PAIRS, Some("C"), &["A B x [1]", "B C z", "C D y [1]", "D C w [1]"]), [""; 0]);
}

#[test]
fn a_message_that_no_run_allows_is_reported_as_it_comes() {
    let source = read(PAIRS);
    let last = |log: &[&str]| {
        let mut monitor = Monitor::new(source.file(), 0, None, &session()).unwrap();
        let mut reports: Vec<_> = log.iter().map(|l| monitor.read(entry(l).as_bytes())).collect();
        let last = reports.pop().unwrap().remove(0);
        assert!(reports.iter().all(Vec::is_empty) && last.log_line == log.len());
        last.message
    };
    assert_eq!(last(&["C D y [0]"]), "C broke `y > 0`");
    assert_eq!(last(&["C D y [1]", "D C w [2]"]), "D passed on `y` as 2, but it is 1");
    assert_eq!(last(&["D C w [1]"]), "D sent `w` to C where the protocol expects `y` from C to D");
    assert_eq!(
        last(&["C D y [1]", "B C z"]),
        "B sent `z` to C where the protocol expects `x` from A to B"
    );
}

#[test]
fn a_log_that_ends_says_what_it_was_waiting_for() {
    assert_eq!(judge(PAIRS, None, &["C D y [1]"]), ["1: the run stops before `x` from A to B"]);
}

#[test]
fn a_message_may_run_ahead_of_rounds_that_are_not_logged_yet() {
    let text = "rec t<0>{ n }. A -> B : ({ n < 3 } more: t<n + 1>, { n >= 3 } stop: C -> D : m)";
    let log = ["C D m", "A B more", "A B more", "A B more", "A B stop"];
    assert_eq!(judge(text, None, &log), [""; 0]);
}

#[test]
fn a_receiver_may_answer_before_the_others_have_their_copies() {
    let text = "A -> B, C : m. B -> A : b. C -> A : c";
    assert_eq!(judge(text, None, &["A B m", "B A b", "A C m", "C A c"]), [""; 0]);
    assert_eq!(
        judge(text, None, &["A B m", "C A c"]),
        ["2: C sent `c` to A where the protocol expects `m` from A to C"]
    );
}

#[test]
fn a_role_cannot_be_answered_before_it_has_asked_even_through_others() {
    let text = "C -> R : go. R -> A : ask. A -> B : ask. B -> R : answer";
    assert_eq!(
        judge(text, Some("R"), &["C R go", "B R answer"]),
        ["2: B sent `answer` to R where the protocol expects `ask` from R to A"]
    );
}

#[test]
fn a_producer_may_be_far_ahead_up_to_a_limit() {
    let source = read("rec t. P -> Q : item. Q -> R : item. t");
    let mut monitor = Monitor::new(source.file(), 0, None, &session()).unwrap();
    let line = entry("P Q item").replace('}', &format!(", \"pad\": \"{}\"}}", "x".repeat(1 << 20)));
    let reports = (0..70).flat_map(|_| monitor.read(line.as_bytes())).collect::<Vec<_>>();
    let found: Vec<_> = reports.iter().map(|r| (r.log_line, r.message.as_str())).collect();
    assert_eq!(found, [(65, "more than 64 MiB of messages wait for `item` from Q to R")]);
    assert_eq!(monitor.finish().1.to_string(), "70 messages in 1 run: 1 undecided");
}

#[test]
fn a_malformed_line_does_not_wait() {
    let log = ["C D y [1e99999]", "C D y [1]", "D C w [1]", "A B x [1]", "B C z"];
    assert_eq!(
        judge(PAIRS, None, &log),
        ["1: a value has an exponent beyond 10000; write out its digits"]
    );
}

#[test]
fn several_logs_need_no_common_order() {
    assert_eq!(
        several(RELAY, &[&["B C b [2]"], &["A B a [1]"]]),
        ["2 messages in 1 run: 1 finished"]
    );
    assert_eq!(
        several(RELAY, &[&["B C b [1]"], &["A B a [1]"]]),
        ["0:1: breach: B broke `b > a`", "2 messages in 1 run: 1 breached"]
    );
}

#[test]
fn each_of_several_logs_must_be_in_order_itself() {
    let text = "A -> B : a. B -> C : b. C -> A : c";
    assert_eq!(
        several(text, &[&["C A c", "A B a"], &["B C b"]])[0],
        "0:1: breach: C sent `c` to A too early: it must follow the message on line 2"
    );
}

#[test]
fn a_message_whose_cause_is_in_no_log_is_no_pass_and_no_breach() {
    assert_eq!(
        several(RELAY, &[&["B C b [2]"], &[]]),
        [
            "0:1: undecided: B sent `b` to C, but no log has `a` from A to B before it",
            "1 message in 1 run: 1 unfinished"
        ]
    );
    assert!(several(PAIRS, &[&["C D y [0]"], &[]])[0].ends_with("breach: C broke `y > 0`"));
}

#[test]
fn a_session_may_start_again_in_one_log_before_another_has_caught_up() {
    let (a, b) = (["A B a [1] 7", "A B a [5] 7"], ["B C b [2] 7", "B C b [6] 7"]);
    assert_eq!(several(RELAY, &[&a, &b]), ["4 messages in 2 runs: 2 finished"]);
    assert_eq!(
        several(RELAY, &[&a[..1], &b])[0],
        "1:2: breach: B sent `b` to C after the protocol had ended"
    );
}

#[test]
fn a_role_may_go_on_in_a_later_log() {
    let text = "rec t<0>{ n }. A -> B : (more { k | k = n }: t<n + 1>, stop:)";
    let (old, new) = (["A B more [0]", "A B more [1]"], ["A B stop"]);
    assert_eq!(several(text, &[&old, &new]), ["3 messages in 1 run: 1 finished"]);
    assert_eq!(
        several(text, &[&new, &old])[0],
        "1:1: undecided: A's messages are in several logs, so their order is unknown"
    );
}
