//! Up to a limit all is well; past it there is one error, and never a stack overflow.

use ga_model::Code;
use ga_syntax::{MAX_BYTES, MAX_ERRORS, MAX_NESTING, MAX_SLIPS, MAX_STEPS};

use crate::{errors, parse};

fn message(predicate: String) -> String {
    format!("A -> B : {{ x, p: bool | {predicate} }}")
}

/// Texts that are nested `n` deep.
fn nested(n: usize) -> [String; 6] {
    [
        message(format!("{}p{}", "(".repeat(n), ")".repeat(n))),
        message(format!("{}p", "!".repeat(n))),
        message(format!("{}p", "p => ".repeat(n))),
        message(format!("{}p", "exists k. ".repeat(n))),
        message(format!("{}x > 0", "x * ".repeat(n - 1))),
        format!("{}{}", "A -> B : (l: ".repeat(n), ")".repeat(n)),
    ]
}

#[track_caller]
fn check_passes(text: &str, limit: &str) {
    let source = parse(text);
    let errors = errors(&source);
    assert!(
        matches!(&errors[..], [error] if error.contains("limit-exceeded") && error.contains(limit)),
        "{errors:?}"
    );
    assert_eq!(source.format(), None);
}

#[test]
fn nesting() {
    for text in nested(MAX_NESTING) {
        let source = parse(&text);
        assert_eq!(errors(&source), [""; 0]);
        assert!(source.format().is_some());
    }
    for text in [nested(MAX_NESTING + 1), nested(5000)].concat() {
        check_passes(&text, "nested more than 256 deep");
    }
    for text in nested(200_000) {
        check_passes(&text, "more than");
    }
    check_passes(&message("(".repeat(200_000)), "nested");
}

#[test]
fn chains_inside_chains_do_not_double_without_end() {
    check_passes(&message(format!("{}p{}", "p = (".repeat(50), ") = p".repeat(50))), "nested");
}

#[test]
fn the_size_of_a_predicate() {
    assert_eq!(errors(&parse(&message(format!("{}x > 0", "x + ".repeat(5000))))), [""; 0]);
    check_passes(&message(format!("{}x > 0", "x + ".repeat(200_000))), "20000 names and symbols");
    check_passes(&message(format!("x > {}", "9".repeat(200_000))), "longer than 10000 bytes");
}

#[test]
fn the_size_of_a_file() {
    check_passes(&" ".repeat(MAX_BYTES + 1), "16 MiB");
    check_passes(&"A->B:m.".repeat(MAX_STEPS + 1), "100000 steps");
    check_passes(&format!("A->B:({})", "l:,".repeat(MAX_STEPS)), "100000 steps");
}

#[test]
fn the_number_of_slips() {
    let source = parse(&"A -> B : m;\n".repeat(MAX_SLIPS + 50));
    let codes: Vec<_> = source.file().diagnostics.iter().map(|error| error.code).collect();
    assert_eq!(codes, [vec![Code::Syntax; MAX_SLIPS], vec![Code::LimitExceeded]].concat());
}

#[test]
fn the_number_of_errors() {
    let source =
        parse(&message(format!("{}x > 0", "y + ".repeat(6000))).repeat(2).replace("}A", "}.A"));
    let diagnostics = &source.file().diagnostics;
    assert_eq!(diagnostics.len(), MAX_ERRORS + 1);
    assert_eq!(diagnostics[MAX_ERRORS].code, Code::LimitExceeded);
}

/// `first`, and then `count` declarations or steps that each use the one before.
fn chain(first: &str, count: usize, link: &str) -> String {
    let link = |n: usize| link.replace('#', &n.to_string()).replace('@', &(n - 1).to_string());
    std::iter::once(first.to_string())
        .chain((1..=count).map(link))
        .map(|part| part + "\n")
        .collect()
}

#[test]
fn declarations_that_explode() {
    let records = chain("record R0 { a }.", 60, "record R# { a: R@, b: R@ }.");
    check_passes(&format!("{records} A -> B : {{ r: R60 | r.a.b > 0 }}"), "1000 fields");
    check_passes(&chain("type T0.", 5000, "type T# = T@."), "nested more than 32 deep");
    check_passes(&format!("type T = {}int{}.", "[".repeat(33), "]".repeat(33)), "32 deep");
    let twice = "type T# = { x | exists a: T@, b: T@. x = a * b }.";
    check_passes(&chain("type T0 = int.", 30, twice), "20000 names and symbols");
    check_passes(&chain("const C0 = 7.", 60, "const C# = C@ * C@."), "10000 digits");
    check_passes(&chain("A -> B : { x0 }.", 60, "let x# = x@ * x@."), "this `let`");
    let wide = chain("record R0 { a, b, c }.", 8, "record R# { a: R@, b: R@ }.");
    check_passes(
        &chain(&format!("{wide} A -> B : {{ r: R8 }}."), 2000, "A -> B : { r }."),
        "add more",
    );
}

#[test]
fn long_chains_that_do_not_explode() {
    let backwards = chain("", 5000, "const C@ = C# + 1.") + "const C5000 = 0.";
    let lets = chain("A -> B : { x0 }.", 5000, "let x# = x@ + 1.");
    let joins = chain("A -> B : { x0 }.", 1000, "A -> B : (a: let x# = x@ + 1, b: let x# = x@).");
    for text in [backwards, lets, joins] {
        assert_eq!(errors(&parse(&text)), [""; 0]);
    }
}
