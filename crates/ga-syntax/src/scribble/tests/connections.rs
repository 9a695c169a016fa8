use super::{lowers, parse, refuses, wrap};

fn explicit(body: &str) -> String {
    format!("explicit global {}", wrap(body))
}

fn services(text: &str) -> Vec<bool> {
    parse(text).file().protocols[0].roles.iter().map(|role| role.service).collect()
}

#[test]
fn connect_is_a_message_to_a_role_that_joins_on_demand() {
    let text = explicit(
        "connect A to B; choice at B { no() from B to A; } or {
        ask(x: int) connect B to C; @'x > 0' disconnect C and B; yes() from B to A; }",
    );
    lowers(&text, &["A>B connect", "choice B", "  B>A no", "  B>C ask x:int | x > 0", "  B>A yes"]);
    assert_eq!(services(&text), [false, true, true]);
}

#[test]
fn a_role_that_is_called_back_is_a_service_only_if_it_left() {
    let body = |step| format!("connect A to B; connect B to C; {step} connect C to A;");
    assert_eq!(services(&explicit(&body(""))), [false, true, true]);
    assert_eq!(services(&explicit(&body("disconnect A and B;"))), [true, true, true]);
}

#[test]
fn roles_talk_only_while_they_are_connected() {
    let sometimes = "connect A to B; choice at A { a() connect A to C; } or { b() from A to B; }";
    for (body, expected) in [
        ("m() from A to B; n() from B to A;", "`m() from A to B;`: A and B are not connected"),
        ("connect A to B; m() from A to B, C;", "`m() from A to B, C;`: A and C are not connected"),
        ("disconnect B and A;", "`disconnect B and A;`: A and B are not connected"),
        ("connect A to B; connect B to A;", "`connect B to A;`: A and B are already connected"),
        (
            "rec X { connect A to B; continue X; }",
            "`connect A to B;`: A and B may already be connected",
        ),
        (
            &format!("{sometimes} z() from A to C;"),
            "`z() from A to C;`: A and C may not be connected",
        ),
    ] {
        refuses(&explicit(body), &[&format!("syntax at {expected} here")]);
    }
    refuses(
        &explicit("rec X { connect A to B; m() from B to A; disconnect A and B; continue X; }"),
        &[],
    );
}

#[test]
fn who_starts_connected_depends_on_the_protocol() {
    let connected = "syntax at `connect A to B;`: A and B are already connected here";
    refuses(&wrap("connect A to B;"), &[connected]);
    refuses(&wrap("m() from A to B; disconnect A and B; connect A to B;"), &[]);
    refuses(&format!("aux {}", wrap("connect A to B; m() from A to C;")), &[]);
    let aux = "aux protocol Q(role X, role Y) { m() from X to Y; }";
    refuses(&(explicit("connect A to B; do Q(B, A);") + aux), &[]);
    let unconnected = "syntax at `m() from X to Y;`: A and C are not connected here";
    refuses(&(explicit("connect A to B; do Q(C, A);") + aux), &[unconnected]);
}
