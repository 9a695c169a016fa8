//! Unfolds a protocol into a tree: what follows a choice, a `rec` or a `do` is lowered again at
//! the end of each path through it.

use std::rc::Rc;

use ga_model::{Choice, Code, Diagnostic, Node, NodeId, Span, Step};
use rustc_hash::FxHashMap;

use super::{Lower, names::Frame, recursion::Rec};
use crate::{
    limits::{Limit, MAX_STEPS, MAX_TOKENS},
    scribble::Doubt,
    tree::Syntax,
};

#[derive(Clone, Copy)]
enum Piece<'t> {
    Step(Syntax<'t>),
    Dropped(Span),
}

/// What is left to do on a path. The numbers are indices into [`Unfolding`].
#[derive(Clone)]
pub(super) struct Rest<'t> {
    block: Span,
    pieces: Rc<[Piece<'t>]>,
    next: usize,
    pub frame: usize,
    /// The innermost `rec` around the block.
    pub rec: Option<usize>,
    /// Where the path goes on after the block.
    then: Option<usize>,
}

/// What a step leaves to do.
pub(super) enum Next<'t> {
    After(NodeId),
    Inside(NodeId, Rest<'t>),
    Nothing,
}

#[derive(Default)]
pub(super) struct Unfolding<'t> {
    pub frames: Vec<Frame<'t>>,
    pub recs: Vec<Rec<'t>>,
    suspended: Vec<Rest<'t>>,
    /// The pieces of each block, and how many of them some path has reached.
    blocks: FxHashMap<Span, (Rc<[Piece<'t>]>, usize)>,
    /// The steps and the syntax nodes lowered so far, copies included.
    spent: (usize, usize),
    /// The number of choices on the current path.
    depth: usize,
    cut_short: bool,
}

impl<'t> Lower<'t> {
    pub(super) fn unfold(&mut self, protocol: Syntax<'t>) {
        let (start, rest) = self.enter_first(protocol);
        self.path(rest, start, None);
        if self.is_spent() {
            // A choice that lacks some of its arms would be judged wrongly.
            self.build.protocol.nodes.clear();
            self.build.protocol.variables.clear();
        }
        self.drop_idle_loops();
    }

    /// Lowers all that `rest` leads to. `arm` is the arm of a choice that has just begun.
    fn path(&mut self, mut rest: Rest<'t>, mut parent: NodeId, arm: Option<Span>) {
        let exchanges = self.build.scope.path.exchanges;
        while let Some(piece) = self.take(&mut rest) {
            let next = match piece {
                Piece::Dropped(span) => {
                    let next = match rest.pieces.get(rest.next) {
                        Some(&Piece::Step(step)) => Some(step),
                        _ => None,
                    };
                    Next::After(self.dropped(span, next, rest.frame, parent))
                }
                Piece::Step(step) if !self.spend(step) => return,
                Piece::Step(step) => match step.kind() {
                    "message" => Next::After(self.message(step, rest.frame, parent)),
                    "choice" => self.choice(step, &rest, parent),
                    "rec" => self.rec(step, &rest, parent),
                    "continue" => self.go_back(step, &rest, parent),
                    "do" => self.run(step, &rest, parent),
                    "nested_protocol" => continue,
                    _ => Next::After(self.gap(step.span(), rest.frame, parent)),
                },
            };
            match next {
                Next::After(node) => parent = node,
                Next::Inside(node, inside) => (parent, rest) = (node, inside),
                Next::Nothing => return,
            }
        }
        if let Some(arm) = arm.filter(|_| exchanges == self.build.scope.path.exchanges) {
            let message = "this arm sends nothing, so nobody can tell that it was chosen";
            let diagnostic = Diagnostic::new(Code::Syntax, arm, message);
            self.quietly(self.in_doubt(arm), |lower| lower.build.report(diagnostic));
            self.gap(Span::at(arm.start), rest.frame, parent);
        }
    }

    fn choice(&mut self, choice: Syntax<'t>, rest: &Rest<'t>, parent: NodeId) -> Next<'t> {
        let role = choice.field("role").unwrap_or(choice);
        let head = Span::new(choice.span().start, role.span().end);
        let doubt = self.in_doubt(head);
        let chooser = self.quietly(doubt, |lower| lower.role(role.into(), rest.frame));
        let arms: Vec<_> = choice.fields("arm").collect();
        let then = self.suspend(rest);
        let lost = self.may_lack_arms(choice, rest);
        if let ([only], false) = (&arms[..], lost) {
            return Next::Inside(parent, self.inside(*only, rest.frame, rest.rec, then));
        }
        if self.build.is_too_deep(self.unfolding.depth + 1, head) {
            self.unfolding.cut_short = true;
            self.gap(head, rest.frame, parent);
            return Next::Nothing;
        }
        let damaged = doubt || chooser.is_err();
        let (Ok(chooser) | Err(chooser)) = chooser;
        let step = Step::Choice(Choice { chooser, chooser_span: role.span() });
        let id = self.push(Node { damaged, ..Node::new(step, head, Some(parent)) }, rest.frame);
        let mark = self.build.scope.mark();
        self.unfolding.depth += 1;
        for arm in arms {
            let inside = self.inside(arm, rest.frame, rest.rec, then);
            self.path(inside, id, Some(arm.span()));
            self.build.scope.restore(mark);
        }
        self.unfolding.depth -= 1;
        if lost {
            self.gap(Span::at(choice.span().end), rest.frame, id);
        }
        Next::Nothing
    }

    /// Whether a guess in or just after the choice may have cost it an arm.
    fn may_lack_arms(&self, choice: Syntax, rest: &Rest) -> bool {
        let end = match rest.pieces.get(rest.next) {
            Some(Piece::Dropped(span)) => span.end,
            Some(Piece::Step(step)) => step.span().start,
            None => choice.span().end,
        };
        self.doubts_at(Span::new(choice.span().start, end)).any(|(_, doubt)| doubt == Doubt::Arms)
    }

    pub(super) fn push(&mut self, node: Node, frame: usize) -> NodeId {
        self.casts.push(self.unfolding.frames[frame].cast.clone());
        self.build.push(node)
    }

    /// Counts a step against the limits, and tells whether they still hold.
    fn spend(&mut self, step: Syntax) -> bool {
        if self.is_spent() {
            return false;
        }
        let parts = step.children().filter(|part| part.kind() != "block");
        self.unfolding.spent.0 += 1;
        self.charge(parts.map(|part| part.descendants().count()).sum());
        if self.is_spent() {
            let limit =
                if self.unfolding.spent.0 > MAX_STEPS { Limit::Steps } else { Limit::Tokens };
            let first = step.descendants().find(|node| node.is_leaf()).unwrap_or(step);
            self.build.report(limit.passed_at(first.span()));
        }
        !self.is_spent()
    }

    pub(super) fn charge(&mut self, syntax_nodes: usize) {
        self.unfolding.spent.1 += syntax_nodes;
    }

    pub(super) fn is_spent(&self) -> bool {
        let (steps, syntax_nodes) = self.unfolding.spent;
        self.build.is_full() || steps > MAX_STEPS || syntax_nodes > MAX_TOKENS
    }

    /// The start of `block`, after which the path goes on with `then`.
    pub(super) fn inside(
        &mut self,
        block: Syntax<'t>,
        frame: usize,
        rec: Option<usize>,
        then: Option<usize>,
    ) -> Rest<'t> {
        let span = block.span();
        if !self.unfolding.blocks.contains_key(&span) {
            let mut pieces = Vec::new();
            let mut done = span.start;
            for step in block.named_children() {
                pieces.extend(self.dropped_between(done, step.span().start).map(Piece::Dropped));
                pieces.push(Piece::Step(step));
                done = step.span().end;
            }
            pieces.extend(self.dropped_between(done, span.end).map(Piece::Dropped));
            self.unfolding.blocks.insert(span, (pieces.into(), 0));
        }
        let pieces = self.unfolding.blocks[&span].0.clone();
        Rest { block: span, pieces, next: 0, frame, rec, then }
    }

    /// Puts `rest` aside. Two steps are followed by the same steps if this gives the same for both.
    pub(super) fn suspend(&mut self, rest: &Rest<'t>) -> Option<usize> {
        if rest.next == rest.pieces.len() {
            return rest.then;
        }
        self.unfolding.suspended.push(rest.clone());
        Some(self.unfolding.suspended.len() - 1)
    }

    fn take(&mut self, rest: &mut Rest<'t>) -> Option<Piece<'t>> {
        if rest.next == rest.pieces.len() {
            *rest = self.unfolding.suspended[rest.then?].clone();
        }
        rest.next += 1;
        if let Some((_, reached)) = self.unfolding.blocks.get_mut(&rest.block) {
            *reached = rest.next.max(*reached);
        }
        Some(rest.pieces[rest.next - 1])
    }

    /// Steps that no path reaches are not checked, which must not pass in silence.
    pub(super) fn report_unreached(&mut self) {
        if self.is_spent() || self.unfolding.cut_short {
            return;
        }
        for (block, (pieces, reached)) in std::mem::take(&mut self.unfolding.blocks) {
            let [Piece::Step(last), Piece::Step(step), ..] = pieces[reached.saturating_sub(1)..]
            else {
                continue;
            };
            let (code, message) = match last.kind() {
                _ if self.in_doubt(block) => continue,
                "continue" => (Code::Syntax, "nothing can follow `continue`"),
                _ => (Code::Unsupported, "steps after a loop that never ends are not supported"),
            };
            let first = |step: Syntax| step.children().next().unwrap_or(step).span();
            let diagnostic = Diagnostic::new(code, first(step), message);
            self.build.report(diagnostic.with_related(first(last), "no path gets past this"));
        }
    }
}
