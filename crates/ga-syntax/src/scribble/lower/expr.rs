//! Refinements, annotations and the values of loop variables.

use ga_model::{Arith, Cmp, Code, Diagnostic, Expr, Kind, Span, TextEdit, Type, Var};

use super::Lower;
use crate::{
    build::Builder,
    names::nfc,
    scribble::{dialect::Dialect, vet::is_len},
    tree::Syntax,
    typing::spoil,
};

/// Where in an expression we are.
#[derive(Clone, Copy)]
struct Context {
    /// The number of operators around it.
    depth: usize,
    /// Whether `&&` binds tighter than `||`, as it does in an annotation.
    precedence: bool,
}

impl<'t> Lower<'t> {
    /// What a refinement or an annotation says, for a step that introduces `introduced`.
    pub(super) fn condition(&mut self, holder: Syntax<'t>, introduced: &[Var]) -> Option<Expr> {
        let precedence = holder.kind() == "annotation";
        let written = holder.named_children().find(|part| part.kind() != "state")?;
        let expr = self.expr(written, Context { depth: 0, precedence });
        if expr.ty() == Type::Bool && !expr.is_broken() {
            return Some(expr);
        }
        // An unknown name may stand for any variable, so without one of its own it may mean all.
        let mut meant: Vec<_> =
            introduced.iter().copied().filter(|var| var.ty != Type::Unit).collect();
        if meant.is_empty() {
            meant.extend(self.testable_variables());
        }
        Some(self.build.predicate(expr, &meant))
    }

    pub(super) fn value(&mut self, value: Syntax<'t>) -> Expr {
        self.expr(value, Context { depth: 0, precedence: self.dialect == Dialect::SessionStar })
    }

    fn expr(&mut self, node: Syntax<'t>, outer: Context) -> Expr {
        let span = node.span();
        let nested = match node.kind() {
            "comparison" | "product" => node.fields("operator").count(),
            "junction" if !outer.precedence => changes(node).len() + 1,
            _ => 1,
        };
        let context = Context { depth: outer.depth + nested, ..outer };
        let inner = node.named_children().last().unwrap_or(node);
        match node.kind() {
            _ if span.is_empty() => Builder::broken([], span),
            "identifier" => self.mention(node),
            "number" => self.build.number(node.text(), span),
            "string" => {
                Expr::new(Kind::Str(nfc(&node.text()[1..node.text().len() - 1]).into()), span)
            }
            "boolean" => Expr::new(Kind::Bool(node.text().eq_ignore_ascii_case("true")), span),
            "parenthesized" => self.expr(inner, outer),
            _ if self.build.is_too_deep(context.depth, span) => {
                Builder::broken(self.testable_variables(), span)
            }
            "junction" if context.precedence => self.ranked_junction(node, context),
            "junction" => self.flat_junction(node, context),
            "sum" => {
                let signs = node.fields("operator").map(|op| (op.kind() == "-").then(|| op.span()));
                let terms = node.named_children().map(|term| self.expr(term, context));
                let terms = std::iter::once(None).chain(signs).zip(terms).collect();
                self.build.sum(terms, span)
            }
            "comparison" | "product" => self.left_to_right(node, context),
            kind @ ("negation" | "minus" | "application")
                if kind != "application" || is_len(node) =>
            {
                let operand = self.expr(inner, context);
                match kind {
                    "negation" => {
                        self.warn_of_loose_negation(node, inner, context);
                        self.build.not(operand, span)
                    }
                    "minus" => self.build.negate(operand, span),
                    _ => self.build.len(operand, span),
                }
            }
            // Refused already.
            _ => Builder::broken([], span),
        }
    }

    /// nuScr's `not` covers all that follows it. So did the `!` of Session* in 2020, but no longer.
    fn warn_of_loose_negation(&mut self, negation: Syntax, operand: Syntax, context: Context) {
        let (Some(sign), Some(first)) = (negation.children().next(), operand.children().next())
        else {
            return;
        };
        if operand.kind() != "junction" || (sign.kind() == "not" && !context.precedence) {
            return;
        }
        let brackets =
            |span: Span| vec![TextEdit::insert(span.start, "("), TextEdit::insert(span.end, ")")];
        let operator = operand.field("operator").map_or("&&", Syntax::kind);
        let message = format!("`{}` and `{operator}` are mixed without brackets", sign.kind());
        let diagnostic = Diagnostic::new(Code::MixedOperators, sign.span(), message)
            .with_label("this negates all that follows it")
            .with_note(
                "Session* read `!a && b` as `!(a && b)` in 2020, and reads it as `(!a) && b` \
                 since 2021",
            )
            .with_suggestion(
                "Negate only the first part",
                brackets(sign.span().cover(first.span())),
            )
            .with_suggestion("Negate all that follows", brackets(operand.span()));
        self.build.report(diagnostic);
    }

    fn mention(&mut self, name: Syntax<'t>) -> Expr {
        let expr = self.build.mention(name.into());
        if let Some(var) = expr.as_var() {
            let declared = self.build.protocol[var].span;
            let first = *self.meanings.entry(name.span()).or_insert(declared);
            self.build.make_one_symbol(first, declared);
        }
        expr
    }

    fn left_to_right(&mut self, node: Syntax<'t>, context: Context) -> Expr {
        let mut operands = node.named_children();
        let mut left = self.expr(operands.next().unwrap_or(node), context);
        for (op, operand) in node.fields("operator").zip(operands) {
            let span = Span::new(node.span().start, operand.span().end);
            let right = self.expr(operand, context);
            left = match op.kind() {
                "*" => self.build.arith(Arith::Mul, left, right, span),
                "/" => self.build.arith(Arith::Div, left, right, span),
                "%" => self.build.arith(Arith::Mod, left, right, span),
                "<" => self.build.compare(Cmp::Lt, left, right, span),
                "<=" => self.build.compare(Cmp::Le, left, right, span),
                ">" => self.build.compare(Cmp::Gt, left, right, span),
                ">=" => self.build.compare(Cmp::Ge, left, right, span),
                op => self.equation(matches!(op, "=" | "=="), left, right, span),
            };
        }
        left
    }

    fn equation(&mut self, equal: bool, left: Expr, right: Expr, span: Span) -> Expr {
        if (left.ty(), right.ty()) == (Type::Unit, Type::Unit) {
            return Expr::new(Kind::Bool(equal), span);
        }
        let right = self.same_opaque_type(&left, right);
        self.build.compare(if equal { Cmp::Eq } else { Cmp::Ne }, left, right, span)
    }

    /// `value`, or something broken if it and `like` are of two opaque types.
    pub(super) fn same_opaque_type(&mut self, like: &Expr, value: Expr) -> Expr {
        let variables =
            [like, &value].map(|expr| expr.as_var().map(|var| &self.build.protocol[var]));
        let [Some(like), Some(given)] = variables else { return value };
        match (&like.type_name, &given.type_name) {
            (Some(wanted), Some(found)) if wanted != found => {
                let message = format!(
                    "expected a value of type {wanted}, but `{}` has type {found}",
                    given.name
                );
                self.build.report(Diagnostic::new(Code::TypeMismatch, value.span, message));
                spoil([&value], value.span)
            }
            _ => value,
        }
    }

    /// Session* lets `&&` bind tighter than `||`.
    fn ranked_junction(&mut self, node: Syntax<'t>, context: Context) -> Expr {
        let (mut alternatives, mut parts, mut start) = (Vec::new(), Vec::new(), None);
        let mut operators = node.fields("operator");
        for operand in node.named_children() {
            parts.push(self.expr(operand, context));
            let span = start.get_or_insert(operand.span()).cover(operand.span());
            if operators.next().is_none_or(|op| op.kind() == "||") {
                alternatives.push(self.join("&&", std::mem::take(&mut parts), span));
                start = None;
            }
        }
        self.join("||", alternatives, node.span())
    }

    /// nuScr gives `&&` and `||` one precedence, and groups them to the left.
    fn flat_junction(&mut self, node: Syntax<'t>, context: Context) -> Expr {
        let start = node.span().start;
        let mut parts = Vec::new();
        let mut closers = Vec::new();
        let mut operators = node.fields("operator").map(Syntax::kind).peekable();
        let mut current = operators.peek().copied().unwrap_or("&&");
        for operand in node.named_children() {
            parts.push(self.expr(operand, context));
            if let Some(next) = operators.next().filter(|&next| next != current) {
                let span = Span::new(start, operand.span().end);
                parts = vec![self.join(current, parts, span)];
                closers.push(TextEdit::insert(span.end, ")"));
                current = next;
            }
        }
        if let Some(&change) = changes(node).first() {
            let opener = TextEdit::insert(start, "(".repeat(closers.len()));
            let message = "`&&` and `||` are mixed without brackets";
            let diagnostic = Diagnostic::new(Code::MixedOperators, change, message)
                .with_label("this takes all that comes before it as one operand")
                .with_note("nuScr gives both one precedence, so `a || b && c` is `(a || b) && c`")
                .with_suggestion(
                    "Add the brackets that nuScr implies",
                    [vec![opener], closers].concat(),
                );
            self.build.report(diagnostic);
        }
        self.join(current, parts, node.span())
    }

    fn join(&mut self, operator: &str, mut parts: Vec<Expr>, span: Span) -> Expr {
        match operator {
            _ if parts.len() == 1 => parts.remove(0),
            "&&" => self.build.and(parts, span),
            _ => self.build.or(parts, span),
        }
    }
}

/// The operators of a junction that differ from the one before.
fn changes(junction: Syntax) -> Vec<Span> {
    let pairs = junction.fields("operator").zip(junction.fields("operator").skip(1));
    pairs.filter(|(a, b)| a.kind() != b.kind()).map(|(_, b)| b.span()).collect()
}
