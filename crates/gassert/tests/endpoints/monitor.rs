use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

use crate::{paper, support::Folder};

const FIRST: &str = r#"{"from": "Alice", "to": "Bob", "label": "quote", "values": {"a": 4}}"#;

fn log(b: i32) -> String {
    format!(
        "{FIRST}\n{}\n",
        serde_json::json!({ "from": "Bob", "to": "Carol", "values": { "b": b } })
    )
}

#[test]
fn a_good_run_passes_and_a_breach_is_explained() {
    let folder = paper("intro");
    assert_eq!(
        folder.pipe("monitor a.ga", log(5)).exits(0).out,
        "2 messages in 1 run: 1 finished\n"
    );
    folder.write("run.jsonl", log(3));
    assert_eq!(
        folder.run("monitor a.ga run.jsonl").exits(1).out,
        "\
run.jsonl:2: breach: Bob broke `b > a`
  protocol: a.ga:3
  blame: Bob
  values: a = 4, b = 3
2 messages in 1 run: 1 breached
"
    );
    assert_eq!(folder.run("monitor a.ga run.jsonl --format json").exits(1).json()["blame"], "Bob");
    folder.run("monitor a.ga --role Carol run.jsonl").exits(0);
}

#[test]
fn a_report_comes_while_the_input_is_still_open() {
    let folder = paper("intro");
    let mut child = folder
        .command("monitor a.ga")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.as_mut().unwrap().write_all(log(0).as_bytes()).unwrap();
    let mut first = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut first).unwrap();
    assert_eq!(first, "<stdin>:2: breach: Bob broke `b > a`\n");
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn an_unfinished_run_is_reported_and_is_no_error() {
    let run = paper("intro").pipe("monitor a.ga", FIRST).exits(0);
    run.prints("<stdin>:1: unfinished: the run stops before `b` from Bob to Carol");
}

#[test]
fn a_malformed_line_is_an_error_and_the_rest_is_read() {
    let long = "x".repeat((16 << 20) + 9);
    let input = [b"\xff\x00\n", long.as_bytes(), b"\n", log(5).as_bytes()].concat();
    assert_eq!(
        paper("intro").pipe("monitor a.ga", input).exits(1).out,
        "\
<stdin>:1: malformed: the line is not UTF-8
<stdin>:2: malformed: the line is longer than 16 MiB
2 messages in 1 run: 1 finished; 2 malformed lines
"
    );
}

#[test]
fn logs_as_people_save_them() {
    let text = format!("\u{feff}{}", log(5).replace('\n', "\r\n\r\n"));
    let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &wide] {
        paper("intro").pipe("monitor a.ga", bytes).exits(0).prints("1 finished");
    }
}

#[test]
fn an_undecided_predicate_exits_with_three() {
    let folder = Folder::with("A -> B : { n | exists x, y, z. x*x*x + y*y*y + z*z*z = n }");
    let run =
        folder.pipe("monitor a.ga --timeout 50", r#"{"from": "A", "to": "B", "values": [114]}"#);
    run.exits(3).prints("<stdin>:1: undecided: could not decide `exists x, y, z.");
}

#[test]
fn what_cannot_be_followed_is_refused() {
    Folder::with("A -> B : (l: C -> B : x, r: C -> B : y)")
        .run("monitor a.ga --role C")
        .exits(2)
        .complains("C has no view to follow");
    Folder::with("A -> B : { x | x > }").run("monitor a.ga").exits(2).complains("error[syntax]");
    paper("intro").run("monitor a.ga missing").exits(2).complains("cannot read missing");
    paper("intro").run("monitor -").exits(2).complains("cannot both come from standard input");
}

#[test]
fn a_role_that_does_not_exist_is_reported_in_every_view() {
    let folder = Folder::with("A -> B : { x | x > 0 }");
    for args in ["", " --role A", " --role B"] {
        for (from, to) in [("a", "b"), ("A", "b"), ("a", "B")] {
            let line = serde_json::json!({ "from": from, "to": to, "values": { "x": 1 } });
            let run = folder.pipe(&format!("monitor a.ga{args}"), line.to_string());
            run.exits(1).prints("; the roles are A and B");
        }
    }
}

#[test]
fn a_label_may_be_a_number() {
    let folder = Folder::new();
    folder.write("a.scr", "global protocol P(role A, role B) { 200() from A to B; }");
    let run = |label: &str| {
        folder.pipe("monitor a.scr", format!(r#"{{"from": "A", "to": "B", "label": {label}}}"#))
    };
    run("200").exits(0).prints("1 finished");
    run("404").exits(1).prints("A sent `404` to B");
    run("true").exits(1).prints("`label` must be a string or a number");
}

#[test]
fn a_log_in_a_wide_encoding_with_no_mark_gets_one_error_that_says_so() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let wide: Vec<_> = log(5).encode_utf16().flat_map(unit).collect();
        assert_eq!(
            paper("intro").pipe("monitor a.ga", wide).exits(1).out,
            "\
<stdin>:1: malformed: the log is in UTF-16 with no byte-order mark, and is skipped; save it as UTF-8
0 messages in 0 runs; 1 malformed line
"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_live_log_is_left_once_nobody_reads_the_reports() {
    let folder = paper("intro");
    let mut command = folder.command("monitor a.ga");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(log(0).as_bytes()).unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn each_report_names_its_log() {
    let folder = paper("intro");
    let whole = log(3);
    let (alice, bob) = whole.split_once('\n').unwrap();
    folder.write("alice", alice);
    folder.write("bob", bob);
    folder.run("monitor a.ga bob alice").exits(1).prints("bob:1: breach: Bob broke `b > a`");
    assert_eq!(
        folder.pipe("monitor a.ga - bob --format json", alice).exits(1).json()["log"],
        "bob"
    );
    folder.run("monitor a.ga bob bob").exits(2).complains("the log bob is given twice");
}

#[test]
fn a_live_log_that_is_quiet_holds_no_other_up() {
    let folder = paper("intro");
    folder.write("recorded", log(3));
    let mut command = folder.command("monitor a.ga - recorded");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut first = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut first).unwrap();
    assert_eq!(first, "recorded:2: breach: Bob broke `b > a`\n");
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
