//! A variable: where it comes from, who knows it, and why the others do not.

use ga_check::How;
use ga_model::{NodeId, RoleId, Step, Var};

use super::{Page, Paragraphs};
use crate::describe;

/// Roles, gathered by what there is to say about them.
#[derive(Default)]
struct Groups(Vec<(Vec<RoleId>, String)>);

impl Groups {
    fn add(&mut self, role: RoleId, remark: String) {
        match self.0.iter_mut().find(|(_, own)| *own == remark) {
            Some((roles, _)) => roles.push(role),
            None => self.0.push((vec![role], remark)),
        }
    }
}

impl Page<'_> {
    pub(super) fn variable(&self, at: NodeId, var: Var) -> Paragraphs {
        let head = self.head(&describe::declaration(self.protocol, var));
        let home = self.protocol[var].node;
        if !self.protocol[home].vars.contains(&var) {
            return vec![head, Some("Bound by a quantifier, so no role needs to know it.".into())];
        }
        let line = self.file.line(self.protocol[var].span);
        let copies = ga_check::copies(self.protocol, at, var);
        let [mut knowing, mut copying, mut lacking] = <[Groups; 3]>::default();
        for role in self.protocol.role_ids() {
            let remark = self.remark(role, var, line);
            if self.knowledge.knows(role, var) {
                knowing.add(role, remark);
            } else if let Some(&copy) = copies.iter().find(|&&c| self.knowledge.knows(role, c)) {
                let line = self.file.line(self.protocol[copy].span);
                copying.add(role, format!("as {} from line {line}", self.var(copy)));
            } else {
                lacking.add(role, remark);
            }
        }
        let sentence = |start, groups: Groups| {
            let item = |(roles, remark): &(Vec<_>, _)| format!("{}, {remark}", self.names(roles));
            self.markup.sentence(start, &groups.0.iter().map(item).collect::<Vec<_>>())
        };
        let mut who = [
            sentence("Known to", knowing),
            sentence("Held only as a copy by", copying),
            sentence("Not known to", lacking),
        ];
        // Under a diagnostic an editor shows few lines, so the trouble goes first.
        if self.protocol[at].actor().is_some_and(|sender| !self.knowledge.knows(sender, var)) {
            who.reverse();
        }
        let rest = [self.secrets(at, var), self.origin(var, line), self.doc(home)];
        std::iter::once(head).chain(who).chain(rest).collect()
    }

    fn origin(&self, var: Var, line: usize) -> Option<String> {
        let home = self.protocol[var].node;
        let origin = match &self.protocol[home].step {
            Step::Message(message) => {
                format!("Introduced by {} on line {line}", self.names(&[message.sender]))
            }
            Step::Loop(own) => {
                let index = self.protocol[home].vars.iter().position(|&own| own == var)?;
                let start = own.args.get(index).filter(|value| !value.is_broken());
                let start = start.map(|value| format!(" that starts as {}", self.expr(value)));
                let name = self.markup.code(&own.name);
                format!("A parameter of the loop {name} (line {line}){}", start.unwrap_or_default())
            }
            _ => return None,
        };
        Some(match self.predicate(home) {
            Some(predicate) => format!("{origin}, with {}.", self.expr(predicate)),
            None => format!("{origin}."),
        })
    }

    /// How a role knows `var`, or why it does not, in words that fit one role or several.
    fn remark(&self, role: RoleId, var: Var, line: usize) -> String {
        match self.knowledge.how(self.protocol, role, var) {
            How::Sent => format!("who sent it on line {line}"),
            How::Received => format!("who received it on line {line}"),
            How::Computes => "who can compute it in every round".into(),
            How::EachArm => "who knows it in each arm".into(),
            How::Holds => format!("named as holding it on line {line}"),
            How::Assumed => format!("assumed while line {line} has an error"),
            How::NotParty => format!("who neither sent nor received it on line {line}"),
            How::NotHolder => format!("not named as holding it on line {line}"),
            How::Lacks { at, var } => format!(
                "who cannot compute it: line {} gives it a value that needs {}",
                self.line(at),
                self.var(var)
            ),
        }
    }

    /// The secrets of `var` on any path through `at`.
    fn secrets(&self, at: NodeId, var: Var) -> Option<String> {
        let path = self.protocol.ancestors(at).chain([at]).chain(self.protocol.below(at));
        let mut secrets: Vec<_> = path
            .filter_map(|id| match &self.protocol[id].step {
                Step::Secret(secret) if secret.var == var => Some((self.line(id), &secret.from)),
                _ => None,
            })
            .collect();
        secrets.sort();
        let each = |(line, from): &(_, &Vec<_>)| format!("from {} (line {line})", self.names(from));
        let list = crate::markup::short_list(secrets.iter().map(each));
        (!secrets.is_empty()).then(|| format!("Secret {list}."))
    }
}
