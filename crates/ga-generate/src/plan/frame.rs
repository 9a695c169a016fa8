//! The body of one function: following the machine's store by symbolic execution.
//!
//! A copy costs nothing, since the variable just stands for the same place from then on. Any other
//! assignment gets a new local, so assignments that happen at once need no care.

use std::collections::{HashMap, HashSet};

use ga_model::{DataType, Expr, Var};
use ga_projection::{Machine, Update};

use super::{
    Check, Form, Held, Next, Operation, Root, Term, Ty,
    live::Cell,
    lower::{Lowered, Places},
    types::Types,
};
use crate::names::Scope;

/// The parts of a list's item are numbered from here, beyond any variable of a protocol and below
/// those that a type quantifies.
const FIRST_ITEM: u32 = u32::MAX / 8;

pub(super) struct Frame<'a> {
    pub places: Places<'a>,
    pub locals: Scope,
    pub checks: Vec<Check>,
    lets: Vec<(String, Term)>,
}

impl<'a> Frame<'a> {
    /// At the start of a method of the state that holds these values.
    pub(super) fn new(
        machine: &'a Machine,
        types: &'a Types,
        cells: &[Cell],
        held: &[Held],
    ) -> Self {
        let mut places = Places { machine, types, of: HashMap::new() };
        for (cell, held) in cells.iter().zip(held) {
            let place = Term::variable(Root::Held(held.name.clone()), &held.ty);
            places.bind(place, &mut cell.vars.iter().copied());
        }
        Frame { places, locals: types.scope.clone(), checks: Vec::new(), lets: Vec::new() }
    }

    /// What cannot be computed is an error only if it is used.
    pub(super) fn assign(&mut self, update: &Update) {
        let Places { machine, types, .. } = self.places;
        let mut values = Vec::new();
        for (var, expr) in &update.assignments {
            let value = self.places.as_type(expr, &types.ty(&machine.data_type(*var)));
            values.push((*var, value.map(|value| self.keep(*var, value))));
        }
        self.places.of.extend(values);
    }

    fn keep(&mut self, var: Var, value: Term) -> Term {
        if matches!(value.form, Form::Place(..)) {
            return value;
        }
        let written = self.places.machine.name_of(var).unwrap_or_default();
        let is_taken = self.places.of.contains_key(&var) || self.locals.has_value(&written);
        let prefix = if is_taken { "next " } else { "" };
        let name = self.locals.value(&format!("{prefix}{}", whole_name(&written)));
        let place = Term::variable(Root::Local(name.clone()), &value.ty);
        self.lets.push((name, value));
        place
    }

    pub(super) fn require(
        &mut self,
        test: &Expr,
        written: &Expr,
        suspects: &[String],
    ) -> Result<(), String> {
        let machine = self.places.machine;
        if !self.places.goes_without_saying(test) {
            let holds = self.places.plain(&machine.protocol.with_members(test))?;
            self.check(holds, machine.print(written), suspects);
        }
        Ok(())
    }

    /// Requires of each item of each list in a value what the item's type says.
    pub(super) fn require_items(
        &mut self,
        written: &str,
        ty: &DataType,
        vars: &[Var],
    ) -> Result<(), String> {
        for (holds, text) in self.of_items(written, ty, vars, FIRST_ITEM)? {
            self.check(holds, text, &[]);
        }
        Ok(())
    }

    fn of_items(
        &mut self,
        written: &str,
        ty: &DataType,
        vars: &[Var],
        first: u32,
    ) -> Result<Vec<(Term, String)>, String> {
        let mut found = Vec::new();
        for (part, &var) in ty.parts(written).iter().zip(vars) {
            let Some(element) = part.declared.element() else { continue };
            let (list, locals) = (self.places.place(var)?, self.locals.clone());
            let (item, written) =
                (self.locals.value("item"), format!("{}[]", whole_name(&part.name)));
            let parts = element.parts(&written);
            let vars: Vec<_> =
                (first..).zip(&parts).map(|(index, it)| Var { index, ty: it.ty }).collect();
            let place = Term::variable(Root::Item(item.clone()), &self.places.types.ty(element));
            self.places.bind(place, &mut vars.iter().copied());

            let name =
                |var: Var| Some(parts.get(var.index.checked_sub(first)? as usize)?.name.clone());
            let mut conditions = Vec::new();
            for conjunct in element.conjuncts(&vars) {
                let test = ga_logic::eliminate(&conjunct);
                let text = self.places.machine.protocol.notation.print(&conjunct, &name);
                if test.has_quantifier() {
                    return Err(format!(
                        "`{text}` has a quantifier that only a solver could decide"
                    ));
                }
                if !self.places.goes_without_saying(&test) && !test.free_vars().is_empty() {
                    conditions.push((self.places.plain(&test)?, text));
                }
            }
            conditions.extend(self.of_items(
                &written,
                element,
                &vars,
                first + vars.len() as u32,
            )?);
            let all = |holds: Term| Form::All(item.clone(), list.clone().into(), holds.into());
            found.extend(
                conditions.into_iter().map(|(it, text)| (Term::new(all(it), &Ty::Bool), text)),
            );
            self.locals = locals;
        }
        Ok(found)
    }

    pub(super) fn require_same(
        &mut self,
        received: Term,
        held: Lowered,
        written: &str,
    ) -> Result<(), String> {
        let holds =
            Term::apply(Operation::Compare(ga_model::Cmp::Eq), vec![received, held?], &Ty::Bool);
        self.checks.push(Check {
            holds,
            text: written.into(),
            is_passing_on: true,
            suspects: Vec::new(),
        });
        Ok(())
    }

    fn check(&mut self, holds: Term, text: String, suspects: &[String]) {
        if self.checks.iter().all(|known| known.holds != holds) {
            self.checks.push(Check {
                holds,
                text,
                is_passing_on: false,
                suspects: suspects.into(),
            });
        }
    }

    /// Ends in a state. Only the locals that it, the checks or `also_read` need are computed.
    pub(super) fn enter(
        self,
        state: usize,
        cells: &[Cell],
        also_read: &[&Term],
    ) -> Result<(Vec<Check>, Next), String> {
        let Frame { places, checks, mut lets, .. } = self;
        let value =
            |cell: &Cell| places.whole(&places.types.ty(&cell.ty), &mut cell.vars.iter().copied());
        let values = cells.iter().map(value).collect::<Result<Vec<_>, _>>()?;

        let read =
            values.iter().chain(checks.iter().map(|it| &it.holds)).chain(also_read.iter().copied());
        let mut needed: HashSet<Root> = read.flat_map(Term::roots).cloned().collect();
        lets.reverse();
        lets.retain(|(name, value)| {
            let is_needed = needed.contains(&Root::Local(name.clone()));
            needed.extend(value.roots().into_iter().filter(|_| is_needed).cloned());
            is_needed
        });
        lets.reverse();
        Ok((checks, Next { lets, state, values }))
    }
}

/// `xs` for `len(xs)`, which is how the model calls a list.
pub(super) fn whole_name(part: &str) -> String {
    part.strip_prefix("len(").map_or_else(|| part.into(), |rest| rest.replacen(')', "", 1))
}
