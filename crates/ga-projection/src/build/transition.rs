//! One transition, from all the ways that lead to messages which look alike.

use std::collections::BTreeSet;

use ga_model::{Expr, NodeId, Type, Var};

use super::{
    Builder, Member, Way,
    conditions::take_common,
    members::Arrived,
    schedule::{PAYLOAD, Plan, Schedule, schedule},
};
use crate::{
    Direction, Slot, Transition, Update,
    budget::Spent,
    envelope::{label, parts},
    moves::Pass,
    symbols::{Source, Symbols},
    walk::Walk,
};

impl Builder<'_> {
    /// Makes the first state, and returns what leads there.
    pub(super) fn setup(&mut self) -> Vec<Update> {
        let (mut symbols, mut plan) = (Symbols::default(), Plan::default());
        let start = self.sight.sequel(None);
        let nowhere = Member { place: None, moved: Vec::new(), case: Vec::new() };
        let mut walks = [self.walk(&nowhere, &mut symbols)];
        self.follow(&mut walks, &[&start.passes], &mut plan, &mut symbols);
        let runs = walks.map(|walk| Arrived { place: start.place, walk, case: Vec::new() });
        plan.finish = self.arrive(runs.into(), &mut symbols).1;
        let Schedule { before, after, .. } = self.schedule(&plan, &symbols);
        [before, after].concat()
    }

    /// `None` if no run takes it. `context` holds in the state that it leaves.
    pub(super) fn transition(
        &mut self,
        ways: &[Way],
        context: &[Expr],
    ) -> Result<Option<Transition>, Spent> {
        let (sight, protocol) = (self.sight, self.sight.protocol);
        let mut nodes: Vec<_> = ways.iter().filter_map(|way| way.next.node).collect();
        let (guard, Some(message)) = (self.guard(ways, context), protocol[nodes[0]].message())
        else {
            return Ok(None);
        };
        let (mut symbols, mut plan) = (Symbols::default(), Plan::default());
        let mut walks: Vec<_> =
            ways.iter().map(|way| self.walk(way.member, &mut symbols)).collect();
        let passes: Vec<_> = ways.iter().map(|way| &way.next.passes[..]).collect();
        self.follow(&mut walks, &passes, &mut plan, &mut symbols);
        let (mut payload, values) = self.payload(&nodes, &walks, &mut plan, &mut symbols);

        let (is_send, by_values) = (sight.acts(nodes[0]), self.nearby.is_some());
        let (mut cases, mut asked) = (Vec::new(), Vec::new());
        let (mut derived, mut guarantors) = (false, BTreeSet::new());
        for ((way, walk), &id) in ways.iter().zip(&mut walks).zip(&nodes) {
            walk.reach(id, &mut symbols);
            let learnt = self.take(walk, id, &values, ways.len() > 1, &mut symbols);
            let mut case = if by_values { way.guard.clone() } else { way.member.case.clone() };
            case.retain(|_| by_values || !walk.has_looped());
            derived |= learnt.derived || !(is_send || by_values || case.is_empty());
            guarantors.extend(learnt.guarantors);
            case.extend(learnt.conjuncts.iter().filter(|_| by_values || !is_send).cloned());
            cases.push(case);
            asked.push(learnt.conjuncts);
            walk.time = PAYLOAD + 1;
            walk.learn(id, &mut symbols);
        }
        // Without values, the check has found that all runs ask the same of a sender.
        let is_uniform =
            if by_values { asked.iter().all(|parts| *parts == asked[0]) } else { is_send };
        let common = take_common(cases.iter_mut());
        let conjuncts = match is_uniform {
            true => asked.swap_remove(0),
            false => {
                let either = Expr::or(cases.iter().cloned().map(Expr::and));
                derived |= !either.is(true);
                let all = Expr::and(common.into_iter().chain(either.conjuncts()));
                let known: Vec<_> = context.iter().cloned().chain([guard.clone()]).collect();
                if by_values { self.session.simplify(&known, &all, &values) } else { all }
                    .conjuncts()
            }
        };
        let count = conjuncts.len();
        plan.tests = conjuncts;
        plan.tests.extend(payload.iter().flat_map(|slot| &slot.vars).copied().map(Expr::var));

        let sequels: Vec<_> = nodes.iter().map(|&id| sight.sequel(Some(id))).collect();
        let passes: Vec<_> = sequels.iter().map(|sequel| &sequel.passes[..]).collect();
        self.follow(&mut walks, &passes, &mut plan, &mut symbols);
        self.budget.spend(
            walks.iter().map(|walk| walk.values.len()).sum::<usize>() * walks.len().min(8),
        )?;
        let runs = sequels.iter().zip(walks).zip(cases);
        let mut runs: Vec<_> = runs
            .map(|((sequel, walk), case)| Arrived { place: sequel.place, walk, case })
            .collect();
        runs.retain(|run| {
            !by_values || run.case.is_empty() || self.session.satisfiable(&run.case) != Some(false)
        });
        if runs.is_empty() || guard.is(false) {
            return Ok(None);
        }
        let target;
        (target, plan.finish) = self.arrive(runs, &mut symbols);

        let Schedule { before, mut tests, after } = self.schedule(&plan, &symbols);
        let located = tests.split_off(count).into_iter().filter_map(|var| var.as_var());
        payload
            .iter_mut()
            .flat_map(|slot| &mut slot.vars)
            .zip(located)
            .for_each(|(var, register)| *var = register);
        nodes.dedup();
        Ok(Some(Transition {
            direction: if is_send { Direction::Send } else { Direction::Receive },
            sender: message.sender,
            receivers: if is_send {
                message.receivers.clone()
            } else {
                sight.role.into_iter().collect()
            },
            label: label(protocol, nodes[0]).map(String::from),
            payload,
            nodes,
            guard,
            before,
            conjuncts: tests,
            derived,
            guarantors,
            after,
            target,
        }))
    }

    /// Takes each run through its passes. Those of the first name the updates.
    fn follow(
        &self,
        walks: &mut [Walk],
        passes: &[&[Pass]],
        plan: &mut Plan,
        symbols: &mut Symbols,
    ) {
        let protocol = self.sight.protocol;
        let is_shared = passes.iter().all(|other| *other == passes[0]);
        for &pass in passes[0] {
            let walk = &mut walks[0];
            walk.pass(pass, symbols);
            let Pass::Set(id) = pass else { continue };
            let head = protocol.entry(id).filter(|_| is_shared && walks.len() == 1);
            let mut invariant =
                head.map(|(head, _)| protocol[head].predicate.conjuncts()).unwrap_or_default();
            let walk = &mut walks[0];
            let is_held = |var| {
                head.is_some_and(|(at, _)| self.sight.can_hold(var, at))
                    && walk.held(var, symbols).is_some()
            };
            invariant.retain(|part| !part.is_broken() && part.free_vars().into_iter().all(is_held));
            let invariant = invariant.iter().map(|part| walk.read(part, symbols)).collect();
            plan.steps.insert(walk.time, (id, invariant));
        }
        walks
            .iter_mut()
            .zip(passes)
            .skip(1)
            .for_each(|(walk, passes)| walk.follow(passes, symbols));
    }

    /// The slots of a message, still in symbols, and the symbols by position.
    fn payload(
        &self,
        nodes: &[NodeId],
        walks: &[Walk],
        plan: &mut Plan,
        symbols: &mut Symbols,
    ) -> (Vec<Slot>, Vec<Var>) {
        let (sight, protocol) = (self.sight, self.sight.protocol);
        let carried: Vec<_> = nodes.iter().map(|&id| parts(protocol, id)).collect();
        // The value that every run holds already, for one position.
        let held = |position: usize, symbols: &Symbols| {
            let mut all = nodes.iter().zip(walks).zip(&carried).map(|((&id, walk), parts)| {
                walk.held(parts[position], symbols).filter(|_| sight.holds(parts[position], id))
            });
            let first = all.next()??;
            all.all(|other| other == Some(first)).then_some(first)
        };
        let (mut slots, mut values) = (Vec::new(), Vec::new());
        for binding in protocol.payload(nodes[0]).into_iter().map(|carried| carried.binding) {
            let (name, ty, mut vars) =
                (binding.name.clone(), binding.ty.clone(), binding.vars.clone());
            if vars.iter().all(|var| var.ty == Type::Unit) {
                slots.push(Slot { name, ty, vars, held: false });
                continue;
            }
            let positions = values.len()..values.len() + vars.len();
            let known: Option<Vec<_>> = positions.map(|position| held(position, symbols)).collect();
            let is_held = known.is_some();
            vars = known.unwrap_or_else(|| {
                let fresh: Vec<_> =
                    vars.iter().map(|&var| symbols.fresh(var, Source::Seen, PAYLOAD)).collect();
                plan.payload.extend(&fresh);
                fresh
            });
            values.extend(&vars);
            slots.push(Slot { name, ty, vars, held: is_held });
        }
        (slots, values)
    }

    fn schedule(&mut self, plan: &Plan, symbols: &Symbols) -> Schedule {
        let protocol = self.sight.protocol;
        schedule(plan, symbols, &mut self.registers, |id| protocol.entry(id).is_some())
    }
}
