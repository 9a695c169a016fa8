//! What is in scope after a choice.
//!
//! A name that every arm that goes on has, with one base type, becomes a new variable of the join.
//! Any other name of those arms is *partial*: it can be neither used nor declared again.

use std::borrow::Cow;

use ga_model::{
    Arrival, Code, DataType, Diagnostic, Join, Node, NodeId, Span, Step, Var, Variable,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    build::Builder,
    declared::base,
    scope::{Mark, Name, Path, Typed},
};

/// What one arm brings to the steps after its choice.
pub(crate) struct Exit<'t> {
    arm: NodeId,
    last: NodeId,
    /// The names that the arm declares, in order.
    order: Vec<Cow<'t, str>>,
    names: FxHashMap<Cow<'t, str>, Var>,
    partial: Vec<(Cow<'t, str>, Partial)>,
    path: Path,
}

/// Why a name of some arms is not in scope after their choice.
#[derive(Clone, Copy)]
pub(crate) enum Partial {
    Lacking { declared: Var, arm: NodeId },
    Differing(Var, Var),
}

impl<'t> Builder<'t> {
    /// Takes the scope back to `mark`, from before `arm`. The arm goes on after `last`, if at all.
    pub(crate) fn leave_arm(
        &mut self,
        mark: Mark,
        arm: NodeId,
        last: Option<NodeId>,
    ) -> Option<Exit<'t>> {
        let exit = last.map(|last| {
            let names = self.scope.variables.since(mark.variables);
            Exit {
                arm,
                last,
                order: names.iter().map(|(name, _)| name.clone()).collect(),
                names: names.into_iter().collect(),
                partial: self.scope.partial.since(mark.partial),
                path: self.scope.path,
            }
        });
        self.scope.restore(mark);
        exit
    }

    /// Adds the join of `choice` at `offset`, unless no arm goes on.
    pub(crate) fn join(
        &mut self,
        choice: NodeId,
        exits: Vec<Exit<'t>>,
        offset: usize,
    ) -> Option<NodeId> {
        self.scope.path = exits.iter().map(|exit| exit.path).reduce(Path::either)?;
        let arrival = |exit: &Exit| Arrival { last: exit.last, values: Vec::new() };
        let mut arrivals: Vec<_> = exits.iter().map(arrival).collect();
        let mut vars = Vec::new();
        let mut seen = FxHashSet::default();
        // The innermost arm that lacks a name is the one to speak of, so those reasons come first.
        for (name, why) in exits.iter().flat_map(|exit| &exit.partial) {
            self.scope.partial.bind(name.clone(), *why);
        }
        for exit in &exits {
            for name in exit.order.iter().filter(|&name| seen.insert(name)) {
                match self.sources(name, exit.names[name], &exits) {
                    Ok(sources) => vars.extend(self.merge(name.clone(), &sources, &mut arrivals)),
                    Err(_) if self.scope.partial.get(name).is_some() => {}
                    Err(why) => self.scope.partial.bind(name.clone(), why),
                }
            }
            self.spend(exit.order.len() + exit.partial.len(), Span::at(offset));
        }
        let step = Step::Join(Join { arrivals });
        Some(self.push(Node { vars, ..Node::new(step, Span::at(offset), Some(choice)) }))
    }

    /// What `name` means at the end of each arm. Where names shadow, an arm may keep an outer one.
    fn sources(&mut self, name: &str, declared: Var, exits: &[Exit]) -> Result<Vec<Var>, Partial> {
        let outer = self.scope.variables.get(name);
        let ty = base(&self.protocol.binding(declared).ty);
        let source = |exit: &Exit| {
            let found = exit.names.get(name).copied().or(outer);
            let var = found.ok_or(Partial::Lacking { declared, arm: exit.arm })?;
            if base(&self.protocol.binding(var).ty) == ty {
                return Ok(var);
            }
            let is_guessed = |var| self.scope.typed(var) == Typed::Guessed;
            self.scope.path.lost_variables |= is_guessed(var) || is_guessed(declared);
            Err(Partial::Differing(declared, var))
        };
        exits.iter().map(source).collect()
    }

    /// Declares the value that stands for one of `sources`, and returns its parts.
    fn merge(&mut self, name: Cow<'t, str>, sources: &[Var], to: &mut [Arrival]) -> Vec<Var> {
        let values: Vec<_> = sources.iter().map(|&var| self.protocol.binding(var)).collect();
        for (arrival, value) in to.iter_mut().zip(&values) {
            arrival.values.extend(&value.vars);
        }
        let ty = &values[0].ty;
        let ty = if values.iter().all(|value| value.ty == *ty) { ty.clone() } else { base(ty) };
        let is_guessed = sources.iter().any(|&var| self.scope.typed(var) == Typed::Guessed);
        let typed = if is_guessed { Typed::Guessed } else { Typed::Written };
        let Variable { span, type_name, binding, .. } = self.protocol[sources[0]].clone();
        let kind = self.scope.details(sources[0]).kind;
        // Only a type that a `.ga` file declares has a binding.
        let ty = if binding.is_some() { ty } else { DataType::Base(sources[0].ty) };
        let parts = self.add_value(Name { text: &name, span }, &ty, typed, kind);
        if binding.is_none() {
            self.protocol.variables[parts[0].index as usize].type_name = type_name;
        }
        self.scope.variables.bind(name, parts[0]);
        self.scope.details_mut(parts[0]).sources = sources.to_vec();
        let size = sources.iter().map(|&var| self.scope.details(var).size).max();
        self.scope.details_mut(parts[0]).size = size.unwrap_or(1);
        self.spend(parts.len() * sources.len(), span);
        parts
    }

    /// A use of a merged variable makes the arms' declarations one symbol, to be renamed together.
    pub(crate) fn unite(&mut self, var: Var) {
        let definition = self.protocol[var].span;
        let mut waiting = std::mem::take(&mut self.scope.details_mut(var).sources);
        while let Some(source) = waiting.pop() {
            self.make_one_symbol(self.protocol[source].span, definition);
            waiting.append(&mut self.scope.details_mut(source).sources);
        }
    }

    /// Gives two declarations, and all that either is one symbol with, the earliest as definition.
    pub(crate) fn make_one_symbol(&mut self, a: Span, b: Span) {
        let [a, b] = [a, b].map(|mut span| {
            while let Some(&earlier) = self.same_symbol.get(&span) {
                span = earlier;
            }
            span
        });
        self.same_symbol.extend((a != b).then_some((a.max(b), a.min(b))));
    }

    /// The error for a use of a partial name or, with `Code::DuplicateName`, for declaring it again.
    pub(crate) fn partial_name(&self, code: Code, name: Name, why: Partial) -> Diagnostic {
        let text = name.text;
        let problem = match code {
            Code::DuplicateName => format!("there is already a variable `{text}`"),
            _ => format!("`{text}` cannot be used after the choice"),
        };
        let diagnostic = match why {
            Partial::Lacking { declared, arm } => {
                let arm = &self.protocol[arm];
                let label = arm.message().and_then(|message| message.label.as_ref());
                let which = label.map_or("one arm".into(), |label| format!("the arm `{label}`"));
                let message = match code {
                    Code::DuplicateName => {
                        format!("{problem} in an arm above, though {which} has none")
                    }
                    _ => format!("{problem}, as {which} does not have it"),
                };
                Diagnostic::new(code, name.span, message)
                    .with_related(self.protocol[declared].span, "it is declared here")
                    .with_related(arm.span, format!("this arm goes on without `{text}`"))
            }
            Partial::Differing(first, second) => {
                let message = match code {
                    Code::DuplicateName => format!("{problem} in the arms above"),
                    _ => format!("{problem}, as its type differs between the arms"),
                };
                [first, second].iter().fold(Diagnostic::new(code, name.span, message), |d, &var| {
                    let ty = &self.protocol.binding(var).ty;
                    d.with_related(self.protocol[var].span, format!("here it has the type `{ty}`"))
                })
            }
        };
        diagnostic.with_note(match (code, why) {
            (Code::DuplicateName, _) => format!("to pass it on, give `{text}` a value of one type in every arm that goes on; a new value needs another name"),
            (_, Partial::Lacking { .. }) => format!(
                "give `{text}` a value in every arm that goes on, or move this step into the arms that have it"
            ),
            (_, Partial::Differing(..)) => format!("give `{text}` one type in every arm that goes on; `0` is an int, and `0.0` a real"),
        })
    }
}
