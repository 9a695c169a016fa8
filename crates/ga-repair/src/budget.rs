//! The bounds of the searches. They count steps and not time, so that results are the same on every
//! machine. Running out can lose a repair, but never gives a wrong one.

use std::time::Duration;

/// Repairs in a menu: what a person compares at a glance.
pub(crate) const MENU: usize = 5;
/// Suggestions in a menu: a guard on each side of a gap, one more, and `else`.
pub(crate) const SUGGESTIONS: usize = 4;
/// Repairs of one sort in a menu, so that there is room for the other sorts.
pub(crate) const OF_A_SORT: usize = 3;

/// Facts that a search reasons with. Fewer only make a proposal stronger than it need be.
pub(crate) const SEARCH_FACTS: usize = 32;
/// Facts that the gate may use. It must have all that the search had, on any side of the change.
pub(crate) const GATE_FACTS: usize = 400;
/// The time for a non-linear question of a search, which asks many. The gate has the full limit.
pub(crate) const HARD_QUESTION: Duration = Duration::from_millis(200);

/// Steps of one repair, besides one for each copy of its text: a lift, and a value told to each
/// of a few roles.
pub(crate) const REPAIR_STEPS: usize = 6;
/// Known variables that are tried in place of an unknown term. Newer ones are likelier.
pub(crate) const STAND_INS: usize = 8;
/// Roles that are tried as the sender of a new message: the owner and its first receivers.
pub(crate) const SENDERS: usize = 3;
/// Variables and alternatives of changed steps that are tested for being left no choice.
pub(crate) const WATCHED: usize = 8;

/// Proposals for one violation that the gate may refuse. Each costs a check of the file, and a menu
/// should cost about ten.
pub(crate) const REFUSALS: usize = 8;

/// Goals that one lift may work out: enough to pass a hundred messages.
pub(crate) const LIFT_STEPS: usize = 240;
/// Results of one lift that may be refused, and questions that may go undecided. Both are slow,
/// and seldom come alone.
pub(crate) const LIFT_SETBACKS: usize = 6;
/// Times that one invariant may grow in one repair. One that needs more is chasing a counter.
pub(crate) const INVARIANT_ROUNDS: usize = 3;
/// Comparisons that a new condition may have beyond those that it stands for. Nobody reads more.
pub(crate) const EXTRA_COMPARISONS: usize = 6;
/// Comparisons of a condition in all, since simplifying takes a question for each.
pub(crate) const COMPARISONS: usize = 200;

/// Goals and proposals that amend all tries after its first sequence, while violations remain.
pub(crate) const WORK_TO_COMPLETE: usize = 600;
/// The same once it only looks for a cheaper result, for which nobody wants to wait as long.
pub(crate) const WORK_TO_IMPROVE: usize = 120;
/// Places that amend all may go back to. Each holds a text, and later ones would not be reached.
pub(crate) const FORKS: usize = 48;
/// Remaining violations that get notes on why. Each costs a menu.
pub(crate) const EXPLAINED: usize = 20;

/// Characters of a predicate in a title, which must fit a menu's line.
pub(crate) const TITLE_PREDICATE: usize = 60;
/// Lifted conditions that a title spells out.
pub(crate) const TITLE_CONDITIONS: usize = 3;
/// Variables that a note traces to their owners.
pub(crate) const NOTE_VARIABLES: usize = 8;

/// A choice with at most this many arms has every set of them tried for telling a role.
pub(crate) const TELLING_ARMS: usize = 5;
/// How many steps are read again in all those tries, which keeps them quick in a long protocol.
pub(crate) const TELLING_STEPS: usize = 40_000;
