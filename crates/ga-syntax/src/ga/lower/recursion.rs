//! Loops and their calls.

use std::sync::Arc;

use ga_model::{
    Binding, Call, Code, DataType, Diagnostic, Expr, Loop, Node, NodeId, Span, Step, SymbolKind,
    Var,
};

use super::{Lower, payload::conjunction, value::Value};
use crate::{
    build::Builder,
    declared::is_within,
    ga::slips,
    names::{nearest, nfc},
    scope::{Name, Typed},
    tree::Syntax,
    typing::describe_type,
};

/// A call gets a broken value for each one that it lacks, but not so many that a short text
/// could make a huge model.
const MOST_STAND_INS: usize = 32;

impl<'t> Lower<'t> {
    pub(super) fn rec(&mut self, rec: Syntax<'t>, parent: Option<NodeId>) -> NodeId {
        let Some(name) = rec.field("name").filter(|name| !name.is_missing()).map(Name::from) else {
            return self.gap(rec.span(), parent);
        };
        let payload = rec.child("payload");
        let doubt = match payload {
            Some(payload) => {
                self.in_doubt(Span::new(rec.span().start, payload.span().start))
                    || self.is_list_in_doubt(payload)
            }
            None => self.in_doubt(rec.span()) || self.is_cut_short(rec),
        };
        self.refuse_keyword(SymbolKind::Loop, name);
        let earlier = self.build.scope.loops.get(name.text);
        if let Some(earlier) = earlier.filter(|_| !doubt) {
            self.build.duplicate("loop", name, earlier.span);
        }
        self.build.declare_loop(name, self.build.next_id());
        let (values, args_span) = self.arguments(rec, doubt);
        let mut node = Node::new(Step::Gap, rec.span(), parent);
        if let Some(payload) = payload {
            let initial = if doubt { &[][..] } else { &values };
            let written = self.payload(payload, initial, SymbolKind::Parameter, &mut node);
            node.predicate = conjunction(None, &node.implied, written);
        }
        let parameters = self.build.protocol.bindings(&node.vars);
        node.damaged |= doubt || earlier.is_some() || values.len() != parameters.len();
        let args = self.pass(name, values, args_span, &parameters, doubt);
        let path = &mut self.build.scope.path;
        path.lost_variables |= doubt;
        path.lost_loops |= doubt;
        node.step = Step::Loop(Loop { name: nfc(name.text).into_owned(), args, args_span });
        self.build.push(node)
    }

    pub(super) fn call(&mut self, call: Syntax<'t>, parent: Option<NodeId>) -> NodeId {
        let name = Name::from(call.field("name").unwrap_or(call));
        let doubt = self.in_doubt(call.span())
            || (call.child("arguments").is_none() && self.is_cut_short(call));
        let is_bare =
            call.child("arguments").is_none() && self.build.scope.loops.get(name.text).is_none();
        let target = self.quietly(doubt, |lower| {
            if is_bare && lower.is_other_word(name) { None } else { lower.build.called_loop(name) }
        });
        let (values, args_span) = self.arguments(call, doubt);
        let Some(target) = target else { return self.gap(call.span(), parent) };
        let Node { vars, damaged, .. } = &self.build.protocol[target];
        let doubt = doubt || *damaged;
        let given = values.iter().map(|value| value.parts.len()).sum::<usize>();
        if vars.len() > given + MOST_STAND_INS {
            let protocol = &self.build.protocol;
            let is_first =
                |var: &&Var| protocol[**var].binding.as_ref().is_none_or(|b| b.vars[0] == **var);
            let expected = vars.iter().filter(is_first).count();
            self.quietly(doubt, |lower| lower.misfit(name, args_span, values.len(), expected));
            return self.gap(call.span(), parent);
        }
        let parameters = self.build.protocol.bindings(vars);
        let args = self.pass(name, values, args_span, &parameters, doubt);
        let damaged = doubt || args.iter().any(Expr::is_broken);
        let step = Step::Call(Call { target, args, args_span });
        self.build.push(Node { damaged, ..Node::new(step, call.span(), parent) })
    }

    /// Reports a lone word that is the start of a message or a misspelt `end`, and so no call.
    fn is_other_word(&mut self, name: Name) -> bool {
        let diagnostic = if self.build.known_role(name).is_some() {
            let message = format!("expected `->` after `{}`", name.text);
            Diagnostic::new(Code::Syntax, Span::at(name.span.end), message)
        } else if let Some((message, note)) = self.no_loop(name) {
            Diagnostic::new(Code::UnknownName, name.span, message).with_note(note)
        } else if nearest(name.text, self.build.scope.loops.newest().chain(["end"])) == Some("end")
        {
            slips::misspelt(self.build.text, name.span, "end")
        } else {
            return false;
        };
        self.build.report(diagnostic);
        true
    }

    /// What is wrong with a call of a protocol, or with a word that leaves a loop elsewhere.
    fn no_loop(&self, name: Name) -> Option<(String, &'static str)> {
        let note = match name.text {
            _ if self.protocols.contains(name.text) => {
                "one protocol cannot call another, so write its steps here"
            }
            "continue" => "to go back to a loop, write its name",
            "break" | "skip" | "pass" => "an arm that runs out of steps goes on after its choice",
            "stop" | "return" | "exit" | "done" | "abort" => "`end` stops the protocol",
            _ => return None,
        };
        Some((format!("there is no loop `{}` around this call", name.text), note))
    }

    /// The values that a loop or a call passes, and their place.
    pub(super) fn arguments(&mut self, step: Syntax<'t>, doubt: bool) -> (Vec<Value>, Span) {
        if let Some(list) = step.child("arguments") {
            self.commas_in_numbers(list);
        }
        let written = step.child("arguments").into_iter().flat_map(Syntax::named_children);
        let span = written.clone().map(Syntax::span).reduce(Span::cover);
        let values = self.quietly(doubt, |lower| written.map(|arg| lower.value(arg, 0)).collect());
        (values, span.unwrap_or_else(|| step.field("name").unwrap_or(step).span()))
    }

    /// One value of the right type for each part of each parameter.
    fn pass(
        &mut self,
        name: Name,
        values: Vec<Value>,
        span: Span,
        to: &[Arc<Binding>],
        doubt: bool,
    ) -> Vec<Expr> {
        if !doubt && values.len() == to.len() {
            let passed = values.into_iter().zip(to);
            return passed.flat_map(|(value, parameter)| self.argument(value, parameter)).collect();
        }
        if !doubt {
            self.build.wrong_arity(name.text, span, values.len(), to.len());
        }
        vec![Builder::broken([], span); to.iter().map(|parameter| parameter.vars.len()).sum()]
    }

    /// Reports values that are too few by far, in number or else in their fields.
    fn misfit(&mut self, name: Name, span: Span, given: usize, expected: usize) {
        if given != expected {
            return self.build.wrong_arity(name.text, span, given, expected);
        }
        let message =
            format!("these values do not have the types of the parameters of `{}`", name.text);
        self.build.report(Diagnostic::new(Code::TypeMismatch, span, message));
    }

    fn argument(&mut self, mut value: Value, parameter: &Binding) -> Vec<Expr> {
        let (given, wanted) = (value.ty.underlying(), parameter.ty.underlying());
        if matches!((given, wanted), (DataType::Base(_), DataType::Base(_))) {
            return vec![self.build.argument(value.parts.remove(0), parameter.vars[0])];
        }
        // What a refined type says is checked as part of the invariant, but not for elements.
        if is_within(given, wanted) && self.build.spend(value.parts.len(), value.span) {
            return value.parts;
        }
        let is_guessed = |var: Var| self.build.scope.typed(var) == Typed::Guessed;
        let vars = value.parts[0].free_vars().into_iter().chain([parameter.vars[0]]);
        if !value.is_broken() && !vars.into_iter().any(is_guessed) && !self.build.is_full() {
            let (wanted, given) = (describe_type(wanted), describe_type(given));
            let message =
                format!("expected {wanted} for `{}`, but this is {given}", parameter.name);
            self.build.report(Diagnostic::new(Code::TypeMismatch, value.span, message));
        }
        vec![Builder::broken([], value.span); parameter.vars.len()]
    }
}
