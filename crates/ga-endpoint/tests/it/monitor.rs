use ga_endpoint::{Monitor, Verdict};
use ga_smt::{Config, Solver};

use crate::support::{read, session, watch};

const RELAY: &str = "A -> B : { a | a > 0 }.\nB -> C : { b | b > a }";

/// `A B label {"x": 1} session` as a line of the log. All but the roles may be left out.
pub(crate) fn entry(short: &str) -> String {
    let (head, rest) = short.split_at(short.find(['{', '[']).unwrap_or(short.len()));
    let (values, session) = rest.split_at(rest.rfind(['}', ']']).map_or(0, |end| end + 1));
    let words: Vec<_> = head.split_whitespace().collect();
    let to = if words[1].contains(',') {
        format!("[\"{}\"]", words[1].replace(',', "\", \""))
    } else {
        format!("\"{}\"", words[1])
    };
    let mut fields = vec![format!("\"from\": \"{}\", \"to\": {to}", words[0])];
    fields.extend(words.get(2).map(|label| format!("\"label\": \"{label}\"")));
    fields.extend((!values.is_empty()).then(|| format!("\"values\": {values}")));
    fields.extend((!session.is_empty()).then(|| format!("\"session\": {session}")));
    format!("{{{}}}", fields.join(", "))
}

/// Each report as `log line: message`.
pub(crate) fn judge(text: &str, role: Option<&str>, log: &[&str]) -> Vec<String> {
    let log: Vec<_> = log.iter().map(|short| entry(short)).collect();
    let reports = watch(&read(text), role, &log).0;
    reports.iter().map(|report| format!("{}: {}", report.log_line, report.message)).collect()
}

fn holds(payload: &str, values: &str) -> bool {
    let (reports, summary) = watch(
        &read(&format!("A -> B : {{ {payload} }}")),
        None,
        &[entry(&format!("A B {values}"))],
    );
    assert!(reports.iter().all(|report| report.verdict == Verdict::Breach), "{reports:?}");
    summary.finished == 1
}

#[test]
fn a_breach_names_both_lines_the_role_and_the_values() {
    let log = [r#"A B quote {"a": 4}"#, r#"B C {"b": 4}"#, r#"B C {"b": 0}"#].map(entry);
    let (reports, summary) = watch(&read(RELAY), None, &log);
    assert_eq!(
        serde_json::to_value(&reports).unwrap(),
        serde_json::json!([{
            "kind": "breach", "message": "B broke `b > a`", "log_line": 2, "protocol_line": 2,
            "session": null, "blame": "B", "values": { "a": "4", "b": "4" }, "note": null,
        }])
    );
    assert_eq!(summary.to_string(), "3 messages in 1 run: 1 breached");
}

#[test]
fn a_role_checks_what_it_may_rely_on_and_skips_the_rest() {
    assert_eq!(judge(RELAY, Some("C"), &[r#"A B {"a": 9}"#, r#"B C {"b": 2}"#]), [""; 0]);
    let (reports, _) = watch(&read(RELAY), Some("C"), &[entry(r#"B C {"b": 1}"#)]);
    assert_eq!(reports[0].message, "B broke `b > 1`, which C relies on");
    assert_eq!(
        reports[0].note.as_deref(),
        Some("A may have caused it, in a message that C does not see")
    );
}

#[test]
fn the_wrong_message_is_a_breach() {
    let text = "A -> B : (yes: B -> A : { x }, no: end)";
    let first = |log: &[&str]| judge(text, None, log).remove(0);
    let expected = "where the protocol expects `yes` from A to B or `no` from A to B";
    assert_eq!(first(&["A B maybe"]), format!("1: A sent `maybe` to B {expected}"));
    assert_eq!(first(&["A B"]), format!("1: A sent a message to B {expected}"));
    assert_eq!(first(&["B A yes"]), format!("1: B sent `yes` to A {expected}"));
    assert_eq!(first(&["A B no", "A B no"]), "2: A sent `no` to B after the protocol had ended");
    assert_eq!(first(&["A B yes", "B A"]), "2: B sent no value for `x`");
    assert_eq!(first(&["A B yes", r#"B A {"x": "1"}"#]), "2: B sent \"1\" for `x` of type int");
    assert_eq!(
        first(&["A B yes", r#"B A {"x": 1, "y": 2}"#]),
        "2: B sent `y`, which this message does not carry"
    );
}

#[test]
fn sessions_are_kept_apart() {
    let log = [
        r#"A B {"a": 1} "low""#,
        r#"A B {"a": 50} 7"#,
        r#"A B {"a": 1} "left""#,
        r#"B C {"b": 2} "low""#,
        r#"B C {"b": 2} 7"#,
        r#"B C {"b": 2} 7"#,
        r#"A B {"a": 3} "low""#,
        r#"B C {"b": 4} "low""#,
    ];
    let (reports, summary) = watch(&read(RELAY), None, &log.map(entry));
    let found: Vec<_> =
        reports.iter().map(|r| (r.verdict, r.log_line, r.session.as_deref())).collect();
    assert_eq!(found, [(Verdict::Breach, 5, Some("7")), (Verdict::Unfinished, 3, Some("left"))]);
    assert_eq!(reports[1].message, "the run stops before `b` from B to C");
    assert_eq!(summary.to_string(), "8 messages in 4 runs: 2 finished, 1 breached, 1 unfinished");
}

#[test]
fn a_malformed_line_is_numbered_and_skipped() {
    let cases = [
        ("nonsense", "expected a JSON object with `from` and `to`"),
        (r#"["A", "B"]"#, "expected a JSON object with `from` and `to`"),
        (r#"{"from": "A", "to": "#, "the line ends in the middle of its JSON"),
        (r#"{"from": "A"}"#, "missing field `to`"),
        (r#"{"from": "é" "to": "B"}"#, "expected `,` or `}` at column 14"),
        (r#"{"from": "A", "to": "B", "session": {}}"#, "`session` must be a string or a number"),
        (r#"{"from": "A", "to": "B", "values": {"a": 1, "a": 2}}"#, "`values` has a name twice"),
        (
            r#"{"from": "A", "to": "B", "values": {"a": 1e999999999}}"#,
            "`a` has an exponent beyond 10000; write out its digits",
        ),
    ];
    for (line, message) in cases {
        let log = [String::new(), line.into(), entry(r#"A B {"a": 1}"#), entry(r#"B C {"b": 2}"#)];
        let (reports, summary) = watch(&read(RELAY), None, &log);
        let found: Vec<_> =
            reports.iter().map(|r| (r.verdict, r.log_line, r.message.as_str())).collect();
        assert_eq!(found, [(Verdict::Malformed, 2, message)]);
        assert_eq!(summary.to_string(), "2 messages in 1 run: 1 finished; 1 malformed line");
    }
}

#[test]
fn numbers_are_exact() {
    let huge = "9".repeat(60);
    assert!(holds("x, y | y = x + 1", &format!(r#"{{"x": {huge}, "y": 1e60}}"#)));
    assert!(!holds("x, y | y = x", &format!(r#"{{"x": {huge}, "y": 1e60}}"#)));
    assert!(holds("x | x / 2 = -4 && x % 2 = 1", r#"{"x": -7.0}"#));
    assert!(!holds("x", r#"{"x": 1.5}"#));
    assert!(holds("x: real, y: real | x + y = 0.3", r#"{"x": 0.1, "y": 2E-1}"#));
    assert!(!holds("x: real | x = 0.1", r#"{"x": 0.10000000000000000000001}"#));
    assert!(holds("x: real | 3 * x = -1", r#"{"x": "-1/3"}"#));
    assert!(!holds("x: real", r#"{"x": "1/0"}"#));
}

#[test]
fn strings_and_names_are_compared_in_nfc() {
    assert!(holds("é: string | é = \"é\" && len(é) = 1", r#"{"e\u0301": "e\u0301"}"#));
    assert!(holds("b: bool, s: string | b && len(s) = 2", r#"[true, "\"\ud83d\ude00"]"#));
}

#[test]
fn only_a_quantifier_that_cannot_be_eliminated_reaches_the_solver() {
    let source = read(
        "A -> B : { x | x * x > 3 && exists k. x = 2 * k }. B -> A : { y | exists k. y = k * k }",
    );
    let solver = Solver::in_process(Config::default());
    let mut monitor = Monitor::new(source.file(), 0, None, &solver.session()).unwrap();
    assert!(monitor.read(entry(r#"A B {"x": 6}"#).as_bytes()).is_empty());
    assert_eq!(solver.stats().questions, 0);
    assert_eq!(monitor.read(entry(r#"B A {"y": 50}"#).as_bytes())[0].verdict, Verdict::Breach);
    assert!(holds("y | exists k. y = k * k", r#"{"y": 49}"#));
}

#[test]
fn undecided_is_not_a_pass() {
    let source = read("A -> B : { y | exists k. y = k * k * k + 77 * k }");
    let session = session();
    let mut monitor = Monitor::new(source.file(), 0, None, &session).unwrap();
    session.cancel();
    assert_eq!(monitor.read(entry(r#"A B {"y": 5}"#).as_bytes())[0].verdict, Verdict::Undecided);
    assert_eq!(monitor.finish().1.to_string(), "1 message in 1 run: 1 undecided");

    let unseen = read("A -> B : { a }. C -> A : { c | c > a }");
    let (reports, _) = watch(&unseen, Some("C"), &[entry(r#"C A {"c": 1}"#)]);
    assert_eq!(reports[0].note.as_deref(), Some("C does not know `a`"));
}

#[test]
fn loop_parameters_change_all_at_once() {
    let text = "rec t<0, 1>{ a, b }. A -> B : { x | x = a }. t<b, a + b>";
    let log = [0, 1, 1, 2, 3, 5, 9].map(|x| format!("A B [{x}]"));
    assert_eq!(judge(text, Some("B"), &log.each_ref().map(String::as_str)), ["7: A broke `x = a`"]);
}

#[test]
fn a_broken_invariant_is_blamed_on_who_sent_the_value() {
    let source = read("rec t<1>{ n | n > 0 }.\nA -> B : { x }.\nB -> A : ok.\nt<x>");
    let (reports, _) = watch(&source, None, &["A B [0]", "B A ok"].map(entry));
    let report = &reports[0];
    assert_eq!(report.message, "the invariant `n > 0` does not hold");
    assert_eq!((report.log_line, report.protocol_line), (2, Some(4)));
    assert_eq!(report.blame.as_deref(), Some("A"));
}

#[test]
fn a_merged_message_takes_the_names_of_any_arm() {
    let text = "A -> B : (l: B -> C : { x | x > 9 }. B -> C : big, r: B -> C : { y | y < 0 }. B -> C : small)";
    assert_eq!(judge(text, Some("C"), &[r#"B C {"y": -1}"#, "B C small"]), [""; 0]);
    assert_eq!(
        judge(text, Some("C"), &[r#"B C {"y": -1}"#, "B C big"]),
        ["2: B broke `x > 9`, which C relies on"]
    );
}

#[test]
fn a_message_to_several_roles_is_logged_once_or_once_for_each() {
    let text = "global protocol P(role A, role B, role C) { m(x: int{x > 0}) from A to B, C; }";
    assert_eq!(judge(text, None, &["A C,B m [1]"]), [""; 0]);
    assert_eq!(judge(text, None, &["A C m [1]", "A B m [1]"]), [""; 0]);
    assert_eq!(judge(text, Some("C"), &["A B m [1]", "A C m [1]"]), [""; 0]);
    assert_eq!(judge(text, Some("A"), &["A C m [1]"]), ["1: the run stops before `m` from A to B"]);
    assert_eq!(
        judge(text, None, &["A C m [1]", "A B m [2]"]),
        ["2: A sent 1 to one receiver and 2 to another"]
    );
}

#[test]
fn unnamed_unit_and_opaque_payloads() {
    let text = "global protocol P(role A, role B) {
        m(int, u: unit, t: Token) from A to B;
        echo(s: Token{s = t}) from B to A;
    }";
    let run = |first: &str, echo: &str| {
        judge(text, None, &[&format!("A B m {first}"), &format!("B A echo [{echo}]")])
    };
    assert_eq!(run(r#"{"t": {"a": 1, "b": [2]}}"#, r#"{"b": [2.0], "a": 1}"#), [""; 0]);
    assert_eq!(run(r#"[1, "k"]"#, r#""k""#), [""; 0]);
    assert_eq!(run(r#"[1, null, 10]"#, "100"), ["2: B broke `s = t`"]);
    assert_eq!(run(r#"[true, "k"]"#, r#""k""#), ["1: A sent true for a value of type int"]);
}
