use ga_ide::Markup;
use insta::assert_snapshot;

use crate::{GAME, SESSION, SHOP, cursor, mark, retype};

fn hover(text: &str) -> String {
    let (snapshot, offset) = cursor(text);
    ga_ide::hover(&snapshot, offset, Markup::Markdown).map_or("nothing".into(), |hover| hover.text)
}

#[test]
fn a_variable_with_its_comment_and_its_secret() {
    assert_snapshot!(hover(&mark(GAME, "r != $0n")), @r#"
    ```gassert
    n: int
    ```

    **Known to** Generator, who sent it on line 3; Server, who received it on line 3.

    **Not known to** Player, who neither sent nor received it on line 3.

    Secret from Player (line 4).

    Introduced by Generator on line 3, with `n > 0`.

    The number to find.
    "#);
}

#[test]
fn a_loop_parameter() {
    assert_snapshot!(hover(&mark(GAME, "$0r != n")), @r#"
    ```gassert
    r: int
    ```

    **Known to** Server and Player, who can compute it in every round.

    **Not known to** Generator, who cannot compute it: line 7 gives it a value that needs `x`.

    A parameter of the loop `Round` (line 7) that starts as `x`, with `r > 0`.

    One try.
    "#);
}

#[test]
fn a_copy_is_shown_apart_and_only_once_it_is_made() {
    let text = "A -> B : { x | x > 0 }.\nB -> C : { c | c = x }.\nD -> E : { y | y > x }";
    assert_snapshot!(hover(&mark(text, "y > $0x")), @r#"
    ```gassert
    x: int
    ```

    **Not known to** D and E, who neither sent nor received it on line 1.

    **Held only as a copy by** C, as `c` from line 2.

    **Known to** A, who sent it on line 1; B, who received it on line 1.

    Introduced by A on line 1, with `x > 0`.
    "#);
    assert!(!hover(&mark(text, "$0x > 0")).contains("copy"));
}

#[test]
fn a_quantified_variable() {
    assert_snapshot!(hover("A -> B : { k }. B -> A : { y | exists k: real. y = 2 * $0k }"), @r#"
    ```gassert
    k: real
    ```

    Bound by a quantifier, so no role needs to know it.
    "#);
}

#[test]
fn a_role_at_a_step_and_in_the_head() {
    assert_snapshot!(hover(&mark(GAME, "$0Server -> Player")), @r#"
    ```gassert
    role Server
    ```

    Here it knows `r`, `tries`, `x` and `n`.

    **Owes**
    - `r != n` on line 9, to choose `wrong`
    - `r = n` on line 12, to choose `win`
    "#);
    assert_snapshot!(hover(&mark(GAME, "Server, $0Player")), @r#"
    ```gassert
    role Player
    ```

    It comes to know `x`, `r`, `tries` and `y`. It never learns `n`.

    **Owes**
    - `x > 0` on line 5
    - `y > 0` on line 10
    "#);
}

#[test]
fn a_role_that_owes_what_it_cannot_know() {
    let text = "A -> B : { a | a > 0 }.\nB -> $0C : { b | b > a }.\nC -> A : { c | c > a }";
    assert_snapshot!(hover(text), @r#"
    ```gassert
    role C
    ```

    Here it knows `b`. It does not know `a`.

    C may rely on `b > 1`.

    **Owes**
    - `c > a` on line 3, without knowing `a`
    "#);
}

#[test]
fn each_kind_of_step() {
    let steps = ["-$0> Server : { n", "sec$0ret", "-$0> Player", "wr$0ong", "Rou$0nd<y"];
    assert_snapshot!(steps.map(|step| hover(&mark(GAME, step))).join("\n\n=====\n"), @r#"
    ```gassert
    Generator -> Server : { n | n > 0 }
    ```

    The number to find.

    Generator must guarantee `n > 0`.

    Server may rely on `n > 0`.

    No facts hold here yet.

    =====
    ```gassert
    secret n from Player
    ```

    Player must not learn `n`, or a copy of it.

    **Facts here**
    - `n > 0` (line 3)

    =====
    ```gassert
    Server -> Player
    ```

    Server has an arm to choose when `r != n || r = n`.

    **Facts here**
    - `n > 0` (line 3)
    - `x > 0` (line 5)
    - `r > 0` (line 7)

    =====
    ```gassert
    { r != n } wrong
    ```

    Server may choose this arm when `r != n`.

    **Facts here**
    - `n > 0` (line 3)
    - `x > 0` (line 5)
    - `r > 0` (line 7)

    =====
    ```gassert
    rec Round<r: int, tries: int>
    ```

    One try.

    Every round starts with `r > 0`, so `y > 0` must hold here.

    **Facts here**
    - `n > 0` (line 3)
    - `x > 0` (line 5)
    - `r > 0` (line 7)
    - `r != n` (line 9)
    - `y > 0` (line 10)
    "#);
}

#[test]
fn a_located_parameter() {
    assert_snapshot!(hover(&mark(SHOP, "sum = $0best")), @r#"
    ```scribble
    best: int
    ```

    **Known to** Buyer and Seller, named as holding it on line 3.

    **Held only as a copy by** Bank, as `sum` from line 9.

    A parameter of the loop `Haggle` (line 3) that starts as `price`.
    "#);
}

#[test]
fn a_role_that_do_passes_under_another_name() {
    assert_snapshot!(hover(&mark(SESSION, "from $0P")), @r#"
    ```scribble
    role B
    ```

    It plays the part of P.

    Here it knows `m`, `left` and `n`.

    **Owes**
    - `m < left` here
    "#);
    assert!(hover(&mark(SESSION, "role $0Q")).contains("role C"));
    assert!(hover(&mark(SESSION, "@'$0m < left")).contains("C, who received it on line 6"));
}

#[test]
fn a_half_typed_line_spoils_no_other() {
    let text = retype(GAME, "{ x | x > 0 }.", "{ x | x > ");
    assert!(hover(&mark(&text, "r != $0n")).contains("Server, who received it on line 3"));
}

#[test]
fn the_users_text_stays_text() {
    let text = "/// <img src=x> **loud** [a](b)\n/// 1. `x`\n_A_ -> B : { $0s: string | s != \"``` <b>\" }";
    assert_snapshot!(hover(text), @r#"
    ```gassert
    s: string
    ```

    **Known to** \_A\_, who sent it on line 3; B, who received it on line 3.

    Introduced by \_A\_ on line 3, with ```` s != "``` <b>" ````.

    \<img src\=x\> \*\*loud\*\* \[a\](b)
    1\. \`x\`
    "#);
}

#[test]
fn it_stays_short_on_a_long_protocol_with_many_roles() {
    let line =
        |i: usize| format!("R{} -> R{} : {{ x{i} | x{i} > x{} }}.\n", i % 50, (i + 1) % 50, i - 1);
    let text = format!("R0 -> R1 : {{ x0 }}.\n{}", (1..2000).map(line).collect::<String>());
    for place in ["$0x1900 |", "$0R0 -> R1 : { x1000", "-$0> R1 : { x1900"] {
        let shown = hover(&mark(&text, place));
        assert!(shown.contains(" more") && shown.len() < 800, "{shown}");
    }
}

#[test]
fn there_is_nothing_to_say_between_steps() {
    assert_eq!(hover(&mark(GAME, "The num$0ber")), "nothing");
}

#[test]
fn a_name_that_a_role_learns_only_in_places_comes_with_its_place() {
    let ga = |body| format!("protocol P($0A, B, C) {{ {body} }}");
    let scribble = |body| format!("global protocol P(role $0A, role B, role C) {{ {body} }}");
    for (text, expected) in [
        (
            ga("A -> B : (a: A -> B : {x}, b: B -> C : {x})"),
            "It comes to know `x` (line 1, arm `a`). It never learns `x` (line 1, arm `b`).",
        ),
        (ga("A -> B : (a: A -> B : {x}, b: B -> A : {x})"), "It comes to know `x`."),
        (
            scribble("m(x: int, y: int) from A to B;\nn(x: int) from B to C;"),
            "It comes to know `x` (line 1) and `y`. It never learns `x` (line 2).",
        ),
        (
            scribble("do Q(A, B); do Q(B, C);")
                + "\naux protocol Q(role X, role Y) { m(x: int) from X to Y; }",
            "It learns only some of the values of `x` (line 2).",
        ),
    ] {
        let shown = hover(&text);
        assert!(shown.lines().any(|line| line == expected), "{shown}");
    }
}
