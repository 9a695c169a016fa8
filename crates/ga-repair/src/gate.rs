//! The one gate for all repairs. It compares the edited text, read and checked afresh, with the
//! original, and takes nothing from the code that proposed the edit.
//!
//! 1. The violation is gone, and there is no new error or undecided node.
//! 2. Every run of the repaired protocol is a run of the original. A suggestion is excused.
//! 3. Whatever was reachable stays reachable, or else the arms that are lost are named.
//! 4. No role can newly work out a secret that is kept from it.

use ga_check::Report;
use ga_facts::judged_at;
use ga_model::{Cmp, Code, Diagnostic, Expr, File, NodeId, Site, TextEdit};
use ga_smt::Session;
use rustc_hash::FxHashSet;

use crate::{
    budget::GATE_FACTS,
    edits,
    matching::{Matching, comparable},
    scene::Facts,
    secrets, shape,
};

pub(crate) type Checked<'a> = (&'a File, &'a Report);

pub(crate) enum Outcome {
    /// With the arms that can no longer be taken, and a matching for each protocol.
    Pass {
        cut_off: Vec<String>,
        matchings: Vec<Matching>,
    },
    /// The first rule does not hold yet at this site of the edited text.
    Open {
        code: Code,
        site: Site,
        is_target: bool,
    },
    Refused(Refusal),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Refusal {
    /// The dialect cannot say it, or it does not read back as was meant.
    Unwritable,
    Unproved,
    Causes(Code),
    CutsOff(Vec<String>),
}

pub(crate) fn examine(
    old: Checked,
    new: Checked,
    edits: &[TextEdit],
    (target, adds_runs): (&Diagnostic, bool),
    session: &Session,
) -> Outcome {
    let inserted: Vec<_> = edits::inserted(edits).collect();
    let pairs = old.0.protocols.iter().zip(&new.0.protocols);
    let matchings: Option<Vec<_>> = pairs.map(|(a, b)| Matching::new(a, b, &inserted)).collect();
    let count = |file: &File, code| file.diagnostics.iter().filter(|d| d.code == code).count();
    let reads_well = old.0.protocols.len() == new.0.protocols.len()
        && Code::ALL.into_iter().all(|code| count(new.0, code) <= count(old.0, code));
    let Some(matchings) = matchings.filter(|_| reads_well) else {
        return Outcome::Refused(Refusal::Unwritable);
    };
    let gate = Gate { old, new, matchings, session };
    if let Some(outcome) = gate.first_problem(target) {
        return outcome;
    }
    let mut cut_off = Vec::new();
    let inferred = new.1.with_facts(new.0);
    for (index, protocol) in inferred.protocols.iter().enumerate() {
        let facts = Facts::new(protocol);
        let refines = if adds_runs { Ok(()) } else { gate.refines(index, &facts) };
        let pair = [&old.0.protocols[index], &new.0.protocols[index]];
        let site = target.sites.iter().find(|site| site.protocol == index).map(|site| site.node);
        let keeps_secrets =
            |()| match secrets::are_kept(pair, (&gate.matchings[index], site), session) {
                Some(true) => Ok(()),
                Some(false) => Err(Refusal::Causes(Code::SecretDisclosed)),
                None => Err(Refusal::Unproved),
            };
        match refines.and_then(keeps_secrets).and_then(|()| gate.lost_arms(index)) {
            Ok(arms) => cut_off.extend(arms),
            Err(refusal) => return Outcome::Refused(refusal),
        }
    }
    Outcome::Pass { cut_off, matchings: gate.matchings }
}

struct Gate<'a> {
    old: Checked<'a>,
    new: Checked<'a>,
    matchings: Vec<Matching>,
    session: &'a Session,
}

impl Gate<'_> {
    fn first_problem(&self, target: &Diagnostic) -> Option<Outcome> {
        // The numbers of roles change when a new message names one first.
        let role = |file: &File, site: &Site| {
            site.role.map(|r| file.protocols[site.protocol][r].name.clone())
        };
        let moved = |diagnostic: &Diagnostic| -> Vec<_> {
            let key = |site: &Site| {
                let matching = &self.matchings[site.protocol];
                let (node, var) = (matching.node(site.node), site.var.map(|var| matching.var(var)));
                (diagnostic.code, site.protocol, node, var, role(self.old.0, site))
            };
            diagnostic.sites.iter().map(key).collect()
        };
        let earlier: FxHashSet<_> = self.old.1.diagnostics.iter().flat_map(moved).collect();
        let targets: FxHashSet<_> = moved(target).into_iter().collect();
        let had: FxHashSet<_> = earlier.iter().map(|key| (key.0, key.1)).collect();

        let sites =
            self.new.1.diagnostics.iter().flat_map(|d| d.sites.iter().map(|site| (d.code, *site)));
        let problems = sites.filter_map(|(code, site)| {
            let key = (code, site.protocol, site.node, site.var, role(self.new.0, &site));
            let is_target = targets.contains(&key);
            let tolerated = match code {
                Code::UnreachableBranch | Code::DivisionByZero => true,
                Code::NotProjectable | Code::NeverTold if target.code != code => {
                    [code, Code::NotProjectable].iter().any(|&c| had.contains(&(c, site.protocol)))
                }
                _ => earlier.contains(&key),
            };
            (is_target || !tolerated).then_some((code, site, is_target))
        });
        // Undecided first, since no further step can mend it, and projectability last.
        let order = |code| {
            (code != Code::Undecided, matches!(code, Code::NotProjectable | Code::NeverTold))
        };
        problems.min_by_key(|&(code, ..)| order(code)).map(|(code, site, is_target)| match code {
            Code::Undecided => Outcome::Refused(Refusal::Unproved),
            _ => Outcome::Open { code, site, is_target },
        })
    }

    /// That each node still guarantees what it did, and passes the same values to its loop.
    fn refines(&self, index: usize, facts: &Facts) -> Result<(), Refusal> {
        let (old, new) = (&self.old.0.protocols[index], &self.new.0.protocols[index]);
        let matching = &self.matchings[index];
        for before in old.ids().filter(|&id| !old[id].is_join()) {
            let after = matching.node(before);
            let now: Vec<_> = new[after].predicate.conjuncts().iter().map(comparable).collect();
            let mut owed: Vec<_> =
                old[before].predicate.conjuncts().iter().map(|c| matching.expr(c)).collect();
            if owed != now && self.is_undecided(index, after) {
                return Err(Refusal::Unproved);
            }
            owed.retain(|conjunct| !now.contains(conjunct));
            if let (Some((_, were)), Some((_, are))) = (old.entry(before), new.entry(after)) {
                let values = were.iter().zip(are).map(|(a, b)| (matching.expr(a), comparable(b)));
                owed.extend(
                    values.filter(|(a, b)| a != b).map(|(a, b)| Expr::compare(Cmp::Eq, a, b)),
                );
            }
            let owed = Expr::and(owed);
            if owed.is(true) {
                continue;
            }
            let about = [&owed, &new[after].predicate];
            let given = [facts.near(after, &about, GATE_FACTS), now].concat();
            match self.session.implies(&given, &owed) {
                Some(true) => {}
                Some(false) => return Err(Refusal::Unwritable),
                None => return Err(Refusal::Unproved),
            }
        }
        Ok(())
    }

    /// Whether a requirement that the predicate of `node` is part of went undecided.
    fn is_undecided(&self, index: usize, node: NodeId) -> bool {
        let protocol = &self.new.0.protocols[index];
        let undecided = self.new.1.diagnostics.iter().filter(|d| d.code == Code::Undecided);
        undecided.flat_map(|d| &d.sites).filter(|site| site.protocol == index).any(|site| {
            let owner = protocol.entry(site.node).map_or(site.node, |(target, _)| target);
            owner == node || owner == judged_at(protocol, node)
        })
    }

    fn lost_arms(&self, index: usize) -> Result<Vec<String>, Refusal> {
        let old = &self.old.0.protocols[index];
        let mut lost = Vec::new();
        let mut id = NodeId(0);
        while id.0 < old.nodes.len() {
            let before = self.old.1.reachable(index, id);
            id = match (before, self.new.1.reachable(index, self.matchings[index].node(id))) {
                (Some(true), None) => return Err(Refusal::Unproved),
                (Some(true) | None, Some(false)) => {
                    if shape::is_arm(old, id) {
                        lost.push(shape::arm_name(old, id).unwrap_or("an unlabelled arm").into());
                    } else if !old[id].is_join() || lost.is_empty() {
                        return Err(Refusal::CutsOff(Vec::new()));
                    }
                    old[id].end
                }
                _ => NodeId(id.0 + 1),
            };
        }
        Ok(lost)
    }
}
