//! Strengthen: say it with what the role knows.
//!
//! For `spend <= money - 20 * nights`, where the sender knows neither variable, there are three
//! ways, of which the earlier keep more of the author's terms:
//!
//! 1. Copies that it holds: `spend <= paid - 20 * stay`.
//! 2. A variable that bounds a whole term: `spend <= purse`. For a lone variable this is Φ1.
//! 3. The weakest condition that it can check, by elimination: `spend <= purse + 5`.

use std::cmp::Reverse;

use ga_facts::assignments;
use ga_model::{Change, Cmp, Expr, Kind as Form, Type, Var};

use crate::{
    Kind, budget,
    cost::{Concern, Cost},
    harm,
    proposal::{Proposal, Sequel, Summary},
    rename::{Substitution, put, rename, use_copy},
    scene::Scene,
    shape::{self, mentions_any},
    wording,
};

/// The conjuncts that mention an unknown value, and what else holds there.
pub(crate) struct Weak<'a> {
    scene: &'a Scene<'a>,
    conjuncts: Vec<Expr>,
    others: Vec<Expr>,
    /// The facts, and then `others`.
    context: Vec<Expr>,
    /// The unknown variables of `conjuncts` of which the role holds a copy, each with that.
    copies: Vec<(Expr, Var)>,
}

impl<'a> Weak<'a> {
    pub(crate) fn at(scene: &'a Scene<'a>) -> Option<Weak<'a>> {
        let (node, parts) = (scene.site.node, &scene.protocol.binding(scene.site.var?).vars);
        let step = &scene.protocol[node];
        let is_passed_on = step.carried().any(|var| parts.contains(&var));
        if step.message().is_none() || step.predicate.is_broken() || is_passed_on {
            return None;
        }
        let is_weak = |conjunct: &Expr| mentions_any(conjunct, parts) && !step.implies(conjunct);
        let (conjuncts, mut others): (Vec<_>, Vec<_>) =
            step.predicate.conjuncts().into_iter().partition(is_weak);
        // What the role cannot check has a repair of its own to come, so nothing may lean on it.
        others.retain(|other| other.free_vars().into_iter().all(|var| scene.may_use(node, var)));
        let context = [scene.facts(node, &[&step.predicate], &[]), others.clone()].concat();
        let copy = |var| Some((Expr::var(var), scene.usable_copies(node, var).pop()?));
        let vars = Expr::and(conjuncts.clone()).free_vars().into_iter();
        let copies = vars.filter(|&var| !scene.may_use(node, var)).filter_map(copy).collect();
        Some(Weak { scene, conjuncts, others, context, copies })
    }

    /// The ways to say it, the author's terms first.
    pub(crate) fn proposals(&self) -> Vec<Proposal> {
        // Where no run comes, anything at all would do.
        if !self.scene.allows(Kind::Strengthen) || self.gives(&self.old(), &Expr::bool(false)) {
            return Vec::new();
        }
        if self.is_known(&put(&self.copies, &self.old())) {
            let by_copies = self.substitute(&self.copies, true);
            return std::iter::once(by_copies).chain(self.running_bound()).collect();
        }
        let bounds = self.bounds();
        let said: Vec<_> = bounds.iter().map(|terms| put(terms, &self.old())).collect();
        let substituted = bounds.iter().map(|terms| self.substitute(terms, false));
        substituted.chain(self.weakest(&said)).collect()
    }

    /// What is left of an amount in place of the amount: a loop parameter that starts at it and
    /// only ever moves one way. The loop gains the invariant that says so.
    fn running_bound(&self) -> Option<Proposal> {
        let (scene, protocol, node) = (self.scene, self.scene.protocol, self.scene.site.node);
        let unknown = scene.site.var.filter(|_| scene.allows(Kind::Invariant))?;
        let starts = protocol.ancestors(node).filter(|&id| protocol.entry(id).is_some());
        let mut starts = starts.flat_map(|rec| assignments(protocol, rec));
        let copies = scene.usable_copies(node, unknown);
        let (parameter, start) = starts.find(|&(parameter, start)| {
            scene.may_use(node, parameter)
                && start.as_var().is_some_and(|var| copies.contains(&var))
        })?;
        let substitution = [&[(Expr::var(unknown), parameter)], &self.copies[..]].concat();
        let new = put(&substitution, &self.old());
        let trends =
            [Cmp::Le, Cmp::Ge].map(|op| Expr::compare(op, Expr::var(parameter), start.clone()));
        let gives_old =
            |trend: &Expr| self.gives(&Expr::and([trend.clone(), new.clone()]), &self.old());
        let trend = trends
            .into_iter()
            .filter(|_| matches!(parameter.ty, Type::Int | Type::Real))
            .find(gives_old)?;
        let mut changes = Vec::new();
        rename(scene, &substitution, &self.old(), &mut changes);
        let mut proposal = self.proposal(changes, &new, &new);
        if !self.gives(&Expr::bool(true), &trend) {
            let rec = protocol[parameter].node;
            let clause =
                format!("invariant of {} gains {}", protocol.loop_name(rec), scene.quote(&trend));
            proposal.summary.clauses.push((Kind::Invariant, clause));
            proposal.changes.push(Change::Require { node: rec, conjunct: trend });
        }
        Some(proposal)
    }

    fn old(&self) -> Expr {
        Expr::and(self.conjuncts.clone())
    }

    fn is_known(&self, expr: &Expr) -> bool {
        expr.free_vars().into_iter().all(|var| self.scene.may_use(self.scene.site.node, var))
    }

    fn gives(&self, premise: &Expr, goal: &Expr) -> bool {
        self.scene.proves(&self.context, std::slice::from_ref(premise), goal)
    }

    /// The ways to put a known variable for a term so that the old conjuncts follow, weakest first.
    pub(crate) fn bounds(&self) -> Vec<Substitution> {
        let (scene, old) = (self.scene, self.old());
        let chosen = &scene.protocol[scene.site.node].vars;
        let mut terms: Vec<&Expr> = Vec::new();
        old.walk(&mut |term| {
            let is_term = term.ty() != Type::Bool || term.as_var().is_some();
            if is_term && !mentions_any(term, chosen) && !terms.contains(&term) {
                terms.push(term);
            }
        });
        let mut known = Expr::and(self.context.iter().cloned().chain([old.clone()])).free_vars();
        // Nobody would bound a variable by itself.
        known.retain(|&var| {
            scene.may_use(scene.site.node, var) && !(chosen.contains(&var) && old.mentions(var))
        });
        known.sort_by_key(|&var| Reverse(var));
        known.truncate(budget::STAND_INS);

        let mut found: Vec<(Substitution, Expr)> = Vec::new();
        for (&term, &var) in terms.iter().flat_map(|term| known.iter().map(move |var| (term, var)))
        {
            let substitution = [&[(term.clone(), var)], &self.copies[..]].concat();
            let new = put(&substitution, &old);
            let says_more = |part| !self.gives(&Expr::bool(true), &put(&substitution, part));
            let fits = found.len() < budget::OF_A_SORT
                && term.ty() == var.ty
                && self.is_known(&new)
                && !new.any(&repeats_a_case)
                && self.gives(&new, &old)
                && !self.gives(&new, &Expr::bool(false))
                && self.conjuncts.iter().all(says_more);
            if fits {
                let stronger = found.iter().position(|(_, other)| self.gives(other, &new));
                if stronger.is_none_or(|index| !self.gives(&new, &found[index].1)) {
                    found.insert(stronger.unwrap_or(found.len()), (substitution, new));
                }
            }
        }
        found.into_iter().map(|(substitution, _)| substitution).collect()
    }

    /// Copies are put in the other arms of a choice too, whose guards say the opposite.
    fn substitute(&self, substitution: &Substitution, are_copies: bool) -> Proposal {
        let (scene, old) = (self.scene, self.old());
        let mut changes = Vec::new();
        if are_copies {
            for (term, copy) in substitution {
                let name = &scene.protocol[*copy].name;
                changes
                    .extend(term.as_var().into_iter().flat_map(|var| use_copy(scene, var, name)));
            }
        } else {
            rename(scene, substitution, &old, &mut changes);
        }
        let new = put(substitution, &old);
        self.proposal(changes, &new, &new)
    }

    /// The weakest condition that the role can check and that gives the old conjuncts, and a
    /// plainer one if that has new arithmetic. None says the same as one of `said`.
    pub(crate) fn weakest(&self, said: &[Expr]) -> Vec<Proposal> {
        let (scene, node) = (self.scene, self.scene.site.node);
        let weakest = scene.weakest(node, &self.context, &self.old());
        let is_odd = harm::new_arithmetic(scene, &weakest) > 0;
        let plainer = is_odd.then(|| wording::plainer(scene, node, (&self.context, &[]), &weakest));
        let mut conditions: Vec<_> = plainer.flatten().into_iter().chain([weakest]).collect();
        conditions.dedup();
        conditions.retain(|new| {
            !new.is(false)
                && shape::size(new) <= self.conjuncts.len() + budget::EXTRA_COMPARISONS
                && !said.iter().any(|other| self.gives(new, other))
        });
        let facts = &self.context[..self.context.len() - self.others.len()];
        let propose = |new: Expr| {
            let (changes, written) =
                wording::add(scene, node, (facts, self.others.clone()), &new, &self.conjuncts);
            let mut proposal = self.proposal(changes, &new, &written);
            proposal.summary.new_arithmetic = harm::new_arithmetic(scene, &new)
                .max(usize::from(harm::has_new_factor(scene, &new)));
            proposal.summary.harm.rewordings = 1;
            proposal
        };
        conditions.into_iter().map(propose).collect()
    }

    fn proposal(&self, changes: Vec<Change>, new: &Expr, written: &Expr) -> Proposal {
        let (scene, old) = (self.scene, self.scene.quote(&self.old()));
        let line = scene.line(scene.site.node);
        let clause = match written.is(true) {
            true => format!("strengthen line {line}: drop {old}, which always holds there"),
            false => format!("strengthen {old} to {} on line {line}", scene.quote(written)),
        };
        let is_constant = harm::is_worst_case(scene, &self.context, &self.old(), new);
        let harm = Cost::default().with(is_constant.then_some(Concern::Constant));
        let summary = Summary { harm, ..Summary::of(Kind::Strengthen, clause) };
        Proposal { changes, summary, sequel: Sequel::Nothing }
    }
}

fn repeats_a_case(expr: &Expr) -> bool {
    let Form::Or(cases) = expr.kind() else { return false };
    cases.iter().enumerate().any(|(index, case)| cases[..index].contains(case))
}
