//! `.ga` merges the variables of a choice's arms by name, and has no shadowing. So the variables
//! behind one that is used after the choice must share a name, which nothing else has.

use ga_model::{Expr, Protocol, Var};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Merging {
    used: FxHashSet<Var>,
    merged_as: FxHashMap<Var, Var>,
}

impl Merging {
    pub(super) fn of(protocol: &Protocol) -> Merging {
        let mut merging = Merging { used: FxHashSet::default(), merged_as: FxHashMap::default() };
        for id in protocol.ids().rev() {
            let node = &protocol[id];
            let (Some(choice), true) = (node.parent, node.is_join()) else {
                let values = protocol.entry(id).into_iter().flat_map(|(_, values)| values);
                merging.used.extend(values.chain([&node.predicate]).flat_map(Expr::free_vars));
                continue;
            };
            for arrival in protocol.arrivals(id) {
                for (&merged, &value) in node.vars.iter().zip(&arrival.values) {
                    if merging.is_used(merged) {
                        merging.used.insert(value);
                        let is_of_arm = protocol[value].node > choice;
                        merging.merged_as.extend(is_of_arm.then_some((value, merged)));
                    }
                }
            }
        }
        merging
    }

    pub(super) fn is_used(&self, var: Var) -> bool {
        self.used.contains(&var)
    }

    /// The variable of a join whose name a variable of an arm takes. One from above the choice
    /// keeps its name, and needs a `let`.
    pub(super) fn merged_as(&self, var: Var) -> Option<Var> {
        self.merged_as.get(&var).copied()
    }
}
