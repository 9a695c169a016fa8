//! `unreachable-branch`: the guard of an arm contradicts the facts.

use ga_model::{Code, Diagnostic, File, Guard, Site};
use rustc_hash::FxHashSet;

use crate::judged_at;

/// An arm that is several nodes is reported only if none of them can be taken.
pub(crate) fn check(file: &File, reachable: &[Vec<Option<bool>>]) -> Vec<Diagnostic> {
    let (mut dead, mut alive) = (Vec::new(), FxHashSet::default());
    for (index, (protocol, reachable)) in file.protocols.iter().zip(reachable).enumerate() {
        for id in protocol.ids().filter(|&id| judged_at(protocol, id) != id) {
            let node = &protocol[id];
            if reachable[id.0] != Some(false) {
                alive.insert(node.span);
            } else if node.parent.is_some_and(|parent| reachable[parent.0] != Some(false))
                && let Some(message) = node.message()
            {
                let who = &protocol[message.sender].name;
                let arm = match message.label.as_deref() {
                    None | Some("") => "this arm".to_string(),
                    Some(label) => format!("`{label}`"),
                };
                let text = format!("{who} can never choose {arm}");
                let label = match (&message.guard, node.written()) {
                    (Guard::Else(_), written) if written.is(true) => {
                        "another arm's guard always holds here".into()
                    }
                    (Guard::Else(_), written) => {
                        format!(
                            "{} is false wherever no other guard holds",
                            protocol.print(&written)
                        )
                    }
                    (_, written) => format!("{} is always false here", protocol.print(&written)),
                };
                let mut diagnostic =
                    Diagnostic::new(Code::UnreachableBranch, node.span, text).with_label(label);
                diagnostic.role = Some(who.clone());
                diagnostic.sites.push(Site {
                    protocol: index,
                    node: id,
                    role: node.actor(),
                    var: None,
                });
                dead.push(diagnostic);
            }
        }
    }
    dead.retain(|diagnostic| !alive.contains(&diagnostic.span));
    dead
}

#[cfg(test)]
mod tests {
    use crate::tests::marked;

    #[test]
    fn an_arm_that_contradicts_the_facts_gets_one_warning() {
        marked(
            "A -> B : { a | a > 0 }.
             B -> A : (
               { a < 0 } never:  //~ unreachable-branch
                 A -> B : ({ a = 1 } one: A -> B : { b | b < b }, { a = 2 } two: end),
               { a > 0 } always: end
             )",
        );
    }

    #[test]
    fn an_arm_after_a_choice_is_dead_only_if_it_is_so_after_every_arm() {
        marked(
            "A -> B : (one { v | v = 1 }:, two { v | v = 2 }:).
             B -> A : (
               { v = 1 } first:,
               { v = 2 } second { w | w < w }:,  //~ unreachable-branch
               { v = 2 } again:,
               else third:  //~ unreachable-branch
             )",
        );
    }
}
