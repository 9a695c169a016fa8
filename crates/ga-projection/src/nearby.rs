//! The facts that the check and the machine both reason from.
//!
//! They must be the same ones: a machine can tell two runs apart only by what the check used to
//! dismiss them.

use std::{cell::RefCell, rc::Rc};

use ga_facts::Path;
use ga_model::{Expr, NodeId, Protocol};
use rustc_hash::FxHashMap;

/// How many of the latest facts are taken, whatever they are about. The guards on the way to a
/// step are among them.
const LATEST: usize = 16;
/// How many more are taken for sharing variables with those. Each costs the solver little.
const RELATED: usize = 48;

pub(crate) struct Nearby<'a>(Box<dyn Fn(NodeId) -> Rc<[Expr]> + 'a>);

impl<'a> Nearby<'a> {
    pub(crate) fn new(protocol: &'a Protocol) -> Nearby<'a> {
        let memory = RefCell::new((Path::new(protocol), FxHashMap::default()));
        Nearby(Box::new(move |id| {
            let (path, found) = &mut *memory.borrow_mut();
            Rc::clone(found.entry(id).or_insert_with(|| select(path, id)))
        }))
    }

    /// Some of what holds when the step `id` begins.
    pub(crate) fn facts(&self, id: NodeId) -> Rc<[Expr]> {
        self.0(id)
    }
}

fn select(path: &mut Path, id: NodeId) -> Rc<[Expr]> {
    path.go_to(id);
    let node = &path.protocol[id];
    let older = path.facts.len().saturating_sub(LATEST);
    let latest = path.facts[older..].iter().map(|fact| fact.expr.clone());
    let about = std::iter::once(node.predicate.clone()).chain(latest.clone());
    let vars: Vec<_> = about.flat_map(|fact| fact.free_vars()).chain(node.carried()).collect();
    path.slice(&vars, older, RELATED).facts.into_iter().chain(latest).collect()
}
