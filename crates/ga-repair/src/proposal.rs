//! What a kind of repair proposes, and how a title tells it.

use ga_model::{Change, words};

use crate::{
    Kind,
    cost::{Concern, Cost},
};

#[derive(Clone)]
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
    /// It may use values that a role does not know.
    Tell,
}

/// Takes a proposal, and says whether it became a repair.
pub(crate) type Offer<'a> = &'a mut dyn FnMut(Proposal) -> bool;

#[derive(Clone, Default)]
pub(crate) struct Summary {
    /// In lower case. In a repair, each starts with its kind as a word.
    pub clauses: Vec<(Kind, String)>,
    /// Values, each with a role that learns it.
    pub told: Vec<(String, String)>,
    pub messages: usize,
    pub cut_off: Vec<String>,
    /// What is left of a variable that has no choice any more: `a = 1`.
    pub pinned: Option<String>,
    /// How many pieces of arithmetic it has that the author did not write.
    pub new_arithmetic: usize,
    /// The parts of its cost that the other fields do not give.
    pub harm: Cost,
    /// Whether it is a suggestion.
    pub adds_runs: bool,
}

impl Proposal {
    pub(crate) fn suggestion(changes: Vec<Change>, clause: String) -> Proposal {
        let summary = Summary { adds_runs: true, ..Summary::of(Kind::Guard, clause) };
        Proposal { changes, summary, sequel: Sequel::Nothing }
    }
}

impl Summary {
    pub(crate) fn of(kind: Kind, clause: String) -> Summary {
        Summary { clauses: vec![(kind, clause)], ..Summary::default() }
    }

    pub(crate) fn then(mut self, next: Summary) -> Summary {
        // Copies of one piece of text may each need the same step.
        for clause in next.clauses {
            if !self.clauses.contains(&clause) {
                self.clauses.push(clause);
            }
        }
        self.told.extend(next.told);
        self.messages += next.messages;
        self.new_arithmetic += next.new_arithmetic;
        self.harm = self.harm + next.harm;
        self
    }

    /// Further steps and the gate can only add to this.
    pub(crate) fn cost(&self) -> Cost {
        let harm = self.harm.with((self.new_arithmetic > 0).then_some(Concern::NewArithmetic));
        Cost {
            cut_off: self.cut_off.len(),
            clutter: self.new_arithmetic.saturating_sub(1),
            drastic: usize::from(harm.concern.is_some()),
            messages: self.messages,
            disclosures: self.told.len(),
            ..harm
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        self.clauses
            .iter()
            .map(|(kind, _)| *kind)
            .min_by_key(|kind| kind.precedence())
            .unwrap_or(Kind::Lift)
    }

    pub(crate) fn title(&self) -> String {
        let mut clauses: Vec<_> = self.clauses.iter().collect();
        if !self.adds_runs {
            clauses.sort_by_key(|(kind, _)| kind.precedence());
        }
        let clauses: Vec<_> = clauses.into_iter().map(|(_, clause)| clause.as_str()).collect();
        let mut title = clauses.join("; ");
        if let Some(first) = title.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        match self.prices().join(", ") {
            prices if prices.is_empty() => title,
            prices => format!("{title} ({prices})"),
        }
    }

    fn prices(&self) -> Vec<String> {
        let mut prices = Vec::new();
        if self.messages > 0 {
            prices.push(format!("adds {}", words::count(self.messages, "message")));
        }
        let mut told = self.told.clone();
        told.sort_by(|a, b| a.0.cmp(&b.0));
        told.dedup();
        for group in told.chunk_by(|a, b| a.0 == b.0) {
            let roles = words::list(group.iter().map(|(_, role)| role));
            prices.push(format!("discloses {} to {roles}", group[0].0));
        }
        prices.extend(self.pinned.iter().map(|left| format!("leaves only {left}")));
        if !self.cut_off.is_empty() {
            prices.push(format!("cuts off {}", words::list(&self.cut_off)));
        }
        prices
    }
}
