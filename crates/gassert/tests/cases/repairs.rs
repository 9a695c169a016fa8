//! Menus: their titles, their order and the text that each repair leaves.

use ga_model::apply_edits;
use ga_repair::{Kind, Standing};

use crate::support::{
    cases, files, new_lines, parse, read,
    written::{amend, menus},
};

pub(crate) fn render(text: &str) -> String {
    let mut lines = Vec::new();
    for (diagnostic, menu) in menus(text) {
        lines.push(format!(
            "line {}: {}",
            parse(text).file().line(diagnostic.span),
            diagnostic.message
        ));
        lines.extend(menu.why_not.iter().map(|note| format!("  note: {note}")));
        for offer in menu.offers() {
            let mark = match offer.standing {
                Standing::Preferred => "*",
                Standing::Plain => "-",
                Standing::Drastic => "!",
                Standing::Suggestion => "?",
            };
            lines.push(format!("  {mark} {}", offer.title));
            lines.extend(offer.remarks().map(|remark| format!("    {remark}")));
            let changed = new_lines(text, &apply_edits(text, &offer.edits));
            lines.extend(changed.iter().map(|line| format!("      {line}")));
        }
    }
    lines.join("\n")
}

/// The lines that each repair of the first diagnostic writes.
fn results(text: &str) -> Vec<String> {
    let repairs = menus(text).remove(0).1.repairs;
    repairs.iter().map(|r| new_lines(text, &apply_edits(text, &r.edits)).join(" ")).collect()
}

/// Each case says at its top what must be among these.
#[test]
fn the_menus_of_every_case() {
    let all = cases().into_iter().chain(files("examples"));
    let all: Vec<_> = all.map(|(name, text)| format!("# {name}\n{}", render(&text))).collect();
    insta::assert_snapshot!(all.join("\n\n"));
}

#[test]
fn the_last_violation_of_section_5() {
    let text = read("tests/cases/paper/methodology.ga").replace("v3 > v1", "v3 > v2");
    let (_, menu) = menus(&text).pop().unwrap();
    let results: Vec<_> =
        menu.repairs.iter().flat_map(|r| new_lines(&text, &apply_edits(&text, &r.edits))).collect();
    assert_eq!(results[..2], ["{ v3 > v1 + 3 } finish:", "Carol -> Alice : { v3 | v3 > v2 + 2 }."]);
}

#[test]
fn a_lift_goes_on_until_nobody_is_stuck() {
    let text = "A -> B : { a }.\nB -> C : { b | b = a + 1 }.\nC -> A : { c | 0 < c < b }";
    assert_eq!(results(text), ["A -> B : { a | a > 0 }."]);
}

#[test]
fn a_role_is_told_what_it_needs_for_a_lift() {
    let text = "A -> C : { a }.\nA -> B : hello.\nB -> C : { b }.\nC -> A : { c | a < c < b }";
    let (_, menu) = menus(text).remove(0);
    let [repair] = &menu.repairs[..] else { panic!("{menu:#?}") };
    assert!(repair.title.starts_with("Propagate a to B through A; lift") && !repair.preferred);
    assert_eq!(results(text), ["A -> B : hello { a }. B -> C : { b | b > a + 1 }."]);
}

#[test]
fn no_repair_tells_a_secret() {
    let text = "A -> B : { n }.\nsecret n from C.\nB -> C : { m }.\nC -> A : { k | k > n }";
    let (_, menu) = menus(text).remove(0);
    assert_eq!(menu.repairs, []);
    assert!(menu.why_not.contains(&"`n` must stay secret from C".into()), "{menu:#?}");
}

#[test]
fn a_copy_of_a_secret_takes_the_detour_too() {
    let text = "A -> B : { n }.\nsecret n from R.\nA -> B : { m | n <= m <= n }.\nB -> R : one.\nR -> D : two.\n\
                B -> C : three.\nC -> E : four.\nE -> D : five.\nD -> A : { k | k > m }";
    let titles: Vec<_> =
        menus(text).remove(0).1.repairs.into_iter().map(|repair| repair.title).collect();
    assert_eq!(titles[0], "Propagate m to D through B, C and E (discloses m to C, E and D)");
    assert!(titles.iter().all(|title| !title.contains('R')), "{titles:#?}");
}

#[test]
fn no_value_is_passed_on_while_a_secret_has_an_error() {
    for secret in ["secret xx from C", "secret x from D C"] {
        let text =
            format!("A -> B : {{ x }}.\n{secret}.\nB -> C : hello.\nC -> A : {{ k | k > x }}");
        assert_eq!(results(&text), [""; 0]);
    }
}

#[test]
fn a_repair_that_guts_the_protocol_comes_after_a_disclosure() {
    for text in [
        "A -> B : { price | 0 < price <= 1000 }.\nB -> C : { fee | 0 <= fee < price }.\nC -> A : { sum | sum = price + fee }",
        "A -> B : { pin | 0 <= pin <= 9999 }.\nB -> C : { try | try >= 0 }.\nC -> B : ({ try = pin } ok: end, { try != pin } bad: end)",
        "A -> B : { least | least > 0 }.\nB -> C : open.\nC -> B : { bid | bid > 0 }.\nB -> A : { paid | least <= paid <= bid }",
    ] {
        assert!(menus(text)[0].1.repairs[0].title.contains("discloses"), "{text}");
        assert!(amend(text, &Kind::ALL).steps[0].title.contains("discloses"), "{text}");
    }
}

#[test]
fn a_variable_is_not_bounded_by_itself() {
    let text = "A -> B : { x | x > 0 }.\nB -> C : { y }.\nC -> A : { z | z >= 0 && 2 * z <= x }";
    assert!(results(text).iter().all(|result| !result.contains("<= z")));
}

#[test]
fn a_copy_is_used_again() {
    let text = "A -> B : { a }.\nB -> C : { copy | copy = a }.\nC -> A : { c | c > a }";
    assert_eq!(results(text), ["C -> A : { c | c > copy }"]);
}

#[test]
fn every_type_can_be_repaired() {
    for (text, expected) in [
        (
            "A -> B : { r: real }.\nB -> A : { s: real | r < s < 0.5 }",
            "A -> B : { r: real | r < 0.5 }.",
        ),
        ("A -> B : { r: real }.\nB -> A : { n | r <= n <= 10 }", "A -> B : { r: real | r <= 10 }."),
        (
            "A -> B : { p: bool, q: bool }.\nB -> A : { r: bool | r = p && r = q }",
            "A -> B : { p: bool, q: bool | q = p }.",
        ),
        (
            "A -> B : { p: bool }.\nB -> A : { q: bool | q && (q => p) }",
            "A -> B : { p: bool | p }.",
        ),
        (
            "A -> B : { s: string }.\nB -> A : { n | 0 <= n < len(s) }",
            "A -> B : { s: string | len(s) > 0 }.",
        ),
        ("A -> B : { s: string }.\nC -> A : { t: string | t = s }", "A -> B, C : { s: string }."),
    ] {
        assert_eq!(results(text), [expected]);
    }
}

#[test]
fn a_send_keeps_a_protocol_projectable() {
    let text = "A -> D : { a, d }.\nB -> C : (\nyes: C -> B : { c | c > a },\nno: end\n)";
    assert_eq!(results(text), ["A -> C : { a }."]);
}

#[test]
fn a_violation_that_is_there_already_does_not_block_a_lift() {
    let text = "A -> B : { a }.\nB -> A : { b | 0 < b < a }.\nA -> B : { c | b < c < 100 }";
    let (_, menu) = menus(text).remove(1);
    assert_eq!(menu.repairs[0].title, "Lift `b < 99` to line 2");
}

#[test]
fn a_condition_too_long_to_read_is_not_offered() {
    let vars: Vec<_> = (0..44).map(|i| format!("v{i}")).collect();
    let bounds: Vec<_> = (0..44).map(|i| format!("x {} v{i}", ["<", ">"][i % 2])).collect();
    let text =
        format!("A -> B : {{ {} }}.\nB -> A : {{ x | {} }}", vars.join(", "), bounds.join(" && "));
    let (_, menu) = menus(&text).remove(0);
    assert!(menu.why_not.last().unwrap().contains("reached its limit"), "{menu:#?}");
}
