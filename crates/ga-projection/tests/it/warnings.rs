use ga_model::Code;
use ga_smt::{Config, Solver};

use crate::support::{parse, read, session};

fn warnings(text: &str) -> Vec<String> {
    let found = ga_check::check(parse(text).file(), &session()).diagnostics.into_iter();
    let codes = [Code::NotProjectable, Code::NeverTold, Code::Undecided];
    found.filter(|found| codes.contains(&found.code)).map(|found| found.message).collect()
}

#[track_caller]
fn accepts(text: &str) {
    read(text);
    assert_eq!(warnings(text), [""; 0], "{text}");
}

/// The one warning is that C cannot follow A's choice, for this reason.
#[track_caller]
fn refuses(text: &str, reason: &str) {
    read(text);
    assert_eq!(warnings(text), [format!("C cannot tell which arm A chose: {reason}")]);
}

/// The one warning is that C waits for this message, also after this arm.
#[track_caller]
fn strands(text: &str, message: &str, arm: &str) {
    read(text);
    let warning = format!("C may wait in vain for {message}: after `{arm}`, nothing more comes");
    assert_eq!(warnings(text), [warning]);
}

fn notes(text: &str) -> Vec<String> {
    let found = ga_check::check(read(text).file(), &session()).diagnostics.into_iter();
    found.filter(|found| found.code == Code::NotProjectable).flat_map(|found| found.notes).collect()
}

fn scribble(body: &str) -> String {
    format!("global protocol P(role A, role B, role C) {{\n{body}\n}}")
}

#[test]
fn a_label_tells_the_arms_apart_however_late() {
    accepts("A -> B : (l: B -> C : yes. C -> A : x, r: B -> C : no)");
    accepts(
        "A -> B : (l: C -> B : hi. B -> C : m. B -> C : yes, r: C -> B : hi. B -> C : m. B -> C : no)",
    );
    accepts("A -> B : (l: B -> C : (x: C -> B : m, y: end), r: B -> C : (x: C -> B : m, z: end))");
}

#[test]
fn a_role_in_one_arm_only() {
    strands("A -> B : (l: B -> C : m, r: end)", "`m` from B", "r");
    accepts("protocol P(A, B, service C) { A -> B : (l: B -> C : m. C -> B : ok, r: end) }");
    refuses(
        "A -> B : (l: end, r: C -> A : { x })",
        "after `l` it must stop, and after `r` send `x` to A",
    );
}

#[test]
fn a_difference_below_a_shared_message() {
    refuses(
        "A -> B : (l: B -> C : m. C -> A : x, r: B -> C : m. C -> A : y)",
        "after `l` it must send `x` to A, and after `r` send `y` to A",
    );
}

#[test]
fn the_role_must_have_the_same_menu_in_each_arm() {
    accepts("A -> B : (l: C -> B : (x: end, y: end), r: C -> B : (y: end, x: end))");
    accepts("A -> B : (l: C -> B : (x: end), r: C -> B : x)");
    refuses(
        "A -> B : (l: C -> B : (x: end, y: end), r: C -> B : (x: end))",
        "after `l` it must send `y` to B, and after `r` send `x` to B",
    );
}

#[test]
fn a_role_may_wait_for_several_senders_unless_one_can_overtake_another() {
    accepts("A -> B : (l: A -> C : m, r: B -> C : n)");
    accepts(
        "A -> B : (l: A -> C : m. C -> B : go. B -> C : n, r: B -> C : n. C -> A : go. A -> C : m)",
    );
    // Another message stands before it in its channel.
    accepts("A -> B : (l: B -> C : m, r: A -> C : n. B -> C : first. B -> C : m)");
    let text = "A -> B : (l: B -> C : m, r: A -> C : n. A -> B : go. B -> C : m)";
    refuses(text, "after `l` it must receive `m` from B, and after `r` receive `n` from A");
    assert_eq!(
        notes(text),
        [
            "one run: `A -> B : l`, then `B -> C : m`",
            "the other: `A -> B : r`, then `A -> C : n`, then `A -> B : go`, then `B -> C : m`",
            "after `r`, `m` from B can overtake `n` from A",
        ]
    );
}

#[test]
fn a_value_can_tell_the_role() {
    accepts("A -> C : { x }. A -> B : ({ x > 0 } l: C -> B : yes, else r: C -> B : no)");
    accepts("A -> B : (l: B -> C : { x | x > 0 }. C -> A : yes, r: B -> C : { y | y <= 0 })");
    accepts(
        "rec t. A -> B : (l: B -> C : { x | x > 0 }. t, r: B -> C : { y | y = 0 }. C -> A : bye)",
    );
    accepts(
        "A -> C : { x }. A -> B : ({ x > 0 } l: let fee = 1, else r: let fee = 2).
         C -> A : { y | y = fee }",
    );
    refuses(
        "A -> C : { x }. A -> B : ({ x >= 0 } l: C -> B : yes, { x <= 0 } r: C -> B : no)",
        "after `l` it must send `yes` to B, and after `r` send `no` to B",
    );
    refuses(
        "A -> B : (l: let fee = 1, r: let fee = 2). C -> A : { y | y = fee }",
        "after `l` it must set `fee` to `1`, and after `r` set `fee` to `2`",
    );
}

#[test]
fn values_go_by_position() {
    refuses(
        "A -> B : (l: A -> C : m { u, v }. C -> B : { w | w = u },
                   r: A -> C : m { s, t }. C -> B : { w | w = t })",
        "after `l` it must guarantee `w = u`, and after `r` guarantee `w = t`",
    );
    refuses(
        "A -> B : (l: A -> C : m { u, v }, r: A -> C : m { v, u })",
        "after `l` it must receive `m(u, v)` from A, and after `r` receive `m(v, u)` from A",
    );
    refuses(
        "A -> B : (l: A -> C : m { u }. A -> C : m { v }, r: A -> C : m { v }. A -> C : m { u }).
         C -> B : back { u }",
        "after `l` and after `r` it must send `back(u)` to B, but with different values",
    );
}

#[test]
fn a_guard_can_close_the_silent_way_to_a_send() {
    let with = |again: &str, exit: &str| {
        format!("rec t<0>{{ n | n >= 0 }}. A -> B : ({again}, {{ {exit} }} done: C -> A : m)")
    };
    accepts(&with("{ n < 500 } more: t<n + 1>", "n >= 500"));
    accepts(&with("more: t<n + 1>", "n % 2 = 0"));
    let reason = "after `more` it must hold back, and after `done` send `m` to A";
    refuses(&with("more: t<n + 1>", "n < 500"), reason);
}

#[test]
fn messages_without_labels() {
    accepts("A -> B : (l: B -> C : { x | x > 0 }, r: B -> C : { y | y < 0 })");
    accepts("A -> B : (l: B -> C : { x }. C -> A : m, r: B -> C : other { x })");
    refuses(
        "A -> B : (l: B -> C : { x }, r: B -> C : { x: string })",
        "after `l` it must receive `x` from B, and after `r` receive `x: string` from B",
    );
}

#[test]
fn guarantees_are_compared_by_meaning_under_the_facts() {
    let with = |left: &str, right: &str| {
        format!(
            "A -> B : (l: B -> C : {{ m | m > 5 }}. C -> A : {{ x | {left} }},
                       r: B -> C : {{ n | n > 5 }}. C -> A : {{ y | {right} }})"
        )
    };
    accepts(&with("x > m", "n + 1 <= y"));
    accepts(&with("x > m", "y > n && y > 0"));
    accepts(&with("x > m && x > 0", "y > n"));
    refuses(
        &with("x > m", "y >= n"),
        "after `l` it must guarantee `x > m`, and after `r` guarantee `y >= n`",
    );
}

#[test]
fn predicates_that_are_written_alike_need_no_solver() {
    let source = read(
        "A -> B : (l: B -> C : { m }. C -> A : { x | exists k. x = k * k * m },
                   r: B -> C : { n }. C -> A : { y | exists j. y = j * j * n })",
    );
    let solver = Solver::in_process(Config::default());
    let endpoint = ga_endpoint::project(source.file(), 0, ga_model::RoleId(2), &solver.session());
    assert_eq!((endpoint.diagnostics.len(), solver.stats().questions), (0, 0));
}

#[test]
fn an_unanswered_question_is_undecided() {
    let source =
        read("A -> B : (l: C -> A : { x | x * x > 4 }, r: C -> A : { y | y * y * y > 8 })");
    let session = session();
    session.cancel();
    let endpoint = ga_endpoint::project(source.file(), 0, ga_model::RoleId(2), &session);
    let codes: Vec<_> = endpoint.diagnostics.iter().map(|found| found.code).collect();
    assert_eq!(codes, [Code::Undecided]);
}

#[test]
fn a_role_that_is_absent_from_a_loop() {
    accepts("C -> A : go. rec t. A -> B : (more: t, done: end)");
    accepts("rec t. A -> B : (more: t, done: B -> C : result)");
    accepts("A -> B : (l: rec t. A -> B : (more: t, done: C -> A : m), r: C -> A : m)");
    strands("A -> B : (l: rec t. A -> B : m. t, r: A -> C : m)", "`m` from A", "l");
}

#[test]
fn end_against_continue() {
    strands("rec t. B -> C : m. A -> B : (more: t, done: end)", "`m` from B", "done");
    accepts("rec t. B -> C : m. A -> B : (more: t, done: B -> C : bye)");
    accepts("rec t. B -> C : m. A -> B : (once: t, twice: B -> C : m. t)");
}

#[test]
fn a_call_out_of_an_inner_loop_leads_to_the_outer_one() {
    let with = |sender: &str| {
        format!(
            "rec t. B -> A : (k: {sender} -> C : k. t, inner: rec u. A -> B : (m: B -> C : m. u, out: t))"
        )
    };
    accepts(&with("B"));
    assert_eq!(warnings(&with("A")).len(), 2);
    accepts("rec t. rec u. B -> C : m. A -> B : (l: t, r: u)");
}

#[test]
fn loops_in_two_arms_merge() {
    let with = |start: i32| {
        format!(
            "A -> B : (l: rec t<0>{{ n }}. C -> A : {{ x | x = n }}. t<n + 1>,
                       r: rec u<{start}>{{ m }}. C -> A : {{ y | y = m }}. u<1 + m>)"
        )
    };
    accepts(&with(0));
    refuses(&with(5), "after `l` it must set `n` to `0`, and after `r` set `m` to `5`");
}

#[test]
fn loop_arguments_count_only_if_a_guarantee_depends_on_them() {
    let with = |step: &str| format!("rec t<0>{{ n }}. {step}. A -> B : (l: t<n + 1>, r: t<n + 2>)");
    let reason = "after `l` it must set `n` to `n + 1`, and after `r` set `n` to `n + 2`";
    accepts(&with("C -> A : { x | x > 0 }. A -> B : { y | y = n }"));
    refuses(&with("C -> A : { x | x > n }"), reason);
    accepts(&with("A -> C : { x | x > n }"));
    accepts(&with("A -> C : { x | x = n }. C -> B : { y | y > n }"));
    accepts(&with("A -> C : count { n }. C -> B : { y | y > n }"));
    refuses(
        "rec t<0, 0>{ m, n }. C -> A : { x | x > m }. A -> B : (l: t<n, n + 1>, r: t<n, n + 2>)",
        reason,
    );
}

#[test]
fn turns_that_the_role_misses_must_not_change_what_it_guarantees() {
    let with = |arg: &str| {
        format!(
            "rec t<0>{{ n }}. A -> B : (skip: t<{arg}>, go: B -> C : go. C -> B : {{ x | x = n }}. t<n + 1>)"
        )
    };
    accepts(&with("n"));
    refuses(
        &with("n + 1"),
        "after `skip` it must set `n` to `n + 1`, and after `go` guarantee `x = n`",
    );
    accepts(
        "rec t<0>{ n }. A -> B : (more: t<n + 1>, done: B -> C : { n }. C -> A : { y | y > n })",
    );
    accepts(
        "rec t<0>{ n }. A -> (B : more: t<n + 1>, B, C : done { n }:).
         let due = 2 * n. C -> A : bill { due }",
    );
    assert_eq!(
        warnings("rec t. rec u<0>{ n }. C -> A : { x | x = n }. A -> B : (l: t, r: u<n + 1>)")
            .len(),
        1
    );
}

#[test]
fn each_choice_and_role_gets_its_own_warning() {
    let text =
        "A -> B : (l: A -> C : l. A -> B : (x: A -> C : m, y: end), r: A -> C : r. A -> D : m)";
    let mut found = warnings(text);
    found.sort();
    assert_eq!(
        found,
        [
            "C may wait in vain for `m` from A: after `y`, nothing more comes",
            "D may wait in vain for `m` from A: after `l`, nothing more comes",
        ]
    );
}

#[test]
fn broken_text_causes_no_warning() {
    for text in [
        "A -> B : (l: B -> C : m, r: B -> )",
        "rec t. B -> C : m. A -> B : (l: t, r: tt)",
        "A -> B : (l: C -> A : { x | x > 0 }, r: C -> A : { x | x > nothing })",
        "A -> C : { n | n > }. A -> B : (l: C -> A : { x | x > n }, r: C -> A : { x | x > n && x > 0 })",
        "protocol P(A, B, C) { A -> B : (l: B -> C : m, r: B -> Cc : m) }",
        "rec t<0>{ n }. C -> A : { x | x > n }. A -> B : (l: t<n + 1>, r: t<>)",
        "A -> C : (l: C -> A : m, l: end). A -> B : m",
        "A -> B : (l: B -> C : { x }, r: B -> C : {\n B -> A : m)",
        "global protocol P(role A, role B) { choice at A a() from A to B; } or { b() from A to B; } }",
        "global protocol P(role A, role B) { choice at A { a() from A to B; } or { b() from B to A; } }",
    ] {
        assert_ne!(parse(text).file().diagnostics, [], "{text}");
        assert_eq!(warnings(text), [""; 0], "{text}");
    }
    assert_eq!(warnings("A -> B : { x | x > }. A -> B : (l: B -> C : m, r: end)").len(), 1);
}

#[test]
fn scribble_arms_have_their_own_receivers() {
    accepts(&scribble(
        "choice at A { l() from A to B; l() from A to C; } or { r() from A to C; r() from A to B; }",
    ));
    accepts(&scribble("choice at A { l(int) from A to B, C; } or { r() from A to C, B; }"));
    let apart = scribble("choice at A { l() from A to B; } or { r() from A to C; }");
    assert_eq!(warnings(&apart).len(), 2);
}

#[test]
fn steps_after_a_scribble_choice_merge_with_their_copies() {
    accepts(&scribble(
        "choice at A { l() from A to B; } or { r() from A to B; }
         rec X [n<C>: int = 0] {
           choice at C { rec Y { m(x: int{x > n}) from C to A; m() from A to B; continue X [x]; } }
           or { stop() from C to A; stop() from A to B; }
         }",
    ));
}

#[test]
fn the_holder_of_a_located_parameter_must_keep_up_with_it() {
    let with = |holders: &str, sender: &str| {
        scribble(&format!(
            "rec X [n<{holders}>: int = 0] {{
               m(x: int{{x = n}}) from {sender} to B;
               choice at A {{ l() from A to B; continue X [n + 1]; }}
               or {{ r() from A to B; continue X [n + 2]; }}
             }}"
        ))
    };
    accepts(&with("A", "A"));
    assert_eq!(warnings(&with("A, C", "C")).len(), 1);
}

#[test]
fn a_label_that_two_arms_share_tells_nothing() {
    let text = "A -> (B, C : go: C -> A : yes, C : go: A -> B : skip. C -> A : no)";
    assert_eq!(warnings(text).len(), 1);
}

/// C must remember which of the last `length` messages were `a`, which takes 2^length states.
fn guess_the_end(length: usize) -> String {
    let rest = "A -> B : (a: B -> C : a, b: B -> C : b). ".repeat(length);
    format!(
        "rec t. A -> B : (a: B -> C : a. t, b: B -> C : b. t, last: B -> C : a). {rest} B -> C : bye"
    )
}

#[test]
fn a_view_that_is_too_large_is_refused_though_the_role_can_follow() {
    let source = read(&guess_the_end(24));
    assert_eq!(warnings(source.text()), [""; 0]);
    let view = ga_endpoint::project(source.file(), 0, ga_model::RoleId(2), &session());
    assert_eq!(view.to_string(), "role C\n  no view: the view of C is too large\n");
}

#[test]
fn a_row_of_optional_requests_needs_no_search() {
    let ask = "A -> B : (ask: B -> C : ask { x$ }. C -> B : { y$ | y$ > x$ + n }, skip:).";
    let asks: String = (0..500).map(|i| ask.replace('$', &i.to_string())).collect();
    accepts(&format!("protocol P(A, B, C) {{ rec t<0>{{ n }}. {asks} B -> C : again. t<n + 1> }}"));
}
