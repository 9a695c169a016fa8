//! What a repair has to work with: one checked protocol, and ways to ask and speak about it.

use std::time::Duration;

use ga_check::{Knowledge, Report};
use ga_model::{Code, Expr, File, NodeId, Protocol, RoleId, Site, Var, words};
use ga_smt::Session;

use crate::{
    Kind,
    facts::{Fact, Facts},
};

/// Fewer facts can only make a proposal stronger than it need be, never wrong.
const NEAR: usize = 32;

/// A search asks many questions, so non-linear ones get little time. The gate has the full limit.
const HARD_LIMIT: Duration = Duration::from_millis(200);

/// A longer predicate is cut short in a title.
const TITLE_PREDICATE: usize = 60;

pub(crate) struct Scene<'a> {
    pub file: &'a File,
    pub protocol: &'a Protocol,
    pub knowledge: Knowledge,
    pub session: Session,
    pub kinds: &'a [Kind],
    pub site: Site,
    report: &'a Report,
    facts: Facts<'a>,
    /// The line of an offset, in the text that the user sees.
    line: &'a dyn Fn(usize) -> usize,
}

impl<'a> Scene<'a> {
    pub fn new(
        (file, report): (&'a File, &'a Report),
        site: Site,
        kinds: &'a [Kind],
        session: &'a Session,
        line: &'a dyn Fn(usize) -> usize,
    ) -> Scene<'a> {
        let protocol = &file.protocols[site.protocol];
        let (knowledge, facts) = (Knowledge::of(protocol), Facts::new(protocol));
        let is_linear = protocol.nodes.iter().all(|node| ga_logic::is_linear(&node.predicate));
        let session =
            session.clone().with_time_limit(if is_linear { Duration::MAX } else { HARD_LIMIT });
        Scene { file, protocol, knowledge, session, kinds, site, report, facts, line }
    }

    pub fn allows(&self, kind: Kind) -> bool {
        self.kinds.contains(&kind)
    }

    pub fn facts(&self, node: NodeId, about: &[&Expr], added: &[Fact]) -> Vec<Expr> {
        self.facts.near(node, about, added, NEAR)
    }

    /// Whether `node` already has a violation of temporal satisfiability.
    pub fn is_stuck(&self, node: NodeId) -> bool {
        let all = self.report.diagnostics.iter().filter(|d| d.code == Code::TemporalSatisfiability);
        all.flat_map(|d| &d.sites)
            .any(|site| (site.protocol, site.node) == (self.site.protocol, node))
    }

    /// Whether the predicate of `node` may mention `var`.
    pub fn may_use(&self, node: NodeId, var: Var) -> bool {
        self.protocol[node].message().is_none_or(|message| {
            let count = if self.protocol.receivers_validate { usize::MAX } else { 1 };
            message.parties().take(count).all(|role| self.knowledge.knows(role, var))
        })
    }

    /// The weakest condition that may be written at `node` and that, with `facts`, gives `goal`.
    pub fn best(&self, node: NodeId, facts: &[Expr], goal: &Expr) -> Expr {
        let unknown =
            |expr: &Expr| expr.free_vars().into_iter().filter(|&v| !self.may_use(node, v));
        let mut hidden: Vec<_> = unknown(goal).collect();
        let mut premises = Vec::new();
        let mut rest = facts.to_vec();
        while let Some(index) = rest.iter().position(|f| hidden.iter().any(|&var| f.mentions(var)))
        {
            let premise = rest.remove(index);
            hidden.extend(unknown(&premise).filter(|v| !hidden.contains(v)).collect::<Vec<_>>());
            premises.push(premise);
        }
        let condition =
            ga_logic::eliminate(&Expr::forall(&hidden, Expr::and(premises).implies(goal)));
        // A role that knows a variable speaks of that, not of a copy.
        let original = |var: Var| {
            let copies = ga_check::copies(self.protocol, self.protocol[node].parent?, var);
            copies.into_iter().find(|&own| own < var && self.may_use(node, own))
        };
        let originals: Vec<_> = condition
            .free_vars()
            .into_iter()
            .filter_map(|var| Some((var, original(var)?)))
            .collect();
        let condition = condition.substitute(&|var| {
            originals.iter().find(|pair| pair.0 == var).map(|pair| Expr::var(pair.1))
        });
        self.session.simplify(facts, &condition, &self.subjects(node))
    }

    /// The variables that belong on the left at `node`.
    pub fn subjects(&self, node: NodeId) -> Vec<Var> {
        self.protocol[node].vars.iter().rev().copied().collect()
    }

    /// A name like that of `var` that neither the protocol nor `taken` has.
    pub fn fresh_name(&self, var: Var, taken: &[String]) -> String {
        let used = |name: &str| {
            taken.iter().any(|own| own == name)
                || self.protocol.variables.iter().any(|v| v.name == name)
        };
        words::fresh_name(&self.protocol[var].name, used)
    }

    /// The `offset`-th variable that a proposal adds.
    pub fn new_var(&self, like: Var, offset: usize) -> Var {
        Var { index: (self.protocol.variables.len() + offset) as u32, ..like }
    }

    pub fn line(&self, node: NodeId) -> usize {
        (self.line)(self.protocol[node].span.start)
    }

    pub fn role(&self, role: RoleId) -> &'a str {
        &self.protocol[role].name
    }

    /// A predicate in backquotes.
    pub fn quote(&self, expr: &Expr) -> String {
        let text = self.protocol.print(expr);
        match text.char_indices().nth(TITLE_PREDICATE) {
            Some((cut, _)) => {
                format!("`{} …`", text[..cut].rsplit_once(' ').map_or(&text[..cut], |(a, _)| a))
            }
            None => format!("`{text}`"),
        }
    }
}
