//! `{ variables | predicate }`, of a message or a loop.

use ga_model::{Code, Diagnostic, Expr, Node, Span, SymbolKind, TextEdit, Type, Var};

use super::Lower;
use crate::{
    build::Builder,
    names::nearest,
    scope::{self, Name, Typed},
    tree::Syntax,
    typing::spoil,
};

const TYPES: [(&str, Type); 4] =
    [("int", Type::Int), ("bool", Type::Bool), ("real", Type::Real), ("string", Type::String)];

/// What other languages call them.
const SYNONYMS: [(&str, &str); 9] = [
    ("integer", "int"),
    ("nat", "int"),
    ("long", "int"),
    ("boolean", "bool"),
    ("float", "real"),
    ("double", "real"),
    ("number", "real"),
    ("str", "string"),
    ("text", "string"),
];

impl<'t> Lower<'t> {
    /// Sets the variables and the predicate of `node`. A loop has `initial` values.
    pub(super) fn payload(
        &mut self,
        payload: Syntax<'t>,
        initial: &[Expr],
        kind: SymbolKind,
        node: &mut Node,
    ) {
        let doubt = self.in_doubt(payload.span());
        let list_doubt = doubt && self.is_list_in_doubt(payload);
        self.build.scope.path.lost_variables |= list_doubt;
        // The variables of which an error leaves in doubt what the predicate says.
        let mut unsure = Vec::new();
        let mut predicate = None;
        for part in payload.named_children() {
            if part.kind() != "variable" {
                predicate = Some(part);
                continue;
            }
            let name = Name::from(part.children().next().unwrap_or(part));
            let earlier = self.build.scope.variables.get(name.text);
            if list_doubt && (name.span.is_empty() || earlier.is_some()) {
                unsure.extend(earlier);
                continue;
            }
            if self.quietly(doubt, |lower| lower.refuse_variable(name, earlier, payload)) {
                unsure.extend(earlier);
                node.damaged |= earlier.is_some();
            }
            let implied = match initial.get(node.vars.len()) {
                _ if list_doubt => None,
                Some(value) => (!value.is_broken()).then(|| value.ty()),
                None => (kind == SymbolKind::Variable).then_some(Type::Int),
            };
            let var = self.quietly(list_doubt, |lower| lower.variable(part, implied, kind));
            unsure.extend((self.build.scope.typed(var) == Typed::Guessed).then_some(var));
            node.vars.push(var);
        }
        if let Some(predicate) = predicate {
            node.predicate = self.quietly(doubt, |lower| {
                let expr = lower.expr(predicate, 0);
                lower.build.predicate(expr, &node.vars)
            });
        }
        if doubt || !unsure.is_empty() {
            let span = predicate.unwrap_or(payload).span();
            let all = Builder::broken(unsure.into_iter().chain(node.vars.iter().copied()), span);
            node.predicate = spoil([&node.predicate, &all], span);
        }
    }

    /// Whether a guess may have lost some of the variables.
    pub(super) fn is_list_in_doubt(&self, payload: Syntax) -> bool {
        let bar = payload.child("|");
        let list = Span::new(payload.span().start, bar.unwrap_or(payload).span().end);
        match (bar, payload.child("variable")) {
            (Some(bar), Some(first)) if bar.is_missing() => {
                self.in_doubt(Span::new(list.start, first.span().start))
            }
            (Some(bar), _) if !bar.is_missing() => {
                self.in_doubt(Span::new(list.start, bar.span().start))
            }
            _ => self.in_doubt(list),
        }
    }

    /// Reports a name that cannot be declared here.
    fn refuse_variable(&mut self, name: Name, earlier: Option<Var>, payload: Syntax) -> bool {
        if let Some(earlier) = earlier {
            self.build.duplicate("variable", name, self.build.protocol[earlier].span);
            return true;
        }
        let Some(message) = crate::ga::reserved(SymbolKind::Variable, name.text) else {
            return false;
        };
        let mut diagnostic = Diagnostic::new(Code::Syntax, name.span, message);
        if payload.named_children().count() == 1 && matches!(name.text, "true" | "false") {
            let bar = vec![TextEdit::insert(name.span.start, "| ")];
            diagnostic = diagnostic.with_suggestion("Add `|` before the predicate", bar);
        }
        self.build.report(diagnostic);
        true
    }

    /// Declares `name` or `name: type`. Without a type it has the `implied` one, if that is known.
    pub(super) fn variable(
        &mut self,
        variable: Syntax<'t>,
        implied: Option<Type>,
        kind: SymbolKind,
    ) -> Var {
        let mut parts = variable.named_children();
        let name = Name::from(parts.next().unwrap_or(variable));
        let (ty, typed) = match (parts.next(), implied) {
            (Some(written), _) => self.ty(written.into()),
            (None, Some(ty)) => (ty, Typed::Implied),
            (None, None) => (Type::Int, Typed::Guessed),
        };
        self.build.declare(name, ty, typed, kind)
    }

    fn ty(&mut self, name: Name) -> (Type, Typed) {
        let named = |name: &str| TYPES.iter().find(|(own, _)| *own == name).map(|&(_, ty)| ty);
        if let Some(ty) = named(name.text) {
            return (ty, Typed::Written);
        }
        let synonym = SYNONYMS.iter().find(|(other, _)| other.eq_ignore_ascii_case(name.text));
        let meant = synonym.map(|&(_, own)| own).or_else(|| nearest(name.text, TYPES.map(|t| t.0)));
        let diagnostic = scope::unknown(name, format!("there is no type `{}`", name.text), meant);
        self.build.report(diagnostic.with_note("the types are `int`, `bool`, `real` and `string`"));
        (meant.and_then(named).unwrap_or(Type::Int), Typed::Guessed)
    }
}
