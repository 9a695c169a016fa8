use ga_ide::Symbol;
use ga_model::{Span, TextEdit, apply_edits};
use insta::assert_snapshot;

use crate::{GAME, SESSION, SHOP, parse};

pub(crate) fn outline(text: &str) -> String {
    fn show(symbols: &[Symbol]) -> String {
        let one = |symbol: &Symbol| match &symbol.children[..] {
            [] => symbol.name.clone(),
            children => format!("{}({})", symbol.name, show(children)),
        };
        symbols.iter().map(one).collect::<Vec<_>>().join(" ")
    }
    show(&ga_ide::symbols(&parse(text)))
}

/// The lines that have hints, with each hint in `«»`.
pub(crate) fn hinted(text: &str) -> String {
    let hints = ga_ide::hints(&parse(text), Span::new(0, text.len()));
    let edits: Vec<_> =
        hints.iter().map(|h| TextEdit::insert(h.offset, format!("«{}»", h.label))).collect();
    let text = apply_edits(text, &edits);
    text.lines().filter(|line| line.contains('«')).map(str::trim).collect::<Vec<_>>().join("\n")
}

pub(crate) fn folds(text: &str) -> Vec<(usize, usize)> {
    ga_ide::folds(&parse(text)).iter().map(|fold| (fold.first, fold.last)).collect()
}

#[test]
fn outlines() {
    assert_snapshot!([GAME, SHOP, SESSION].map(outline).join("\n"), @r#"
    Guess(Generator Server Player n guess(x) Round(r tries wrong(guess(y)) win))
    Shop(Buyer Seller Bank Quote(price) Haggle(best Offer(bid) Accept(note Pay(sum))))
    Main(A B C start(n)) Turn(P Q left say(m))
    "#);
}

#[test]
fn hints() {
    let typed = "A -> B : { a: real }. rec X<a>{ b: real }. A -> C : m. X<b>";
    assert_snapshot!([GAME, SHOP, SESSION, typed].map(hinted).join("\n"), @r#"
    rec Round<x, 0>{ r«(known to Server and Player)», tries«(known to everyone)» | r > 0 }.
    Round<«r:»y, «tries:»tries + 1>,
    continue Haggle [«best:»bid];
    do Turn(B, C); @'B[«left:»n]'
    A -> B : { a: real }. rec X<a>{ b: real«(known to A and B)» }. A -> C : m. X<b>
    "#);
}

#[test]
fn a_fold_leaves_the_closing_bracket_in_sight() {
    assert_snapshot!(format!("{:?}\n{:?}", folds(GAME), folds(SHOP)), @r#"
    [(1, 13), (8, 12), (9, 11)]
    [(1, 11), (3, 10), (4, 6), (7, 9)]
    "#);
    assert_eq!(
        folds("// a\n// b\n\n/* c\n*/\nA -> B : m. // d\nB -> A : m // e"),
        [(1, 2), (4, 5)]
    );
}

#[test]
fn the_table_of_who_knows_what() {
    let copies = "A -> B : { x }.\nB -> C : { y | y = x }.\nC -> 店 : { z | y = z }.\nE -> A : m";
    let table = |text| ga_ide::knows_table(parse(text).file()).remove(0);
    let plain = [GAME, SHOP, copies, "A -> B : m"].map(|text| table(text).to_string());
    assert_snapshot!(plain.join("\n"), @r#"
    protocol Guess
    variable  type  line  Generator  Server    Player
    n         int   3     sends      receives  -
    x         int   5     -          receives  sends
    r         int   7     -          computes  computes
    tries     int   7     computes   computes  computes
    y         int   10    -          receives  sends

    protocol Shop
    variable  type    line  Buyer     Seller       Bank
    price     int     2     receives  sends        -
    best      int     3     holds     holds        copy (sum)
    bid       int     5     sends     receives     -
    note      string  8     sends     receives     -
    sum       int     9     sends     copy (best)  receives

    variable  type  line  A         B         C         店        E
    x         int   1     sends     receives  copy (y)  copy (z)  -
    y         int   2     copy (x)  sends     receives  copy (z)  -
    z         int   3     copy (x)  copy (y)  sends     receives  -

    This protocol has no variables.
    "#);
    assert_snapshot!(table("protocol P_1 { A -> B : { _x_ } }").markdown(), @r#"
    ## P\_1

    | variable | type | line | A | B |
    | --- | --- | --- | --- | --- |
    | \_x\_ | int | 1 | sends | receives |
    "#);
}
