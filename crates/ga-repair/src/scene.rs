//! What a repair has to work with: one checked protocol, and ways to ask and speak about it.

use std::{cell::RefCell, time::Duration};

use ga_check::Report;
use ga_facts::{Fact, Knowledge, Path, copies};
use ga_model::{Code, Expr, File, NodeId, Protocol, RoleId, Site, Var, words};
use ga_smt::Session;
use ga_syntax::{Language, Source};

use crate::{Kind, budget, shape};

pub(crate) struct Scene<'a> {
    pub source: &'a Source,
    pub file: &'a File,
    pub protocol: &'a Protocol,
    pub report: &'a Report,
    pub knowledge: Knowledge,
    pub session: Session,
    pub kinds: &'a [Kind],
    pub site: Site,
    /// Whether a value can travel under its own name. If not, it needs a copy at each hop.
    pub passes_on: bool,
    /// The facts at a node that bear on some conditions, with the inferred invariants.
    near: Near<'a>,
    /// The line of an offset, in the text that the user sees.
    line: &'a dyn Fn(usize) -> usize,
}

type Near<'a> = &'a dyn Fn(NodeId, &[&Expr]) -> Vec<Expr>;

/// The facts of a protocol, for questions about any of its steps in any order.
pub(crate) struct Facts<'a>(RefCell<Path<'a>>);

impl<'a> Facts<'a> {
    pub(crate) fn new(protocol: &'a Protocol) -> Facts<'a> {
        Facts(RefCell::new(Path::new(protocol)))
    }

    /// The nearest `limit` facts at `node` that are connected to `about`.
    pub(crate) fn near(&self, node: NodeId, about: &[&Expr], limit: usize) -> Vec<Expr> {
        let mut path = self.0.borrow_mut();
        path.go_to(node);
        let vars = Expr::and(about.iter().map(|&expr| expr.clone())).free_vars();
        path.slice(&vars, usize::MAX, limit).facts
    }
}

/// `session`, with little time for each question if the protocol has hard ones.
pub(crate) fn hasty(session: &Session, protocol: &Protocol) -> Session {
    let is_easy = |predicate| ga_logic::is_linear(predicate);
    let are_easy = protocol.nodes.iter().all(|node| is_easy(&node.predicate));
    session.clone().with_time_limit(if are_easy { Duration::MAX } else { budget::HARD_QUESTION })
}

impl<'a> Scene<'a> {
    pub(crate) fn new(
        (source, report, near): (&'a Source, &'a Report, Near<'a>),
        site: Site,
        kinds: &'a [Kind],
        session: &Session,
        line: &'a dyn Fn(usize) -> usize,
    ) -> Scene<'a> {
        let protocol = &source.file().protocols[site.protocol];
        Scene {
            source,
            file: source.file(),
            protocol,
            report,
            knowledge: Knowledge::of(protocol),
            session: hasty(session, protocol),
            kinds,
            site,
            passes_on: source.language() == Language::Ga,
            near,
            line,
        }
    }

    pub(crate) fn allows(&self, kind: Kind) -> bool {
        self.kinds.contains(&kind)
    }

    /// The facts at `node` that bear on `about`. Those in `added` count as if they were written.
    pub(crate) fn facts(&self, node: NodeId, about: &[&Expr], added: &[Fact]) -> Vec<Expr> {
        let above = added.iter().filter(|fact| shape::holds_at(self.protocol, fact.node, node));
        let added: Vec<_> = above.rev().take(budget::SEARCH_FACTS).map(|fact| &fact.expr).collect();
        let mut facts = (self.near)(node, &[about, &added].concat());
        facts.extend(added.into_iter().flat_map(Expr::conjuncts));
        facts
    }

    /// Whether `facts` and `more` are proved to give `goal`.
    pub(crate) fn proves(&self, facts: &[Expr], more: &[Expr], goal: &Expr) -> bool {
        self.session.implies(&[facts, more].concat(), goal) == Some(true)
    }

    /// Whether `node` already has a violation of temporal satisfiability.
    pub(crate) fn is_stuck(&self, node: NodeId) -> bool {
        let all = self.report.diagnostics.iter().filter(|d| d.code == Code::TemporalSatisfiability);
        all.flat_map(|d| &d.sites)
            .any(|site| (site.protocol, site.node) == (self.site.protocol, node))
    }

    /// Whether the site is a choice whose guards leave a case to no arm.
    pub(crate) fn is_gap(&self) -> bool {
        let (protocol, node) = (self.protocol, self.site.node);
        let arms = shape::arms(protocol, node);
        let covered = Expr::or(arms.iter().map(|&arm| shape::guard(protocol, arm)));
        !arms.is_empty()
            && arms.len() == protocol.children(node).count()
            && !self.proves(&self.facts(node, &[&covered], &[]), &[], &covered)
    }

    /// What the author wrote for the site: its predicate, its guards or the invariant that it enters.
    pub(crate) fn written_at_site(&self) -> Expr {
        let (protocol, site) = (self.protocol, self.site.node);
        let owner = protocol.entry(site).map_or(site, |(target, _)| target);
        let steps = shape::arms(protocol, site).into_iter().chain([owner]);
        Expr::and(steps.map(|id| protocol[id].written()))
    }

    pub(crate) fn is_in_scope(&self, node: NodeId, var: Var) -> bool {
        let origin = self.protocol[var].node;
        origin == node || self.protocol.is_above(origin, node)
    }

    /// Whether the predicate of `node` may mention `var`.
    pub(crate) fn may_use(&self, node: NodeId, var: Var) -> bool {
        let count = if self.protocol.receivers_validate { usize::MAX } else { 1 };
        let parties = self.protocol[node].message().into_iter().flat_map(|m| m.parties());
        self.is_in_scope(node, var)
            && parties.take(count).all(|role| self.knowledge.knows_at(role, var, node))
    }

    /// The variables that equal `var` at `node` and may be used there, oldest first.
    pub(crate) fn usable_copies(&self, node: NodeId, var: Var) -> Vec<Var> {
        let parent = self.protocol[node].parent.into_iter();
        let all = parent.flat_map(|parent| copies(self.protocol, parent, var));
        all.filter(|&copy| self.may_use(node, copy)).collect()
    }

    /// The weakest condition that may be written at `node` and that, with `facts`, gives `goal`.
    pub(crate) fn weakest(&self, node: NodeId, facts: &[Expr], goal: &Expr) -> Expr {
        let unknown =
            |expr: &Expr| expr.free_vars().into_iter().filter(|&v| !self.may_use(node, v));
        let mut hidden: Vec<_> = unknown(goal).collect();
        let mut premises = Vec::new();
        let mut rest = facts.to_vec();
        while let Some(index) = rest.iter().position(|fact| shape::mentions_any(fact, &hidden)) {
            let premise = rest.remove(index);
            hidden.extend(unknown(&premise).filter(|v| !hidden.contains(v)).collect::<Vec<_>>());
            premises.push(premise);
        }
        let condition =
            ga_logic::eliminate(&Expr::forall(&hidden, Expr::and(premises).implies(goal)));
        // A role that knows a variable speaks of that, not of a copy.
        let condition = condition.substitute(&|var| {
            let original = self.usable_copies(node, var).into_iter().find(|&copy| copy < var);
            original.filter(|_| !goal.mentions(var)).map(Expr::var)
        });
        self.session.simplify(facts, &condition, &self.subjects(node))
    }

    /// The variables that belong on the left at `node`.
    pub(crate) fn subjects(&self, node: NodeId) -> Vec<Var> {
        self.protocol[node].vars.iter().rev().copied().collect()
    }

    /// The name of the value that `var` is, or is a part of.
    pub(crate) fn value_name(&self, var: Var) -> String {
        self.protocol.binding(var).name.clone()
    }

    /// A name like that of `var` that neither the protocol nor `taken` has.
    pub(crate) fn fresh_name(&self, var: Var, taken: &[String]) -> String {
        let protocol = self.protocol;
        let is_used = |name: &str| {
            taken.iter().any(|other| other == name)
                || protocol.declarations.constants.iter().any(|constant| constant.name == name)
                || protocol.variables.iter().any(|variable| {
                    variable.binding.as_ref().map_or(&variable.name, |value| &value.name) == name
                })
        };
        words::fresh_name(&self.value_name(var), is_used)
    }

    /// The `offset`-th variable that a proposal adds.
    pub(crate) fn new_var(&self, like: Var, offset: usize) -> Var {
        Var { index: (self.protocol.variables.len() + offset) as u32, ..like }
    }

    pub(crate) fn line(&self, node: NodeId) -> usize {
        // A join has no text, so the step after it stands for it.
        let written = self.protocol.children(node).next().filter(|_| self.protocol[node].is_join());
        (self.line)(self.protocol[written.unwrap_or(node)].span.start)
    }

    pub(crate) fn role(&self, role: RoleId) -> &'a str {
        &self.protocol[role].name
    }

    /// `pay on line 4`.
    pub(crate) fn arm(&self, arm: NodeId) -> String {
        let name = shape::arm_name(self.protocol, arm).unwrap_or("the arm");
        format!("{name} on line {}", self.line(arm))
    }

    /// A predicate in backquotes.
    pub(crate) fn quote(&self, expr: &Expr) -> String {
        let text = self.protocol.print(expr);
        match text.char_indices().nth(budget::TITLE_PREDICATE) {
            Some((cut, _)) => {
                format!("`{} …`", text[..cut].rsplit_once(' ').map_or(&text[..cut], |(a, _)| a))
            }
            None => format!("`{text}`"),
        }
    }
}
