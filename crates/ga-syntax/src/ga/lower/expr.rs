//! Predicates and terms.

use ga_model::{Arith, Cmp, DataType, Expr, Kind, Quantifier, SymbolKind, Type};

use super::{Lower, value::ungrouped};
use crate::{
    build::Builder,
    ga::slips,
    limits::MAX_NESTING,
    scope::{Name, Typed},
    tree::Syntax,
    typing::spoil,
};

impl<'t> Lower<'t> {
    /// Lowers an expression that has `depth` operators around it.
    pub(super) fn expr(&mut self, node: Syntax<'t>, depth: usize) -> Expr {
        let span = node.span();
        match node.kind() {
            _ if span.is_empty() => Builder::broken([], span),
            "identifier" | "path" => {
                let value = self.named(node.into());
                self.operand(value)
            }
            "number" => self.build.number(node.text(), span),
            "string" => self.build.string(node.text(), span),
            "true" => Expr::new(Kind::Bool(true), span),
            "false" => Expr::new(Kind::Bool(false), span),
            "group" => self.expr(ungrouped(node), depth),
            _ if self.build.is_too_deep(depth + 1, span) => {
                Builder::broken(self.build.scope.recent_variables(), span)
            }
            "comparison" => self.comparison(node, depth + 1),
            "sum" => self.sum(node, depth + 1),
            "product" => self.product(node, depth),
            "quantifier" => self.quantifier(node, depth + 1),
            "application" => self.application(node, depth + 1),
            _ => self.connective(node, depth + 1),
        }
    }

    fn connective(&mut self, node: Syntax<'t>, depth: usize) -> Expr {
        let span = node.span();
        let operands: Vec<_> = node.named_children().map(|part| self.expr(part, depth)).collect();
        // Two variables with no type may as well be meant to be truth values.
        let is_number = |operand: &Expr| {
            matches!(operand.ty(), Type::Int | Type::Real)
                && operands.iter().any(|any| any.as_var().is_none())
        };
        match (node.kind(), &operands[..]) {
            ("conjunction", _) => self.build.and(operands, span),
            ("disjunction", _) => self.build.or(operands, span),
            ("implication", [a, b])
                if is_number(a) && is_number(b) && node.child("=>").is_some() =>
            {
                let arrow = node.child("=>").map_or(span, Syntax::span);
                self.build.report(slips::misspelt(self.build.text, arrow, ">="));
                spoil(&operands, span)
            }
            ("implication", [a, b]) => {
                self.build.connect(Kind::Implies, a.clone(), b.clone(), span)
            }
            ("equivalence", [a, b]) => self.build.connect(Kind::Iff, a.clone(), b.clone(), span),
            ("conditional", [condition, a, b]) => {
                self.build.conditional(condition.clone(), a.clone(), b.clone(), span)
            }
            ("negation", [a]) => self.build.not(a.clone(), span),
            ("minus", [a]) => self.build.negate(a.clone(), span),
            _ => spoil(&operands, span),
        }
    }

    fn comparison(&mut self, node: Syntax<'t>, depth: usize) -> Expr {
        let (mut left, rest) = operands(node);
        let first = self.value(left, depth);
        if first.is_compound() && node.named_children().count() == 2 {
            return self.compared_whole(first, node, depth);
        }
        let mut value = self.operand(first);
        let mut links = Vec::new();
        let mut rest = rest.peekable();
        while let Some((op, right)) = rest.next() {
            // The middle of a chain is used twice, so chains in chains double at each level.
            let shared = rest.peek().is_some();
            let next = self.expr(right, depth + if shared { MAX_NESTING / 4 } else { 0 });
            let span = left.span().cover(right.span());
            let next = self.unquoted(&value, next);
            let link = self.build.compare(comparator(op), value, next.clone(), span);
            if links.is_empty() && !shared {
                return link;
            }
            links.push(link);
            (left, value) = (right, next);
        }
        self.build.and(links, node.span())
    }

    fn sum(&mut self, node: Syntax<'t>, depth: usize) -> Expr {
        let (first, rest) = operands(node);
        let signed = rest.map(|(op, term)| ((op.kind() != "+").then(|| op.span()), term));
        let terms = std::iter::once((None, first)).chain(signed);
        let terms = terms.map(|(minus, term)| (minus, self.expr(term, depth))).collect();
        self.build.sum(terms, node.span())
    }

    /// A product is flat in the tree, but nests to the left in the model.
    fn product(&mut self, node: Syntax<'t>, depth: usize) -> Expr {
        let (first, rest) = operands(node);
        let depth = depth + node.named_children().count() - 1;
        if self.build.is_too_deep(depth, node.span()) {
            return Builder::broken(self.build.scope.recent_variables(), node.span());
        }
        rest.fold(self.expr(first, depth), |product, (op, factor)| {
            let op = match op.kind() {
                "/" => Arith::Div,
                "%" => Arith::Mod,
                _ => Arith::Mul,
            };
            let span = first.span().cover(factor.span());
            let factor = self.expr(factor, depth);
            self.build.arith(op, product, factor, span)
        })
    }

    fn quantifier(&mut self, node: Syntax<'t>, depth: usize) -> Expr {
        let exists =
            node.children().next().is_some_and(|word| matches!(word.kind(), "exists" | "∃"));
        let mark = self.build.scope.mark();
        let first = self.build.protocol.variables.len();
        let (mut vars, mut range) = (Vec::new(), Vec::new());
        let mut sound = true;
        self.words_among_variables(node);
        for variable in node.children().filter(|part| part.kind() == "variable") {
            let name = Name::from(variable.field("name").unwrap_or(variable));
            if let Some(diagnostic) = self.taken_everywhere(name) {
                self.build.report(diagnostic);
            }
            let twin = self.build.scope.variables.get(name.text);
            if let Some(twin) = twin.filter(|twin| twin.index as usize >= first) {
                self.build.duplicate("variable", name, self.build.protocol[twin].span);
                sound = false;
            }
            let int = Some(DataType::Base(Type::Int));
            let (ty, parts) = self.variable(variable, int, SymbolKind::Variable);
            sound &= self.build.scope.typed(parts[0]) != Typed::Guessed;
            range.extend(ty.conjuncts(&parts));
            vars.extend(parts);
        }
        let body = node.field("predicate").map_or(Expr::bool(true), |body| self.expr(body, depth));
        self.build.scope.restore(mark);
        let quantifier = if exists { Quantifier::Exists } else { Quantifier::Forall };
        let body = self.build.expect(body, Type::Bool);
        let body = match (range.is_empty(), exists) {
            (true, _) => body,
            (false, true) => Expr::and(range.into_iter().chain([body])),
            (false, false) if body.is_broken() => body,
            (false, false) => Kind::Implies(Expr::and(range), body).into(),
        };
        let expr = self.build.quantify(quantifier, vars, body, node.span());
        if sound { expr } else { spoil([&expr], node.span()) }
    }
}

/// The first operand of a flat chain, and then each operator with the operand after it.
fn operands(node: Syntax<'_>) -> (Syntax<'_>, impl Iterator<Item = (Syntax<'_>, Syntax<'_>)>) {
    let mut parts = node.children();
    let first = parts.next().unwrap_or(node);
    (first, std::iter::from_fn(move || parts.next().zip(parts.next())))
}

fn comparator(op: Syntax) -> Cmp {
    match op.kind() {
        "<" => Cmp::Lt,
        ">" => Cmp::Gt,
        "<=" | "≤" => Cmp::Le,
        ">=" | "≥" => Cmp::Ge,
        "!=" | "≠" => Cmp::Ne,
        _ => Cmp::Eq,
    }
}
