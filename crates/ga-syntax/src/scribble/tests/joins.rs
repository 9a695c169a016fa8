use super::{errors, lowers, parse, refuses, wrap};

#[test]
fn later_steps_hang_below_one_join() {
    let body = "rec X { choice at A { a() from A to B; continue X; } or { b() from A to B; }
        or { c() from A to B; rec Idle { d() from B to A; } } } z() from B to C;";
    let expected = [
        "rec X<>",
        "choice A",
        "  A>B a",
        "  call 0<>",
        "  A>B b",
        "  A>B c",
        "  B>A d",
        "  join [4, 6]",
        "  B>C z",
    ];
    lowers(&wrap(body), &expected);
}

#[test]
fn a_choice_at_the_end_of_a_run_meets_again_in_the_caller() {
    let aux = "aux protocol Q(role X, role Y) { choice at X { a() from X to Y; } or { b() from X to Y; } }";
    let body = "choice at A { do Q(A, B); } or { c() from A to B; } z() from B to C;";
    let expected = [
        "choice A",
        "  choice A",
        "    A>B a",
        "    A>B b",
        "    join [2, 3]",
        "  A>B c",
        "  join [4, 5]",
        "  B>C z",
    ];
    lowers(&(wrap(body) + aux), &expected);
}

#[test]
fn an_empty_arm_starts_with_the_message_after_the_choice() {
    let body = "choice at A { tip() from A to B; } or { } bye() from A to B; z() from B to A;";
    let expected = ["choice A", "  A>B tip", "  A>B bye", "  A>B bye", "  join [2, 3]", "  B>A z"];
    lowers(&wrap(body), &expected);
    let inner = "choice at A { a() from A to B; choice at B { b() from B to A; } or { } }
        or { c() from A to B; } z() from B to A; y() from A to B;";
    refuses(&wrap(inner), &[]);
}

#[test]
fn an_arm_that_does_not_shadow_a_name_keeps_the_one_above() {
    let body = "m(x: int) from A to B;
        choice at A { a(x: int{x > 0}) from A to B; } or { b() from A to B; }
        z(y: int{y > x}) from B to A;";
    let source = parse(&wrap(body));
    assert_eq!(errors(&source), [""; 0]);
    let protocol = &source.file().protocols[0];
    let [first, _, shadowing, _, join, last] = &protocol.nodes[..] else { panic!() };
    let ga_model::Step::Join(ways) = &join.step else { panic!() };
    let sources: Vec<_> = ways.arrivals.iter().map(|way| way.values.clone()).collect();
    assert_eq!(sources, [shadowing.vars.clone(), first.vars.clone()]);
    assert!(last.predicate.mentions(join.vars[0]));
}

#[test]
fn a_name_that_some_arm_lacks_can_be_declared_again_but_not_used() {
    let choice = "choice at A { a(x: int) from A to B; } or { b() from A to B; }";
    refuses(&wrap(&format!("{choice} z(x: int{{x > 0}}) from B to A;")), &[]);
    let found = errors(&parse(&wrap(&format!("{choice} z(y: int{{y > x}}) from B to A;"))));
    assert!(matches!(&found[..], [only] if only.starts_with("unknown-name at `x`")), "{found:?}");
}

#[test]
fn values_of_two_opaque_types_do_not_merge() {
    let body = |ty| {
        format!(
            "choice at A {{ a(x: Key) from A to B; }} or {{ b(x: {ty}) from A to B; }}
            z(y: Key{{y = x}}) from B to A;"
        )
    };
    refuses(&wrap(&body("Key")), &[]);
    assert_eq!(errors(&parse(&wrap(&body("Id")))).len(), 1);
}

#[test]
fn a_row_of_choices_costs_the_same_for_each() {
    let choice =
        "choice at A { a(y: int{y > x}) from A to B; } or { b(y: int{y = x}) from A to B; }
        c(x: int{x = y}) from B to A;";
    let source = parse(&wrap(&format!("m(x: int) from A to B; {}", choice.repeat(1000))));
    assert_eq!(errors(&source), [""; 0]);
    let protocol = &source.file().protocols[0];
    assert_eq!((protocol.nodes.len(), protocol.variables.len()), (5001, 4001));
}
