//! Building a role's machine, by the subset construction with registers (as for a tagged automaton).
//!
//! A state is the set of places that the run may be at, each a [`Member`]. Members may give one
//! value different names, or one name different values:
//!
//! ```text
//! A -> B : (l: B -> C : { x }. C -> A : { u | u > x },
//!           r: B -> C : { y }. C -> A : { v | v > y })
//! ```
//!
//! C stores what it receives in `x`, and its next state notes that `y` of the second arm is there
//! too. A variable of the machine is a *register*. Nearly always it holds the variable of its name.

mod conditions;
mod members;
mod needs;
mod registers;
mod schedule;
mod transition;

use std::{collections::BTreeSet, rc::Rc};

use ga_model::{Code, Diagnostic, Expr, NodeId, Site, Step, Var};
use ga_smt::Session;
use rustc_hash::FxHashMap;

use self::{needs::Reliances, registers::Registers};
use crate::{
    Machine, State, StateId,
    budget::{Budget, Spent},
    envelope::agree,
    moves::{Goal, Move, Place},
    nearby::Nearby,
    sight::Sight,
};

/// The cost of one way through a transition. It leaves a machine some 50,000 of them, and more in a
/// long protocol. Nobody can read or compile one that is larger.
const WAY: usize = 40;

/// One place that the run may be at.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Member {
    place: Place,
    /// The variables that are not in their own register, with the one that they are in, if any.
    moved: Vec<(Var, Option<Var>)>,
    /// What holds if the run is here and not at another member.
    case: Vec<Expr>,
}

/// A move of one member.
struct Way<'m> {
    member: &'m Member,
    next: &'m Move,
    /// When the registers allow it, as conjuncts.
    guard: Vec<Expr>,
}

struct Builder<'b> {
    sight: &'b Sight<'b, 'b>,
    /// Only for a role that needs its values to follow the protocol.
    nearby: Option<&'b Nearby<'b>>,
    reliances: &'b Reliances,
    session: &'b Session,
    budget: &'b Budget<'b>,
    registers: Registers<'b>,
    subsets: Vec<Rc<[Member]>>,
    ids: FxHashMap<Rc<[Member]>, StateId>,
    /// The variables that some state has lost, or keeps two values of.
    troubled: BTreeSet<Var>,
    /// Whether some guarantee mentions one that is lost.
    lacks_values: bool,
}

pub(crate) fn build<'a>(
    mut sight: Sight<'a, '_>,
    mut by_values: bool,
    session: &Session,
) -> Result<Machine<'a>, Box<Diagnostic>> {
    let (protocol, role) = (sight.protocol, sight.role);
    let budget =
        if role.is_some() { Budget::new(protocol, session) } else { Budget::endless(session) };
    let nearby = Nearby::new(protocol);
    loop {
        sight.needed_until.clear();
        let reliances = Reliances::of(&sight);
        if !by_values {
            sight.needed_until = needs::needed_until(&sight, &reliances);
        }
        let mut builder = Builder {
            sight: &sight,
            nearby: by_values.then_some(&nearby),
            reliances: &reliances,
            session,
            budget: &budget,
            registers: Registers::new(protocol),
            subsets: Vec::new(),
            ids: FxHashMap::default(),
            troubled: BTreeSet::new(),
            lacks_values: false,
        };
        let setup = builder.setup();
        let mut states = Vec::new();
        while let Some(members) = builder.subsets.get(states.len()).cloned() {
            states.push(builder.state(&members).map_err(|Spent| too_large(&sight))?);
        }
        let Builder { registers, troubled, lacks_values, .. } = builder;
        let extras = registers.extras;
        // A parameter that the role cannot keep in every round is better not kept in the first.
        let spare = spare_parameters(&sight, troubled);
        if !spare.is_empty() && !by_values {
            sight.lose(spare);
        } else if lacks_values && !by_values {
            by_values = true;
        } else {
            return Ok(Machine { protocol, role, setup, states, extras, undecided: Vec::new() });
        }
    }
}

/// The loop parameters among `vars` that no guarantee depends on.
fn spare_parameters(sight: &Sight, vars: BTreeSet<Var>) -> Vec<Var> {
    let protocol = sight.protocol;
    let is_parameter = |var: &Var| matches!(protocol[protocol[*var].node].step, Step::Loop(_));
    let mut spare: Vec<_> = vars.into_iter().filter(is_parameter).collect();
    if !spare.is_empty() {
        let sends = protocol.ids().filter(|&id| sight.takes_part(id) && sight.acts(id));
        let needed = sight.sources(sends.flat_map(|id| sight.inputs(id)).collect());
        spare.retain(|var| !needed.contains(var) && !sight.lost.contains(var));
    }
    spare
}

fn too_large(sight: &Sight) -> Box<Diagnostic> {
    let protocol = sight.protocol;
    let name = sight.role.map(|role| protocol[role].name.clone());
    let is_untold = |&id: &NodeId| {
        protocol[id].is_choice() && !protocol.children(id).all(|arm| sight.takes_part(arm))
    };
    let node = protocol.ids().find(is_untold).unwrap_or(NodeId(0));
    let who = name.as_deref().unwrap_or_default();
    let span = protocol.nodes.get(node.0).map_or(protocol.span, |node| node.span);
    let found =
        Diagnostic::new(Code::LimitExceeded, span, format!("the view of {who} is too large"))
            .with_label(format!("{who} is not told of this choice"))
            .with_note(format!(
                "{who} would have to keep too many runs in mind at once; tell it of more choices"
            ));
    let sites = vec![Site { protocol: sight.index, node, role: sight.role, var: None }];
    Box::new(Diagnostic { role: name, sites, ..found })
}

impl Builder<'_> {
    fn intern(&mut self, members: Vec<Member>) -> StateId {
        *self.ids.entry(members.into()).or_insert_with_key(|members| {
            self.subsets.push(Rc::clone(members));
            StateId(self.subsets.len() - 1)
        })
    }

    fn state(&mut self, members: &[Member]) -> Result<State, Spent> {
        let sight = self.sight;
        let moves = members.iter().map(|member| sight.moves(member.place, self.budget));
        let moves = moves.collect::<Result<Vec<_>, _>>()?;
        let mut ways = Vec::new();
        for (member, moves) in members.iter().zip(&moves) {
            for next in moves {
                self.budget.spend(WAY + member.moved.len())?;
                ways.push(Way { member, next, guard: Vec::new() });
            }
        }
        ways.sort_by_key(|way| way.next.node);
        let context = self.add_guards(&mut ways)?;
        ways.retain(|way| way.next.goal != Goal::Round);

        let (mut groups, mut ends) = (Vec::<Vec<Way>>::new(), Vec::new());
        let mut by_envelope = FxHashMap::<_, Vec<(NodeId, usize)>>::default();
        let mut unreadable = Vec::new();
        for way in ways {
            match way.next.node.filter(|_| way.next.goal != Goal::End) {
                None => ends.push(way),
                Some(id) if way.next.goal == Goal::Unreadable => {
                    let place = sight.sequel(Some(id)).place;
                    let member = Member { place, moved: Vec::new(), case: Vec::new() };
                    unreadable.push((id, self.intern(vec![member])));
                }
                Some(id) => {
                    let alike = by_envelope.entry(sight.envelope(id)).or_default();
                    match alike.iter().find(|(first, _)| agree(sight.protocol, *first, id)) {
                        Some(&(_, group)) => groups[group].push(way),
                        None => {
                            alike.push((id, groups.len()));
                            groups.push(vec![way]);
                        }
                    }
                }
            }
        }
        unreadable.dedup();
        let mut transitions = Vec::new();
        for ways in &groups {
            transitions.extend(self.transition(ways, &context)?);
        }
        let nodes = members.iter().filter_map(|member| member.place).collect();
        Ok(State { transitions, may_end: self.guard(&ends, &context), nodes, unreadable })
    }
}
