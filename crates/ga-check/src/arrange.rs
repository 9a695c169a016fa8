//! From all that the checks found to the list that the user sees.

use ga_model::{Code, Diagnostic, File};
use rustc_hash::FxHashMap;

use crate::{passed, unused};

/// Adds the file's own diagnostics, and keeps one for each piece of text that is several nodes.
pub(crate) fn arranged(file: &File, found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut all = file.diagnostics.clone();
    all.extend(unused::check(file));
    let mut places = FxHashMap::default();
    for diagnostic in found {
        let span = match diagnostic.sites.first() {
            // Copies of one step may be stuck on different parts of it.
            Some(site) if diagnostic.code == Code::TemporalSatisfiability => {
                file.protocols[site.protocol][site.node].span
            }
            _ => diagnostic.span,
        };
        // And `do` may run them with other roles.
        let role = diagnostic.role.clone().filter(|_| {
            matches!(
                diagnostic.code,
                Code::NotProjectable | Code::NeverTold | Code::SecretDisclosed
            )
        });
        let place = *places.entry((diagnostic.code, span, role)).or_insert(all.len());
        match all.get_mut(place) {
            Some(first) => first.sites.extend(diagnostic.sites),
            None => all.push(diagnostic),
        }
    }
    all.iter_mut().for_each(|diagnostic| passed::explain(file, diagnostic));
    all.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.code));
    all
}
