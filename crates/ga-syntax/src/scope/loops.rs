//! The loops that a call can name.

use ga_model::{Code, Diagnostic, NodeId, Span, SymbolKind, words};

use super::{LoopInScope, Name, unknown};
use crate::build::Builder;

impl<'t> Builder<'t> {
    /// Brings the loop at `node` into scope.
    pub(crate) fn declare_loop(&mut self, name: Name<'t>, node: NodeId) {
        let exchanges = self.scope.path.exchanges;
        self.scope.loops.bind(name.text, LoopInScope { node, span: name.span, exchanges });
        self.occur(name.span, name.span, SymbolKind::Loop);
    }

    /// The loop that a call names. Reports a call outside its loop, and one that is unguarded.
    pub(crate) fn called_loop(&mut self, name: Name) -> Option<NodeId> {
        let Some(found) = self.scope.loops.get(name.text) else {
            if !self.scope.path.lost_loops {
                let message = format!("there is no loop `{}` around this call", name.text);
                let meant = self.meant(name, &self.scope.loops);
                let mut diagnostic = unknown(name, message, meant.as_deref());
                let is_named = |id: &NodeId| self.protocol.loop_name(*id) == name.text;
                if let Some(elsewhere) = self.protocol.ids().rev().take(1000).find(is_named) {
                    let message = "a loop that starts in an arm can be called only in that arm";
                    let start = self.protocol.entry(elsewhere).map_or(elsewhere, |(id, _)| id);
                    diagnostic = diagnostic.with_related(self.protocol[start].span, message);
                }
                self.report(diagnostic);
            }
            return None;
        };
        self.occur(name.span, found.span, SymbolKind::Loop);
        if found.exchanges == self.scope.path.exchanges {
            let message = format!("`{}` starts again before anything is sent", name.text);
            let diagnostic = Diagnostic::new(Code::UnguardedCall, name.span, message)
                .with_related(found.span, "the loop starts here")
                .with_note("put a message or a choice between the loop and its call");
            self.report(diagnostic);
        }
        Some(found.node)
    }

    /// Reports a call or a loop with `given` values for `expected` parameters.
    pub(crate) fn wrong_arity(&mut self, name: &str, span: Span, given: usize, expected: usize) {
        let (expected, given) = (words::count(expected, "parameter"), words::count(given, "value"));
        let message = format!("`{name}` has {expected}, but is given {given}");
        self.report(Diagnostic::new(Code::ArityMismatch, span, message));
    }
}
