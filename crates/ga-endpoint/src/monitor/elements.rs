//! Checking each element of a list against its type. The protocol's predicates see only lengths.

use ga_model::{DataType, Expr, Notation, Var};
use ga_smt::Session;

use super::store::{Held, Store};

/// An element of which a conjunct of its type does not hold, or may not.
pub(super) struct Flaw {
    pub is_decided: bool,
    /// As in `items[2].qty > 0`.
    pub conjunct: String,
    pub values: Vec<(String, String)>,
}

/// The first flaw in the lists among `parts`, a decided one before any other. They are the parts
/// of a value of type `ty`, which is called `name`.
pub(super) fn check(
    ty: &DataType,
    parts: &[Held],
    name: &dyn Fn() -> String,
    solver: Option<&Session>,
) -> Option<Flaw> {
    if parts.iter().all(|part| part.elements.is_none()) {
        return None;
    }
    if let Some(element) = ty.element() {
        return list(element, parts[0].elements.as_deref()?, name, solver);
    }
    let mut rest = parts;
    worst(ty.fields()?.iter().filter_map(|field| {
        let parts = rest.split_off(..field.ty.size())?;
        check(&field.ty, parts, &|| format!("{}.{}", name(), field.name), solver)
    }))
}

fn list(
    ty: &DataType,
    elements: &[Held],
    name: &dyn Fn() -> String,
    solver: Option<&Session>,
) -> Option<Flaw> {
    let vars: Vec<_> = (0..).zip(ty.parts("")).map(|(index, p)| Var { index, ty: p.ty }).collect();
    let conjuncts = ty.conjuncts(&vars);
    let tests: Vec<_> = conjuncts.iter().map(ga_logic::eliminate).collect();
    let mut store = Store::default();
    worst(elements.chunks(vars.len().max(1)).enumerate().filter_map(|(index, parts)| {
        let name = || format!("{}[{index}]", name());
        vars.iter().zip(parts).for_each(|(&var, part)| store.set(var, Some(part.clone())));
        let flaws = tests.iter().zip(&conjuncts).filter_map(|(test, conjunct)| {
            let truth = store.test(test, solver);
            (truth != Some(true)).then(|| flaw(ty, parts, &name(), conjunct, truth.is_some()))
        });
        worst(flaws.chain(check(ty, parts, &name, solver)))
    }))
}

fn flaw(ty: &DataType, parts: &[Held], name: &str, conjunct: &Expr, is_decided: bool) -> Flaw {
    let names = ty.parts(name);
    let name_of = |var: Var| names.get(var.index as usize).map(|part| part.name.clone());
    let datum = Held::datum(ty, &mut parts.iter());
    Flaw {
        is_decided,
        conjunct: Notation::ASCII.print(conjunct, &name_of),
        values: datum.map(|datum| (name.into(), datum.to_string())).into_iter().collect(),
    }
}

fn worst(flaws: impl Iterator<Item = Flaw>) -> Option<Flaw> {
    let mut undecided = None;
    for flaw in flaws {
        if flaw.is_decided {
            return Some(flaw);
        }
        undecided.get_or_insert(flaw);
    }
    undecided
}
