//! What a kind of repair proposes, and how a title tells it.

use ga_model::{Change, Expr, Value, words};

use crate::Kind;

pub(crate) struct Proposal {
    pub changes: Vec<Change>,
    pub summary: Summary,
    /// Which violations of its own making further steps of the same repair may mend.
    pub sequel: Sequel,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sequel {
    /// None, though messages may be added to keep the protocol projectable.
    Nothing,
    /// It may leave a role stuck.
    Lift,
    /// Likewise, but the lift would bend others' choices to what one role happens to know.
    LastResort,
    /// It may use values that a role does not know.
    Tell,
}

/// Takes a proposal, and says whether it became a repair.
pub(crate) type Offer<'a> = &'a mut dyn FnMut(Proposal) -> bool;

#[derive(Clone, Default)]
pub(crate) struct Summary {
    /// Each starts with its kind as a word, in lower case.
    pub clauses: Vec<(Kind, String)>,
    /// Variables, each with a role that learns it.
    pub told: Vec<(String, String)>,
    pub messages: usize,
    pub cut_off: Vec<String>,
    /// A variable that is left with a single value.
    pub pinned: Option<(String, Value)>,
    /// The conditions that it words itself.
    pub conditions: Vec<Expr>,
}

impl Summary {
    pub fn of(kind: Kind, clause: String) -> Summary {
        Summary { clauses: vec![(kind, clause)], ..Summary::default() }
    }

    pub fn then(mut self, next: Summary) -> Summary {
        // Copies of one piece of text may each need the same step.
        for clause in next.clauses {
            if !self.clauses.contains(&clause) {
                self.clauses.push(clause);
            }
        }
        self.told.extend(next.told);
        self.conditions.extend(next.conditions);
        self.messages += next.messages;
        self
    }

    pub fn kind(&self) -> Kind {
        self.clauses
            .iter()
            .map(|(kind, _)| *kind)
            .min_by_key(|kind| kind.precedence())
            .unwrap_or(Kind::Lift)
    }

    pub fn title(&self) -> String {
        let mut clauses: Vec<_> = self.clauses.iter().collect();
        clauses.sort_by_key(|(kind, _)| kind.precedence());
        let clauses: Vec<_> = clauses.into_iter().map(|(_, clause)| clause.as_str()).collect();
        let mut title = clauses.join("; ");
        if let Some(first) = title.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        match self.costs().join(", ") {
            costs if costs.is_empty() => title,
            costs => format!("{title} ({costs})"),
        }
    }

    fn costs(&self) -> Vec<String> {
        let mut costs = Vec::new();
        if self.messages > 0 {
            costs.push(format!("adds {}", words::count(self.messages, "message")));
        }
        let mut told = self.told.clone();
        told.sort_by(|a, b| a.0.cmp(&b.0));
        told.dedup();
        for group in told.chunk_by(|a, b| a.0 == b.0) {
            let roles = words::list(group.iter().map(|(_, role)| role));
            costs.push(format!("discloses {} to {roles}", group[0].0));
        }
        costs.extend(
            self.pinned.iter().map(|(name, value)| format!("leaves only {name} = {value}")),
        );
        if !self.cut_off.is_empty() {
            costs.push(format!("cuts off {}", words::list(&self.cut_off)));
        }
        costs
    }
}
