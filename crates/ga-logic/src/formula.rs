//! Predicates with every negation pushed inward, simplified as they are built.

use std::collections::BTreeMap;

use ga_model::{Expr, RBig, Var};
use rustc_hash::FxHashMap;

use crate::atom::Atom;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Bool(bool),
    Atom(Atom),
    /// Whether a predicate that is not about numbers holds: a Boolean variable, an equation of
    /// strings or opaque values, a quantifier that stays, or broken text.
    Other(bool, Expr),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

/// Longer conjunctions are not searched for repeated parts, as that takes quadratic time.
const SEARCHED: usize = 64;

impl Formula {
    pub(crate) fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut conjunction = Conjunction::default();
        for part in parts {
            if conjunction.add(part).is_none() {
                return Formula::Bool(false);
            }
        }
        let mut parts: Vec<_> = conjunction.parts.into_iter().flatten().collect();
        match parts.len() {
            0 => Formula::Bool(true),
            1 => parts.remove(0),
            _ => Formula::And(parts),
        }
    }

    pub(crate) fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::and(parts.into_iter().map(|part| part.negated())).negated()
    }

    pub(crate) fn negated(&self) -> Formula {
        match self {
            Formula::Bool(value) => Formula::Bool(!value),
            Formula::Atom(atom) => atom.negated(),
            Formula::Other(holds, expr) => Formula::Other(!holds, expr.clone()),
            Formula::And(parts) => Formula::Or(parts.iter().map(Formula::negated).collect()),
            Formula::Or(parts) => Formula::And(parts.iter().map(Formula::negated).collect()),
        }
    }

    pub(crate) fn conjuncts(&self) -> &[Formula] {
        if let Formula::And(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    pub(crate) fn mentions(&self, var: Var) -> bool {
        match self {
            Formula::Bool(_) => false,
            Formula::Atom(atom) => atom.terms.keys().any(|term| term.mentions(var)),
            Formula::Other(_, expr) => expr.mentions(var),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().any(|p| p.mentions(var)),
        }
    }

    pub(crate) fn size(&self) -> usize {
        match self {
            Formula::And(parts) | Formula::Or(parts) => parts.iter().map(Formula::size).sum(),
            Formula::Atom(atom) => atom.terms.len(),
            _ => 1,
        }
    }

    /// Replaces each leaf that mentions `var`.
    pub(crate) fn rewrite(
        &self,
        var: Var,
        f: &impl Fn(&Formula) -> Option<Formula>,
    ) -> Option<Formula> {
        let all = |parts: &[Formula]| -> Option<Vec<_>> {
            parts.iter().map(|part| part.rewrite(var, f)).collect()
        };
        match self {
            _ if !self.mentions(var) => Some(self.clone()),
            Formula::And(parts) => all(parts).map(Formula::and),
            Formula::Or(parts) => all(parts).map(Formula::or),
            leaf => f(leaf),
        }
    }
}

#[derive(Default)]
struct Conjunction {
    /// In the order given; `None` where a part was merged into another.
    parts: Vec<Option<Formula>>,
    atoms: FxHashMap<BTreeMap<Expr, RBig>, Vec<usize>>,
}

impl Conjunction {
    /// Returns `None` on a contradiction.
    fn add(&mut self, part: Formula) -> Option<()> {
        match part {
            Formula::Bool(value) => return value.then_some(()),
            Formula::And(parts) => return parts.into_iter().try_for_each(|part| self.add(part)),
            Formula::Atom(ref atom) => {
                let alike = self.atoms.entry(atom.terms.clone()).or_default();
                for (i, &index) in alike.iter().enumerate().take(SEARCHED) {
                    if let Some(Formula::Atom(earlier)) = &self.parts[index]
                        && let Some(both) = earlier.meet(atom)
                    {
                        self.parts[alike.remove(i)] = None;
                        return self.add(both);
                    }
                }
                alike.push(self.parts.len());
            }
            _ if self.has(&part) => return Some(()),
            Formula::Other(..) if self.has(&part.negated()) => return None,
            _ => {}
        }
        self.parts.push(Some(part));
        Some(())
    }

    fn has(&self, part: &Formula) -> bool {
        self.parts.iter().take(SEARCHED).flatten().any(|other| other == part)
    }
}
