use ga_model::Code;
use ga_smt::{Config, Solver};

use crate::support::{parse, read, session};

fn warnings(text: &str) -> Vec<String> {
    let found = ga_check::check(parse(text).file(), &session()).diagnostics.into_iter();
    found.filter(|own| own.code == Code::NotProjectable).map(|own| own.message).collect()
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
    refuses(
        "A -> B : (l: B -> C : m, r: end)",
        "after `l` it must receive `m` from B, and after `r` stop",
    );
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
fn different_senders_race() {
    refuses(
        "A -> B : (l: A -> C : m, r: B -> C : n)",
        "after `l` it must receive `m` from A, and after `r` receive `n` from B",
    );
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
    refuses(
        "A -> B : (l: rec t. A -> B : m. t, r: A -> C : m)",
        "after `l` it must stop, and after `r` receive `m` from A",
    );
}

#[test]
fn end_against_continue() {
    refuses(
        "rec t. B -> C : m. A -> B : (more: t, done: end)",
        "after `more` it must receive `m` from B, and after `done` stop",
    );
    accepts("rec t. B -> C : m. A -> B : (more: t, done: B -> C : bye)");
    refuses(
        "rec t. B -> C : m. A -> B : (more: t, done: B -> C : m)",
        "after `more` it must go back to `t`, and after `done` receive `m` from B",
    );
}

#[test]
fn a_call_out_of_an_inner_loop_leads_to_the_outer_one() {
    let with = |sender: &str| {
        format!(
            "rec t. B -> A : (k: {sender} -> C : k. t, inner: rec u. A -> B : (m: B -> C : m. u, out: t))"
        )
    };
    accepts(&with("B"));
    assert_eq!(warnings(&with("A")).len(), 1);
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
fn loop_arguments_count_only_if_the_role_relies_on_them() {
    let with = |step: &str| format!("rec t<0>{{ n }}. {step}. A -> B : (l: t<n + 1>, r: t<n + 2>)");
    let reason = "after `l` it must set `n` to `n + 1`, and after `r` set `n` to `n + 2`";
    accepts(&with("C -> A : { x | x > 0 }. A -> B : { y | y = n }"));
    refuses(&with("C -> A : { x | x > n }"), reason);
    refuses(&with("A -> C : { x | x > n }"), reason);
    refuses(&with("A -> B : { x | x = n }. B -> C : { y | y = x }"), reason);
    refuses(
        "rec t<0, 0>{ m, n }. C -> A : { x | x > m }. A -> B : (l: t<n, n + 1>, r: t<n, n + 2>)",
        reason,
    );
}

#[test]
fn turns_that_the_role_misses_must_not_change_what_it_relies_on() {
    let with = |arg: &str| {
        format!(
            "rec t<0>{{ n }}. A -> B : (skip: t<{arg}>, go: B -> C : {{ x | x = n }}. t<n + 1>)"
        )
    };
    accepts(&with("n"));
    refuses(
        &with("n + 1"),
        "after `skip` it must set `n` to `n + 1`, and after `go` receive `x` from B",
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
            "C cannot tell which arm A chose: after `x` it must receive `m` from A, and after `y` stop",
            "D cannot tell which arm A chose: after `l` it must stop, and after `r` receive `m` from A",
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
fn only_its_holders_rely_on_a_located_parameter() {
    let with = |holders: &str| {
        scribble(&format!(
            "rec X [n<{holders}>: int = 0] {{
               m(x: int{{x = n}}) from A to C;
               choice at A {{ l() from A to B; continue X [n + 1]; }}
               or {{ r() from A to B; continue X [n + 2]; }}
             }}"
        ))
    };
    accepts(&with("A"));
    assert_eq!(warnings(&with("A, C")).len(), 1);
}
