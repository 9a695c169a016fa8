//! Writes a choice, and the way from its arms to the steps after it.

use ga_model::{Expr, Message, NodeId, RoleId};

use super::Writer;

impl Writer<'_> {
    /// Returns the join, if the choice has one.
    pub(super) fn choice(&mut self, id: NodeId, chooser: RoleId) -> Option<NodeId> {
        let (protocol, join) = (self.protocol, self.protocol.join_of(id));
        let mut arms = Vec::new();
        for arm in self.open(id) {
            let Some(message) = protocol[arm].message() else {
                self.refuse(arm, "an arm that starts with a loop or a jump to one");
                return None;
            };
            arms.push((arm, message));
        }
        let shared = arms.windows(2).all(|pair| pair[0].1.receivers == pair[1].1.receivers);
        let told = arms.first().filter(|_| shared).map(|(_, arm)| self.list(&arm.receivers) + " :");
        self.text += &format!("{} -> {} (\n", self.list(&[chooser]), told.unwrap_or_default());
        let mut names_of_arms = Vec::new();
        for (index, &(arm, message)) in arms.iter().enumerate() {
            let marks = (self.variable_names.mark(), self.loop_names.mark());
            self.text += if index > 0 { ",\n" } else { "" };
            self.arm_head(arm, message, !shared);
            match self.after(arm, join) {
                Some(first) => self.steps(first, join),
                None if join.is_none() => self.text += "end",
                None => self.drop_dot(),
            }
            names_of_arms.extend(self.variable_names.release(marks.0));
            self.loop_names.release(marks.1);
        }
        // After a choice, `.ga` lets no name of an arm be declared again.
        names_of_arms.into_iter().for_each(|name| self.variable_names.take(name));
        self.text += "\n).\n";
        join
    }

    /// Names what the choice merges, and gives its arms. An arm of `.ga` starts with a message, so
    /// the arms of a choice that is itself an arm stand in its place.
    fn open(&mut self, choice: NodeId) -> Vec<NodeId> {
        let protocol = self.protocol;
        for &var in protocol.join_of(choice).iter().flat_map(|&join| &protocol[join].vars) {
            if self.merging.is_used(var) {
                self.declare(var);
            }
        }
        let open = |arm: NodeId| if protocol[arm].is_choice() { self.open(arm) } else { vec![arm] };
        protocol.children(choice).flat_map(open).collect()
    }

    /// What the arm says of older values alone is its guard.
    fn arm_head(&mut self, arm: NodeId, message: &Message, with_receivers: bool) {
        let node = &self.protocol[arm];
        let is_about_payload = |part: &Expr| node.vars.iter().any(|&var| part.mentions(var));
        let (payload, guard): (Vec<_>, Vec<_>) =
            node.predicate.conjuncts().into_iter().partition(is_about_payload);
        self.doc(arm);
        if !guard.is_empty() {
            self.text += &format!("{{ {} }} ", self.print(&Expr::and(guard)));
        }
        if with_receivers {
            self.text += &format!("{} : ", self.list(&message.receivers));
        }
        let label = self.labels.get(message.label.as_deref().unwrap_or_default());
        let payload = self.payload(arm, &Expr::and(payload)).unwrap_or_default();
        self.text += &format!("{label} {payload}:\n");
    }

    /// The step to write after `last`. It passes each join but `until`, since that of a choice
    /// whose arms stand in its place has no text, and its steps are written in each of them.
    pub(super) fn after(&mut self, mut last: NodeId, until: Option<NodeId>) -> Option<NodeId> {
        let protocol = self.protocol;
        while let Some(join) = protocol[last].goes_on {
            let arrival = protocol.arrivals(join).iter().find(|arrival| arrival.last == last)?;
            for (&merged, &value) in protocol[join].vars.iter().zip(&arrival.values) {
                if self.merging.is_used(merged) && self.merging.merged_as(value) != Some(merged) {
                    let [name, value] = [merged, value].map(|var| &self.variables[&var]);
                    self.text += &format!("let {name} = {value}.\n");
                }
            }
            if Some(join) == until {
                return None;
            }
            last = join;
        }
        protocol.children(last).next()
    }
}
