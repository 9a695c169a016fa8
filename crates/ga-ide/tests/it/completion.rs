use crate::{GAME, SESSION, SHOP, cursor, retype};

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

const WORDS: &str = "len exists forall true false";
const STEPS: &str = "message choice rec secret end";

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
    check("$0", "protocol message choice rec secret");
    check(&format!("{GAME}$0"), "protocol");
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
    check(&retype(GAME, "Round<y, tries + 1>,", "Round<$0"), "y tries r x n");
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
    check(&retype(SHOP, pay, "$0"), "message choice rec continue do");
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
