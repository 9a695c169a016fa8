//! The one order of repairs, for a menu and for amend all.
//!
//! A cost has no weights to tune. It counts what a repair takes away and from whom, and two costs
//! are compared field by field. The numbered rules are those of `docs/repairs.md`.

use std::ops::Add;

/// The fields come in the order of their weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost {
    /// Arms that can no longer be taken.
    pub cut_off: usize,
    /// Pieces of new arithmetic beyond the first: a repair that nobody can read (rule 3).
    pub clutter: usize,
    /// Repairs that have a concern.
    pub drastic: usize,
    /// The gravest of those concerns.
    pub concern: Option<Concern>,
    /// Roles that hand on the value that their own entry is checked against (rule 7).
    pub self_checks: usize,
    pub messages: usize,
    /// Pairs of a value and a role that learns it.
    pub disclosures: usize,
    /// Repairs that remove runs, where others say the same in other words (rule 1).
    pub narrowings: usize,
    /// Steps that gain a condition. One slip is mended in one place (rule 4).
    pub places: usize,
    /// Free choices that stay open, so that the steps above must allow for their worst (rule 2).
    pub worst_cases: usize,
    /// Who answers for the new condition (rules 4 and 5).
    pub place: Place,
    /// Conditions that elimination worded, where others keep the author's terms (rule 3).
    pub rewordings: usize,
}

/// Why a valid repair may well be absurd, the mildest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Concern {
    /// Rule 1.
    NoRun,
    /// Rule 1.
    CorrectArm,
    /// Rule 3.
    NewArithmetic,
    /// Rule 6.
    BansCase,
    /// Rule 5.
    BendsOthers,
    /// Rule 5.
    OthersCounter,
    /// Rule 2.
    Constant,
    DeadAlternative,
    /// Rule 5.
    TiesChoices,
    OneValue,
}

impl Concern {
    pub(crate) fn clause(self) -> &'static str {
        match self {
            Concern::NoRun => "it removes runs for an error that no run shows",
            Concern::CorrectArm => "it also bans values that another arm handles",
            Concern::NewArithmetic => "it brings in arithmetic that the protocol does not have",
            Concern::BansCase => "it bans a case that the protocol should provide for",
            Concern::BendsOthers => "it narrows other steps so that a role can do without a value",
            Concern::OthersCounter => "it guards a role's arm with another role's counter",
            Concern::Constant => "it puts a worst case in place of a relation",
            Concern::DeadAlternative => "it kills an alternative that the protocol lists",
            Concern::TiesChoices => "it ties one role's free choice to another's",
            Concern::OneValue => "it leaves a variable a single value",
        }
    }
}

/// Where a new condition goes, the most fitting first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
    /// Where the author tried to say it: the step at fault, an invariant, or a guard that tests
    /// the same thing too weakly.
    #[default]
    Intended,
    /// On the message that chose the value, whose bound is off by one.
    Boundary,
    /// On an arm whose chooser is the one who gets stuck, and so answers for its own choice.
    Decision,
    /// On the message of the role that freely chose the value.
    Source,
    /// On the arm of another role, which leaves the value allowed.
    Guard,
    /// On a message whose sender only answers, is newly bound by another's value, or serves other
    /// arms too.
    Bystander,
    /// On a message that reports on an amount which was fixed above.
    Report,
}

impl Cost {
    pub(crate) fn with(self, concern: Option<Concern>) -> Cost {
        Cost { concern: self.concern.max(concern), ..self }
    }

    /// Whether a person who is offered `best` may still want to see this: it is as easy to read,
    /// and is not a detour that is drastic or discloses much on top.
    pub(crate) fn is_alternative_to(self, best: Cost) -> bool {
        let is_detour =
            self.worst_cases > best.worst_cases || (self.places > 0 && self.disclosures > 1);
        self.clutter <= best.clutter
            && !(best.is_slight() && is_detour && !self.is_slight())
            && !(best.is_slight() && self.concern == Some(Concern::NewArithmetic))
    }

    /// Whether it has none of the parts that are worth going back for.
    pub(crate) fn is_slight(self) -> bool {
        self < Cost { disclosures: 1, ..Cost::default() }
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        Cost {
            cut_off: self.cut_off + other.cut_off,
            clutter: self.clutter + other.clutter,
            drastic: self.drastic + other.drastic,
            concern: self.concern.max(other.concern),
            self_checks: self.self_checks + other.self_checks,
            messages: self.messages + other.messages,
            disclosures: self.disclosures + other.disclosures,
            narrowings: self.narrowings + other.narrowings,
            places: self.places + other.places,
            worst_cases: self.worst_cases + other.worst_cases,
            place: self.place.max(other.place),
            rewordings: self.rewordings + other.rewordings,
        }
    }
}
