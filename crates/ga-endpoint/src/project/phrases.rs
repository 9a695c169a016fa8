//! The single steps of a view, in the author's names and without what was said before.

use ga_model::{Cmp, Expr, File, Type, Var};
use ga_projection::{Direction, Machine, Transition, Update};
use ga_smt::Session;
use rustc_hash::FxHashMap;

use crate::endpoint::{Assignment, Message, Step, Variable};

/// How many of the latest conjuncts a reliance is simplified under.
const CONTEXT: usize = 32;

/// What the steps above have stated and still holds, latest last.
#[derive(Clone, Default)]
pub(super) struct Known(pub Vec<Expr>);

impl Known {
    fn add(&mut self, facts: impl IntoIterator<Item = Expr>) {
        self.0.extend(facts.into_iter().filter(|fact| !fact.is_broken()));
        self.0.drain(..self.0.len().saturating_sub(CONTEXT));
    }

    fn forget(&mut self, var: Var) {
        self.0.retain(|fact| !fact.mentions(var));
    }
}

pub(super) struct Phrases<'a> {
    file: &'a File,
    machine: &'a Machine<'a>,
    session: &'a Session,
    /// The variables that the steps above declare, oldest first.
    declared: Vec<Var>,
    /// The same by name.
    namesakes: FxHashMap<String, Vec<Var>>,
}

impl<'a> Phrases<'a> {
    pub(super) fn new(file: &'a File, machine: &'a Machine, session: &'a Session) -> Phrases<'a> {
        Phrases { file, machine, session, declared: Vec::new(), namesakes: FxHashMap::default() }
    }

    /// For [`Phrases::leave`], at the start of an arm.
    pub(super) fn mark(&self) -> usize {
        self.declared.len()
    }

    pub(super) fn leave(&mut self, mark: usize) {
        for var in self.declared.split_off(mark) {
            self.namesakes.get_mut(&self.name(var)).and_then(Vec::pop);
        }
    }

    pub(super) fn condition(&self, guard: &Expr, known: &mut Known) -> Step {
        known.add(guard.conjuncts());
        Step::If { condition: self.print(guard) }
    }

    pub(super) fn message(&mut self, transition: &Transition, known: &mut Known) -> Step {
        let protocol = self.machine.protocol;
        let new = transition.payload.iter().filter(|slot| !slot.held);
        let subjects: Vec<_> = new.flat_map(|slot| slot.vars.clone()).collect();
        subjects.iter().for_each(|&var| self.declare(var, known));
        let typed = transition.payload.iter().flat_map(|slot| slot.ty.conjuncts(&slot.vars));
        let mut predicate = self.news(&transition.conjuncts, typed.collect(), known);
        if transition.derived && !predicate.is(true) {
            let simpler = self.session.simplify(&known.0, &predicate, &subjects);
            predicate = if is_plainer(&simpler, &predicate) { simpler } else { predicate };
        }
        let predicate = self.state(&predicate, known);

        let lines = transition.nodes.iter().map(|&id| self.file.line(protocol[id].span));
        let mut lines: Vec<_> = lines.collect();
        lines.sort();
        lines.dedup();
        let values = transition
            .payload
            .iter()
            .filter(|slot| slot.vars.iter().any(|var| var.ty != Type::Unit));
        let values = values.map(|slot| Variable {
            name: Some(slot.name.clone()).filter(|name| !name.is_empty()),
            ty: slot.ty.to_string(),
        });
        let message = Message { label: transition.label.clone(), values: values.collect(), lines };
        match transition.direction {
            Direction::Send => {
                let to = transition.receivers.iter().map(|&role| protocol[role].name.clone());
                Step::Send { to: to.collect(), message, guarantee: predicate }
            }
            Direction::Receive => Step::Receive {
                from: protocol[transition.sender].name.clone(),
                message,
                rely: predicate,
            },
        }
    }

    /// A record or a list that is copied whole is written once, by its name.
    pub(super) fn assignments(&mut self, update: &Update, known: &mut Known) -> Vec<Assignment> {
        let machine = self.machine;
        // A value belongs to the scope above its assignment.
        let mut written = Vec::<Assignment>::new();
        for (var, value) in &update.assignments {
            let is_whole = |var| {
                machine
                    .binding(var)
                    .is_some_and(|b| b.ty.fields().is_some() || b.ty.element().is_some())
            };
            let assignment = match value.as_var().filter(|_| is_whole(*var)) {
                Some(source) => {
                    Assignment { name: self.whole(*var, *var), value: self.whole(source, *var) }
                }
                None => Assignment { name: self.name(*var), value: self.print(value) },
            };
            if !written
                .iter()
                .any(|other| (&other.name, &other.value) == (&assignment.name, &assignment.value))
            {
                written.push(assignment);
            }
        }
        update.assignments.iter().for_each(|(var, _)| self.declare(*var, known));
        let is_let = update.node.is_some_and(|id| machine.protocol.entry(id).is_none());
        let equations = update
            .assignments
            .iter()
            .filter(|(var, value)| is_let && var.ty != Type::Bool && !value.mentions(*var));
        known.add(
            equations.map(|(var, value)| Expr::compare(Cmp::Eq, Expr::var(*var), value.clone())),
        );
        written
    }

    /// The invariant of a loop, without what the types of its parameters say.
    pub(super) fn invariant(&self, update: &Update, known: &mut Known) -> Option<String> {
        let protocol = self.machine.protocol;
        let (head, _) = protocol.entry(update.node?)?;
        let typed = protocol.bindings(&protocol[head].vars).into_iter();
        let typed = typed.flat_map(|binding| binding.ty.conjuncts(&binding.vars));
        let predicate = self.news(&update.invariant, typed.collect(), known);
        self.state(&predicate, known)
    }

    /// The conjuncts that types do not imply.
    fn news(&self, conjuncts: &[Expr], typed: Vec<Expr>, known: &mut Known) -> Expr {
        let news = Expr::and(conjuncts.iter().filter(|part| !typed.contains(part)).cloned());
        known.add(typed);
        news
    }

    fn state(&self, predicate: &Expr, known: &mut Known) -> Option<String> {
        known.add(predicate.conjuncts());
        (!predicate.is(true)).then(|| self.print(predicate))
    }

    fn declare(&mut self, var: Var, known: &mut Known) {
        known.forget(var);
        self.declared.push(var);
        self.namesakes.entry(self.name(var)).or_default().push(var);
    }

    fn name(&self, var: Var) -> String {
        self.machine.name_of(var).unwrap_or_default()
    }

    /// The name of the value of which `part` is what `like` is of its own: for `cart.order.qty` and
    /// `order.qty`, `cart.order`.
    fn whole(&self, part: Var, like: Var) -> String {
        let bare = |name: &str| {
            name.strip_prefix("len(")
                .and_then(|name| name.strip_suffix(')'))
                .unwrap_or(name)
                .to_string()
        };
        let (name, like) = (bare(&self.name(part)), bare(&self.name(like)));
        let fields = like.find('.').map_or("", |dot| &like[dot..]);
        name.strip_suffix(fields).unwrap_or(&name).into()
    }

    /// A variable that a later one of its name hides is written with its line: `x@3`.
    fn print(&self, expr: &Expr) -> String {
        let protocol = self.machine.protocol;
        protocol.notation.print(&protocol.with_members(expr), &|var| {
            let name = self.machine.name_of(var)?;
            Some(match self.namesakes.get(&name).and_then(|vars| vars.split_last()) {
                Some((last, older)) if *last != var && older.contains(&var) => {
                    format!("{name}@{}", self.file.line(protocol[self.machine.origin(var)?].span))
                }
                _ => name,
            })
        })
    }
}

/// Whether the simplified form says less. If not, the author's own words are better.
fn is_plainer(simpler: &Expr, original: &Expr) -> bool {
    let size = |expr: &Expr| {
        let mut size = 0;
        expr.walk(&mut |_| size += 1);
        size
    };
    size(simpler) < size(original)
}
