//! A habit from another language gets a message that says what to write here, and a slip in a
//! declaration gets one message like any other.

use std::fmt::Write;

use ga_model::apply_edits;

use crate::{errors, parse};

/// Each text with its errors, their notes, and the text after each quick fix.
pub(crate) fn report(texts: &[&str]) -> String {
    let mut report = String::new();
    for text in texts {
        let source = parse(text);
        assert!(!source.file().diagnostics.is_empty(), "{text}");
        let mut section = |mark: &str, text: &str| {
            text.lines().for_each(|line| writeln!(report, "{mark} {line}").unwrap());
        };
        section("text ", text);
        for (error, diagnostic) in errors(&source).iter().zip(&source.file().diagnostics) {
            section("error", error);
            for related in &diagnostic.related {
                let (line, column) = source.file().lines.position(text, related.span.start);
                section("see  ", &format!("{line}:{column} {}", related.message));
            }
            diagnostic.notes.iter().for_each(|note| section("note ", note));
            for suggestion in &diagnostic.suggestions {
                section("fix  ", &suggestion.title);
                let fixed = apply_edits(text, &suggestion.edits);
                let changed = fixed.lines().filter(|line| !text.lines().any(|old| old == *line));
                changed.for_each(|line| section("     ", line));
            }
        }
        report.push('\n');
    }
    report
}

#[test]
fn statements() {
    let report = report(&[
        "protocol P(A, B, C) {\n  par {\n    A -> B : { x }\n  } and {\n    A -> C : { y }\n  }\n  A -> B : { z | z > x }\n}",
        "import \"common.ga\".\nprotocol P {\n  A -> B : hi\n}",
        "import money.Cents\nA -> B : { c: Cents }",
        "A -> B : { x }.\nif x > 0 {\n  B -> A : yes\n} else {\n  B -> A : no\n}.\nA -> B : bye",
        "A -> B : { x }\nif (x > 0) { B -> A : yes }",
        "A -> B : { n }.\nwhile n > 0 {\n  B -> A : tick\n}",
        "loop {\n  A -> B : tick\n}",
        "rec Again {\n  A -> B : tick.\n  Again\n}",
        "choice at A {\n  A -> B : yes\n} or {\n  A -> B : no\n}",
        "protocol Pay(A, B) { A -> B : pay }\nprotocol P(A, B) {\n  A -> B : hi.\n  Pay(A, B)\n}",
        "protocol Pay(A, B) { A -> B : pay }\nprotocol P(A, B) {\n  A -> B : hi.\n  Pay\n}",
        "A -> B : (\n  yes: do Pay(A, B),\n  no: end\n)",
        "rec L.\nA -> B : (\n  more: L,\n  stop: break\n)",
        "fn fee(x) = x / 100.\nprotocol P { A -> B : hi }",
        "A -> B : { x }.\nassert x > 0.\nB -> A : ok",
        "participant A\nA -> B : hi",
        "A -> B : { x }.\nvar y = x + 1.\nB -> A : { y }",
        "A -> B : { x }.\ny = x + 1.\nB -> A : { y }",
        "struct Card { expiry }.\nA -> B : { card: Card }",
        "A -> B : ask.\nB -> A : reply { x } within 5s.\nA -> B : { y | y > x }",
        "A -> B : (\n  reply: end,\n  after 30 seconds: end\n)",
        "A -> B : ask.\ntimeout 5s.\nB -> A : reply",
        "protocol P(House, Bidder[N]) {\n  Bidder[i] -> House : { bid }.\n  House -> Bidder[i] : won\n}",
        "A -> * : hello",
        "A -> B -> C : { x }",
        "A -> C : hi.\nA, B -> C : { x }",
        "A -> B : { x }.\nB -> A : refund if x > 0.\nA -> B : bye",
        "A -> B : { x }.\nB -> A : (\n  if x > 0: end,\n  else if x < 0: end,\n  zero when x = 0: end\n)",
        "A -> B : { x }.\nB -> A : (\n  { x > 0 } yes: end,\n  { x <= 0 }: end\n)",
        "A -> B : { x }.\nB -> A : (\n  { x > 0 } yes: end,\n  otherwise no: end\n)",
    ]);
    insta::assert_snapshot!(report);
}

#[test]
fn values() {
    let report = report(&[
        "A -> B : { card | card.expiry > 0 }",
        "A -> B : { x | card.expiry > x }",
        "A -> B : { card: Card }",
        "A -> B : { x: string, h: string | h = sha256(x) }",
        "A -> B : { x, y | y = ite(x > 0, x, 0) }",
        "A -> B : { xs: [int] | xs.length > 0 }",
        "A -> B : { xs: [int] | xs.size() > 0 }",
        "A -> B : { s: string | s.startsWith(\"a\") }",
        "A -> B : { xs: [int] | xs[0] > 0 }",
        "A -> B : { xs: [int] | xs != [] }",
        "A -> B : { xs: [int], m | m = max(xs) }",
        "A -> B : { xs: [int], m | m = sum(xs) }",
        "A -> B : { xs: [int] | forall x in xs. x > 0 }",
        "A -> B : { x | x in 1..9 }.\nB -> A : ok",
        "A -> B : { x | x in { 1, 2 } }.\nB -> A : ok",
        "A -> B : { x, y | y = x > 0 ? x : 0 }",
        "A -> B : { x, y | y = if x > 0 then x else 0 }",
        "A -> B : { x }.\nlet y = x if x > 0 else 0.\nB -> A : { y }",
        "A -> B : { xs: List<int>, ys: int[] }",
        "A -> B : { xs: Set<string>, m: Map<string, int> }",
        "A -> B : { note: string?, tip?: int, gift: Option<int> }",
        "A -> B : { optional note: string }",
        "A -> B : { n: 1..9, kind: { a, b } }",
        "A -> B : { real r | r > 0 }",
        "type Cents = int.\nA -> B : { Cents c }",
        "A -> B : { x | x < 1e3 }",
        "A -> B : { x: real | 2.5e-3 < x }",
        "A -> B : { x | x < 1,000,000 }",
        "A -> B : { x: real | x < 0,5 }",
        "A -> B : { x, y | y = min(x, 1,000) }",
        "const MAX = 1,000.\nA -> B : { x | x < MAX }",
        "A -> B : { x | x < 0xFF }",
        "A -> B : { x | x < 5kg }",
        "A -> B : { s, x | x < 5s }",
        "A -> B : { x | x < $5 }",
        "const VAT = 20%.",
        "A -> B : { n }.\nB -> C : { total = n + 1 }",
        "A -> B : { n }.\nB -> C : { a: int = n, b: string = \"x\" }",
        "A -> B : { n }.\nB -> C : { n + 1 }.\nB -> C : { \"ok\" }",
        "enum Plan { free }.\nA -> B : { plan: free }",
        "protocol P(A, B,) {\n  A -> B : hi.\n  B -> A : ho.\n  A -> B : { x, y, }\n}",
        "A -> B : { x }.\nlet y: real = x.\nB -> A : { y }",
        "type Side = buy | sell.\nA -> B : { side: Side }",
        "record R { n }.\nA -> B : { r: R | r. n > 0 }",
        "A -> B : { x }.let y = x.B -> A : { y }",
    ]);
    insta::assert_snapshot!(report);
}

#[test]
fn slips_in_declarations_and_arms() {
    let report = report(&[
        "const N = 5\nA -> B : { x | x < N }",
        "const N 5.\nA -> B : { x | x < N }",
        "const N =\nA -> B : { x | x < N }",
        "N = 5.\nprotocol P { A -> B : { x | x < N } }",
        "cosnt N = 5.\nA -> B : { x | x < N }",
        "enum E { a, b }\nrecord R { e: E }\nprotocol P { A -> B : { r: R | r.e = a } }",
        "enum E { a b }.\nA -> B : { e: E | e = b }",
        "enum E { a, b.\nA -> B : { e: E | e = b }",
        "enum E { a = 1, b = 2 }.\nA -> B : { e: E | e = b }",
        "enum E = { a, b }.\nA -> B : { e: E | e = b }",
        "enum E { }.\nA -> B : { e: E }",
        "record R { n, m | n > }.\nA -> B : { r: R | r.n > 0 }",
        "record R { n; m }.\nA -> B : { r: R | r.m > 0 }",
        "record R = { n }.\nA -> B : { r: R | r.n > 0 }",
        "type T { c | c > 0 }.\nA -> B : { t: T }",
        "type T = int where T > 0.\nA -> B : { t: T }",
        "protocol P { A -> B : { t: T } }\ntypeT.",
        "A -> B : { xs: [int }",
        "A -> B : { x }.\nlet y x + 1.\nB -> A : { y }",
        "A -> B : { x }.\nlet y = x +\nB -> A : { y }",
        "A -> B : { x }.\nlet y = x\nB -> A : { y }",
        "A -> B : { x }.\nlet\nB -> A : { x }",
        "A -> B : { x, y | y = (x > 0 ? x) }",
        "A -> B : { x, y | y = min(x 1) }",
        "A -> B C : hi",
        "A -> B : ( ok, fail )",
        "A -> B : { x }.\nA -> ( B : { x > 0 } yes: end, C : no: end )",
        "A -> B : m\nq\n%",
        "A -> B, : hi",
        "A -> B : (\n  yes { x | x > 0 },\n  no: end\n)",
        "A -> B : (\n  yes { x | x > :,\n  no { x }:\n).\nB -> A : { y | y > x }",
        "A -> B : (\n  yes:,\n  no:\n)\nB -> A : ok",
        "A -> (\n  B yes: end,\n  C : no: end\n)",
        "A -> (\n  yes: end,\n  no: end\n)",
        "A -> B : (\n  B : yes: end,\n  C : no: end\n)",
        "protocol P(A, servce B) { A -> B : hi }",
    ]);
    insta::assert_snapshot!(report);
}
