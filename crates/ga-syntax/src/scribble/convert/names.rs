//! Names that `.ga` accepts.

use rustc_hash::{FxHashMap, FxHashSet};

/// Hands out names, none while it is still in use.
#[derive(Default)]
pub(super) struct Names {
    taken: FxHashSet<String>,
    order: Vec<String>,
    suffixes: FxHashMap<String, usize>,
}

impl Names {
    pub(super) fn without(reserved: &[&str]) -> Names {
        Names { taken: reserved.iter().map(|word| word.to_string()).collect(), ..Names::default() }
    }

    pub(super) fn fresh(&mut self, wish: &str) -> String {
        let bare = wish.trim_end_matches('\'');
        let lead =
            if bare.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') { "" } else { "_" };
        let stem = format!("{lead}{}", bare.replace(['\'', '.'], "_"));
        let mut name = format!("{stem}{}", &wish[bare.len()..]);
        while self.taken.contains(&name) {
            let suffix = self.suffixes.entry(stem.clone()).or_default();
            *suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        self.take(name.clone());
        name
    }

    pub(super) fn take(&mut self, name: String) {
        if self.taken.insert(name.clone()) {
            self.order.push(name);
        }
    }

    pub(super) fn mark(&self) -> usize {
        self.order.len()
    }

    /// Frees the names that were taken since `mark`, and returns them.
    pub(super) fn release(&mut self, mark: usize) -> Vec<String> {
        let names = self.order.split_off(mark);
        for name in &names {
            self.taken.remove(name);
        }
        names
    }
}

/// Gives each label or type one name throughout.
pub(super) struct Renamed {
    names: Names,
    chosen: FxHashMap<String, String>,
}

impl Renamed {
    pub(super) fn without(reserved: &[&str]) -> Renamed {
        Renamed { names: Names::without(reserved), chosen: FxHashMap::default() }
    }

    pub(super) fn get(&mut self, written: &str) -> String {
        self.chosen.entry(written.into()).or_insert_with(|| self.names.fresh(written)).clone()
    }

    /// In the order of their first use.
    pub(super) fn all(&self) -> impl Iterator<Item = &String> {
        self.names.order.iter()
    }
}
