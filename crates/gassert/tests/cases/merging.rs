//! Repairs that an architect would merge: the wanted ones, their prices and their marks.

use ga_model::apply_edits;
use ga_repair::{Kind, Menu};
use ga_syntax::{Language, Source};

use crate::{
    repairs::render,
    support::{amend, check, files, menus, new_lines, parse, read, session, written},
    wanted,
};

fn misses(folder: &str, count: usize) -> Vec<String> {
    let scores = wanted::scores(folder, &session());
    assert_eq!(scores.len(), count);
    assert!(folder != "everyday" || scores.iter().filter(|it| it.keeps_run.is_some()).count() > 25);
    let is_miss = |it: &wanted::Score| {
        !it.in_first_three || it.by_fix == Some(false) || it.keeps_run == Some(false)
    };
    scores.into_iter().filter(is_miss).map(|it| it.file).collect()
}

#[test]
fn everyday_protocols_get_the_wanted_repair() {
    assert_eq!(misses("everyday", 36), [""; 0]);
}

#[test]
fn harder_protocols_get_the_wanted_repair() {
    // Its first repair says the same with a copy, and removes no run. The wanted one is second.
    assert_eq!(misses("harder", 39), ["giftcard.ga"]);
}

#[test]
fn the_case_of_each_rule_gets_the_wanted_repair() {
    assert_eq!(misses("repairs", files("tests/repairs").len()), [""; 0]);
}

#[test]
fn the_menus_of_the_rules() {
    let all = files("tests/repairs").into_iter();
    let all: Vec<_> = all.map(|(name, text)| format!("# {name}\n{}", render(&text))).collect();
    insta::assert_snapshot!(all.join("\n\n"));
}

#[test]
fn fix_takes_the_first_entry_of_the_menu() {
    for (name, text) in files("tests/repairs") {
        let (first, steps) = (menu(&text).repairs.remove(0), amend(&text, &Kind::ALL).steps);
        assert_eq!(
            (&steps[0].title, &steps[0].rules_out),
            (&first.title, &first.rules_out),
            "{name}"
        );
    }
}

fn menu(text: &str) -> Menu {
    menus(text).into_iter().find(|(diagnostic, _)| diagnostic.is_error()).unwrap().1
}

/// The lines that each entry of the first menu writes, with `!` if it is drastic and `?` if it is a
/// suggestion.
fn entries(text: &str) -> Vec<String> {
    let Menu { repairs, suggestions, .. } = menu(text);
    let repairs =
        repairs.into_iter().map(|it| (if it.drastic.is_some() { "! " } else { "" }, it.edits));
    let all = repairs.chain(suggestions.into_iter().map(|it| ("? ", it.edits)));
    all.map(|(mark, edits)| {
        mark.to_string() + &new_lines(text, &apply_edits(text, &edits)).join(" ")
    })
    .collect()
}

#[test]
fn a_drastic_repair_names_the_suggestions_and_caution_stops_before_it() {
    let text = read("tests/repairs/gap-bans-the-value.ga");
    let step = amend(&text, &Kind::ALL).steps.remove(0);
    assert!(step.drastic.is_some() && step.alternatives[0].contains("`grams <= 500`"), "{step:#?}");
    assert_eq!(step.rules_out, [("grams".into(), "500".into())]);
    let cautious = ga_repair::amend_cautiously(&parse(&text), &Kind::ALL, &session(), &|_| {});
    assert_eq!(cautious.source.text(), text);
    let notes = cautious.remaining[0].notes.join("\n");
    assert!(notes.contains("not applied") && notes.contains("suggestion: Widen letter"), "{notes}");
}

#[test]
fn a_price_is_paid_by_a_real_run() {
    let text = "rec L<100>{ delay }.\nA -> B : (\nwait: A -> B : { ms | delay <= ms <= 500 }. L<2 * delay>,\nstop: end\n)";
    assert_eq!(menu(text).repairs[0].rules_out, [("delay".into(), "800".into())]);
}

#[test]
fn a_long_string_in_a_price_is_described() {
    let text = "A -> B : { s: string | len(s) <= 100 }.\nB -> A : { n | len(s) < n <= 100 }";
    assert_eq!(
        menu(text).repairs[0].rules_out,
        [("s".into(), "a string of 100 characters".into())]
    );
}

#[test]
fn nobody_is_guarded_with_the_counter_of_another() {
    let text = "rec Try<1>{ n | n <= 3 }.\nClient -> Server : ask.\nServer -> Client : (\nok: end,\nbusy: Try<n + 1>\n)";
    assert_eq!(entries(text)[0], "! { n < 3 } busy: Try<n + 1>");
    assert_eq!(
        entries(&text.replace("Server -> Client : (", "Client -> Server : ("))[0],
        "{ n < 3 } busy: Try<n + 1>"
    );
}

#[test]
fn a_bound_that_holds_only_by_worst_cases_is_no_relation() {
    let text = "A -> B : { wall | wall >= 50 }.\nB -> C : { days | 1 <= days <= 30 && days != wall }.\nC -> A : { width | width <= wall }";
    let entries = entries(text);
    assert!(entries[0].contains("{ days, wall |"), "{entries:#?}");
    assert!(entries.contains(&"! C -> A : { width | width <= days }".into()), "{entries:#?}");
}

#[test]
fn a_lift_keeps_the_flag_of_its_arm() {
    let text = "A -> B : { rush: bool, kg | kg > 0 }.\nB -> C : (\n{ rush } air: C -> A : { slot | kg <= slot <= 5 },\n{ !rush } road: C -> A : done\n)";
    let text = text.replace("A -> B :", "A -> B, C :");
    assert_eq!(entries(&text)[0], "A -> B, C : { rush: bool, kg | kg > 0 && (kg <= 5 || !rush) }.");
}

#[test]
fn a_lift_goes_into_the_arms_that_need_it() {
    let text = "A -> B : { price | price > 0 }.\nB -> A : (\ncash { fee | fee = 0 }:,\ncard { fee | 0 <= fee <= 30 }:,\nbill { fee | fee >= 0 }:\n).\nA -> B : { net | net > 0 && net = price - fee }";
    assert_eq!(
        entries(text)[0],
        "card { fee | 0 <= fee <= 30 && fee < price }:, bill { fee | fee >= 0 && fee < price }:"
    );
}

#[test]
fn a_lift_passes_a_row_of_choices_that_choose_no_value() {
    let choice = |n: usize| {
        let last = n - 1;
        format!(
            "A -> B : (far {{ x{n} | x{n} = x{last} + 2 }}:, near {{ x{n} | x{n} = x{last} + 1 }}:).\n"
        )
    };
    let row: String = (1..=8).map(choice).collect();
    let text = format!("A -> B : {{ x0 }}.\n{row}B -> A : {{ y | x8 <= y <= 1000 }}");
    assert_eq!(entries(&text)[0], "A -> B : { x0 | x0 <= 984 }.");
}

#[test]
fn in_scribble_a_copy_has_one_name_in_all_arms() {
    let text = "global protocol P(role A, role B, role C) {
        m(a: int) from A to B;
        choice at B { yes() from B to C; } or { no() from B to C; }
        n(c: int{c > a}) from C to A;
    }";
    let source = Source::parse(Language::Scribble, text);
    let amended = ga_repair::amend(&source, &Kind::ALL, &session(), &|_| {});
    let text = amended.source.text();
    assert!(text.matches("(a_1: int{a_1 = a})").count() == 2 && text.contains("c > a_1"), "{text}");
    assert_eq!(amended.remaining, []);
}

#[test]
fn a_value_is_passed_on_in_each_arm() {
    let text = "A -> B : { a }.\nB -> C : (\nyes:,\nno { why }:\n).\nC -> A : { c | c > a }";
    assert_eq!(entries(text)[0], "yes { a }:, no { why, a }:");
}

#[test]
fn repairs_speak_in_the_names_of_the_author() {
    let text = "const MAX_QTY = 50.\nenum Speed { slow, normal, fast }.\nrecord Order { qty, speed: Speed | qty > 0 }.\n\
                A -> B : { order: Order }.\n";
    let first = |step: &str| entries(&format!("{text}{step}")).remove(0);
    assert_eq!(
        first("B -> A : { n | order.qty <= n <= MAX_QTY }"),
        "A -> B : { order: Order | order.qty <= MAX_QTY }."
    );
    assert_eq!(
        first("B -> A : { n | n = 1 && order.speed != fast }"),
        "! A -> B : { order: Order | order.speed != fast }."
    );
    assert_eq!(
        first(
            "let due = 3 * order.qty.\nB -> A : (\nok: B -> A : { n | due <= n <= MAX_QTY },\nno:\n)"
        ),
        "{ due <= MAX_QTY } ok: B -> A : { n | due <= n <= MAX_QTY },"
    );
}

#[test]
fn a_guard_beside_else_is_a_suggestion() {
    let text = "A -> B : { a | a >= 0 }.\nB -> C : { b }.\nB -> A : (\n{ a > 5 } yes: B -> A : { n | b <= n <= a },\nelse no:\n)";
    let entries = entries(text);
    let guards: Vec<_> = entries.iter().filter(|entry| entry.contains("yes:")).collect();
    assert_eq!(guards, ["? { a > 5 && b <= a } yes: B -> A : { n | b <= n <= a },"]);
}

#[test]
fn a_chooser_may_decide_by_the_bound_that_it_holds() {
    let entries = entries(&read("tests/cases/traps/guard-unknown.ga"));
    assert_eq!(
        entries.last().unwrap(),
        "? { total <= 100 } accept: end, { total > 100 } decline: end"
    );
}

#[test]
fn a_name_that_is_reused_by_accident_can_be_made_new() {
    let text = "A -> B : { id: string }.\nC -> A : { id | len(id) > 3 }.\nA -> C : { id }";
    assert_eq!(
        entries(text).last().unwrap(),
        "? C -> A : { id_1: string | len(id_1) > 3 }. A -> C : { id_1 }"
    );
}

#[test]
fn a_guard_is_widened_by_the_missing_member() {
    let entries = entries(&read("tests/harder/tiers.ga"));
    let widened = "? { tier = silver || tier = gold } priority { hours | hours <= 4 }:";
    assert!(entries.contains(&widened.into()), "{entries:#?}");
}

#[test]
fn a_role_is_sent_what_feeds_a_parameter_that_nobody_knows() {
    let text = "A -> B : { a }.\nrec L<a>{ n }.\nA -> B : { x | x > n }.\nB -> C : next.\nC -> D : { y }.\nL<y>";
    let amended = amend(text, &Kind::ALL).source;
    assert_eq!(new_lines(text, amended.text()), ["C -> D, A : { y }."]);
}

#[test]
fn a_condition_is_not_dropped_because_no_run_comes_to_it() {
    let steps = amend(&read("tests/generated/92.ga"), &Kind::ALL).steps;
    assert!(steps.iter().all(|step| step.kind != Kind::Strengthen), "{steps:#?}");
}

#[test]
fn a_constant_can_be_raised() {
    let text = "const CAP = 20.\nA -> B : { a | 0 < a <= 30 }.\nB -> A : { b | a <= b <= CAP }";
    assert_eq!(entries(text), ["A -> B : { a | 0 < a <= CAP }.", "? const CAP = 30."]);
}

#[test]
fn no_repair_makes_a_copy_of_a_secret() {
    for text in [
        "A -> B : { n }.\nA -> C : { c }.\nsecret n from C.\nA -> B : { z | z = n && z = c }",
        "A -> B : { n }.\nsecret n from C.\nrec L<n>{ i }.\nB -> C : { k }.\nC -> A : { m | m > i }.\nL<i>",
        "A -> B : { n }.\nsecret n from C.\nB -> D : { r: real | r = n }.\nD -> C : hello.\nC -> A : { m: real | m > r }",
        "A -> B : { n }.\nB -> D : { m | m = n }.\nD -> C : hello.\nsecret n from C.\nC -> A : { k | k > m }",
        "A -> B : { n }.\nsecret n from C.\nlet m = n + 100.\nB -> C : hello.\nC -> B : { k | k = m }",
        "A -> B : { n, m }.\nsecret n from C.\nB -> C : { sum | sum = n + m }.\nC -> B : { k | k = m }",
        "A -> B : { n }.\nA -> C : { c }.\nsecret n from C.\nA -> B, C : (\nsame: A -> B : { z | z = n && z = c },\nother:\n)",
    ] {
        assert_eq!(menu(text).repairs, [], "{text}");
        assert_eq!(amend(text, &Kind::ALL).source.text(), text);
    }
}

#[test]
fn no_role_is_told_of_a_choice_that_its_secret_makes() {
    let text = "A -> B : { ill: bool }.\nsecret ill from C.\nB -> A : ({ ill } special: C -> A : diet, else normal: C -> A : meal)";
    let (warning, menu) = menus(text).remove(0);
    assert!(!warning.is_error() && menu.repairs.is_empty(), "{menu:#?}");
}

#[test]
fn a_factor_that_the_protocol_does_not_have_is_drastic() {
    let text = "A -> B : { net | net > 0 }.\nB -> A : { gross | gross = 1.2 * net }";
    assert!(entries(text)[0].starts_with('!'), "{:#?}", entries(text));
}

#[test]
fn a_real_can_be_made_whole() {
    let text = "A -> B : { r: real | r > 0 }.\nB -> A : { n | n = r }";
    let amended = amend(text, &Kind::ALL).source;
    assert!(
        amended.text().contains("exists") && check(amended.text()).is_empty(),
        "{}",
        amended.text()
    );
}

#[test]
fn random_protocols_get_no_tangle_of_cases() {
    for name in ["45", "48", "92"] {
        let text = read(&format!("tests/generated/{name}.ga"));
        for amended in [amend(&text, &Kind::ALL).source, written::amend(&text, &Kind::ALL).source] {
            assert!(amended.text().matches("||").count() <= 2, "{}", amended.text());
        }
    }
}
