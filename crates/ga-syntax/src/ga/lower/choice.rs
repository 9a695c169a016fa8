//! Choices and their arms.

use ga_model::{
    Choice, Code, Diagnostic, Expr, Guard, Message, Node, NodeId, RoleId, Span, Step, SymbolKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Lower,
    exchange::{Heading, Party},
    path::segments,
    payload::conjunction,
};
use crate::{build::Builder, scope::Name, tree::Syntax};

/// The label and the sorted receivers of each arm so far, and where that label is.
type Seen = FxHashMap<(String, Vec<RoleId>), Span>;

impl<'t> Lower<'t> {
    /// Lowers a choice. Returns its node and, if something `follows` and an arm goes on, its join.
    pub(super) fn choice(
        &mut self,
        choice: Syntax<'t>,
        parent: Option<NodeId>,
        follows: bool,
    ) -> (NodeId, Option<NodeId>) {
        // If a `)` is missing, and the layout does not say where, a choice inside may have taken
        // arms that are not its own.
        let is_open = choice
            .children()
            .last()
            .is_some_and(|last| last.is_missing() && self.in_doubt(last.span()));
        let inner =
            is_open.then(|| choice.descendants().skip(1).find(|node| node.kind() == "choice"));
        let Some(inner) = inner.flatten() else { return self.arms(choice, parent, follows) };
        let (id, join) = self.quietly(true, |lower| lower.arms(choice, parent, follows));
        let doubtful: Vec<_> = self.build.scope.recent_variables().collect();
        for node in &mut self.build.protocol.nodes[id.0..] {
            node.damaged |= node.span.start >= inner.span().start;
            if !node.is_choice() {
                let vars = doubtful.iter().chain(&node.vars).copied();
                node.predicate = Builder::broken(vars.chain(node.predicate.free_vars()), node.span);
                node.implied.clear();
            }
        }
        (id, join)
    }

    fn arms(
        &mut self,
        choice: Syntax<'t>,
        parent: Option<NodeId>,
        follows: bool,
    ) -> (NodeId, Option<NodeId>) {
        let mut sender = self.sender(choice);
        let common = choice.child(":").map(|_| self.heading(sender, choice));
        let read = common.as_ref().and_then(|heading| heading.message.as_ref());
        // Its arms are worth reading even if no role can be.
        let anyone = (!self.build.protocol.roles.is_empty()).then_some(RoleId(0));
        sender.role = sender.role.or(read.map(|message| message.sender)).or(anyone);
        let too_deep = self.build.is_too_deep(self.depth + 1, choice.span());
        let Some(chooser) = sender.role.filter(|_| !too_deep) else {
            let gap = self.gap(choice.span(), parent);
            return (gap, Some(gap));
        };
        let head = choice.children().take_while(|part| part.kind() != "(").last();
        let span = sender.span.cover(head.unwrap_or(choice).span());
        let step = Step::Choice(Choice { chooser, chooser_span: sender.span });
        let damaged = common.as_ref().map_or(sender.damaged, |heading| heading.damaged);
        let id = self.build.push(Node { damaged, ..Node::new(step, span, parent) });
        // A guess just before an arm, or just after the last, may have lost another arm.
        let mut done = span.end;
        let (mut seen, mut lowered, mut exits) = (Seen::default(), Vec::new(), Vec::new());
        let mut arms = choice.named_children().filter(|arm| arm.kind() == "arm").peekable();
        self.depth += 1;
        self.build.scope.path.exchanges += 1;
        while let Some(arm) = arms.next().filter(|_| !self.build.is_full()) {
            let colon = arm.children().filter(|part| part.kind() == ":").last();
            let span = Span::new(arm.span().start, colon.unwrap_or(arm).span().end);
            let doubt = match arm.child("payload") {
                Some(payload) => self.in_doubt(Span::new(done, payload.span().start)),
                None => self.in_doubt(Span::new(done, span.end)),
            };
            done = arm.span().end;
            let rest = Span::new(done, choice.span().end);
            let lost = arms.peek().is_none()
                && self
                    .slips_at(rest)
                    .any(|(slip, sure)| !sure && !slip.is_empty() && slip.start >= done);
            let mark = self.build.scope.mark();
            let mut node = Node::new(Step::Gap, span, Some(id));
            let heading = common.clone().unwrap_or_else(|| self.heading(sender, arm));
            self.quietly(doubt, |lower| lower.arm(arm, sender, heading, &mut seen, &mut node));
            if doubt || lost {
                node.predicate = Builder::broken(self.build.scope.recent_variables(), span);
                node.implied.clear();
            }
            let node = self.build.push(node);
            lowered.push((arm, node));
            // The guess may have taken a step's text for the start of an arm.
            self.build.scope.path.lost_variables |= doubt;
            let last = match arm.child("body") {
                Some(body) => self.body(body, span.end, Some(node), follows),
                None => Some(node),
            };
            exits.extend(self.build.leave_arm(mark, node, last.filter(|_| follows)));
        }
        self.depth -= 1;
        self.otherwise(&lowered);
        (id, self.build.join(id, exits, choice.span().end))
    }

    /// Fills `node` with what stands before the arm's body.
    fn arm(
        &mut self,
        arm: Syntax<'t>,
        sender: Party,
        heading: Heading,
        seen: &mut Seen,
        node: &mut Node,
    ) {
        let chooser = sender.role.unwrap_or(RoleId(0));
        let mut message =
            heading.message.unwrap_or_else(|| Message::new(chooser, vec![chooser], None));
        let guard = self.guard(arm);
        message.guard = guard.clone().map_or(Guard::None, Guard::Written);
        if let Some(label) = arm.field("label") {
            message.label = self.label(label);
            if !heading.damaged || arm.field("receiver").is_none() {
                self.refuse_twin(label, &message, arm.field("receiver").is_some(), seen);
            }
        }
        (node.step, node.damaged) = (Step::Message(message), heading.damaged);
        let payload = arm.child("payload");
        let written = payload.and_then(|own| self.payload(own, &[], SymbolKind::Variable, node));
        node.predicate = conjunction(guard, &node.implied, written);
    }

    fn guard(&mut self, arm: Syntax<'t>) -> Option<Expr> {
        let predicate = arm.child("guard")?.field("predicate")?;
        let is_early = self.uses_payload(arm, predicate);
        let expr = self.quietly(is_early, |lower| lower.expr(predicate, 0));
        // An unknown name may stand for any variable, and a guard has none of its own.
        let nameless = expr.any(&|e| *e == Builder::broken([], e.span));
        let meant: Vec<_> = self.build.scope.recent_variables().filter(|_| nameless).collect();
        Some(self.build.predicate(expr, &meant))
    }

    /// Reports a guard that mentions a value which only the arm's own payload introduces.
    fn uses_payload(&mut self, arm: Syntax<'t>, guard: Syntax<'t>) -> bool {
        let Some(payload) = arm.child("payload") else { return false };
        let declared = |node: Syntax<'t>| -> FxHashSet<_> {
            let variables = node.descendants().filter(|part| part.kind() == "variable");
            variables.filter_map(|variable| Some(variable.field("name")?.text())).collect()
        };
        let (later, bound) = (declared(payload), declared(guard));
        let names = guard.descendants().filter(|node| matches!(node.kind(), "identifier" | "path"));
        let mut names = names.filter_map(|name| segments(name.into()).next());
        let is_early = |name: &Name| {
            later.contains(name.text)
                && !bound.contains(name.text)
                && !self.build.text[name.span.end..].trim_start().starts_with('(')
                && self.build.scope.variables.get(name.text).is_none()
                && self.build.declared.value(name.text).is_none()
                && !self.build.declared.types.contains_key(name.text)
                && !self.build.scope.path.lost_variables
        };
        let Some(name) = names.find(is_early) else { return false };
        let message = format!(
            "`{}` is sent only once the arm is chosen, so its guard cannot use it",
            name.text
        );
        let note = format!("say this in the payload, as in `{{ {} | … }}`", name.text);
        self.build.report(Diagnostic::new(Code::UnknownName, name.span, message).with_note(note));
        true
    }

    /// Reports an arm that has the label and the receivers of an earlier one.
    fn refuse_twin(&mut self, label: Syntax, message: &Message, is_aimed: bool, seen: &mut Seen) {
        let Some(name) = message.label.clone().filter(|_| !self.build.quiet) else { return };
        let mut receivers = if is_aimed { message.receivers.clone() } else { Vec::new() };
        receivers.sort();
        let first = *seen.entry((name, receivers)).or_insert(label.span());
        if first != label.span() {
            let whom = if is_aimed { " for the same receivers" } else { "" };
            let message = format!("this choice already has an arm `{}`{whom}", label.text());
            let diagnostic = Diagnostic::new(Code::DuplicateName, label.span(), message);
            self.build.report(diagnostic.with_related(first, "the first one is here"));
        }
    }
}
