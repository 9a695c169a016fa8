//! The registers that a machine has beyond the variables of its protocol.

use ga_model::{Protocol, Type, Var, words};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Extra, envelope::label, moves::Place, symbols::Symbols};

pub(super) struct Registers<'a> {
    protocol: &'a Protocol,
    pub extras: Vec<Extra>,
    /// For a register, the further ones for other values of the same.
    spares: FxHashMap<Var, Vec<Var>>,
    /// The reverse of `spares`.
    bases: FxHashMap<Var, Var>,
    flags: FxHashMap<Place, Var>,
    names: FxHashSet<String>,
}

impl<'a> Registers<'a> {
    pub(super) fn new(protocol: &'a Protocol) -> Registers<'a> {
        let (extras, spares, bases, flags, names) = Default::default();
        Registers { protocol, extras, spares, bases, flags, names }
    }

    /// The register that a value belongs in, if that is free.
    pub(super) fn home(&self, symbol: Var, symbols: &Symbols) -> Var {
        let register = symbols.get(symbol).map_or(symbol, |symbol| symbol.origin);
        self.bases.get(&register).copied().unwrap_or(register)
    }

    /// The first free one of `home` and its spares.
    pub(super) fn free(&mut self, home: Var, is_free: impl Fn(Var) -> bool) -> Var {
        let spares = self.spares.get(&home).into_iter().flatten().copied();
        std::iter::once(home).chain(spares).find(|&var| is_free(var)).unwrap_or_else(|| {
            let like = Some(home).filter(|&var| self.is_variable(var));
            let name = like.map_or("case".into(), |var| self.protocol.binding(var).name.clone());
            let spare = self.add(home.ty, format!("other_{name}"), like);
            self.spares.entry(home).or_default().push(spare);
            self.bases.insert(spare, home);
            spare
        })
    }

    /// The Boolean that says whether the run may be at `place`.
    pub(super) fn flag(&mut self, place: Place) -> Var {
        if !self.flags.contains_key(&place) {
            let protocol = self.protocol;
            let mut above = place.into_iter().flat_map(|id| protocol.ancestors(id));
            let arm = above.find(|&id| protocol.choice_of(id).is_some());
            let name = match (place, arm.and_then(|arm| label(protocol, arm))) {
                (None, _) => "maybe_done".into(),
                (_, Some(label)) => format!("maybe_{label}"),
                (_, None) => "maybe_going_on".into(),
            };
            let flag = self.add(Type::Bool, name, None);
            self.flags.insert(place, flag);
        }
        self.flags[&place]
    }

    /// Whether `var` is one of the protocol's.
    pub(super) fn is_variable(&self, var: Var) -> bool {
        (var.index as usize) < self.protocol.variables.len()
    }

    fn add(&mut self, ty: Type, name: String, like: Option<Var>) -> Var {
        let protocol = self.protocol;
        if self.names.is_empty() {
            self.names.extend(protocol.variables.iter().map(|variable| variable.name.clone()));
        }
        // A part keeps its place in the whole: `other_order.qty`.
        let spell = |name: &str| {
            let part = like.and_then(|var| {
                let binding = protocol.binding(var);
                let position = binding.vars.iter().position(|&part| part == var)?;
                Some(binding.ty.parts(name).swap_remove(position).name)
            });
            part.unwrap_or_else(|| name.into())
        };
        let name = spell(&words::fresh_name(&name, |name| self.names.contains(&spell(name))));
        self.names.insert(name.clone());
        let var = Var { index: (protocol.variables.len() + self.extras.len()) as u32, ty };
        self.extras.push(Extra { var, name, like });
        var
    }
}
