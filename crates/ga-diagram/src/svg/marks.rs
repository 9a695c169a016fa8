//! Which diagnostics belong to which step.

use std::collections::HashMap;

use ga_model::{Diagnostic, NodeId, Protocol};

use super::canvas::{Colour, Line};
use crate::text::wrap;

pub(super) struct Marks<'a>(HashMap<NodeId, Vec<&'a Diagnostic>>);

impl<'a> Marks<'a> {
    pub(super) fn new(
        protocol: &Protocol,
        index: usize,
        diagnostics: &'a [Diagnostic],
    ) -> Marks<'a> {
        let mut by_place: Vec<_> = protocol.ids().map(|id| (protocol[id].span, id)).collect();
        by_place.sort();
        let mut marks = HashMap::<_, Vec<_>>::new();
        for found in diagnostics {
            let sites = found.sites.iter().filter(|site| site.protocol == index);
            let mut nodes: Vec<_> = sites.map(|site| site.node).collect();
            if found.sites.is_empty() {
                let start = found.span.start;
                let before = &by_place[..by_place.partition_point(|(span, _)| span.start <= start)];
                let around = before.iter().rev().take_while(|(span, _)| span.touches(start));
                nodes.extend(around.map(|(_, id)| *id));
            }
            nodes.dedup();
            nodes.into_iter().for_each(|node| marks.entry(node).or_default().push(found));
        }
        Marks(marks)
    }

    fn at(&self, node: NodeId) -> &[&'a Diagnostic] {
        self.0.get(&node).map_or(&[], Vec::as_slice)
    }

    pub(super) fn class(&self, node: NodeId) -> &'static str {
        match self.at(node) {
            [] => "step",
            found if found.iter().any(|found| found.is_error()) => "step violation",
            _ => "step warning",
        }
    }

    pub(super) fn has_error(&self, node: NodeId) -> bool {
        self.at(node).iter().any(|found| found.is_error())
    }

    /// The messages in words, so that colour is not the only sign.
    pub(super) fn lines(&self, node: NodeId, limit: usize) -> Vec<Line> {
        let lines = |found: &&Diagnostic| {
            let colour = if found.is_error() { Colour::Error } else { Colour::Muted };
            let text = format!("{}: {}", found.code.severity().name(), found.message);
            wrap(&text, limit).into_iter().map(move |text| Line { text, colour })
        };
        self.at(node).iter().flat_map(lines).collect()
    }
}
