//! `len`, `min`, `max` and `abs`.

use ga_model::{Code, Diagnostic, Expr, Function, Span, TextEdit, words};

use super::Lower;
use crate::{
    build::Builder,
    ga::slips,
    names::nearest,
    scope::{self, Name},
    tree::Syntax,
    typing::spoil,
};

impl<'t> Lower<'t> {
    pub(super) fn application(&mut self, node: Syntax<'t>, depth: usize) -> Expr {
        let (name, span) = (Name::from(node.field("function").unwrap_or(node)), node.span());
        self.commas_in_numbers(node);
        let operands = node.named_children().skip(1);
        let mut values: Vec<_> = operands.map(|operand| self.value(operand, depth)).collect();
        let function = [Function::Min, Function::Max, Function::Abs].into_iter();
        let function = function.into_iter().find(|function| function.name() == name.text);
        let as_variable = self.build.scope.variables.get(name.text);
        let diagnostic = match (name.text, function, values.len()) {
            ("len", _, 1) if values[0].ty.element().is_some() => {
                return Expr::new(values[0].parts[0].kind().clone(), span);
            }
            ("len", _, 1) => {
                let operand = self.operand(values.remove(0));
                return self.build.len(operand, span);
            }
            ("not", _, 1) => {
                self.build.report(slips::misspelt(self.build.text, name.span, "!"));
                let operand = self.operand(values.remove(0));
                return self.build.not(operand, span);
            }
            (_, Some(function @ Function::Abs), 1)
            | (_, Some(function @ (Function::Min | Function::Max)), 2..) => {
                let operands = values.into_iter().map(|value| self.operand(value)).collect();
                return self.build.apply(function, operands, span);
            }
            (_, _, 1)
                if as_variable.is_some() || self.build.declared.value(name.text).is_some() =>
            {
                let message = format!("expected an operator after `{}`", name.text);
                Diagnostic::new(Code::Syntax, Span::at(name.span.end), message)
            }
            ("len" | "abs" | "min" | "max", _, given) => {
                let wanted = if given == 1 { "two or more numbers" } else { "one value" };
                let given = words::count(given, "value");
                let message = format!("`{}` takes {wanted}, but is given {given}", name.text);
                let diagnostic = Diagnostic::new(Code::ArityMismatch, span, message);
                match values[0].ty.element() {
                    Some(_) => diagnostic.with_note("of a list, only `len` can be used"),
                    None => diagnostic,
                }
            }
            _ => self.unknown_function(name, node),
        };
        self.build.report(diagnostic);
        let all = spoil(values.iter().flat_map(|value| &value.parts), span);
        Builder::broken(all.free_vars().into_iter().chain(as_variable), span)
    }

    fn unknown_function(&self, name: Name, call: Syntax) -> Diagnostic {
        let operands: Vec<_> = call.named_children().skip(1).map(Syntax::text).collect();
        let meant = match (name.text.to_lowercase().as_str(), operands.len()) {
            ("len" | "length" | "size" | "strlen" | "count", 1) => Some("len"),
            ("min" | "minimum" | "least", 2..) => Some("min"),
            ("max" | "maximum" | "greatest", 2..) => Some("max"),
            ("abs" | "fabs", 1) => Some("abs"),
            (_, 1) => nearest(name.text, ["len"]),
            _ => None,
        };
        let message = format!("there is no function `{}`", name.text);
        let mut diagnostic = scope::unknown(name, message, meant).with_note(
            "the functions are `len`, `min`, `max` and `abs`, and a file cannot add its own",
        );
        match (name.text, &operands[..]) {
            _ if meant.is_some() => {}
            ("ite" | "if" | "iif", [condition, a, b]) => {
                let text = format!("({condition} ? {a} : {b})");
                let edit = TextEdit::new(call.span(), text);
                diagnostic = diagnostic.with_suggestion("Change to `( … ? … : … )`", vec![edit]);
            }
            _ => {
                let note = "name a formula with `let`, or send the result as a value of its own, of an opaque type if it is only compared";
                diagnostic = diagnostic.with_note(note);
            }
        }
        diagnostic
    }
}
