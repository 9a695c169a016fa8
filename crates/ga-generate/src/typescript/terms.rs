//! Types and expressions in TypeScript.
//!
//! Equality is always `rt.same`. With `===` the compiler narrows types, and then refuses a
//! condition such as `side === 'buy' || (side !== 'buy' && …)`.

use ga_model::{Cmp, Value};

use crate::{
    plan::{Form, Operation, Root, Term, Ty},
    text::{Code, Level, comparison, field, is_invisible, joined},
};

pub(super) fn type_name(ty: &Ty) -> String {
    match ty {
        Ty::Int => "bigint".into(),
        Ty::Real => "rt.Real".into(),
        Ty::Bool => "boolean".into(),
        Ty::Text => "string".into(),
        Ty::Json => "rt.Json".into(),
        Ty::List(list) if matches!(**list, Ty::List(_)) => {
            format!("readonly ({})[]", type_name(list))
        }
        Ty::List(element) => format!("readonly {}[]", type_name(element)),
        Ty::Enum(name) | Ty::Record(name) | Ty::Alias(name, _) => name.clone(),
    }
}

pub(super) fn codec(ty: &Ty) -> String {
    match ty {
        Ty::Int => "rt.int".into(),
        Ty::Real => "rt.real".into(),
        Ty::Bool => "rt.bool".into(),
        Ty::Text => "rt.string".into(),
        Ty::Json => "rt.opaque".into(),
        Ty::List(element) => format!("rt.list({})", codec(element)),
        Ty::Enum(name) | Ty::Record(name) => name.clone(),
        Ty::Alias(_, inner) => codec(inner),
    }
}

pub(super) fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '\'' | '\\' => format!("\\{c}"),
        _ if is_invisible(c) => c.escape_unicode().to_string(),
        _ => c.to_string(),
    });
    format!("'{}'", escaped.collect::<String>())
}

pub(super) fn strings(texts: &[String]) -> Vec<String> {
    texts.iter().map(|text| quoted(text)).collect()
}

pub(super) fn literal(value: &Value) -> String {
    match value {
        Value::Bool(truth) => truth.to_string(),
        Value::Int(number) => format!("{number}n"),
        Value::Real(number) if number.is_int() => format!("rt.Real.of({number}n)"),
        Value::Real(_) => format!("rt.Real.parse('{value}')"),
        Value::Str(text) | Value::Other(text) => quoted(text),
    }
}

pub(super) fn value(term: &Term) -> Code {
    match &term.form {
        Form::Place(root, path) => {
            let (Root::Held(name) | Root::Local(name) | Root::Item(name)) = root;
            let owner = if matches!(root, Root::Held(_)) { "this.known." } else { "" };
            path.iter().fold(Code::atom(format!("{owner}{name}")), Code::method)
        }
        Form::Literal(value) => Code::atom(literal(value)),
        Form::Constant(name, _) => Code::atom(name),
        Form::Member(_, written) => Code::atom(quoted(written)),
        Form::Record(fields) => {
            let fields = joined(fields.iter().map(|(name, it)| field(name, &value(it).1)));
            Code::atom(format!("{{ {fields} }}"))
        }
        Form::Apply(operation, operands) => apply(*operation, operands),
        Form::All(item, list, holds) => {
            value(list).method(format!("every(({item}) => {})", value(holds)))
        }
    }
}

fn apply(operation: Operation, operands: &[Term]) -> Code {
    let (first, last) = (&operands[0], &operands[operands.len() - 1]);
    let call = |name: &str| {
        Code::atom(format!("{name}({})", joined(operands.iter().map(|it| value(it).1))))
    };
    let infix = |operator| Code::infix(value(first), operator, value(last));
    let method = |name: &str| {
        value(first)
            .method(format!("{name}({})", joined(operands[1..].iter().map(|it| value(it).1))))
    };
    match (operation, first.ty == Ty::Real) {
        (Operation::Not, _) => Code::prefix("!", value(first)),
        (Operation::And, _) => Code::connect("&&", operands.iter().map(value)),
        (Operation::Or, _) => Code::connect("||", operands.iter().map(value)),
        (Operation::Compare(Cmp::Eq), _) => call("rt.same"),
        (Operation::Compare(Cmp::Ne), _) => Code::prefix("!", call("rt.same")),
        (Operation::Compare(op), true) => {
            Code::infix(method("compare"), comparison(op), Code::atom("0"))
        }
        (Operation::Compare(op), false) => infix(comparison(op)),
        (Operation::Add, true) => method("plus"),
        (Operation::Subtract, true) => method("minus"),
        (Operation::Multiply, true) => method("times"),
        (Operation::Divide, true) => method("dividedBy"),
        (Operation::Negate, true) => method("negated"),
        (Operation::Function(function), true) => method(function.name()),
        (Operation::Add, _) => infix("+"),
        (Operation::Subtract, _) => infix("-"),
        (Operation::Multiply, _) => infix("*"),
        (Operation::Divide, _) => call("rt.div"),
        (Operation::Remainder, _) => call("rt.mod"),
        (Operation::Negate, _) => Code::prefix("-", value(first)),
        (Operation::Function(function), _) => call(&format!("rt.{}", function.name())),
        (Operation::Length, _) => call("rt.len"),
        (Operation::ToReal, _) => call("rt.Real.of"),
        (Operation::Position, _) => call(&format!("{}.position", codec(&first.ty))),
        (Operation::If, _) => {
            let [test, a, b] = [0, 1, 2].map(|it| value(&operands[it]).above(Level::Conditional));
            Code(Level::Conditional, format!("{test} ? {a} : {b}"))
        }
    }
}
