//! Filling a list whose length has been chosen.

use ga_endpoint::Held;
use ga_model::{DataType, Expr, Value, Var};

use super::{Blank, Picker};
use crate::oracle::Decided;

/// The most elements that the lists of one message have together, so that it fits into a line.
const MAX_ELEMENTS: usize = 20_000;

impl Picker<'_> {
    /// A whole value for each blank, such that `conditions` hold. `None` if none was found.
    pub(crate) fn fill(
        &mut self,
        blanks: &[Blank],
        conditions: &[Expr],
        known: &dyn Fn(Var) -> Option<Value>,
    ) -> Decided<Option<Vec<Held>>> {
        self.fill_within(blanks, conditions, known, &mut { MAX_ELEMENTS })
    }

    fn fill_within(
        &mut self,
        blanks: &[Blank],
        conditions: &[Expr],
        known: &dyn Fn(Var) -> Option<Value>,
        room: &mut usize,
    ) -> Decided<Option<Vec<Held>>> {
        let Some(values) = self.pick(blanks, conditions, known)? else { return Ok(None) };
        let mut parts = Vec::new();
        for (blank, value) in blanks.iter().zip(values) {
            let mut held = Held::from(value);
            if let (Some(element), Value::Int(length)) = (blank.ty.element(), &held.value) {
                let Some(length) = usize::try_from(length).ok().filter(|n| n <= room) else {
                    return Ok(None);
                };
                *room -= length;
                let wishes = blank.wish.and_then(|wish| wish.elements.as_deref());
                let elements = self.elements(element, length, wishes.unwrap_or_default(), room)?;
                let Some(elements) = elements else { return Ok(None) };
                held.elements = Some(elements.into());
            }
            parts.push(held);
        }
        Ok(Some(parts))
    }

    fn elements(
        &mut self,
        ty: &DataType,
        length: usize,
        wishes: &[Held],
        room: &mut usize,
    ) -> Decided<Option<Vec<Held>>> {
        let parts = ty.parts("");
        let vars: Vec<_> =
            (0..).zip(&parts).map(|(index, part)| Var { index, ty: part.ty }).collect();
        let conditions: Vec<_> = ty.conjuncts(&vars).iter().map(ga_logic::eliminate).collect();
        let (mut elements, mut wishes) = (Vec::new(), wishes.iter());
        for _ in 0..length {
            let blanks = vars.iter().zip(&parts);
            let blanks =
                blanks.map(|(&var, p)| Blank { var, ty: &p.declared, wish: wishes.next() });
            match self.fill_within(&blanks.collect::<Vec<_>>(), &conditions, &|_| None, room)? {
                Some(element) => elements.extend(element),
                None => return Ok(None),
            }
        }
        Ok(Some(elements))
    }
}
