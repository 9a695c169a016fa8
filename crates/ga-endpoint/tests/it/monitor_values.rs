//! The monitor on records, lists, members, joins, `let` and values that are passed on.

use std::{fs, path::Path};

use ga_endpoint::Verdict;

use crate::{
    monitor::{entry, judge},
    support::{read, watch},
};

const SHOP: &str = "
enum Speed { standard, express }.
type Qty = { n | n > 0 }.
type Token.
record Item { sku: string, qty: Qty }.
record Order { speed: Speed, items: [Item] | len(items) > 0 }.
A -> B : place { order: Order, card: Token }.
B -> C : ship { order, card }";
const ITEM: &str = r#"{"sku": "a", "qty": 1}"#;

fn order(speed: &str, items: &str) -> String {
    format!(r#"{{"order": {{"speed": {speed}, "items": [{items}]}}, "card": {{"n": 1}}}}"#)
}

#[test]
fn a_value_must_have_the_shape_of_its_type() {
    let first = |values: &str| judge(SHOP, None, &[&format!("A B place {values}")]).remove(0);
    let items = |items: &str| first(&order(r#""express""#, items));
    assert_eq!(items(ITEM), "1: the run stops before `ship` from B to C");
    assert_eq!(items(""), "1: A broke `len(order.items) > 0`");
    assert_eq!(items(r#"{"sku": "a"}"#), "1: A sent no value for `order.items[0].qty`");
    assert_eq!(items("7"), "1: A sent 7 for `order.items[0]` of type Item, which is an object");
    assert_eq!(
        items(&format!(r#"{ITEM}, {{"qty": 0, "sku": "b"}}"#)),
        "1: A broke `order.items[1].qty > 0`"
    );
    assert_eq!(
        items(r#"{"sku": "a", "qty": 1, "gift": true}"#),
        "1: A sent `order.items[0].gift`, but Item has no such field"
    );
    assert_eq!(
        first(&order("1", ITEM)),
        r#"1: A sent 1 for `order.speed` of type Speed, which is "standard" or "express""#
    );
}

#[test]
fn a_value_that_is_passed_on_stays_the_same() {
    let placed = format!("A B place {}", order(r#""express""#, ITEM));
    for role in [None, Some("B")] {
        let ship = |values: String| judge(SHOP, role, &[&placed, &format!("B C ship {values}")]);
        assert_eq!(ship(order(r#""express""#, r#"{"qty": 1.0, "sku": "a"}"#)), [""; 0]);
        assert_eq!(
            ship(order(r#""standard""#, ITEM)),
            ["2: B passed on `order.speed` as standard, but it is express"]
        );
        assert_eq!(
            ship(order(r#""express""#, r#"{"sku": "b", "qty": 1}"#)),
            [r#"2: B passed on `order.items[0].sku` as "b", but it is "a""#]
        );
        assert_eq!(
            ship(order(r#""express""#, ITEM).replace("\"n\": 1", "\"n\": 2")),
            [r#"2: B passed on `card` as {"n":2}, but it is {"n":1}"#]
        );
    }
}

#[test]
fn a_list_keeps_its_elements_through_a_join_and_a_loop() {
    let text = "A -> B : (l { xs: [int] }:, r { xs: [int] }:).
        rec t<xs>{ kept: [int] }. B -> A : (again { ys: [int] }: t<ys>, done { kept }:)";
    let log = |last| ["A B r [[1]]", "B A again [[2, 3]]", last];
    assert_eq!(judge(text, None, &log("B A done [[2, 3]]")), [""; 0]);
    assert_eq!(
        judge(text, None, &log("B A done [[2, 4]]")),
        ["3: B passed on `kept[1]` as 4, but it is 3"]
    );
}

#[test]
fn the_length_of_a_list_is_a_plain_number() {
    for named in ["let n = len(xs)", "rec t<len(xs)>{ n }"] {
        let text = format!("A -> B : {{ xs: [int] }}. {named}. B -> A : {{ n }}");
        for role in [None, Some("A"), Some("B")] {
            let run = |last| judge(&text, role, &["A B [[7, 8]]", last]);
            assert_eq!(run("B A [2]"), [""; 0]);
            assert_eq!(run("B A [3]"), ["2: B passed on `n` as 3, but it is 2"]);
        }
    }
}

#[test]
fn the_steps_after_a_choice_have_the_values_of_the_arm_that_was_taken() {
    let text = "const LIMIT = 10.
        A -> B : { x }. let double = 2 * x.
        B -> A : ({ double <= LIMIT } cash { fee | fee = 0 }:, else card { fee | fee > 0 }:).
        A -> C : pay { total | total = double + fee }";
    let run = |arm, pay| judge(text, None, &["A B [6]", arm, pay]);
    assert_eq!(run("B A card [3]", "A C pay [15]"), [""; 0]);
    assert_eq!(run("B A card [3]", "A C pay [12]"), ["3: A broke `total = double + fee`"]);
    assert_eq!(run("B A cash [0]", "A C pay [12]"), ["2: B broke `double <= LIMIT`"]);

    let (reports, _) = watch(&read(text), None, &["A B [5]", "B A card [3]"].map(entry));
    assert!(reports[0].note.as_ref().unwrap().contains("the `else` arm"), "{reports:?}");
}

#[test]
fn a_service_may_never_be_called() {
    let text = "protocol P(A, B, service S) {
        rec t. A -> B : (more: B -> S : log { n | n > 0 }. t, stop:) }";
    let log = ["A B more", "B S log [1]", "A B stop"].map(entry);
    assert_eq!(watch(&read(text), Some("S"), &log).1.to_string(), "1 message in 1 run: 1 finished");
}

#[test]
fn the_logs_of_the_additions_get_the_right_result() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/additions");
    let text = |name: String| fs::read_to_string(folder.join(name)).unwrap();
    let breaches = [
        ("broker", 2, "Broker"),
        ("hotel", 1, "Guest"),
        ("mfa", 9, "Auth"),
        ("twobuyer", 6, "Bob"),
    ];
    for (name, line, blamed) in breaches {
        let source = read(&text(format!("{name}.ga")));
        let log = |end| text(format!("{name}{end}")).lines().map(String::from).collect::<Vec<_>>();
        let roles = source.file().protocols[0].roles.iter().map(|role| Some(role.name.as_str()));
        for role in roles.chain([None]) {
            let (reports, summary) = watch(&source, role, &log(".jsonl"));
            assert!(reports.is_empty() && summary.finished == 1, "{name} {role:?} {reports:?}");
        }
        for role in [None, Some(blamed)] {
            let (reports, _) = watch(&source, role, &log("-breach.jsonl"));
            let found: Vec<_> =
                reports.iter().map(|r| (r.verdict, r.log_line, r.blame.as_deref())).collect();
            assert_eq!(found, [(Verdict::Breach, line, Some(blamed))], "{name} {role:?}");
        }
    }
}
