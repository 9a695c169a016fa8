//! Takes out the nodes that say nothing about a run.

use ga_model::{Node, NodeId, Step};

use super::Lower;

impl Lower<'_> {
    /// Removes the scaffolding, and the loops that nothing calls and that declare nothing, as most
    /// runs of a protocol do.
    pub(super) fn prune(&mut self) {
        let protocol = &mut self.build.protocol;
        let is_idle = |node: &Node| {
            matches!(node.step, Step::Loop(_)) && node.vars.is_empty() && node.predicate.is(true)
        };
        let mut idle: Vec<_> = protocol.nodes.iter().map(is_idle).collect();
        for node in &protocol.nodes {
            if let Step::Call(call) = &node.step {
                idle[call.target.0] = false;
            }
        }
        self.unfolding.scaffolding.drain(..).for_each(|id| idle[id.0] = true);
        // Where each node ends up. A dropped one leaves its children to its parent.
        let mut moved: Vec<Option<NodeId>> = Vec::new();
        let old =
            std::mem::take(&mut protocol.nodes).into_iter().zip(std::mem::take(&mut self.casts));
        for ((mut node, cast), idle) in old.zip(idle) {
            node.parent = node.parent.and_then(|parent| moved[parent.0]);
            if idle {
                moved.push(node.parent);
                continue;
            }
            let follow = |id: &mut NodeId| *id = moved[id.0].unwrap_or(*id);
            match &mut node.step {
                Step::Call(call) => follow(&mut call.target),
                Step::Join(join) => join.arrivals.iter_mut().for_each(|way| follow(&mut way.last)),
                _ => {}
            }
            let id = NodeId(protocol.nodes.len());
            node.vars.iter().for_each(|var| protocol.variables[var.index as usize].node = id);
            moved.push(Some(id));
            protocol.nodes.push(Node { end: id, goes_on: None, ..node });
            self.casts.push(cast);
        }
    }
}
