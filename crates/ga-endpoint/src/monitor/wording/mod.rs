//! Saying what went wrong in a run, in the author's names.

mod order;
mod values;

use ga_model::NodeId;
pub(super) use values::Claim;

use super::{
    entry::Entry,
    report::{Fault, Report, Verdict},
    rules::Rules,
};

impl Rules<'_> {
    /// `deed` follows the name of the entry's sender.
    pub(super) fn breach_by(&self, entry: &Entry, node: Option<NodeId>, deed: &str) -> Fault {
        let given = entry.values().iter().enumerate().map(|(index, (name, json))| {
            (name.as_deref().map_or_else(|| format!("[{index}]"), String::from), json.to_string())
        });
        Box::new(Report {
            protocol_line: node.map(|node| self.line(node)),
            blame: Some(entry.from.to_string()),
            values: given.collect(),
            ..Report::new(Verdict::Breach, format!("{} {deed}", &*entry.from))
        })
    }
}
