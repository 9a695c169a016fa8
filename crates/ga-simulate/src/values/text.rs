//! Choosing a string or an opaque value. A predicate can only measure it or compare it.

use ga_model::{Cmp, Expr, Kind, Type, Value, Var};

use super::{Blank, Picker, draw, shuffle};
use crate::oracle::{Decided, transparent};

/// The longest string that is made, so that a message fits into a line of a log.
const MAX_LENGTH: usize = 100_000;
/// The length of an ordinary string lies this close to a bound.
const SPREAD: u64 = 12;

const WORDS: [&str; 16] = [
    "amber", "birch", "cedar", "delta", "ember", "fjord", "grove", "harbor", "iris", "juniper",
    "kelp", "lotus", "maple", "north", "olive", "pebble",
];

impl Picker<'_> {
    pub(super) fn text(&mut self, blank: &Blank, predicate: &Expr) -> Decided<Option<Value>> {
        let wish = blank.wish.and_then(|wish| match &wish.value {
            Value::Str(text) | Value::Other(text) => Some(text.clone()),
            _ => None,
        });
        let mut named = Vec::new();
        predicate.walk(&mut |part| {
            if let Kind::Str(text) = part.kind() {
                named.push(Value::Str(text.clone()));
            }
        });
        let mut first: Vec<_> = wish.iter().cloned().map(Value::Str).collect();
        if let Some(rng) = &mut self.rng {
            shuffle(rng, &mut named);
            first.extend(named.first().filter(|_| rng.bool()).cloned());
        }
        if let Some(found) = self.first(predicate, first)? {
            return Ok(Some(found));
        }
        let fresh = match blank.var.ty {
            Type::Opaque => self.tokens(blank, named.len() + 1),
            _ => self.words(transparent(blank.var), predicate, wish.map(|w| w.chars().count()))?,
        };
        let fresh = fresh.into_iter().map(|text| Value::Str(text.into()));
        self.first(predicate, fresh.chain(named))
    }

    /// JSON strings such as `"token-41"`, after the name of the type.
    fn tokens(&mut self, blank: &Blank, count: usize) -> Vec<String> {
        let start = self.rng.as_mut().map_or(1, |rng| 1 + draw(rng, 999));
        let name = blank.ty.underlying().to_string().to_ascii_lowercase();
        let stem: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        (start..start + count).map(|number| format!("\"{stem}-{number}\"")).collect()
    }

    /// Strings of one length that the predicate allows.
    fn words(&mut self, var: Var, predicate: &Expr, wish: Option<usize>) -> Decided<Vec<String>> {
        let length = Var { ty: Type::Int, ..var };
        let bound = |op, limit: usize| Expr::compare(op, Expr::var(length), Expr::int(limit));
        let bounds = [bound(Cmp::Gt, 0), bound(Cmp::Le, MAX_LENGTH)];
        let allowed = Expr::and(bounds.into_iter().chain([of_length(predicate, var, length)]));
        let found = self.number(length, &allowed, wish.map(Into::into), &[SPREAD])?;
        let length = found.and_then(|found| usize::try_from(found.floor()).ok()).unwrap_or(0);
        let mut text = String::new();
        while text.len() < length {
            text += self.rng.as_mut().map_or("a", |rng| WORDS[draw(rng, WORDS.len())]);
        }
        text.truncate(length);
        let rest = text.get(1..).unwrap_or_default();
        let others = ('a'..='z').filter(|_| length > 0);
        let others: Vec<_> = others.map(|letter| format!("{letter}{rest}")).collect();
        Ok(std::iter::once(text).chain(others).collect())
    }
}

/// What `expr` asks of the length of a string that equals no other.
fn of_length(expr: &Expr, var: Var, length: Var) -> Expr {
    let is_var = |side: &Expr| side.as_var() == Some(var);
    match expr.kind() {
        Kind::Len(text) if is_var(text) => Expr::var(length),
        Kind::Cmp(op, a, b) if is_var(a) != is_var(b) => Expr::bool(*op == Cmp::Ne),
        _ => expr.map(|child| of_length(child, var, length)),
    }
}
