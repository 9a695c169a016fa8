use super::{parse, show, wrap};

#[track_caller]
fn converts(text: &str, expected: &str) {
    assert_eq!(parse(text).to_ga().unwrap(), expected);
}

#[test]
fn an_arm_keeps_its_payload_and_what_it_says_of_older_values_is_its_guard() {
    let body = "rec X [n<A>: (n: int{n >= 0}) = 3] { choice at A {
        use(k: int{0 < k && k <= n}) from A to B; continue X [n - k];
    } or { 0(ok: unit{n = 0}) from A to B; } }";
    let expected = "\
protocol P(A, B, C) {
  rec X<3>{ n | n >= 0 }.
  A -> B : (
    use { k | 0 < k <= n }:
      X<n - k>,
    { n = 0 } _0: end
  )
}
";
    converts(&wrap(body), expected);
}

#[test]
fn names_that_ga_lacks_are_replaced_and_opaque_types_are_declared() {
    let text = "protocol end(role secret, role B, role C) {
        /// The key.
        m(key: Key, bool) from secret to B, C;
        (exists: real) from B to C;
        else(other: Key{other <> key}) from C to B;
        1(a'b: int, key: int) from B to C; }";
    let expected = "\
type Key.
type real_1.

protocol end_1(secret_1, B, C) {
  /// The key.
  secret_1 -> B, C : m { key: Key, value: bool }.
  B -> C : { exists_1: real_1 }.
  C -> B : else_1 { other: Key | other != key }.
  B -> C : _1 { a_b, key_1 }
}
";
    converts(text, expected);
}

#[test]
fn steps_follow_a_choice_and_a_name_that_one_arm_shadows_gets_a_let() {
    let body = "m(x: int) from A to B, C;
        choice at A { a(x: int{x > 0}, y: int) from A to B; } or { b() from A to C; }
        z(y: int{y > x}) from A to B;";
    let expected = "\
protocol P(A, B, C) {
  A -> B, C : m { x }.
  A -> (
    B : a { x_1, y | x_1 > 0 }:,
    C : b:
      let x_1 = x
  ).
  A -> B : z { y_1 | y_1 > x_1 }
}
";
    converts(&wrap(body), expected);
}

#[test]
fn the_arms_of_a_choice_that_starts_an_arm_take_its_place() {
    let body = "connect A to B; choice at A {
        choice at A { a(x: int) from A to B; } or { b(x: int) from A to B; }
        c(y: int{y > x}) from B to A;
    } or { d(y: int) from A to B; } z(ok: unit{y = y}) connect B to C;";
    let expected = "\
protocol P(A, service B, service C) {
  A -> B : connect.
  A -> B : (
    a { x }:
      B -> A : c { y | y > x },
    b { x }:
      B -> A : c { y | y > x },
    d { y }:
  ).
  B -> C : z { | y = y }
}
";
    converts(&format!("explicit {}", wrap(body)), expected);
}

#[test]
fn what_ga_cannot_express_is_named() {
    for (arm, expected) in [
        (
            "rec X { b() from A to B; continue X; }",
            "unsupported at `rec X`: `.ga` cannot express an arm that starts with a loop or a jump to one",
        ),
        ("b() from A to A;", "self-message at `A to A`: A cannot send to itself"),
    ] {
        let source = parse(&wrap(&format!("choice at A {{ a() from A to B; }} or {{ {arm} }}")));
        let problems: Vec<_> =
            source.to_ga().unwrap_err().iter().map(|problem| show(&source, problem)).collect();
        assert_eq!(problems, [expected]);
    }
}
