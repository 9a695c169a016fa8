//! Types and expressions in Rust.
//!
//! Numbers are not `Copy`, so it matters what an expression is for. A [`value`] is only looked at,
//! an [`operand`] is borrowed, and an [`owned`] one is cloned. On the right of an operator a small
//! number can stand as it is.

use std::collections::HashMap;

use ga_model::{Function, Value};

use crate::{
    plan::{Form, Operation, Root, Term, Ty},
    text::{Code, Level, comparison, field, joined},
};

pub(super) fn type_name(ty: &Ty) -> String {
    match ty {
        Ty::Int => "Int".into(),
        Ty::Real => "Real".into(),
        Ty::Bool => "bool".into(),
        Ty::Text => "String".into(),
        Ty::Json => "Json".into(),
        Ty::List(element) => format!("Vec<{}>", type_name(element)),
        Ty::Enum(name) | Ty::Record(name) | Ty::Alias(name, _) => name.clone(),
    }
}

pub(super) fn is_copy(ty: &Ty) -> bool {
    matches!(ty.underlying(), Ty::Bool | Ty::Enum(_))
}

pub(super) fn quoted(text: &str) -> String {
    format!("{text:?}")
}

pub(super) fn strings(texts: &[String]) -> Vec<String> {
    texts.iter().map(|text| quoted(text)).collect()
}

/// Whether it is a number that can be written as an `i32`.
pub(super) fn is_small(value: &Value) -> bool {
    matches!(value, Value::Int(_) | Value::Real(_)) && digits(value).parse::<i32>().is_ok()
}

fn digits(number: &Value) -> String {
    let text = number.to_string();
    text.strip_suffix(".0").unwrap_or(&text).into()
}

pub(super) fn literal(value: &Value) -> String {
    let number = if matches!(value, Value::Int(_)) { "Int" } else { "Real" };
    match value {
        Value::Bool(truth) => truth.to_string(),
        Value::Str(text) | Value::Other(text) => quoted(text),
        _ if is_small(value) => format!("{number}::from({})", digits(value)),
        _ => format!("{number}::literal({})", quoted(&digits(value))),
    }
}

/// The term as an `i32`, if it is a small literal or constant.
fn small(term: &Term) -> Option<Code> {
    match &term.form {
        Form::Literal(value) if is_small(value) => Some(Code::atom(digits(value))),
        Form::Constant(name, value @ Value::Int(_)) if is_small(value) => Some(Code::atom(name)),
        Form::Apply(Operation::ToReal, operands) => small(&operands[0]),
        _ => None,
    }
}

/// The name of a place, and whether that name is a reference to it.
fn place(term: &Term) -> Option<(String, bool)> {
    match &term.form {
        Form::Place(root, path) => {
            let (Root::Held(name) | Root::Local(name) | Root::Item(name)) = root;
            let owner = if matches!(root, Root::Held(_)) { "self." } else { "" };
            let text = path.iter().fold(format!("{owner}{name}"), |text, field| text + "." + field);
            Some((text, matches!(root, Root::Item(_)) && path.is_empty()))
        }
        _ => None,
    }
}

fn is_lazy(term: &Term) -> bool {
    matches!(term.form, Form::Constant(_, Value::Int(_) | Value::Real(_))) && small(term).is_none()
}

/// For calling a method, which sees through references.
fn receiver(term: &Term) -> Code {
    match (&term.form, place(term)) {
        (_, Some((text, _))) => Code::atom(text),
        (Form::Constant(name, _), _) if is_lazy(term) => Code::atom(name),
        _ => value(term),
    }
}

fn operand(term: &Term) -> Code {
    match place(term) {
        Some((text, true)) => Code::atom(text),
        None if !is_lazy(term) => value(term),
        _ => Code(Level::Prefix, format!("&{}", value(term))),
    }
}

pub(super) fn owned(term: &Term) -> Code {
    match term.value() {
        Some(Value::Str(_)) => value(term).method("to_string()"),
        _ if is_lazy(term) || (place(term).is_some() && !is_copy(&term.ty)) => {
            receiver(term).method("clone()")
        }
        _ => value(term),
    }
}

pub(super) fn value(term: &Term) -> Code {
    match &term.form {
        Form::Place(..) => match place(term).unwrap_or_default() {
            (text, true) => Code::prefix("*", Code::atom(text)),
            (text, false) => Code::atom(text),
        },
        Form::Literal(value) => Code::atom(literal(value)),
        Form::Constant(name, _) if is_lazy(term) => Code::prefix("*", Code::atom(name)),
        Form::Constant(name, Value::Int(_)) => Code::atom(format!("Int::from({name})")),
        Form::Constant(name, _) => Code::atom(name),
        Form::Member(name, _) => Code::atom(format!("{}::{name}", type_name(&term.ty))),
        Form::Record(fields) => {
            let fields = joined(fields.iter().map(|(name, it)| field(name, &owned(it).1)));
            Code::atom(format!("{} {{ {fields} }}", type_name(&term.ty)))
        }
        Form::Apply(operation, operands) => apply(*operation, operands),
        Form::All(item, list, holds) => {
            receiver(list).method(format!("iter().all(|{item}| {})", value(holds)))
        }
    }
}

fn apply(operation: Operation, operands: &[Term]) -> Code {
    let (first, last) = (&operands[0], &operands[operands.len() - 1]);
    let should_swap = small(first).is_some() && small(last).is_none();
    let arithmetic =
        |a, operator, b| Code::infix(operand(a), operator, small(b).unwrap_or_else(|| operand(b)));
    let compare =
        |a, op, b| Code::infix(value(a), comparison(op), small(b).unwrap_or_else(|| value(b)));
    match operation {
        Operation::Not => Code::prefix("!", value(first)),
        Operation::And => Code::connect("&&", operands.iter().map(value)),
        Operation::Or => Code::connect("||", operands.iter().map(value)),
        Operation::Compare(op) if should_swap => compare(last, op.mirrored(), first),
        Operation::Compare(op) => compare(first, op, last),
        Operation::Multiply if should_swap => arithmetic(last, "*", first),
        Operation::Multiply => arithmetic(first, "*", last),
        Operation::Add => arithmetic(first, "+", last),
        Operation::Subtract => arithmetic(first, "-", last),
        Operation::Divide => arithmetic(first, "/", last),
        Operation::Remainder => arithmetic(first, "%", last),
        Operation::Negate => Code::prefix("-", operand(first)),
        Operation::Function(Function::Abs) => receiver(first).method("abs()"),
        Operation::Function(it) => owned(first).method(format!("{}({})", it.name(), owned(last))),
        Operation::Length if first.ty != Ty::Text => {
            Code::atom(format!("Int::from({})", receiver(first).method("len()")))
        }
        Operation::Length => {
            let is_string = place(first).is_none() && first.value().is_none();
            let text = if is_string { Code::prefix("&", value(first)) } else { operand(first) };
            Code::atom(format!("Int::length_of({text})"))
        }
        Operation::ToReal => {
            Code::atom(format!("Real::from({})", small(first).unwrap_or_else(|| operand(first))))
        }
        Operation::Position => {
            Code::atom(format!("Int::from({} as usize)", value(first).above(Level::Product)))
        }
        Operation::If => {
            let (test, a, b) = (value(first), owned(&operands[1]), owned(last));
            Code(Level::Conditional, format!("if {test} {{ {a} }} else {{ {b} }}"))
        }
    }
}

/// Moves each variable into the next state at its last use, and clones it before that.
pub(super) struct Moves(HashMap<Root, usize>);

impl Moves {
    /// `kept` are locals that must outlast all `values`.
    pub(super) fn new(values: &[Term], kept: &[String]) -> Moves {
        let mut uses = HashMap::new();
        let kept = kept.iter().cloned().map(Root::Local);
        for root in values.iter().flat_map(Term::roots).cloned().chain(kept) {
            *uses.entry(root).or_default() += 1;
        }
        Moves(uses)
    }

    pub(super) fn take(&mut self, term: &Term) -> String {
        for root in term.roots() {
            self.0.entry(root.clone()).and_modify(|uses| *uses -= 1);
        }
        match &term.form {
            Form::Place(root, _) if self.0[root] == 0 => value(term).1,
            _ => owned(term).1,
        }
    }
}
