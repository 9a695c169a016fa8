//! Declarations, values that are passed on, and steps after a choice. Nothing shows the variables
//! behind a record, a list, an enum or a join.

use ga_ide::Markup;
use ga_model::{Span, TextEdit, apply_edits};
use insta::assert_snapshot;

use crate::{
    ORDER, cursor, mark, parse,
    rename::rename,
    retype,
    structure::{folds, hinted, outline},
};

fn hovers(text: &str, places: &[&str]) -> String {
    let hover = |place: &&str| {
        let (snapshot, offset) = cursor(&mark(text, place));
        let text = ga_ide::hover(&snapshot, offset, Markup::Plain).unwrap().text;
        format!("==== {place}\n{}\n", text.replace("\n\n", "\n"))
    };
    places.iter().map(hover).collect()
}

#[test]
fn hover_follows_a_value_hop_by_hop() {
    assert_snapshot!(hovers(ORDER, &["{ $0order: Order", "audit { $0order", "order.$0speed"]));
}

#[test]
fn hover_on_a_let_and_on_what_a_choice_merges() {
    let places = ["let $0goods", "charge { $0goods", "|| $0fee", "card { $0fee", "{ $0open"];
    assert_snapshot!(hovers(ORDER, &places));
}

#[test]
fn hover_on_declared_names() {
    let places =
        ["<= $0MAX", "unit: $0Cents", "enum $0Speed", "open: $0Order", "= $0express", "<= $0qty"];
    assert_snapshot!(hovers(ORDER, &places));
}

#[test]
fn hover_on_steps_and_roles() {
    let places = [
        "Buyer -$0> (",
        "el$0se",
        "le$0t",
        "sh$0ip",
        "$0Depot -> Bank",
        "service $0Bank",
        "Tr$0ack<open",
    ];
    assert_snapshot!(hovers(ORDER, &places));
}

#[test]
fn a_sender_does_not_learn_a_value_by_passing_it_on() {
    let text = "A -> B : { x }.\nC -> D : { x }";
    let shown = hovers(text, &["D : { $0x"]);
    assert!(
        shown.contains("Not known to C, who neither sent nor received it on line 1."),
        "{shown}"
    );
    let cells = &ga_ide::knows_table(parse(text).file())[0].rows[0].cells;
    assert_eq!(cells[2..], [ga_ide::Knows::No, ga_ide::Knows::ReceivesLater(2)]);
}

#[test]
fn the_table_the_outline_the_hints_and_the_folds() {
    let table = ga_ide::knows_table(parse(ORDER).file()).remove(0);
    assert_snapshot!(format!(
        "{table}\n{}\n\n{}\n\n{:?}",
        outline(ORDER),
        hinted(ORDER),
        folds(ORDER)
    ));
    assert_eq!(folds("enum E {\n  a,\n  b\n}.\nA -> B : m"), [(1, 3)]);
}

#[test]
fn a_name_is_marked_where_it_is_passed_on_and_where_its_sender_lacks_it() {
    let text =
        "record R { n }. A -> B : { r: R }. B -> C : { r | r.n > 0 }. C -> A : { | r.n > 1 }.
        D -> A : { r, k | k > r.n }";
    let tokens = ga_ide::tokens(&parse(text), Span::new(0, text.len()));
    let marks = tokens.iter().map(|token| {
        let mark = "^".repeat(token.passed.into()) + &"!".repeat(token.unknown.into());
        TextEdit::insert(token.span.end, mark)
    });
    let expected =
        "record R { n }. A -> B : { r: R }. B -> C : { r^ | r.n > 0 }. C -> A : { | r.n > 1 }.
        D -> A : { r^!, k | k > r!.n! }";
    assert_eq!(apply_edits(text, &marks.collect::<Vec<_>>()), expected);
}

#[test]
fn every_declared_name_can_be_renamed_from_any_of_its_places() {
    for (place, old) in [
        ("<= $0MAX", "MAX"),
        ("unit: $0Cents", "Cents"),
        ("= $0express", "express"),
        ("order.$0qty", "qty"),
        ("{ $0c |", "c"),
        ("let $0goods", "goods"),
        ("card { $0fee", "fee"),
        ("|| $0fee", "fee"),
    ] {
        let expected = match old {
            "c" => ORDER.replace("{ c | c", "{ other | other"),
            _ => ORDER.replace(old, "other"),
        };
        assert_eq!(rename(&mark(ORDER, place), "other"), expected, "{place}");
    }
    let (snapshot, offset) = cursor(&mark(ORDER, "audit { $0order"));
    assert_eq!(
        ga_ide::definition(&snapshot, offset).unwrap().start,
        ORDER.find("order: ").unwrap()
    );
}

#[test]
fn a_rename_never_turns_a_new_value_into_one_that_is_passed_on() {
    let text = retype(ORDER, "status.", "status { $0eta }.");
    for (name, why) in
        [("unit", "line 13 already has a variable"), ("MAX", "line 2 already has a constant")]
    {
        assert_eq!(
            rename(&text, name),
            format!("Cannot rename `eta` to `{name}`: {why} of that name.")
        );
    }
    assert!(rename(&mark(ORDER, "order.$0qty"), "speed").starts_with("Cannot rename"));
}

#[test]
fn the_table_says_where_a_role_learns_a_value_in_some_arms_only() {
    for (second, expected) in [("q", "in some arms (line 2)"), ("q { x }", "receives (line 2)")] {
        let text = format!(
            "A -> B : {{ x }}.\nA -> B : (one: B -> C : p {{ x }}, two: B -> C : {second})"
        );
        let table = ga_ide::knows_table(parse(&text).file()).remove(0);
        assert_eq!(table.rows[0].cells[2].to_string(), expected);
    }
}
