//! Testing programs that are closures, from each message that they get to those that they send.

use std::{collections::VecDeque, rc::Rc, time::Duration};

use ga_model::RoleId;
use ga_simulate::{Failure, Heard, Outcome, Program, Tester};
use serde_json::{Value, json};

use crate::support::{read, session};

type Answer = Rc<dyn Fn(&[Value]) -> Vec<Value>>;

struct Closure {
    answer: Answer,
    received: Vec<Value>,
    output: VecDeque<Vec<u8>>,
    is_closed: bool,
}

impl Program for Closure {
    fn tell(&mut self, line: &str) {
        self.received.push(serde_json::from_str(line).unwrap());
        self.output
            .extend((self.answer)(&self.received).iter().map(|sent| sent.to_string().into()));
    }

    fn close(&mut self) {
        self.is_closed = true;
    }

    fn hear(&mut self) -> Heard {
        let quiet = if self.is_closed { Heard::Exit(None) } else { Heard::Silence(Duration::ZERO) };
        self.output.pop_front().map_or(quiet, Heard::Line)
    }

    fn overhear(&mut self, _: Duration) -> Option<Vec<u8>> {
        self.output.pop_front()
    }

    fn errors(&mut self) -> String {
        String::new()
    }
}

/// The first failure of a program that plays B. `answer` is given all that it has received.
fn test(
    text: &str,
    seed: u64,
    answer: impl Fn(&[Value]) -> Vec<Value> + 'static,
) -> Option<Failure> {
    let (source, session, answer) = (read(text), session(), Rc::new(answer) as Answer);
    let protocol = &source.file().protocols[0];
    let role = protocol.role_ids().find(|&role| protocol[role].name == "B").unwrap();
    let mut tester = Tester::new(source.file(), 0, role, seed, &session).unwrap();
    let mut start = || {
        let (received, output, is_closed) = Default::default();
        Ok(Box::new(Closure { answer: answer.clone(), received, output, is_closed })
            as Box<dyn Program>)
    };
    (0..40).find_map(|_| match tester.next_run(&mut start, &|| ()).unwrap() {
        Outcome::Failed(failure) => Some(*failure),
        Outcome::Passed => None,
        Outcome::Cut | Outcome::Undecided(_) => panic!("the run did not end"),
    })
}

fn say(label: &str, values: Value) -> Vec<Value> {
    vec![json!({ "from": "B", "to": "A", "label": label, "values": values })]
}

fn number(message: &Value, name: &str) -> i64 {
    message["values"][name].as_i64().unwrap()
}

fn story(failure: Option<Failure>) -> String {
    let failure = failure.expect("the program is wrong");
    let run: String = failure.run.messages.iter().map(|sent| format!("{sent}. ")).collect();
    run + &failure.message
}

#[test]
fn a_slip_at_the_edge_of_a_guard_is_caught_whatever_the_seed() {
    let text = "A -> B : { price, qty, member: bool | price > 0 && qty > 0 }.
        B -> A : ({ price + 7 * qty >= 50000 || member } free:, else paid:)";
    let shop = |least: i64| {
        move |got: &[Value]| {
            let total = number(&got[0], "price") + 7 * number(&got[0], "qty");
            say(
                if total >= least || got[0]["values"]["member"] == true { "free" } else { "paid" },
                json!({}),
            )
        }
    };
    for seed in 0..3 {
        assert!(test(text, seed, shop(50_000)).is_none());
        assert!(story(test(text, seed, shop(50_001))).contains("member = false }. B broke"));
        assert!(story(test(text, seed, shop(49_999))).contains("member = false }. B broke"));
    }
}

#[test]
fn a_guard_with_no_opposite_is_tried_from_outside() {
    let text = "A -> B : { x }. B -> A : ({ x > 7000 } yes:, no:)";
    let eager =
        |got: &[Value]| say(if number(&got[0], "x") >= 7000 { "yes" } else { "no" }, json!({}));
    assert_eq!(story(test(text, 0, eager)), "A -> B : { x = 7000 }. B broke `x > 7000`");
}

#[test]
fn an_edge_is_aimed_at_through_the_values_that_the_program_picks() {
    let text = "A -> B : ask. B -> A : quote { price | price > 0 }. A -> B : bid { bid }.
        B -> A : ({ bid >= price } sold:, else kept:)";
    let strict = |got: &[Value]| match got {
        [_] => say("quote", json!({ "price": 123_456 })),
        _ => say(if number(&got[1], "bid") > 123_456 { "sold" } else { "kept" }, json!({})),
    };
    assert!(story(test(text, 0, strict)).contains("{ bid = 123456 }. B broke"));
}

#[test]
fn the_edge_of_a_conditional_value_is_aimed_at() {
    let text = "A -> B : { x | x > 0 }. B -> A : fee { f | f = (x >= 4000 ? 0 : 5) }";
    let fee =
        |got: &[Value]| say("fee", json!({ "f": if number(&got[0], "x") > 4000 { 0 } else { 5 } }));
    assert!(story(test(text, 0, fee)).starts_with("A -> B : { x = 4000 }. B broke"));
}

#[test]
fn a_guard_on_a_loop_parameter_is_aimed_at_in_later_rounds() {
    // The program keeps the limit in the first round, and `slip` changes the sum in later ones.
    let atm = |slip: fn(i64, i64) -> i64| {
        move |got: &[Value]| {
            let (mut taken, mut answer) = (0, Vec::new());
            for message in got {
                let Some(amt) = message["values"]["amt"].as_i64() else { return Vec::new() };
                let is_paid = if taken == 0 { amt } else { slip(taken, amt) } <= 500_000;
                taken += if is_paid { amt } else { 0 };
                answer = say(if is_paid { "cash" } else { "deny" }, json!({}));
            }
            answer
        }
    };
    for (step, sum) in [("", "taken + amt"), ("let sum = taken + amt.", "sum")] {
        let text = format!(
            "rec t<0>{{ taken }}. A -> B : (take {{ amt | amt > 0 && amt % 20 = 0 }}: {step}
            B -> A : ({{ {sum} <= 500000 }} cash: t<taken + amt>, else deny: t<taken>), quit:)"
        );
        assert!(test(&text, 0, atm(|taken, amt| taken + amt)).is_none());
        let forgetful = story(test(&text, 0, atm(|_, amt| amt)));
        assert!(forgetful.ends_with(&format!("B broke `{sum} <= 500000`")), "{forgetful}");
        assert!(story(test(&text, 0, atm(|taken, amt| taken + amt + 1))).contains("B broke"));
    }
}

#[test]
fn a_receiver_that_is_left_out_is_named() {
    let text = "A -> B : go. B -> A, C, D : ok";
    let failure = test(text, 0, |_| say("ok", json!({}))).unwrap();
    assert_eq!(
        failure.message,
        "the program sent `ok` to A but not to C or D, and then was silent for 0 s"
    );
    assert_eq!(failure.printed, Some(say("ok", json!({}))[0].to_string()));
    assert_eq!(failure.note.unwrap(), "list all receivers in `to`, or print a line for each");
}

#[test]
fn a_failure_is_shrunk_to_the_rounds_and_values_that_it_needs() {
    let text =
        "rec t. A -> B : (add { n, tag: string | n >= 0 }: B -> A : echo { m | m = n }. t, stop:)";
    let clipped = |got: &[Value]| match got.last().unwrap()["values"]["n"].as_i64() {
        Some(n) => say("echo", json!({ "m": n.min(37) })),
        None => Vec::new(),
    };
    for seed in 0..3 {
        assert_eq!(
            story(test(text, seed, clipped)),
            r#"A -> B : add { n = 38, tag = "" }. B broke `m = n`"#
        );
    }
}

#[test]
fn a_program_speaks_only_in_turn_and_for_its_role() {
    let text = "A -> B : one. A -> B : two. B -> A : ok";
    let when = |count: usize, sent: Vec<Value>| {
        story(test(text, 0, move |got| if got.len() == count { sent.clone() } else { Vec::new() }))
    };
    let ok = say("ok", json!({}));
    assert_eq!(
        when(1, ok.clone()),
        "A -> B : one. B sent `ok` to A where the protocol expects `two` from A to B"
    );
    assert!(
        when(2, [ok.clone(), ok].concat())
            .ends_with("B sent `ok` to A after the protocol had ended")
    );
    assert!(
        when(2, vec![json!({ "from": "A", "to": "B" })]).ends_with("sent as A, but it plays B")
    );
    assert!(when(2, vec![json!("hello")]).contains("printed a line that is no message"));
    assert!(when(3, Vec::new()).ends_with("was silent for 0 s, where it had to send `ok` to A"));
}

#[test]
fn a_run_is_cut_if_the_program_never_leaves_a_loop() {
    struct Ticker;
    impl Program for Ticker {
        fn tell(&mut self, _: &str) {}
        fn close(&mut self) {}
        fn hear(&mut self) -> Heard {
            Heard::Line(say("tick", json!({}))[0].to_string().into())
        }
        fn overhear(&mut self, _: Duration) -> Option<Vec<u8>> {
            None
        }
        fn errors(&mut self) -> String {
            String::new()
        }
    }
    let (source, session) = (read("rec t. B -> A : (tick: t, stop:)"), session());
    let mut tester = Tester::new(source.file(), 0, RoleId(0), 0, &session).unwrap();
    for _ in 0..3 {
        let outcome = tester.next_run(&mut || Ok(Box::new(Ticker)), &|| ());
        assert!(matches!(outcome, Ok(Outcome::Cut)));
    }
    assert_eq!(tester.arms().iter().map(|arm| arm.is_reached).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn the_values_of_the_program_are_passed_on_as_it_sent_them() {
    let text = "type T. A -> B : go. B -> A, C : m { l: [real], t: T }. C -> B : back { l, t }. B -> A : ok";
    let values = json!({ "l": [0.5, "1/3"], "t": { "k": [1] } });
    let program = move |got: &[Value]| match got {
        [_] => ["C", "A"]
            .map(
                |to| json!({ "session": 9, "from": "B", "to": to, "label": "m", "values": values }),
            )
            .into(),
        _ => say(if got[1]["values"] == values { "ok" } else { "changed" }, json!({})),
    };
    assert!(test(text, 0, program).is_none());
}
