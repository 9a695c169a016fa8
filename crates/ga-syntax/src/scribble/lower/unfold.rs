//! Walks the steps of a protocol in the order in which they run. A `rec`, a `do` and a choice of
//! one arm are blocks after which the path simply goes on.

use std::rc::Rc;

use ga_model::{Code, Diagnostic, Node, NodeId, Span};
use rustc_hash::FxHashMap;

use super::{Lower, names::Frame, recursion::Rec};
use crate::{
    limits::{Limit, MAX_STEPS, MAX_TOKENS},
    scribble::connections::Link,
    tree::Syntax,
};

#[derive(Clone, Copy)]
pub(super) enum Piece<'t> {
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

impl<'t> Rest<'t> {
    /// The next piece of this block.
    pub(super) fn peek(&self) -> Option<Piece<'t>> {
        self.pieces.get(self.next).copied()
    }

    pub(super) fn skip(&self) -> Rest<'t> {
        Rest { next: self.next + 1, ..self.clone() }
    }

    pub(super) fn is(&self, other: &Rest) -> bool {
        let place = |rest: &Rest| (rest.block, rest.next, rest.frame, rest.then);
        place(self) == place(other)
    }
}

/// What a step leaves to do.
pub(super) enum Next<'t> {
    After(NodeId),
    /// The path goes on below this node, but not with the next step of its block.
    At(NodeId, Rest<'t>),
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
    pub depth: usize,
    pub cut_short: bool,
    /// The nodes that the model has only while it is checked for slips.
    pub scaffolding: Vec<NodeId>,
    pub links: Vec<(NodeId, Link)>,
}

impl<'t> Lower<'t> {
    pub(super) fn unfold(&mut self, protocol: Syntax<'t>) {
        let (start, rest) = self.enter_first(protocol);
        self.path(rest, start, None);
        if self.is_spent() {
            // A choice that lacks some of its arms would be judged wrongly.
            self.build.protocol.nodes.clear();
            self.build.protocol.variables.clear();
            self.unfolding.scaffolding.clear();
            self.unfolding.links.clear();
        }
        self.build.protocol.link();
    }

    /// Lowers the steps from `rest` up to `stop`, or else to the end of the protocol. Returns the
    /// last node, if the path gets there.
    pub(super) fn path(
        &mut self,
        mut rest: Rest<'t>,
        mut parent: NodeId,
        stop: Option<&Rest<'t>>,
    ) -> Option<NodeId> {
        while let Some(here) = self.resumed(&rest).filter(|here| !stop.is_some_and(|s| s.is(here)))
        {
            rest = here.skip();
            if let Some((_, reached)) = self.unfolding.blocks.get_mut(&rest.block) {
                *reached = rest.next.max(*reached);
            }
            let next = match here.peek()? {
                Piece::Dropped(span) => {
                    let next = match rest.peek() {
                        Some(Piece::Step(step)) => Some(step),
                        _ => None,
                    };
                    Next::After(self.dropped(span, next, rest.frame, parent))
                }
                Piece::Step(step) if !self.spend(step) => return None,
                Piece::Step(step) => match step.kind() {
                    "message" => Next::After(self.message(step, rest.frame, parent)),
                    "connection" => Next::After(self.connection(step, rest.frame, parent)),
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
                Next::At(node, elsewhere) => (parent, rest) = (node, elsewhere),
                Next::Nothing => return None,
            }
        }
        Some(parent)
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

    /// `rest` or, at the end of its block, what follows the block. `None` if nothing does.
    pub(super) fn resumed(&self, rest: &Rest<'t>) -> Option<Rest<'t>> {
        let place =
            if rest.peek().is_some() { rest } else { &self.unfolding.suspended[rest.then?] };
        Some(place.clone())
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
