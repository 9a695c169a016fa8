//! Choices. Their arms meet again at a join, below which the later steps are lowered once.
//!
//! An arm may be empty, and then the message after the choice is its first. So that every arm
//! starts with a message, the join comes after that one:
//!
//! ```text
//! choice at A { tip() from A to B; } or { }        choice at A { tip; bye } or { bye }
//! bye() from A to B;                               join
//! done() from B to A;                              done
//! ```

use ga_model::{Choice, Code, Diagnostic, Node, NodeId, Span, Step};
use rustc_hash::FxHashSet;

use super::{
    Lower, name_of,
    unfold::{Next, Piece, Rest},
};
use crate::{scribble::Doubt, tree::Syntax};

impl<'t> Lower<'t> {
    pub(super) fn choice(
        &mut self,
        choice: Syntax<'t>,
        rest: &Rest<'t>,
        parent: NodeId,
    ) -> Next<'t> {
        let role = choice.field("role").unwrap_or(choice);
        let head = Span::new(choice.span().start, role.span().end);
        let doubt = self.in_doubt(head);
        let chooser = self.quietly(doubt, |lower| lower.role(role.into(), rest.frame));
        let arms: Vec<_> = choice.fields("arm").collect();
        let then = self.suspend(rest);
        let lost = self.may_lack_arms(choice, rest);
        let is_block = arms.len() == 1 && !lost;
        if !is_block && self.build.is_too_deep(self.unfolding.depth + 1, head) {
            self.unfolding.cut_short = true;
            self.gap(head, rest.frame, parent);
            return Next::Nothing;
        }
        let damaged = doubt || chooser.is_err();
        let (Ok(chooser) | Err(chooser)) = chooser;
        let step = Step::Choice(Choice { chooser, chooser_span: role.span() });
        let id = self.push(Node { damaged, ..Node::new(step, head, Some(parent)) }, rest.frame);
        if is_block {
            self.unfolding.scaffolding.push(id);
            return Next::At(id, self.inside(arms[0], rest.frame, rest.rec, then));
        }

        let meeting = self.meeting_point(choice, rest);
        let mut exits = Vec::new();
        self.unfolding.depth += 1;
        for arm in arms {
            let (mark, first) = (self.build.scope.mark(), self.build.next_id());
            let exchanges = self.build.scope.path.exchanges;
            let inside = self.inside(arm, rest.frame, rest.rec, then);
            let mut last = self.path(inside, id, meeting.as_ref());
            if let Some(parent) = last.filter(|_| exchanges == self.build.scope.path.exchanges) {
                last = Some(self.silent_arm(arm.span(), rest.frame, parent));
            }
            exits.extend(self.build.leave_arm(mark, first, last));
        }
        self.unfolding.depth -= 1;
        if lost {
            let mark = self.build.scope.mark();
            self.gap(Span::at(choice.span().end), rest.frame, id);
            self.build.scope.restore(mark);
        }
        let Some(after) = meeting else { return Next::Nothing };
        let Some(join) = self.build.join(id, exits, choice.span().end) else {
            return Next::Nothing;
        };
        self.casts.push(self.unfolding.frames[rest.frame].cast.clone());
        Next::At(join, after)
    }

    fn silent_arm(&mut self, arm: Span, frame: usize, parent: NodeId) -> NodeId {
        let message = "this arm sends nothing, so nobody can tell that it was chosen";
        let diagnostic = Diagnostic::new(Code::Syntax, arm, message);
        self.quietly(self.in_doubt(arm), |lower| lower.build.report(diagnostic));
        self.gap(Span::at(arm.start), frame, parent)
    }

    /// The first step that the arms share. `None` if each runs to the end of the protocol.
    fn meeting_point(&self, choice: Syntax<'t>, rest: &Rest<'t>) -> Option<Rest<'t>> {
        let (mut before, mut point) = (choice, self.resumed(rest)?);
        while !self.ends_with_message(before) {
            let piece = point.peek()?;
            point = self.resumed(&point.skip())?;
            let Piece::Step(step) = piece else { break };
            before = step;
        }
        Some(point)
    }

    /// Whether a message is the last thing to happen on every way out of `step`.
    fn ends_with_message(&self, step: Syntax<'t>) -> bool {
        let (mut pending, mut entered) = (vec![step], FxHashSet::default());
        while let Some(step) = pending.pop() {
            match step.kind() {
                _ if is_silent(step) => return false,
                "choice" => pending.extend(step.fields("arm")),
                "rec" | "protocol" => pending.extend(step.field("body")),
                "block" => match step.named_children().filter(|&step| !is_silent(step)).last() {
                    Some(last) => pending.push(last),
                    None => return false,
                },
                "do" => {
                    let name = name_of(step).text.rsplit('.').next().unwrap_or_default();
                    pending.extend(self.protocols.get(name).filter(|_| entered.insert(name)));
                }
                _ => {}
            }
        }
        true
    }

    /// Whether a guess in or just after the choice may have cost it an arm.
    fn may_lack_arms(&self, choice: Syntax, rest: &Rest) -> bool {
        let end = match rest.peek() {
            Some(Piece::Dropped(span)) => span.end,
            Some(Piece::Step(step)) => step.span().start,
            None => choice.span().end,
        };
        self.doubts_at(Span::new(choice.span().start, end)).any(|(_, doubt)| doubt == Doubt::Arms)
    }
}

fn is_silent(step: Syntax) -> bool {
    match step.kind() {
        "connection" => step.child("disconnect").is_some(),
        kind => kind == "nested_protocol",
    }
}
