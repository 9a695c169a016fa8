//! Where roles learn a value after the step that introduces it. The author sees one name where a
//! join has a variable of its own, so these functions look through joins.

use ga_check::Knowledge;
use ga_model::{Binding, NodeId, Protocol, RoleId, Var};
use rustc_hash::FxHashSet;

/// Whether `role` knows `var` for the step `at`: its sender must know it before, others after.
pub(crate) fn knows_for(
    protocol: &Protocol,
    knowledge: &Knowledge,
    role: RoleId,
    var: Var,
    at: NodeId,
) -> bool {
    match protocol[at].actor() == Some(role) {
        true => knowledge.knows_at(role, var, at),
        false => knowledge.knows_after(role, var, at),
    }
}

/// For each variable, the first step at which `role` learns it from somebody else.
pub(crate) fn first_lessons(
    protocol: &Protocol,
    knowledge: &Knowledge,
    role: RoleId,
) -> Vec<Option<NodeId>> {
    let mut lessons = vec![None; protocol.variables.len()];
    for id in protocol.ids().rev() {
        for (position, &var) in protocol[id].vars.iter().enumerate() {
            let told = knowledge.lessons(role, var).find(|&at| protocol[at].actor() != Some(role));
            let lesson = told.or(lessons[var.index as usize]);
            lessons[var.index as usize] = lesson;
            for source in protocol.arrivals(id).iter().map(|arrival| arrival.values[position]) {
                lessons[source.index as usize] = lessons[source.index as usize].or(lesson);
            }
        }
    }
    lessons
}

/// Whether `lesson` lies in an arm of a choice that has another arm, in which `role` does not learn
/// the value.
pub(crate) fn spares_an_arm(
    protocol: &Protocol,
    knowledge: &Knowledge,
    role: RoleId,
    value: &Binding,
    lesson: NodeId,
) -> bool {
    let home = protocol[value.vars[0]].node;
    let learns_in = |arm: NodeId| {
        std::iter::once(arm).chain(protocol.below(arm)).any(|id| {
            // After a join, the value goes by its name and is another variable.
            let passed = protocol[id].message().into_iter().flat_map(|message| &message.passed);
            let same =
                passed.filter(|passed| protocol[passed.var].name == protocol[value.vars[0]].name);
            let mut vars = same.map(|passed| passed.var).chain([value.vars[0]]);
            vars.any(|var| knowledge.learned(role, var, id).is_some())
        })
    };
    let below_home =
        std::iter::once(lesson).chain(protocol.ancestors(lesson)).take_while(|&id| id > home);
    let mut choices = below_home.filter_map(|id| protocol.choice_of(id));
    choices.any(|choice| !protocol.children(choice).all(learns_in))
}

/// The variables that a join merges into `var`, one for each arm that goes on, with its last step.
pub(crate) fn sources(protocol: &Protocol, var: Var) -> Vec<(NodeId, Var)> {
    let join = protocol[var].node;
    let position = protocol[join].vars.iter().position(|&merged| merged == var);
    let arrivals = protocol.arrivals(join).iter();
    arrivals.filter_map(|arrival| Some((arrival.last, arrival.values[position?]))).collect()
}

/// The variables with a declaration of their own that `var` stands for, oldest first.
pub(crate) fn origins(protocol: &Protocol, var: Var) -> Vec<Var> {
    let (mut pending, mut seen, mut found) = (vec![var], FxHashSet::default(), Vec::new());
    while let Some(var) = pending.pop() {
        found.extend((!protocol[protocol[var].node].is_join()).then_some(var));
        let sources = sources(protocol, var).into_iter().map(|(_, source)| source);
        pending.extend(sources.filter(|&source| seen.insert(source)));
    }
    found.sort();
    found
}

/// The messages that pass on the value of `var`, on any run through `at`, in order.
pub(crate) fn hops(protocol: &Protocol, var: Var, at: NodeId) -> Vec<NodeId> {
    let mut steps: Vec<_> = protocol.past(at).collect();
    steps.reverse();
    let mut same: FxHashSet<_> = origins(protocol, var).into_iter().collect();
    let mut hops = Vec::new();
    for id in steps.into_iter().chain([at]).chain(protocol.future(at)) {
        for arrival in protocol.arrivals(id) {
            for (&merged, source) in protocol[id].vars.iter().zip(&arrival.values) {
                if same.contains(source) {
                    same.insert(merged);
                }
            }
        }
        let mut passed = protocol[id].message().into_iter().flat_map(|message| &message.passed);
        hops.extend(passed.any(|passed| same.contains(&passed.var)).then_some(id));
    }
    hops
}
