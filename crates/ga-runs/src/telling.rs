//! A run in the author's terms: messages and rounds, with whole values by name.

use ga_model::{Binding, DataType, Datum, Expr, NodeId, Round, Run, Sent, Step, Type, Value, Var};

use crate::{flow::Flow, machine::Pass, terms::any_value};

/// The lists of a run have at most this many elements in all, which a log can hold.
const MAX_ELEMENTS: usize = 1 << 18;

/// `None` if a value cannot be written in a log.
pub(crate) fn tell(flow: &Flow, index: usize, trace: &[Pass], stuck: NodeId) -> Option<Run> {
    let protocol = flow.protocol;
    let mut teller = Teller { flow, store: vec![None; protocol.variables.len()], elements: 0 };
    let mut run = Run { protocol: index, stuck: Some(stuck), ..Run::default() };
    let mut numbers = rustc_hash::FxHashMap::default();
    for (at, Pass { node: id, values }) in trace.iter().enumerate() {
        let (id, node) = (*id, &protocol[*id]);
        for (var, value) in node.vars.iter().zip(values) {
            teller.store[var.index as usize] = Some(value.clone());
        }
        match &node.step {
            Step::Message(message) => {
                let payload = protocol.payload(id);
                run.messages.push(Sent {
                    node: id,
                    span: node.span,
                    sender: protocol[message.sender].name.clone(),
                    receivers: message
                        .receivers
                        .iter()
                        .map(|&r| protocol[r].name.clone())
                        .collect(),
                    label: message.label.clone(),
                    round: run.rounds.len().checked_sub(1),
                    values: teller.named(payload.iter().map(|carried| &*carried.binding))?,
                });
            }
            Step::Loop(rec) if !flow.calls(id).is_empty() => {
                let number = numbers.entry(id).or_insert(0);
                *number = if at > 0 && trace[at - 1].node > id { *number + 1 } else { 1 };
                run.rounds.push(Round {
                    node: id,
                    span: node.span,
                    name: rec.name.clone(),
                    number: *number,
                    first: run.messages.len(),
                    values: teller.named(protocol.bindings(&node.vars).iter().map(|b| &**b))?,
                });
            }
            _ => {}
        }
    }
    Some(run)
}

struct Teller<'a> {
    flow: &'a Flow<'a>,
    store: Vec<Option<Value>>,
    elements: usize,
}

impl Teller<'_> {
    fn named<'b>(
        &mut self,
        bindings: impl Iterator<Item = &'b Binding>,
    ) -> Option<Vec<(String, Datum)>> {
        let whole = |binding: &Binding| {
            let parts = binding.vars.iter().map(|var| self.store[var.index as usize].clone());
            let mut parts = parts.collect::<Option<Vec<_>>>()?.into_iter();
            Some((binding.name.clone(), self.datum(&binding.ty, &mut parts, 1)?))
        };
        bindings.map(whole).collect()
    }

    /// A value of type `ty` from its parts. The run has this many `copies` of it.
    fn datum(
        &mut self,
        ty: &DataType,
        parts: &mut dyn Iterator<Item = Value>,
        copies: usize,
    ) -> Option<Datum> {
        if let Some(fields) = ty.fields() {
            let fields =
                fields.iter().map(|f| Some((f.name.clone(), self.datum(&f.ty, parts, copies)?)));
            return fields.collect::<Option<_>>().map(Datum::Record);
        }
        Some(match (parts.next()?, ty.as_enum(), ty.element()) {
            (Value::Int(n), Some((_, members)), _) => {
                Datum::Member(members.get(usize::try_from(n).ok()?)?.name.clone())
            }
            (Value::Int(n), _, Some(_)) if n.is_zero() => Datum::List(Vec::new()),
            (Value::Int(n), _, Some(element)) => {
                let length = usize::try_from(n).ok()?;
                let copies = copies.checked_mul(length)?;
                self.elements = self.elements.checked_add(copies).filter(|&n| n <= MAX_ELEMENTS)?;
                let mut parts = self.plainest(element).into_iter();
                Datum::List(vec![self.datum(element, &mut parts, copies)?; length])
            }
            (Value::Int(n), ..) => Datum::Int(n),
            (Value::Bool(truth), ..) => Datum::Bool(truth),
            (Value::Real(n), ..) => Datum::Real(n),
            (Value::Str(text), ..) => Datum::Str(text),
            (Value::Other(name), ..) => match ty.parts("")[0].ty {
                Type::Unit => Datum::Unit,
                Type::Opaque => Datum::Opaque(Datum::Str(name).to_json()),
                _ => return None,
            },
        })
    }

    /// The parts of the plainest value of a type. None if no value is found.
    fn plainest(&self, ty: &DataType) -> Vec<Value> {
        let parts = ty.parts("").into_iter().zip(0..);
        let vars: Vec<_> = parts.map(|(part, index)| Var { index, ty: part.ty }).collect();
        let holds = Expr::and(ty.conjuncts(&vars));
        let Some(mut shrinker) = ga_smt::Shrinker::new(self.flow.session, &[], &holds) else {
            return Vec::new();
        };
        shrinker.values(&holds);
        vars.iter()
            .map(|&var| shrinker.model().spelled(var).unwrap_or_else(|| any_value(var.ty)))
            .collect()
    }
}
