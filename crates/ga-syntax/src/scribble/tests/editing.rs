use ga_model::{Change, Expr, NewMessage, NodeId, Protocol, RoleId, Type, Var, apply_edits};

use super::{errors, parse, wrap};
use crate::{Language, Source};

/// The body after the changes, or `None` if they cannot be written.
#[track_caller]
fn edited(body: &str, changes: impl FnOnce(&Protocol) -> Vec<Change>) -> Option<String> {
    let source = parse(&wrap(body));
    let text = apply_edits(source.text(), &source.edits(0, &changes(&source.file().protocols[0]))?);
    assert_eq!(errors(&parse(&text)), [""; 0], "{text}");
    Some(text[text.find('\n')? + 1..text.len() - 2].to_string())
}

/// A predicate in `.ga`, in which `v0`, `v1` and `v2` are the first three variables.
fn predicate(text: &str) -> Expr {
    let source = Source::parse(Language::Ga, format!("A -> B : {{ v0, v1, v2 | {text} }}"));
    source.file().protocols[0].nodes[0].predicate.clone()
}

#[track_caller]
fn required(body: &str, node: usize, text: &str) -> Option<String> {
    edited(body, |_| vec![Change::Require { node: NodeId(node), conjunct: predicate(text) }])
}

fn int(index: u32) -> Var {
    Var { index, ty: Type::Int }
}

#[test]
fn a_conjunct_joins_what_is_written() {
    for (before, conjunct, after) in [
        ("m(x: int) from A to B;", "v0 > 0", "m(x: int{x > 0}) from A to B;"),
        (
            "m(x: int{x < 9}, y: int) from A to B;",
            "v0 > 0",
            "m(x: int{x < 9 && x > 0}, y: int) from A to B;",
        ),
        (
            "m(x: int{x < 9}, y: int) from A to B;",
            "v0 > v1",
            "m(x: int{x < 9}, y: int{x > y}) from A to B;",
        ),
        (
            "m(x: int{x = 1 || x = 2}) from A to B;",
            "v0 > 1",
            "m(x: int{(x = 1 || x = 2) && x > 1}) from A to B;",
        ),
        (
            "m(x: int{not x = 1}) from A to B;",
            "v0 > 1 || v0 < 0",
            "m(x: int{(not x = 1) && (x > 1 || x < 0)}) from A to B;",
        ),
        (
            "m(x: int) from A to B; @'x<9' // c",
            "v0 > 0",
            "m(x: int) from A to B; @'x<9 && x > 0' // c",
        ),
    ] {
        assert_eq!(required(before, 0, conjunct).unwrap(), after);
    }
}

#[test]
fn a_repair_brackets_the_mixed_operators_that_it_extends() {
    let text = required("m(x: int{x < 0 || x > 5 && x < 9}) from A to B;", 0, "v0 != 7");
    assert_eq!(text.unwrap(), "m(x: int{(x < 0 || x > 5) && x < 9 && x <> 7}) from A to B;");
}

#[test]
fn a_step_without_room_for_a_predicate_gets_some() {
    let first = "m(x:int) from A to B;";
    for (before, after) in [
        ("Go from B to C;", "Go(guard:unit{x > 0}) from B to C;"),
        ("go(bool) from B to C;", "go(bool, guard:unit{x > 0}) from B to C;"),
        ("@'True' go() from B to C;", "@'True' go() from B to C; @'x > 0'"),
    ] {
        assert_eq!(
            required(&format!("{first} {before}"), 1, "v0 > 0").unwrap(),
            format!("{first} {after}")
        );
    }
}

#[test]
fn invariants() {
    let rec = |variable| format!("rec X [{variable} = 0] {{ m() from A to B; }}");
    for (before, after) in [
        ("n<A>: int", "n<A>: (n: int{n >= 0})"),
        ("n<A>: (k: int)", "n<A>: (k: int{k >= 0})"),
        ("n<A>: n: int{n < 9}", "n<A>: n: int{n < 9 && n >= 0}"),
    ] {
        assert_eq!(required(&rec(before), 0, "v0 >= 0").unwrap(), rec(after));
    }
    let run = |state| format!("do Q(A); @'[1]' }} aux protocol Q(role A) @'{state}' {{");
    assert_eq!(required(&run("[n: int = 0]"), 0, "v0 >= 0").unwrap(), run("[n: int = 0] n >= 0"));
}

#[test]
fn only_the_operators_of_the_dialect_are_written() {
    let refined = |text| required("m(x: int, y: int) from A to B;", 0, text);
    let annotated = |text| required("m(x: int, y: int) from A to B; @\"True\"", 0, text);
    for (text, nuscr, session_star) in [
        ("0 < v0 < v1", Some("0 < x && x < y"), Some("0 < x && x < y")),
        (
            "v0 > 0 => v1 != -1",
            Some("(not (x > 0)) || y <> (-1)"),
            Some("(!(x > 0)) || (!(y = -1))"),
        ),
        ("-v0 + 1 < 2 * v1", Some("1 - x < y + y"), Some("1 - x < 2 * y")),
        ("v1 = -v0", Some("y = 0 - x"), Some("y = 0 - x")),
        ("v1 = 9 * v0", None, Some("y = 9 * x")),
        ("v1 % 2 = 0", None, None),
        ("exists k. v1 = k * k", None, None),
    ] {
        assert_eq!(
            refined(text),
            nuscr.map(|predicate| format!("m(x: int, y: int{{{predicate}}}) from A to B;"))
        );
        assert_eq!(
            annotated(text),
            session_star
                .map(|predicate| format!("m(x: int, y: int) from A to B; @\"{predicate}\""))
        );
    }
}

#[test]
fn a_negated_number_is_written_as_a_negative_one() {
    let conjunct = Expr::compare(
        ga_model::Cmp::Lt,
        Expr::var(int(0)),
        ga_model::Kind::Neg(Expr::int(1)).into(),
    );
    let text =
        edited("m(x: int) from A to B;", |_| vec![Change::Require { node: NodeId(0), conjunct }]);
    assert_eq!(text.unwrap(), "m(x: int{x < (-1)}) from A to B;");
}

#[test]
fn a_shadowed_variable_cannot_be_mentioned() {
    let body = "m(x: int) from A to B; n(x: int) from B to A; k(z: int) from A to B;";
    assert_eq!(required(body, 2, "v2 > v0"), None);
    assert!(required(body, 2, "v2 > v1").unwrap().contains("z > x"));
}

#[test]
fn replacing_and_removing_conjuncts() {
    let replaced = |body, index: usize, with| {
        edited(body, |protocol| {
            let conjunct = protocol.nodes[0].predicate.conjuncts()[index].span;
            vec![Change::Replace { node: NodeId(0), conjunct, with: predicate(with) }]
        })
    };
    let body = "m(x: int{x > 0}, y: int{y > 0 && y < 9}) from A to B;";
    assert_eq!(
        replaced(body, 0, "true").unwrap(),
        "m(x: int, y: int{y > 0 && y < 9}) from A to B;"
    );
    assert_eq!(
        replaced(body, 1, "v1 > v0 || v1 = 0").unwrap(),
        "m(x: int{x > 0}, y: int{(y > x || y = 0) && y < 9}) from A to B;"
    );
    assert_eq!(
        replaced("m(x: int) from A to B; @'(x>0)'", 0, "true").unwrap(),
        "m(x: int) from A to B;"
    );
}

#[test]
fn a_carried_value_keeps_its_type_and_gets_a_name_that_the_dialect_allows() {
    let carry = |protocol: &Protocol| {
        let like = protocol.nodes[0].vars[0];
        let (node, var) = (NodeId(1), Var { index: 7, ..like });
        let conjunct = Expr::compare(ga_model::Cmp::Eq, Expr::var(var), Expr::var(like));
        vec![
            Change::Carry { node, var, name: "id_1".into(), like },
            Change::Require { node, conjunct },
        ]
    };
    let nuscr = edited("m(id: a.Key) from A to B; n(int) from B to C;", carry);
    assert_eq!(
        nuscr.unwrap(),
        "m(id: a.Key) from A to B; n(int, id_1: a.Key{id_1 = id}) from B to C;"
    );
    let session_star = edited("m(id:int) from A to B; @'id>0' n() from B to C;", carry);
    assert_eq!(
        session_star.unwrap(),
        "m(id:int) from A to B; @'id>0' n(id1:int) from B to C; @'id1 = id'"
    );
}

#[test]
fn a_new_message_uses_the_role_names_of_the_text_that_it_joins() {
    let body = "m(x: int) from A to B;\ndo Q(B, C); }\naux protocol Q(role U, role V) {\n\t// why\n\tn() from U to V; // so";
    let send = |sender, copy| NewMessage {
        sender: RoleId(sender),
        receiver: RoleId(2),
        label: None,
        copy,
    };
    let copy = || Some(("x_1".to_string(), int(0)));
    let before =
        edited(body, |_| vec![Change::SendBefore { node: NodeId(1), message: send(1, copy()) }]);
    assert_eq!(
        before.unwrap(),
        body.replace("\t// why", "\tx_1(x_1: int{x_1 = x}) from U to V;\n\t// why")
    );
    let message = NewMessage { label: Some("done".into()), ..send(1, None) };
    let after = edited(body, |_| vec![Change::SendAfter { node: NodeId(1), message }]);
    assert_eq!(after.unwrap(), format!("{body}\n\tdone() from U to V;"));
    // A takes no part in Q.
    assert_eq!(
        edited(body, |_| vec![Change::SendBefore { node: NodeId(1), message: send(0, copy()) }]),
        None
    );
}
