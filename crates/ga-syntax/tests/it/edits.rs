//! Changes of the model, written as a person would write them.

use ga_model::{Change, Cmp, Expr, NewMessage, NodeId, RoleId, Span, Type, Var, apply_edits};
use ga_syntax::Source;

use crate::{errors, parse};

/// Builds a batch from text. Nodes are numbered in order, from 0.
struct Batch {
    source: Source,
    changes: Vec<Change>,
    /// Each variable that can be mentioned, with its name.
    names: Vec<(String, Var)>,
}

fn on(text: &str) -> Batch {
    let source = parse(text);
    assert_eq!(errors(&source), [""; 0]);
    let protocol = &source.file().protocols[0];
    let vars = protocol.nodes.iter().flat_map(|node| &node.vars);
    let mut names: Vec<_> = vars.map(|&var| (protocol[var].name.clone(), var)).collect();
    // The parts of records and lists are left out.
    names.retain(|(name, _)| !name.contains(['.', '(']));
    Batch { source, changes: Vec::new(), names }
}

impl Batch {
    fn var(&self, name: &str) -> Var {
        self.names.iter().find(|(own, _)| own == name).unwrap().1
    }

    fn expr(&self, text: &str) -> Expr {
        let list: Vec<_> =
            self.names.iter().map(|(name, var)| format!("{name}: {}", var.ty)).collect();
        let source = parse(&format!("A -> B : {{ {} | {text} }}", list.join(", ")));
        assert_eq!(errors(&source), [""; 0]);
        let predicate = &source.file().protocols[0].nodes[0].predicate;
        // Without spans, like the expressions that repairs make.
        fn bare(expr: &Expr) -> Expr {
            expr.map(bare).kind().clone().into()
        }
        bare(&predicate.substitute(&|var| Some(Expr::var(self.names[var.index as usize].1))))
    }

    fn span(&self, text: &str) -> Span {
        let start = self.source.text().rfind(text).unwrap();
        Span::new(start, start + text.len())
    }

    fn with(mut self, change: Change) -> Batch {
        self.changes.push(change);
        self
    }

    fn require(self, node: usize, conjunct: &str) -> Batch {
        let conjunct = self.expr(conjunct);
        self.with(Change::Require { node: NodeId(node), conjunct })
    }

    fn replace(self, node: usize, old: &str, new: &str) -> Batch {
        let (conjunct, with) = (self.span(old), self.expr(new));
        self.with(Change::Replace { node: NodeId(node), conjunct, with })
    }

    /// Renames the last use of `old`.
    fn rename(self, old: &str, new: &str) -> Batch {
        let span = self.span(old);
        self.with(Change::Rename { span, name: new.into() })
    }

    fn carry(mut self, node: usize, name: &str, like: &str) -> Batch {
        let like = self.var(like);
        let var = Var { index: 100 + self.names.len() as u32, ty: like.ty };
        self.names.push((name.into(), var));
        self.with(Change::Carry { node: NodeId(node), var, name: name.into(), like })
    }

    fn copy_before(self, node: usize, name: &str, of: &str) -> Batch {
        let copy = Some((name.to_string(), self.var(of)));
        let message = NewMessage { sender: RoleId(1), receiver: RoleId(0), label: None, copy };
        self.with(Change::SendBefore { node: NodeId(node), message })
    }

    fn label_after(self, node: usize, label: &str) -> Batch {
        let label = Some(label.to_string());
        let message = NewMessage { sender: RoleId(0), receiver: RoleId(1), label, copy: None };
        self.with(Change::SendAfter { node: NodeId(node), message })
    }

    #[track_caller]
    fn gives(self, expected: &str) {
        let edits = self.source.edits(0, &self.changes).unwrap();
        assert_eq!(apply_edits(self.source.text(), &edits), expected);
        assert_eq!(errors(&self.source.edited(&edits)), [""; 0]);
    }

    fn is_refused(&self) -> bool {
        self.source.edits(0, &self.changes).is_none()
    }
}

fn message(predicate: &str) -> String {
    format!("A -> B : {{ a, b, c | {predicate} }}")
}

#[test]
fn a_conjunct_joins_what_is_there() {
    for (before, after) in [
        ("true", "a > 0"),
        ("(true)", "a > 0"),
        ("b < c < 3 /* c */", "b < c < 3 && a > 0 /* c */"),
        ("b = 1 || c = 1", "(b = 1 || c = 1) && a > 0"),
        ("(b = 1 || c = 1)", "(b = 1 || c = 1) && a > 0"),
        ("b = 1 => c = 1", "(b = 1 => c = 1) && a > 0"),
        ("b = 1 && exists a. a = c", "b = 1 && (exists a. a = c) && a > 0"),
        ("!forall k. k = c", "(!forall k. k = c) && a > 0"),
        ("b = 1\n  && c = 1", "b = 1\n  && c = 1\n  && a > 0"),
        ("b=1", "b=1 && a>0"),
        ("b ≠ 1", "b ≠ 1 ∧ a > 0"),
    ] {
        on(&message(before)).require(0, "a > 0").gives(&message(after));
    }
    let two = |before| on(&message(before)).require(0, "a = 1 || b >= 1").require(0, "c = 0");
    two("true").gives(&message("(a = 1 || b >= 1) && c = 0"));
    two("a == 2 ∧ b >= 0").gives(&message("a == 2 ∧ b >= 0 ∧ (a == 1 || b >= 1) ∧ c == 0"));
    on(&message("true")).require(0, "a = 1 || b = 1").gives(&message("a = 1 || b = 1"));
}

#[test]
fn a_step_without_a_predicate_gains_one() {
    on("A -> B : { x }").require(0, "x > 0").gives("A -> B : { x | x > 0 }");
    on("A → B : {x}").require(0, "x >= 0").gives("A → B : {x | x ≥ 0}");
    on("A -> B : { x }. A -> B : hi. A -> B : {}. rec t. rec u<1>{ n }. A -> B : (l: t)")
        .require(1, "x > 1")
        .require(2, "x > 2")
        .require(3, "x > 3")
        .require(4, "n > 4")
        .require(6, "x > 6")
        .gives(
            "A -> B : { x }. A -> B : hi { | x > 1 }. A -> B : { | x > 2 }. rec t<>{ | x > 3 }. \
             rec u<1>{ n | n > 4 }. A -> B : ({ x > 6 } l: t)",
        );
}

#[test]
fn a_conjunct_is_replaced_or_removed() {
    for (before, old, new, after) in [
        ("a > 0", "a > 0", "b = 1 || c = 1", "b = 1 || c = 1"),
        ("a > 0", "a > 0", "true", "true"),
        ("a > 0 && b > 0", "b > 0", "b = 1 || c = 1", "a > 0 && (b = 1 || c = 1)"),
        ("a > 0 && (b > 0 || c > 0)", "b > 0 || c > 0", "c > 1", "a > 0 && c > 1"),
        ("a > 0 && b > 0 && c > 0", "a > 0", "true", "b > 0 && c > 0"),
        ("a > 0 && (b > 0) && c > 0", "b > 0", "true", "a > 0 && c > 0"),
        ("a > 0 && (b > 0 && c > 0)", "c > 0", "c > 1", "a > 0 && (b > 0 && c > 1)"),
        ("a > 0 /* why */ && b > 0", "a > 0", "true", "/* why */ b > 0"),
        ("a > 0 // why\n  && b > 0", "a > 0", "true", "// why\n  b > 0"),
        ("a > /* why */ 0", "a > /* why */ 0", "a > 1", "a > 1 /* why */"),
        ("a < c < 10", "a < c", "c > b", "b < c < 10"),
        ("a < c < 10", "c < 10", "c <= b + 1", "a < c <= b + 1"),
        ("a < c < 10", "a < c", "c != b", "c != b && c < 10"),
        ("a < c < 10", "c < 10", "c > b", "a < c && c > b"),
        ("a < (c + 1) < 10", "a < (c + 1)", "true", "(c + 1) < 10"),
        ("0 < a < b < c", "a < b", "true", "0 < a && b < c"),
        ("0 = a != (b) < c", "(b) < c", "b = 1 || b = 2", "0 = a != (b) && (b = 1 || b = 2)"),
    ] {
        on(&message(before)).replace(0, old, new).gives(&message(after));
    }
}

#[test]
fn several_changes_to_one_step() {
    let batch = |before| on(&message(before));
    batch("a > 0").replace(0, "a > 0", "true").require(0, "a > 7").gives(&message("a > 7"));
    batch("a > 0")
        .replace(0, "a > 0", "a = 1 || a = 2")
        .require(0, "b > 7")
        .gives(&message("(a = 1 || a = 2) && b > 7"));
    batch("0 < a < b").replace(0, "0 < a", "a > 1").rename("b", "c").gives(&message("1 < a < c"));
    batch("a = 1 || b = 1")
        .rename("b", "c")
        .require(0, "b > 0")
        .gives(&message("(a = 1 || c = 1) && b > 0"));
    on("A -> B : { r: real }. B -> C : { u w | u > r }. C -> A : go")
        .carry(1, "r_1", "r")
        .require(1, "r_1 = r")
        .rename("u", "w")
        .carry(2, "r_2", "r")
        .require(2, "r_2 = r_1")
        .label_after(2, "done")
        .gives(
            "A -> B : { r: real }. B -> C : { u w r_1: real | w > r && r_1 = r }. \
             C -> A : go { r_2: real | r_2 = r_1 }. A -> B : done",
        );
    on("A -> B : {x,y}. B -> C : {|x>0}")
        .carry(1, "z", "x")
        .gives("A -> B : {x,y}. B -> C : {z|x>0}");
}

#[test]
fn an_edit_touches_only_what_differs() {
    let batch = on(&message("a > 0 && b > 0")).replace(0, "b > 0", "true").require(0, "b > 7");
    let edits = batch.source.edits(0, &batch.changes).unwrap();
    assert_eq!(edits, [ga_model::TextEdit::new(batch.span("0"), "7")]);
}

#[test]
fn a_quantifier_captures_no_new_name() {
    on(&message("exists b. b > 0 && c = a + b"))
        .rename("a", "b")
        .gives(&message("exists b_1. b_1 > 0 && c = b + b_1"));
}

#[test]
fn a_new_message_gets_its_own_line() {
    on("A -> B : { x }. // one\r\n\t// About two.\r\n\tA -> B : two")
        .copy_before(1, "y", "x")
        .gives("A -> B : { x }. // one\r\n\tB -> A : { y | y = x }.\r\n\t// About two.\r\n\tA -> B : two");
    on("A→B: {x}  // one\n")
        .label_after(0, "a")
        .label_after(0, "b")
        .gives("A→B: {x}.  // one\nA→B: a.\nA→B: b\n");
    on("A -> B : (\n  l: end,\n  m:\n    A -> B : hi,  // c\n  n:\n)")
        .label_after(1, "a")
        .label_after(3, "b")
        .label_after(4, "c")
        .gives(
            "A -> B : (\n  l:\n    A -> B : a.\n    end,\n  m:\n    A -> B : hi.  // c\n    \
             A -> B : b,\n  n: A -> B : c\n)",
        );
    on("A -> B : { x }. A -> B : (l: end)")
        .copy_before(1, "y", "x")
        .label_after(2, "a")
        .gives("A -> B : { x }. B -> A : { y | y = x }. A -> B : (l: A -> B : a. end)");
}

#[test]
fn what_cannot_be_written_is_refused() {
    let text = "A -> B : { x }. A -> B : (l: end)";
    assert!(on(text).carry(1, "y", "x").is_refused());
    assert!(on(text).require(1, "x > 0").is_refused());
    assert!(on(text).copy_before(2, "y", "x").is_refused());
    assert!(on(text).replace(0, "x", "x > 0").is_refused());
    let conjunct = Expr::var(Var { index: 9, ty: Type::Bool });
    assert!(on(text).with(Change::Require { node: NodeId(0), conjunct }).is_refused());
}

#[test]
fn a_conjunct_on_an_arm_goes_where_its_variables_are() {
    let arm =
        |head: &str| format!("type N = {{ n | n > 0 }}. A -> B : {{ x }}. A -> B : ({head}: end)");
    for (before, conjunct, after) in [
        ("l { y: N }", "x > 0", "{ x > 0 } l { y: N }"),
        ("l { y: N }", "y > x", "l { y: N | y > x }"),
        ("{ x < 9 } l { y: N | y < 9 }", "x > 0", "{ x < 9 && x > 0 } l { y: N | y < 9 }"),
        (
            "{ x < 9 } l { y: N | y = 1 || y = 2 }",
            "y > x",
            "{ x < 9 } l { y: N | (y = 1 || y = 2) && y > x }",
        ),
    ] {
        on(&arm(before)).require(2, conjunct).gives(&arm(after));
    }
    on(&arm("{ x < 8 } l { y: N | y < 9 }"))
        .replace(2, "x < 8", "x < 7")
        .replace(2, "y < 9", "true")
        .gives(&arm("{ x < 7 } l { y: N | true }"));
    on(&arm("l")).carry(2, "y", "x").require(2, "y = x").gives(&arm("l { y | y = x }"));
}

#[test]
fn else_is_written_out_before_its_meaning_would_change() {
    let text = "A -> B : { x }. A -> B : ({ x > 5 } a:, else b { y }:)";
    let arms = |arms: &str| format!("A -> B : {{ x }}. A -> B : ({arms})");
    on(text).require(2, "x < 9").gives(&arms("{ x > 5 && x < 9 } a:, { x <= 5 } b { y }:"));
    on(text).require(3, "x > 0").gives(&arms("{ x > 5 } a:, { x <= 5 && x > 0 } b { y }:"));
    on(text).require(3, "y > 0").gives(&arms("{ x > 5 } a:, else b { y | y > 0 }:"));
    let guard = on(text).expr("x > 6");
    on(text)
        .with(Change::SetGuard { node: NodeId(2), guard })
        .gives(&arms("{ x > 6 } a:, else b { y }:"));
}

#[test]
fn what_is_implied_is_not_edited() {
    let text = "type N = { n | n > 0 }. A -> B : { x: N | x < 9 }. let y = x + 1. A -> B : m";
    assert!(on(text).replace(0, "n > 0", "x > 1").is_refused());
    assert!(on(text).replace(1, "y = x + 1", "y = x").is_refused());
    assert!(on(text).require(1, "y > 0").is_refused());
}

#[test]
fn values_are_passed_on_and_named_as_the_author_does() {
    let file = |steps: &str| {
        format!("enum E {{ a, b, c }}. record R {{ e: E }}. A -> B : {{ r: R }}. {steps}")
    };
    let part = Var { index: 0, ty: Type::Int };
    let pass = |node| Change::Pass { node: NodeId(node), var: part };
    on(&file("B -> C : m")).with(pass(1)).gives(&file("B -> C : m { r }"));
    on(&file("B -> (C : m:)")).with(pass(2)).gives(&file("B -> (C : m { r }:)"));
    let conjunct = Expr::compare(Cmp::Ge, Expr::var(part), Expr::int(1));
    on(&file("B -> C : m"))
        .with(Change::Require { node: NodeId(1), conjunct })
        .gives(&file("B -> C : m { | r.e != a }"));
    on(&file("B -> C : m"))
        .with(Change::AddReceiver { node: NodeId(1), role: RoleId(0) })
        .gives(&file("B -> C, A : m"));
    let copy = Some(("r".to_string(), part));
    let message = NewMessage { sender: RoleId(1), receiver: RoleId(2), label: None, copy };
    on(&file("B -> C : (m:). C -> A : n"))
        .with(Change::SendAfter { node: NodeId(3), message })
        .gives(&file("B -> C : (m:). B -> C : { r }. C -> A : n"));
}

#[test]
fn an_else_arm_follows_the_layout() {
    for (before, after) in [
        ("A -> B : ({ true } a:)", "A -> B : ({ true } a:, else no: end)"),
        (
            "A -> (\n  { true } B, C : a: // c\n)",
            "A -> (\n  { true } B, C : a:, // c\n  else B, C : no: end\n)",
        ),
        ("A -> B : (\n  { true } a:,\n)", "A -> B : (\n  { true } a:,\n  else no: end,\n)"),
    ] {
        on(before).with(Change::AddElse { choice: NodeId(0), label: "no".into() }).gives(after);
    }
}
