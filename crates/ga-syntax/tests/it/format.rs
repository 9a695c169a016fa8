//! The standard layout.

use crate::{cases, parse};

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(parse(text).format().unwrap(), expected);
    assert_eq!(parse(expected).format().unwrap(), expected);
}

#[test]
fn the_cases_are_in_the_standard_layout() {
    for (name, text) in cases().iter().filter(|(name, _)| name != "running-symbols.ga") {
        check(text, &text.replace("{ v w |", "{ v, w |"));
        assert!(text.ends_with('\n'), "{name}");
    }
}

#[test]
fn one_step_to_a_line() {
    check(
        "protocol P ( A,B ){A->B:hi{x s:string|len (s)>-x&&!(exists k j.k*j<x)}.secret x from C,D.\
         rec t <1,x> {n m}.B->A:({n>0}more:A->B:{ }.t<n-1,m>,stop:\nend,quit:,)}protocol Q{ }",
        "\
protocol P(A, B) {
  A -> B : hi { x, s: string | len(s) > -x && !(exists k, j. k * j < x) }.
  secret x from C, D.
  rec t<1, x>{ n, m }.
  B -> A : (
    { n > 0 } more:
      A -> B : {}.
      t<n - 1, m>,
    stop: end,
    quit:,
  )
}

protocol Q {}
",
    );
}

#[test]
fn declarations_and_arms_with_payloads() {
    check(
        "const N=-1_000 .type T .\n\n\nenum E{a,b,}.enum F{\nc,\nd\n}.record R{n xs:[ [T] ]|n>N}.\
         protocol P(A,service  B,C){A->B,C:{r:R}.let m=min (r.n,1)+\n(r.n>0?1:abs(2)).\
         A->({m>0}B,C:yes{m}:,else\nC:no{k}:\nend).C->A:ok}type U={u|u>0}.",
        "\
const N = -1_000.
type T.

enum E { a, b, }.
enum F {
  c,
  d
}.
record R { n, xs: [[T]] | n > N }.

protocol P(A, service B, C) {
  A -> B, C : { r: R }.
  let m = min(r.n, 1) +
    (r.n > 0 ? 1 : abs(2)).
  A -> (
    { m > 0 } B, C : yes { m }:,
    else C : no { k }:
      end
  ).
  C -> A : ok
}

type U = { u | u > 0 }.
",
    );
}

#[test]
fn a_record_keeps_its_lines() {
    let record = "record R {\n  /// Doc.\n  a,\n  b: string,\n  | a > 0\n}.\n";
    check(&record.replace("  ", "\t\t"), record);
}

#[test]
fn symbols_line_ends_and_the_byte_order_mark_stay() {
    check(
        "\u{FEFF}μt⟨1⟩{v|∃ k.¬ k≥v}.\r\n\tA→B:{w}",
        "\u{FEFF}μ t⟨1⟩{ v | ∃k. ¬k ≥ v }.\r\nA → B : { w }\r\n",
    );
    check("// a\rA -> B : hi", "// a\rA -> B : hi\r");
    check(" \n", "");
}

#[test]
fn comments_blank_lines_and_breaks_in_predicates_stay() {
    check(
        "\n\n// Top. \n\n\n/// Doc.\n/* a */ A -> B : /* b */ { x // c\ny | x > 0\n&& y > 0\n}.   // d\n\n\n\
         A -> B : ( // e\n\n// f\nl: // g\nend\n// h\n) /* i */\n// j",
        "\
// Top.

/// Doc.
/* a */ A -> B : /* b */ { x, // c
  y | x > 0
  && y > 0
}.   // d

A -> B : ( // e
  // f
  l: // g
    end
  // h
) /* i */
// j
",
    );
}

#[test]
fn only_a_syntax_error_stops_it() {
    assert_eq!(parse("A->B:{x|x>}").format(), None);
    check("A->B:{x|y}", "A -> B : { x | y }\n");
}
