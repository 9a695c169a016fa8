use crate::{GAME, ORDER, SESSION, SHOP, cursor, retype};

/// The labels in order, with `!` after a variable that the sender does not know.
#[track_caller]
fn check(text: &str, expected: &str) {
    let (snapshot, offset) = cursor(text);
    let items = ga_ide::completions(&snapshot, offset).map_or(Vec::new(), |list| list.items);
    let label =
        |item: &ga_ide::Completion| item.label.clone() + item.warning.as_ref().map_or("", |_| "!");
    assert_eq!(items.iter().map(label).collect::<Vec<_>>().join(" "), expected);
}

#[track_caller]
fn check_signature(text: &str, expected: &str) {
    let (snapshot, offset) = cursor(text);
    let shown = ga_ide::signature(&snapshot, offset).map(|signature| {
        let active = signature.parameters[signature.active].0.clone();
        let mut label = signature.label;
        label.replace_range(active.clone(), &format!("*{}*", &label[active]));
        label
    });
    assert_eq!(shown.unwrap_or_default(), expected);
}

const WORDS: &str = "len min max abs exists forall true false";
const STEPS: &str = "message choice let rec secret end";

#[test]
fn in_a_predicate_what_the_sender_knows_comes_first() {
    for typed in ["y > $0 }.", "y > $0", "y > t$0", "($0"] {
        check(&retype(GAME, "y > 0 }.", typed), &format!("y tries r x n! {WORDS}"));
    }
    check(
        "A -> B : { a }. B -> C : { b }. C -> A : { c, d: real | $0",
        &format!("c d b a! {WORDS}"),
    );
    check("A → B : { a }. C → A : { c | ∃k. k > $0", &format!("c k a! {WORDS}"));
}

#[test]
fn a_guard_sees_nothing_of_the_arm_before_it() {
    check(&retype(GAME, "{ r = n } win: end", "{ r = $0"), &format!("tries r x n {WORDS}"));
}

#[test]
fn a_step_starts_with_a_role_a_loop_or_a_keyword() {
    check(&retype(GAME, "win: end", "win: $0"), &format!("Generator Server Player Round {STEPS}"));
    check(
        &retype(GAME, "secret n from Player.", "Se$0"),
        &format!("Generator Server Player {STEPS}"),
    );
    check("A -> B : { x }\nC$0", &format!("A B {STEPS}"));
    check("$0", "protocol const type enum record message choice let rec secret");
    check(&format!("{GAME}$0"), "protocol const type enum record");
}

#[test]
fn a_loop_in_another_arm_is_not_offered() {
    check("A -> B : ( l: rec X. A -> B : m. X, r: rec Y. $0 )", &format!("A B Y {STEPS}"));
}

#[test]
fn roles_are_those_of_the_protocol_around() {
    check(&format!("{GAME}protocol Next(A, B, C) {{ B -> $0 }}\n{GAME}"), "A C");
    check(&retype(GAME, "from Player.", "from $0"), "Generator Server Player");
}

#[test]
fn the_parts_of_a_step() {
    check("A -> B : $0", "payload choice");
    check("A -> B : { x: $0", "int bool string real");
    check("A -> B : { x }. secret $0", "x");
    check("A -> B : { x }. secret x $0", "from");
    check(&retype(GAME, "Round<y, tries + 1>,", "Round<$0"), "y tries r x n len min max abs");
}

#[test]
fn nothing_where_a_new_name_or_free_text_goes() {
    for text in [
        "A -> B : { $0",
        "A -> B : { x | exists $0",
        "// A$0",
        "/* $0 */",
        "A -> B : { s: string | s = \"$0",
        "A -> B : { x | x > 1$0",
    ] {
        check(text, "");
    }
}

#[test]
fn a_long_list_is_cut_to_what_matches() {
    let chain: String = (0..500).map(|i| format!("A -> B : {{ x{i} }}.\n")).collect();
    check(&format!("{chain}A -> B : {{ y | y > x123$0"), &format!("y x123 {WORDS}"));
    let (snapshot, offset) = cursor(&format!("{chain}A -> B : {{ y | y > $0"));
    let list = ga_ide::completions(&snapshot, offset).unwrap();
    assert!(list.cut && list.items.len() < 120 && list.items[1].label == "x499");
}

#[test]
fn scribble() {
    let pay = "Pay(sum: int{sum = best}) from Buyer to Bank;";
    check(
        &retype(SHOP, pay, "Pay(sum: int{sum = $0}) from Buyer to Bank;"),
        "sum note best price len true false",
    );
    check(
        &retype(SHOP, pay, "Pay(sum: int{sum = $0}) from Bank to Buyer;"),
        "sum note! best! price! len true false",
    );
    check(&retype(SHOP, pay, "Pay(sum: int{sum = $0"), "sum note best price len true false");
    check(&retype(SHOP, pay, "Pay() $0"), "from");
    check(&retype(SHOP, pay, "Pay() from Buyer to $0"), "Seller Bank");
    check(&retype(SHOP, pay, "Pay(sum: $0"), "int bool string unit");
    check(&retype(SHOP, pay, "continue $0"), "Haggle");
    check(&retype(SHOP, pay, "$0"), "message choice rec continue do connect disconnect");
    check(&retype(SHOP, pay, "connect Buyer to $0"), "Seller Bank");
    check(&retype(SHOP, pay, "disconnect Buyer $0"), "and");
    check(&retype(SESSION, "@'n > 0'", "@'n > $0'"), "n len true false");
    check(&retype(SESSION, "@'m < left'", "@'m < $0'"), "m left len true false");
    check(&retype(SESSION, "do Turn(B, C); @'B[n]'", "do $0"), "Main Turn");
}

#[test]
fn signatures() {
    let call = "Round<y, tries + 1>,";
    check_signature(&retype(GAME, call, "Round<$0"), "Round<*r: int*, tries: int> where r > 0");
    check_signature(
        &retype(GAME, call, "Round⟨(y + 1), $0⟩,"),
        "Round<r: int, *tries: int*> where r > 0",
    );
    check_signature(&retype(GAME, call, "Round<y, 0>$0,"), "");
    check_signature(&retype(GAME, "y > 0", "y < $0"), "");
    check_signature(&retype(SHOP, "[bid];", "[$0"), "Haggle [*best: int*]");
    check_signature(&retype(SESSION, "(B, C);", "(B, $0);"), "Turn(role P, *role Q*)");
    check_signature(&retype(SESSION, "B[n]", "B[n$0]"), "Turn [*left: int*] where left > 0");
}

#[test]
fn a_scribble_loop_is_offered_at_its_first_continue() {
    let wrap = |body| format!("global protocol P(role A, role B) {{ {body} }}");
    check(&wrap("rec Loop { M() from A to B; continue $0 }"), "Loop");
    check(
        &wrap("rec Old { M() from A to B; } rec X { rec Y { N() from A to B; continue Z$0; } }"),
        "Y X",
    );
}

const SHIP: &str = "Shop -> Depot : ship { order, fee | order.speed = express || fee >= 0 }.";

#[test]
fn fields_and_members_follow_a_dot() {
    for (typed, expected) in [
        ("Shop -> Depot : { n | n = order.$0 }.", "qty speed notes"),
        ("Shop -> Depot : { order | order.sp$0", "qty speed notes"),
        ("Shop -> Depot : { next: Order | next.$0", "qty speed notes"),
        ("Shop -> Depot : { all: [Order] | all.$0", ""),
        ("Shop -> Depot : { n | order.speed = Speed.$0 }.", "standard express"),
        ("let n = order.qty + order.$0", "qty speed notes"),
        ("secret order.$0", "qty speed notes"),
        ("let n = unit.$0", ""),
        ("Shop -> Depot : order.$0", ""),
    ] {
        check(&retype(ORDER, SHIP, typed), expected);
    }
}

#[test]
fn after_a_choice_come_the_names_that_every_arm_has() {
    let all = "MAX standard express";
    let step = |typed| retype(ORDER, SHIP, typed);
    check(
        &step("Depot -> Bank : { n | n > $0 }."),
        &format!("n unit fee! goods! order! {all} {WORDS}"),
    );
    check(
        &step("let n = (order.qty > 1 ? 2 : $0)."),
        &format!("fee goods unit order {all} {WORDS}"),
    );
    check(
        "A -> B : (a { x, y }:, b { x }:, c { z }: end). B -> A : { n | n > $0 }",
        &format!("n x {WORDS}"),
    );
    let scribble = "global protocol P(role A, role B) {
        choice at A { a(x: int, y: int) from A to B; } or { b(x: int) from A to B; }
        c(n: int{n > $0}) from B to A; }";
    check(scribble, "n x len true false");
}

#[test]
fn a_payload_is_offered_what_its_sender_can_pass_on() {
    check(&retype(ORDER, SHIP, "Shop -> Depot : ship { order, $0 }."), "fee goods unit");
    check(&retype(ORDER, "audit { order }", "audit { $0 }"), "fee goods unit order");
    check(
        &retype(ORDER, "Depot -> Bank : audit { order }", "Bank -> Depot : { $0 }"),
        "fee! goods! unit! order!",
    );
    check(&retype(ORDER, "{ open: Order, day }", "{ open: Order, $0 }"), "");
}

#[test]
fn the_head_of_an_arm_and_several_receivers() {
    let arm = |typed| retype(ORDER, "else Shop, Bank : card", typed);
    check(&arm("$0 card"), "Shop Depot Bank arm else");
    check(&arm("else Shop, $0 : card"), "Shop Depot Bank");
    check(&arm("{ unit > 0 } $0 : card"), "Shop Depot Bank");
    check(&retype(ORDER, "Buyer, Depot : quote", "Buyer, $0 : quote"), "Buyer Depot Bank");
    check("A -> B, C : ( $0", "arm else");
    check("A -> B : { x }. A -> B : ( { x > 0 } a { y | y > $0", &format!("y x {WORDS}"));
    check("protocol P(A, $0", "service");
}

#[test]
fn declarations() {
    let types = "int bool string real Cents Speed Order";
    check(&retype(ORDER, "[string]", "[$0]"), "int bool string real Cents Speed");
    check(&format!("{ORDER}type Ids = [$0"), types);
    check(
        &format!("{ORDER}type Big = {{ n | n > $0 }}."),
        &format!("n MAX standard express {WORDS}"),
    );
    check(&format!("{ORDER}const MIN = $0"), "MAX standard express len min max abs");
    check(&format!("{ORDER}enum Size {{ small, $0"), "");
    check("const N = 1.\n$0", "protocol const type enum record message choice let rec secret");
    check("enum A { on }. enum B { on, off }. X -> Y : { | $0", &format!("A.on B.on off {WORDS}"));
}

#[test]
fn signatures_of_functions_and_of_a_loop_that_takes_a_record() {
    check_signature(&retype(ORDER, "min(unit, 5)", "min(abs(unit), $0"), "min(a, *b*, …)");
    check_signature(&retype(ORDER, "day + 1>", "$0"), "Track<open: Order, *day: int*>");
    check_signature(
        &retype(ORDER, "day + 1>", "(open.qty > 1 ? $0"),
        "Track<open: Order, *day: int*>",
    );
}
