//! Loosening a bound that makes a step impossible: by one, for the last part, or as far as needed.

use ga_facts::requirement_with;
use ga_model::{Change, Cmp, Diagnostic, Expr, IBig, Kind as Form, NodeId, Step, Type, Value, Var};

use crate::{
    budget,
    proposal::Proposal,
    scene::Scene,
    shape::{self, comparison, relaxed},
};

struct Bounds<'a> {
    scene: &'a Scene<'a>,
    /// The step that has the bounds: the site, an arm of it, or the loop that it enters.
    node: NodeId,
    facts: Vec<Expr>,
}

/// Those that exempt a last part, and those that move a bound.
pub(super) fn bounds(scene: &Scene, target: &Diagnostic) -> [Vec<Proposal>; 2] {
    let (protocol, site) = (scene.protocol, scene.site.node);
    let mut nodes = shape::arms(protocol, site);
    nodes.push(protocol.entry(site).map_or(site, |(rec, _)| rec));
    let facts = scene.facts(site, &[&ga_facts::requirement(protocol, site)], &[]);
    let mut found = [Vec::new(), Vec::new()];
    for node in nodes.into_iter().take(budget::WATCHED) {
        Bounds { scene, node, facts: facts.clone() }.propose(target, &mut found);
    }
    found
}

impl Bounds<'_> {
    fn propose(&self, target: &Diagnostic, [exempting, moving]: &mut [Vec<Proposal>; 2]) {
        let step = &self.scene.protocol[self.node];
        let mut culprits = step.written().conjuncts();
        culprits.retain(|part| {
            matches!(comparison(part), Some((Cmp::Lt | Cmp::Le | Cmp::Gt | Cmp::Ge, ..)))
        });
        culprits.truncate(budget::WATCHED);
        culprits.retain(|bound| self.mends(bound, &Expr::bool(true)));
        // A number is the likelier slip. A relation is what the protocol is about.
        let (numbers, relations): (Vec<_>, Vec<_>) =
            culprits.iter().partition(|bound| bound.free_vars().len() == 1);
        for &bound in numbers.iter().chain(&relations) {
            if let Some(new) = relaxed(bound).filter(|new| self.mends(bound, new)) {
                moving.push(self.proposal(bound, new));
            } else if numbers.contains(&bound) {
                let exempt = relations.iter().find_map(|other| self.exempt(bound, other));
                exempting.extend(exempt.map(|new| self.proposal(bound, new)));
                moving.extend(self.moved(bound, target));
            }
        }
    }

    /// The requirement of the site, with `new` in place of `bound`.
    fn requirement(&self, bound: &Expr, new: &Expr) -> Expr {
        let protocol = self.scene.protocol;
        requirement_with(protocol, self.scene.site.node, &|id| {
            let parts = protocol[id].predicate.conjuncts().into_iter();
            Expr::and(
                parts
                    .map(|part| if id == self.node && part == *bound { new.clone() } else { part }),
            )
        })
    }

    fn mends(&self, bound: &Expr, new: &Expr) -> bool {
        self.scene.proves(&self.facts, &[], &self.requirement(bound, new))
    }

    /// `bytes >= 5 || sent + bytes = size`, where a least size meets what is left in a loop.
    fn exempt(&self, bound: &Expr, other: &Expr) -> Option<Expr> {
        let protocol = self.scene.protocol;
        let is_parameter = |var: Var| matches!(protocol[protocol[var].node].step, Step::Loop(_));
        let (_, a, b) = comparison(other)?;
        let is_least = bound.holds(&|_| Some(Value::Int(IBig::ONE))) == Some(false);
        let new = Expr::or([bound.clone(), Expr::compare(Cmp::Eq, a.clone(), b.clone())]);
        (is_least && other.free_vars().into_iter().any(is_parameter) && self.mends(bound, &new))
            .then_some(new)
    }

    /// The bound with its number moved just far enough for all runs. If the facts give no such
    /// number, it is moved for the run that is stuck, and the gate decides. A bound that only keeps
    /// an amount positive is no slip, so none is moved to zero or beyond.
    fn moved(&self, bound: &Expr, target: &Diagnostic) -> Option<Proposal> {
        let is_positive =
            |side: &&Expr| matches!(side.unnamed().kind(), Form::Int(n) if *n > IBig::ZERO);
        let number = bound.children().find(is_positive)?;
        let limit = self.scene.new_var(Var { index: 0, ty: Type::Int }, 0);
        let with =
            |new: &Expr| bound.map(|side| if side == number { new.clone() } else { side.clone() });
        let needed = self.requirement(bound, &with(&Expr::var(limit)));
        let solve = |facts: Vec<Expr>| {
            let claim = Expr::and(facts).implies(&needed);
            let mut vars = claim.free_vars();
            vars.retain(|&var| var != limit);
            let condition = self.scene.session.simplify(&[], &Expr::forall(&vars, claim), &[]);
            let (op, _, right) =
                comparison(&condition).filter(|(_, left, _)| left.as_var().is_some())?;
            let Value::Int(value) = right.evaluate(&|_| None)? else { return None };
            Some(value + IBig::from(i8::from(op == Cmp::Gt) - i8::from(op == Cmp::Lt)))
        };
        let in_stuck_run = |var: Var| {
            let name = self.scene.protocol.name_of(var)?;
            let (_, value) = target.counterexample.iter().find(|(other, _)| *other == name)?;
            let value = value.parse::<IBig>().ok().filter(|_| var.ty == Type::Int)?;
            Some(Expr::compare(Cmp::Eq, Expr::var(var), Expr::int(value)))
        };
        let is_in_loop = self
            .scene
            .protocol
            .ancestors(self.node)
            .any(|id| self.scene.protocol.entry(id).is_some());
        let run = needed.free_vars().into_iter().filter_map(in_stuck_run);
        let value =
            solve(self.facts.clone()).or_else(|| is_in_loop.then(|| solve(run.collect()))?)?;
        let new = (value > IBig::ZERO).then(|| Expr::int(value.clone()))?;
        let Form::Named(name, _) = number.kind() else {
            return Some(self.proposal(bound, with(&new)));
        };
        let constants = &self.scene.protocol.declarations.constants;
        let literal = &constants.iter().find(|constant| *constant.name == **name)?.value;
        let (span, old) = (literal.span, self.scene.protocol.print(literal));
        let change = Change::Rename { span, name: value.to_string() };
        let clause =
            format!("loosen {} by changing {name} from {old} to {value}", self.scene.quote(bound));
        (!span.is_empty()).then(|| Proposal::suggestion(vec![change], clause))
    }

    fn proposal(&self, bound: &Expr, with: Expr) -> Proposal {
        let (scene, node) = (self.scene, self.node);
        let (old, new) = (scene.quote(bound), scene.quote(&with));
        let clause = format!("loosen {old} to {new} on line {}", scene.line(node));
        Proposal::suggestion(vec![Change::Replace { node, conjunct: bound.span, with }], clause)
    }
}
