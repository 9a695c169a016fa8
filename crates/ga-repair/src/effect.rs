//! What a repair that has passed the gate does to the runs: one that it removes, and whether it
//! leaves a role no choice. Like the gate, this reads the two texts and not the proposal.

use ga_model::{Cmp, Expr, File, Kind as Form, NodeId, Protocol, Step, Var};
use ga_smt::{Answer, Session};

use crate::{
    budget,
    cost::Concern,
    matching::{Matching, comparable},
    price::Removal,
    scene::{self, Facts},
    shape::mentions_any,
};

/// All of it is in the terms of the repaired protocol.
#[derive(Clone, Default)]
pub(crate) struct Effect {
    steps: Vec<Changed>,
    /// The first step that allows less than it did.
    pub removal: Option<Removal>,
    pub concern: Option<Concern>,
    /// `a = 1`, if the concern is that a variable has just that value.
    pub pinned: Option<String>,
}

#[derive(Clone)]
struct Changed {
    node: NodeId,
    /// The facts, and the conjuncts that stay or that only define new copies.
    context: Vec<Expr>,
    /// How many of `context` are facts.
    facts: usize,
    gone: Expr,
    new: Expr,
}

impl Effect {
    /// The files are the original, the repaired one, and that with its inferred invariants.
    pub(crate) fn of(
        files: [&File; 3],
        protocol: usize,
        matching: &Matching,
        session: &Session,
    ) -> Effect {
        let [old, new, inferred] = files.map(|file| &file.protocols[protocol]);
        let (facts, session) = (Facts::new(inferred), &scene::hasty(session, new));
        let changed = |(before, node): (NodeId, NodeId)| {
            let mut added = new[node].vars.clone();
            added.retain(|&var| old[before].vars.iter().all(|&was| matching.var(was) != var));
            let mut gone = matching.expr(&old[before].predicate).conjuncts();
            let conjuncts = comparable(&new[node].predicate).conjuncts().into_iter();
            let (staying, more): (Vec<_>, Vec<_>) =
                conjuncts.partition(|part| gone.contains(part) || mentions_any(part, &added));
            gone.retain(|part| !staying.contains(part));
            let gone = Expr::and(gone);
            let facts = facts.near(node, &[&new[node].predicate, &gone], budget::SEARCH_FACTS);
            let context = [&facts[..], &staying].concat();
            Changed { node, context, facts: facts.len(), gone, new: Expr::and(more) }
        };
        let steps: Vec<_> = matching.changed(old, new).into_iter().map(changed).collect();
        let mut effect = Effect::default();
        // An invariant removes no run by itself: the gate saw that every entry meets it.
        let messages = steps.iter().filter(|step| !matches!(new[step.node].step, Step::Loop(_)));
        for step in messages.take(budget::WATCHED) {
            let condition = Expr::and([step.gone.clone(), step.new.negated()]);
            if step.allows(std::slice::from_ref(&condition), session) == Some(false) {
                continue;
            }
            let (facts, staying) =
                (step.context[..step.facts].to_vec(), step.predicate(&Expr::bool(true)));
            effect.removal.get_or_insert(Removal {
                protocol,
                node: step.node,
                facts,
                staying,
                condition,
            });
            if let Some(var) = step.pinned(new, session) {
                effect.pinned = step.only_value(new, var, session);
                effect.concern = Some(Concern::OneValue);
                break;
            }
            if effect.concern.is_none() && step.kills_alternative(new, session) {
                effect.concern = Some(Concern::DeadAlternative);
            }
        }
        Effect { steps, ..effect }
    }

    /// Whether it changes every step that `other` does, and more.
    pub(crate) fn goes_beyond(&self, other: &Effect) -> bool {
        let is_changed = |step: &Changed| self.steps.iter().any(|it| it.node == step.node);
        self.steps.len() > other.steps.len() && other.steps.iter().all(is_changed)
    }

    /// Whether two repairs that add no variable say the same at the same steps.
    pub(crate) fn is_like(&self, other: &Effect, session: &Session) -> bool {
        let agree = |(a, b): (&Changed, &Changed)| {
            let [now, then] = [a, b].map(|step| Expr::and(step.predicate(&step.new)));
            let facts = [&a.context[..a.facts], &b.context[..b.facts]].concat();
            a.node == b.node && session.implies(&facts, &Form::Iff(now, then).into()) == Some(true)
        };
        !self.steps.is_empty()
            && self.steps.len() == other.steps.len()
            && self.steps.iter().zip(&other.steps).all(agree)
    }
}

impl Changed {
    fn allows(&self, more: &[Expr], session: &Session) -> Option<bool> {
        session.satisfiable(&[&self.context, more].concat())
    }

    /// The conjuncts of the step, with `part` as those that changed.
    fn predicate(&self, part: &Expr) -> Vec<Expr> {
        self.context[self.facts..].iter().chain([part]).cloned().collect()
    }

    /// Whether the repair takes away something that `possible` describes for a changed part.
    fn loses(&self, possible: impl Fn(&Expr) -> Vec<Expr>, session: &Session) -> bool {
        self.allows(&possible(&self.new), session) == Some(false)
            && self.allows(&possible(&self.gone), session) == Some(true)
    }

    /// A variable for which the sender had a choice, and now never has one.
    fn pinned(&self, protocol: &Protocol, session: &Session) -> Option<Var> {
        let vars = &protocol[self.node].vars;
        let twin =
            |var: Var| Expr::var(Var { index: var.index + protocol.variables.len() as u32, ..var });
        let is_pinned = |&var: &Var| {
            let two_values = |part: &Expr| {
                let again = Expr::and(self.predicate(part));
                let again = again.substitute(&|var| vars.contains(&var).then(|| twin(var)));
                vec![part.clone(), again, Expr::compare(Cmp::Ne, Expr::var(var), twin(var))]
            };
            self.loses(two_values, session)
        };
        vars.iter()
            .copied()
            .filter(|&var| self.new.mentions(var))
            .take(budget::WATCHED)
            .find(is_pinned)
    }

    fn only_value(&self, protocol: &Protocol, var: Var, session: &Session) -> Option<String> {
        let given = [&self.context[..], std::slice::from_ref(&self.new)].concat();
        let Answer::Sat(model) = session.solve(&given) else { return None };
        let value = model.get(var)?;
        let is_that = Expr::compare(Cmp::Eq, Expr::var(var), value.to_expr()?);
        let shown = format!("{} = {}", protocol[var].name, protocol.print_value(var, &value));
        session.implies(&given, &is_that)?.then_some(shown)
    }

    /// Whether a case of an `||`, or a member of an enum, was the only one to hold in some run and
    /// no longer is.
    fn kills_alternative(&self, protocol: &Protocol, session: &Session) -> bool {
        let mut alone = Vec::new();
        for part in Expr::and(self.predicate(&self.gone)).conjuncts() {
            let Form::Or(cases) = part.kind() else { continue };
            for index in 0..cases.len() {
                let mut others = cases.clone();
                alone.push(Expr::and([others.remove(index), Expr::or(others).negated()]));
            }
        }
        for &var in protocol[self.node].vars.iter().filter(|&&var| self.new.mentions(var)) {
            let members = protocol.members(var).into_iter();
            alone.extend(members.map(|member| Expr::compare(Cmp::Eq, Expr::var(var), member)));
        }
        let is_dead = |case: &Expr| self.loses(|part| vec![part.clone(), case.clone()], session);
        alone.iter().take(budget::WATCHED).any(is_dead)
    }
}
