//! `let`.

use ga_model::{Cmp, DataType, Expr, Kind, Node, NodeId, Step, SymbolKind, Type};

use super::Lower;
use crate::{
    build::Builder,
    declared::weight,
    limits::{Limit, MAX_LET_SIZE},
    scope::{Name, Typed},
    tree::Syntax,
};

impl<'t> Lower<'t> {
    pub(super) fn definition(&mut self, step: Syntax<'t>, parent: Option<NodeId>) -> NodeId {
        let span = step.span();
        let name = step.field("name").filter(|name| !name.is_missing()).map(Name::from);
        let (Some(name), Some(written)) = (name, step.field("value")) else {
            return self.gap(span, parent);
        };
        let doubt = self.is_unfinished(step);
        self.build.scope.path.lost_variables |= self.in_doubt(name.span);
        let value = self.quietly(doubt, |lower| lower.value(written, 0));
        let refusal = self.taken(name, SymbolKind::Variable);
        let size = self.written_out(&value.parts[0]);
        let refusal = refusal.or((size > MAX_LET_SIZE).then(|| Limit::Let.passed_at(name.span)));
        let is_guessed =
            |e: &Expr| e.as_var().is_some_and(|var| self.build.scope.typed(var) == Typed::Guessed);
        let sound =
            !doubt && refusal.is_none() && !value.is_broken() && !value.parts[0].any(&is_guessed);
        if let Some(diagnostic) = refusal.filter(|_| !doubt) {
            self.build.report(diagnostic);
        }
        let (ty, typed) = match sound {
            true => (value.ty, Typed::Written),
            false => (DataType::Base(Type::Int), Typed::Guessed),
        };
        let vars = self.build.declare_value(name, &ty, typed, SymbolKind::Variable);
        if self.build.scope.typed(vars[0]) == Typed::Guessed {
            let values = vec![Builder::broken([], written.span())];
            let predicate = Builder::broken(vars.clone(), written.span());
            let node = Node::new(Step::Let(values), span, parent);
            return self.build.push(Node { vars, predicate, damaged: true, ..node });
        }
        self.build.scope.details_mut(vars[0]).size = size;
        let both = name.span.cover(written.span());
        let equation = |(&var, part): (_, &Expr)| {
            let var = Expr::new(Kind::Var(var), name.span);
            Expr::new(Kind::Cmp(Cmp::Eq, var, part.clone()), both)
        };
        let implied: Vec<_> = vars.iter().zip(&value.parts).map(equation).collect();
        let predicate = Expr::new(Expr::and(implied.clone()).kind().clone(), both);
        let node = Node::new(Step::Let(value.parts), span, parent);
        self.build.push(Node { vars, predicate, implied, ..node })
    }

    /// The names and symbols in `expr`, with each `let` in it written out.
    pub(super) fn written_out(&self, expr: &Expr) -> usize {
        let mut size = 0_usize;
        expr.walk(&mut |part| {
            size = size.saturating_add(match part.unnamed().kind() {
                // The variables of a type's own quantifiers are not those of a protocol.
                Kind::Var(var) if self.build.protocol.name_of(*var).is_some() => {
                    self.build.scope.details(*var).size
                }
                Kind::Int(n) => 1 + weight(&n.to_string()),
                Kind::Real(n) => 1 + weight(&n.to_string()),
                _ => 1,
            })
        });
        size
    }
}
