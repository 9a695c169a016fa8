//! Who knows a value at a step, and why the others do not.

use ga_check::How;
use ga_model::{NodeId, RoleId, Step, Var};

use super::page::{Page, Paragraphs};
use crate::{describe, learning};

/// Roles, gathered by what there is to say about them.
#[derive(Default)]
struct Groups(Vec<(Vec<RoleId>, String)>);

impl Groups {
    fn add(&mut self, role: RoleId, remark: String) {
        match self.0.iter_mut().find(|(_, shared)| *shared == remark) {
            Some((roles, _)) => roles.push(role),
            None => self.0.push((vec![role], remark)),
        }
    }
}

impl Page<'_> {
    /// Those who know it come in the order in which they learn it.
    pub(super) fn knowers(&self, at: NodeId, var: Var) -> Paragraphs {
        let (protocol, knowledge) = (self.protocol, self.knowledge);
        let mut copies = ga_check::copies(protocol, at, var);
        // A copy of one field, or of a length, is no copy of the value.
        let name = &protocol[var].name;
        copies.retain(|&copy| protocol.binding(var).name == *name && protocol[copy].name != *name);
        let hops = learning::hops(protocol, var, at);
        let mut roles: Vec<_> = protocol.role_ids().collect();
        roles.sort_by_key(|&role| knowledge.learned(role, var, at));
        let [mut knowing, mut copying, mut lacking] = <[Groups; 3]>::default();
        for role in roles {
            let receives = |&&hop: &&NodeId| {
                protocol[hop].message().is_some_and(|message| message.receivers.contains(&role))
            };
            if self.knows_for(role, var, at) {
                knowing.add(role, self.remark(role, var, at));
            } else if let Some(&copy) = copies.iter().find(|&&copy| self.knows_for(role, copy, at))
            {
                let name = self.markup.code(&protocol[copy].name);
                copying.add(role, format!("as {name} from line {}", self.declared_on(copy)));
            } else if let Some(&hop) = hops.iter().find(receives) {
                let when = if hop > at { "only later" } else { "only in some arms" };
                lacking
                    .add(role, format!("to whom it is passed {when}, on line {}", self.line(hop)));
            } else {
                lacking.add(role, self.remark(role, var, at));
            }
        }
        let sentence = |start, groups: Groups| {
            let item = |(roles, remark): &(Vec<_>, _)| format!("{}, {remark}", self.names(roles));
            self.markup.sentence(start, &groups.0.iter().map(item).collect::<Vec<_>>())
        };
        let mut who = vec![
            sentence("Known to", knowing),
            sentence("Held only as a copy by", copying),
            sentence("Not known to", lacking),
        ];
        // Under a diagnostic an editor shows few lines, so the trouble goes first.
        if protocol[at].actor().is_some_and(|sender| !knowledge.knows_at(sender, var, at)) {
            who.reverse();
        }
        who.push(self.route(&hops));
        who
    }

    fn route(&self, hops: &[NodeId]) -> Option<String> {
        let hop = |&id: &NodeId| {
            let message = self.protocol[id].message()?;
            let (from, to) = (self.names(&[message.sender]), self.names(&message.receivers));
            Some(format!("by {from} to {to} on line {}", self.line(id)))
        };
        self.markup.sentence("Passed on", &hops.iter().filter_map(hop).collect::<Vec<_>>())
    }

    pub(super) fn declared_on(&self, var: Var) -> usize {
        self.file.line(self.protocol[var].span)
    }

    /// How a role knows `var`, or why it does not, in words that fit one role or several.
    fn remark(&self, role: RoleId, var: Var, at: NodeId) -> String {
        let (protocol, home) = (self.protocol, self.protocol[var].node);
        let learned = self.knowledge.learned(role, var, at);
        if let Some(step) = learned.filter(|_| self.knows_for(role, var, at)) {
            return self.lesson(role, var, step);
        }
        // After a choice of which one arm goes on, there is nothing to say about arms.
        if let [(last, source)] = learning::sources(protocol, var)[..] {
            return self.remark(role, source, last);
        }
        let (line, is_let) = (self.declared_on(var), matches!(protocol[home].step, Step::Let(_)));
        match self.knowledge.how_at(protocol, role, var, at) {
            How::Sent => format!("who sent it on line {line}"),
            How::Received => format!("who received it on line {line}"),
            How::Computes if is_let => "who can compute it".into(),
            How::Computes => "who can compute it in every round".into(),
            How::Holds => format!("named as holding it on line {line}"),
            How::EachArm => self.in_each_arm(home),
            How::Assumed => format!("assumed while line {line} has an error"),
            How::NotParty => format!("who neither sent nor received it on line {line}"),
            How::NotHolder => format!("not named as holding it on line {line}"),
            How::Lacks { at: arm, .. } if protocol[home].is_join() => {
                let label = describe::arm_label(protocol, arm).map(|label| self.markup.code(label));
                let label = label.map(|label| format!(" {label}")).unwrap_or_default();
                format!("who never saw it in the arm{label} on line {}", self.line(arm))
            }
            How::Lacks { var, .. } if is_let => {
                format!("who cannot compute it without {}", self.value(var))
            }
            How::Lacks { at, var } => format!(
                "who cannot compute it: line {} gives it a value that needs {}",
                self.line(at),
                self.value(var)
            ),
        }
    }

    /// How a role learns `var` at `step`, below the step that introduces it.
    fn lesson(&self, role: RoleId, var: Var, step: NodeId) -> String {
        let (node, line) = (&self.protocol[step], self.line(step));
        match node.message() {
            _ if node.damaged => format!("assumed while line {line} has an error"),
            None => self.in_each_arm(step),
            Some(message) if message.sender == role => {
                format!("assumed while line {line} passes on a value that its sender lacks")
            }
            Some(message) if node.carried().any(|carried| carried == var) => {
                format!("who received it from {} on line {line}", self.names(&[message.sender]))
            }
            Some(_) => format!("who can compute it since line {line}"),
        }
    }

    fn in_each_arm(&self, join: NodeId) -> String {
        format!("who learned it in each arm that goes on from line {}", self.line(join))
    }
}
