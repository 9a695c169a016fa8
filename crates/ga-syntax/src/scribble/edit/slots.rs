//! The variables of a step that is being edited, and the names by which it can reach others.

use ga_model::{Change, NodeId, Var};

use super::Editor;
use crate::tree::Syntax;

/// A variable of a node, to which nuScr can attach a refinement.
pub(super) struct Slot<'a> {
    pub var: Var,
    /// Its payload or loop variable; `None` if the batch adds it.
    pub written: Option<Syntax<'a>>,
    pub name: String,
}

impl<'a> Slot<'a> {
    pub(super) fn refinement(&self) -> Option<Syntax<'a>> {
        let written = self.written?;
        written.field("payload").unwrap_or(written).field("refinement")
    }
}

impl<'a> Editor<'a> {
    /// The written variables of a node, and then those that the batch adds.
    pub(super) fn slots(&self, id: NodeId, owner: Syntax<'a>) -> Vec<Slot<'a>> {
        let list = owner
            .field("signature")
            .and_then(|signature| signature.field("payloads"))
            .or(owner.field("variables"));
        let written = list.into_iter().flat_map(Syntax::named_children).map(Some);
        let declared = self.protocol[id].vars.iter().zip(written);
        let declared = declared.map(|(&var, written)| Slot {
            var,
            written,
            name: self.protocol[var].name.clone(),
        });
        let carried = self.changes.iter().filter_map(|change| match change {
            Change::Carry { node, var, name, .. } if *node == id => {
                Some(Slot { var: *var, written: None, name: name.clone() })
            }
            _ => None,
        });
        declared.chain(carried).collect()
    }

    /// The name by which `var` can be reached at `node`, where `slots` are in scope. It has none
    /// if another variable shadows it.
    pub(super) fn name_at(
        &self,
        var: Var,
        node: NodeId,
        slots: &[Slot],
        is_refinement: bool,
    ) -> Option<String> {
        let protocol = self.protocol;
        let refined = slots.last().filter(|slot| is_refinement && slot.var == var);
        if let Some(inner) = refined.and_then(|slot| slot.written?.field("payload")?.field("name"))
        {
            return Some(inner.text().into());
        }
        let mut visible: Vec<_> = slots.iter().map(|slot| slot.var).collect();
        visible.extend(protocol[node].vars.iter().filter(|_| !is_refinement));
        self.visible_name(var, &visible, protocol[node].parent)
    }

    /// The name of `var`, unless it is hidden after the node `above` and then `declared` are declared.
    pub(in crate::scribble) fn visible_name(
        &self,
        var: Var,
        declared: &[Var],
        above: Option<NodeId>,
    ) -> Option<String> {
        let protocol = self.protocol;
        let carried = self.changes.iter().find_map(|change| match change {
            Change::Carry { var: added, name, .. } if *added == var => Some(name.clone()),
            _ => None,
        });
        carried.or_else(|| {
            let name = protocol.name_of(var)?;
            let path = above
                .into_iter()
                .flat_map(|above| std::iter::once(above).chain(protocol.ancestors(above)));
            let mut newest_first = declared.iter().chain(path.flat_map(|id| &protocol[id].vars));
            let meant = newest_first.find(|candidate| {
                protocol.variables.get(candidate.index as usize).is_some_and(|v| v.name == name)
            });
            (meant == Some(&var)).then_some(name)
        })
    }

    /// The written variable whose type `var` has: itself, unless the batch adds it.
    pub(in crate::scribble) fn like(&self, var: Var) -> Var {
        let like = self.changes.iter().find_map(|change| match change {
            Change::Carry { var: added, like, .. } if *added == var && like.index < var.index => {
                Some(*like)
            }
            _ => None,
        });
        like.map_or(var, |like| self.like(like))
    }
}
