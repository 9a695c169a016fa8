use super::{parse, show, wrap};

#[track_caller]
fn converts(text: &str, expected: &str) {
    assert_eq!(parse(text).to_ga().unwrap(), expected);
}

#[test]
fn the_payload_of_an_arm_follows_its_label() {
    let body = "rec X [n<A>: (n: int{n >= 0}) = 3] { choice at A {
        use(k: int{0 < k && k <= n}) from A to B; continue X [n - k];
    } or { 0(ok: unit{n = 0}) from A to B; } }";
    let expected = "\
protocol P(A, B, C) {
  rec X<3>{ n | n >= 0 }.
  A -> B : (
    { n > 0 } use:
      A -> B : use { k | 0 < k <= n }.
      X<n - k>,
    { n = 0 } _0: end
  )
}
";
    converts(&wrap(body), expected);
}

#[test]
fn names_and_types_that_ga_lacks_are_replaced() {
    let text = "protocol end(role secret, role B, role C) {
        /// The key.
        m(key: Key, bool) from secret to B, C;
        (exists: Key) from B to C;
        n(other: Key{other <> key}) from C to B;
        1(a'b: int, key: int) from B to C; }";
    let expected = "\
// Values of Key are written as int.
protocol end_1(secret_1, B, C) {
  /// The key.
  secret_1 -> B : m { key, value: bool }.
  secret_1 -> C : m { key_1, value_1: bool | key_1 = key && value_1 = value }.
  B -> C : { exists_1 }.
  C -> B : n { other | other != key_1 }.
  B -> C : _1 { a_b, key_2 }
}
";
    converts(text, expected);
}

#[test]
fn what_ga_cannot_express_is_named() {
    for (arm, expected) in [
        (
            "b() from A to C;",
            "unsupported at `choice at A`: `.ga` cannot express a choice whose arms start with messages to different roles",
        ),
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
