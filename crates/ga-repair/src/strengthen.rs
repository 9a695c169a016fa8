//! Strengthen: say it with what the role knows.

use ga_model::{Change, Expr, Var};

use crate::{
    Kind,
    proposal::{Proposal, Sequel, Summary},
    scene::Scene,
    wording,
};

/// How many known variables are tried in place of the unknown one, newest first.
const CANDIDATES: usize = 8;
/// How many comparisons a new condition may have beyond those that it replaces.
const LONGEST: usize = 5;

/// The conjuncts that mention an unknown variable, and what else holds there.
pub(crate) struct Weak<'a> {
    scene: &'a Scene<'a>,
    unknown: Var,
    conjuncts: Vec<Expr>,
    others: Vec<Expr>,
    /// The facts, and then `others`.
    context: Vec<Expr>,
}

impl<'a> Weak<'a> {
    pub fn at(scene: &'a Scene<'a>) -> Option<Weak<'a>> {
        let (node, unknown) = (scene.site.node, scene.site.var?);
        let predicate = &scene.protocol[node].predicate;
        scene.protocol[node]
            .message()
            .filter(|_| scene.allows(Kind::Strengthen) && !predicate.is_broken())?;
        let (conjuncts, mut others): (Vec<_>, Vec<_>) =
            predicate.conjuncts().into_iter().partition(|conjunct| conjunct.mentions(unknown));
        // What the role cannot check has a repair of its own to come, so nothing may lean on it.
        others.retain(|other| other.free_vars().into_iter().all(|var| scene.may_use(node, var)));
        let context = [scene.facts(node, &[predicate], &[]), others.clone()].concat();
        Some(Weak { scene, unknown, conjuncts, others, context })
    }

    fn old(&self) -> Expr {
        Expr::and(self.conjuncts.clone())
    }

    fn put(&self, known: Var, expr: &Expr) -> Expr {
        expr.substitute(&|var| (var == self.unknown).then(|| Expr::var(known)))
    }

    /// The variables whose use in place of the unknown one gives the old predicate (Φ1).
    pub fn substitutes(&self) -> Vec<Var> {
        let (scene, old) = (self.scene, self.old());
        let mut known = Expr::and(self.context.iter().cloned().chain([old.clone()])).free_vars();
        known.retain(|&var| var.ty == self.unknown.ty && scene.may_use(scene.site.node, var));
        // Nobody would bound a variable by itself.
        known.retain(|var| {
            !(scene.protocol[scene.site.node].vars.contains(var) && old.mentions(*var))
        });
        known.sort_by_key(|&var| std::cmp::Reverse(var));
        known.truncate(CANDIDATES);
        known.retain(|&var| {
            let with_new = [&self.context[..], &[self.put(var, &old)]].concat();
            let says_more =
                |part| scene.session.implies(&self.context, &self.put(var, part)) == Some(false);
            scene.session.implies(&with_new, &old) == Some(true)
                && scene.session.satisfiable(&with_new) == Some(true)
                && self.conjuncts.iter().all(says_more)
        });
        known
    }

    pub fn substitution(&self, known: Var) -> Proposal {
        let (name, old) = (&self.scene.protocol[known].name, self.old());
        let rename = |span| Change::Rename { span, name: name.clone() };
        self.proposal(
            old.uses(self.unknown).into_iter().map(rename).collect(),
            &self.put(known, &old),
        )
    }

    /// The weakest condition that the role can check and that gives the old predicate, and a
    /// plainer one if that is hard to read. None says the same as a substitution with `offered`.
    pub fn weakest(&self, offered: &[Var]) -> Vec<Proposal> {
        let (scene, node) = (self.scene, self.scene.site.node);
        let weakest = scene.best(node, &self.context, &self.old());
        let is_cluttered = wording::excess(std::slice::from_ref(&weakest)) > 0;
        let plainer = is_cluttered.then(|| wording::plainer(scene, node, &self.context, &weakest));
        let mut conditions: Vec<_> = plainer.flatten().into_iter().chain([weakest]).collect();
        conditions.dedup();
        conditions.retain(|new| {
            let with_new = [&self.context[..], std::slice::from_ref(new)].concat();
            let same = |&var: &Var| {
                scene.session.implies(&with_new, &self.put(var, &self.old())) == Some(true)
            };
            !new.is(false)
                && wording::size(new) <= LONGEST + self.conjuncts.len()
                && !offered.iter().any(same)
        });
        let facts = &self.context[..self.context.len() - self.others.len()];
        let propose = |new: Expr| {
            let (changes, written) =
                wording::add(scene, node, (facts, self.others.clone()), &new, &self.conjuncts);
            let mut proposal = self.proposal(changes, &written);
            proposal.summary.conditions.push(new);
            Proposal { sequel: Sequel::LastResort, ..proposal }
        };
        conditions.into_iter().map(propose).collect()
    }

    fn proposal(&self, changes: Vec<Change>, new: &Expr) -> Proposal {
        let (scene, old) = (self.scene, self.scene.quote(&self.old()));
        let line = scene.line(scene.site.node);
        let clause = match new.is(true) {
            true => format!("strengthen line {line}: drop {old}, which always holds there"),
            false => format!("strengthen {old} to {} on line {line}", scene.quote(new)),
        };
        Proposal { changes, summary: Summary::of(Kind::Strengthen, clause), sequel: Sequel::Lift }
    }
}
