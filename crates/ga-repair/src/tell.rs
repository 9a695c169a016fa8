//! Tell: add messages that tell a role the outcome of a choice, or declare that it need not know.
//!
//! A role that cannot follow a choice seldom needs a message in every arm. One that waits in vain
//! needs one only where nothing else comes. So sets of arms are tried, smallest first.

use ga_facts::Knowledge;
use ga_model::{Change, File, NewMessage, NodeId, Protocol, RoleId, Span, Step, words};

use crate::{
    Kind, budget,
    proposal::{Proposal, Sequel, Summary},
    scene::Scene,
};

/// As few messages as will do, each at the start of an arm.
pub(crate) fn outcome(scene: &Scene) -> Option<Proposal> {
    let (protocol, choice, role) = (scene.protocol, scene.site.node, scene.site.role?);
    let chooser =
        protocol[choice].actor().filter(|&sender| sender != role && scene.allows(Kind::Send))?;
    let mut trial = Trial::new(scene, role);
    let (sender, told) = trial.fewest(chooser).unwrap_or_else(|| (chooser, trial.every_arm()));
    let (from, to, line) = (scene.role(sender), scene.role(role), scene.line(choice));
    let clause = match told[..] {
        [arm] => format!(
            "send `{}` from {from} to {to} on line {}",
            trial.arms[arm].1,
            scene.line(trial.arms[arm].0)
        ),
        _ => format!("send the choice on line {line} from {from} to {to}"),
    };
    let changes = trial.changes(sender, &told);
    let summary = Summary { messages: changes.len(), ..Summary::of(Kind::Send, clause) };
    (!changes.is_empty()).then_some(Proposal { changes, summary, sequel: Sequel::Nothing })
}

/// Declares a role that may wait in vain a `service`.
pub(crate) fn service(scene: &Scene) -> Option<Proposal> {
    let role = scene.site.role.filter(|_| scene.passes_on && scene.allows(Kind::Send))?;
    let summary = Summary::of(
        Kind::Send,
        format!("send {} nothing more: declare it a `service`", scene.role(role)),
    );
    Some(Proposal {
        changes: vec![Change::DeclareService { role }],
        summary,
        sequel: Sequel::Nothing,
    })
}

struct Trial<'a> {
    scene: &'a Scene<'a>,
    role: RoleId,
    /// The first message of each arm that the role does not get, with a label for telling it.
    arms: Vec<(NodeId, String)>,
    /// How many warnings the role has at other choices.
    elsewhere: usize,
    tries: usize,
}

impl<'a> Trial<'a> {
    fn new(scene: &'a Scene, role: RoleId) -> Trial<'a> {
        let (protocol, choice) = (scene.protocol, scene.site.node);
        let mut arms = Vec::<(NodeId, String)>::new();
        for (node, message) in first_messages(protocol, choice) {
            let label =
                message.label.as_deref().filter(|label| label.starts_with(char::is_alphabetic));
            let label = words::fresh_name(label.unwrap_or("arm"), |name| {
                arms.iter().any(|arm| arm.1 == name)
            });
            arms.push((node, label));
        }
        arms.retain(|arm| protocol[arm.0].message().is_some_and(|m| !m.receivers.contains(&role)));
        let tries = (budget::TELLING_STEPS / protocol.nodes.len()).clamp(4, 128);
        let mut trial = Trial { scene, role, arms, elsewhere: 0, tries };
        trial.elsewhere =
            trial.warnings(scene.file).iter().filter(|&&at| at != protocol[choice].span).count();
        trial
    }

    fn every_arm(&self) -> Vec<usize> {
        (0..self.arms.len()).collect()
    }

    /// A sender, and the arms in which it tells the role.
    fn fewest(&mut self, chooser: RoleId) -> Option<(RoleId, Vec<usize>)> {
        let (senders, count) = (self.senders(chooser), self.arms.len());
        if count <= budget::TELLING_ARMS {
            let mut sets: Vec<_> = (1_u32..1 << count).collect();
            sets.sort_by_key(|set| set.count_ones());
            let sets = sets
                .into_iter()
                .map(|set| (0..count).filter(|arm| set >> arm & 1 == 1).collect::<Vec<_>>());
            let mut all =
                sets.flat_map(|told| senders.iter().map(move |&sender| (sender, told.clone())));
            return all.find(|(sender, told)| self.works(*sender, told));
        }
        // Otherwise: the arms in which the role hears nothing, or all, less each that can go.
        let mut quiet = self.every_arm();
        quiet.retain(|&arm| self.heard(self.arms[arm].0).next().is_none());
        let starts = [quiet, self.every_arm()].into_iter();
        let mut starts =
            starts.flat_map(|told| senders.iter().map(move |&sender| (sender, told.clone())));
        let (sender, mut told) = starts.find(|(sender, told)| self.works(*sender, told))?;
        for arm in told.clone() {
            let fewer: Vec<_> = told.iter().copied().filter(|&other| other != arm).collect();
            if self.works(sender, &fewer) {
                told = fewer;
            }
        }
        Some((sender, told))
    }

    /// The roles that know the choice, first those that write to the role anyway: two messages from
    /// one sender cannot overtake each other.
    fn senders(&self, chooser: RoleId) -> Vec<RoleId> {
        let protocol = self.scene.protocol;
        let mut messages = self.arms.iter().filter_map(|arm| protocol[arm.0].message());
        let mut senders: Vec<_> =
            messages.next().map_or(vec![chooser], |first| first.parties().collect());
        messages.for_each(|message| {
            senders.retain(|&role| message.parties().any(|party| party == role))
        });
        let writers: Vec<_> = self.heard(self.scene.site.node).collect();
        senders.sort_by_key(|sender| !writers.contains(sender));
        senders.retain(|sender| *sender == chooser || writers.contains(sender));
        senders
    }

    /// The sender of each message that the role receives below `node`.
    fn heard(&self, node: NodeId) -> impl Iterator<Item = RoleId> {
        let protocol = self.scene.protocol;
        let messages = protocol.below(node).filter_map(|id| protocol[id].message());
        messages
            .filter(|message| message.receivers.contains(&self.role))
            .map(|message| message.sender)
    }

    fn changes(&self, sender: RoleId, told: &[usize]) -> Vec<Change> {
        let change = |&arm: &usize| {
            let (node, label) = self.arms[arm].clone();
            let message =
                NewMessage { sender, receiver: self.role, label: Some(label), copy: None };
            Change::SendAfter { node, message }
        };
        told.iter().map(change).collect()
    }

    /// Whether the role can then follow this choice, and no fewer of the others.
    fn works(&mut self, sender: RoleId, told: &[usize]) -> bool {
        let scene = self.scene;
        if self.tries == 0 || told.is_empty() || scene.session.is_cancelled() {
            return false;
        }
        self.tries -= 1;
        let edits = scene.source.edits(scene.site.protocol, &self.changes(sender, told));
        edits.is_some_and(|edits| {
            let left = self.warnings(scene.source.edited(&edits).file());
            left.len() <= self.elsewhere && !left.contains(&scene.protocol[scene.site.node].span)
        })
    }

    /// The choices that the role cannot follow, or after which it may wait in vain.
    fn warnings(&self, file: &File) -> Vec<Span> {
        let (scene, index) = (self.scene, self.scene.site.protocol);
        let Some(protocol) = file.protocols.get(index) else { return Vec::new() };
        let found = ga_projection::check(file, index, &Knowledge::of(protocol), &scene.session);
        let found =
            found.into_iter().filter(|found| found.role.as_deref() == Some(scene.role(self.role)));
        found.map(|found| found.span).collect()
    }
}

/// In Scribble, an arm may start with a loop or another choice.
fn first_messages(protocol: &Protocol, choice: NodeId) -> Vec<(NodeId, &ga_model::Message)> {
    let (mut found, mut next) = (Vec::new(), choice);
    while next < protocol[choice].end {
        found.extend(protocol[next].message().map(|message| (next, message)));
        next = match protocol[next].step {
            Step::Message(_) | Step::Join(_) => protocol[next].end,
            _ => NodeId(next.0 + 1),
        };
    }
    found
}
