//! Names for values.
//!
//! A *symbol* names one value, where a variable has another in each round. A variable that the role
//! holds when a move starts is its own symbol.

use ga_model::{Expr, Var};
use rustc_hash::FxHashMap;

/// Above every variable of a protocol or a machine, and below those that types and `ga-logic` bind.
const FIRST_SYMBOL: u32 = u32::MAX / 8;

#[derive(Default)]
pub(crate) struct Symbols {
    all: Vec<Symbol>,
    /// By formula, and by how often one run has computed that formula before.
    pub computed: FxHashMap<(Expr, usize), Var>,
}

pub(crate) struct Symbol {
    /// The variable that got the value first.
    pub origin: Var,
    pub source: Source,
    /// From when on the role has it.
    pub time: usize,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Source {
    Hidden,
    Seen,
    /// From symbols that are not hidden.
    Computed(Expr),
}

impl Symbols {
    pub(crate) fn fresh(&mut self, origin: Var, source: Source, time: usize) -> Var {
        self.all.push(Symbol { origin, source, time });
        Var { index: FIRST_SYMBOL + self.all.len() as u32 - 1, ty: origin.ty }
    }

    /// The variables that got a value which the role has.
    pub(crate) fn origins(&self) -> impl Iterator<Item = Var> {
        self.all.iter().filter(|symbol| symbol.source != Source::Hidden).map(|symbol| symbol.origin)
    }

    /// `None` for a value that the role held at the start.
    pub(crate) fn get(&self, symbol: Var) -> Option<&Symbol> {
        self.all.get(symbol.index.checked_sub(FIRST_SYMBOL)? as usize)
    }

    pub(crate) fn is_hidden(&self, symbol: Var) -> bool {
        self.get(symbol).is_some_and(|symbol| symbol.source == Source::Hidden)
    }

    pub(crate) fn hides(&self, expr: &Expr) -> bool {
        expr.free_vars().into_iter().any(|symbol| self.is_hidden(symbol))
    }

    /// The first time at which the role can compute `expr`.
    pub(crate) fn ready(&self, expr: &Expr) -> usize {
        let symbols = expr.free_vars().into_iter().filter_map(|symbol| self.get(symbol));
        symbols.map(|symbol| symbol.time + 1).max().unwrap_or(0)
    }
}
