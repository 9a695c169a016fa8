//! What nuScr and Session* can say. We read the operators of both everywhere, but write only
//! those that the file's own tool accepts, or that the file uses already.

use ga_model::{Arith, Cmp, Expr, Kind, Notation, Type, Var};

use super::token::{Class, tokens};
use crate::tree::Tree;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    NuScr,
    SessionStar,
}

/// The largest factor that is written as a sum where there is no `*`.
const MOST_REPEATS: usize = 4;

impl Dialect {
    pub(super) fn of(tree: &Tree) -> Dialect {
        let count = tree.census();
        let refined = count("refinement") + count("loop_variable") + count("pragmas") > 0;
        if !refined && count("annotation") + count("module") > 0 {
            Dialect::SessionStar
        } else {
            Dialect::NuScr
        }
    }

    pub(super) fn notation(self) -> Notation {
        let plain = Notation { chains: false, precedence: false, ..Notation::ASCII };
        match self {
            Dialect::NuScr => Notation { not: "not ", ne: "<>", ..plain },
            Dialect::SessionStar => Notation { truth: "True", falsity: "False", ..plain },
        }
    }
}

pub(super) struct Speaker<'a> {
    pub dialect: Dialect,
    /// Whether the file has this operator somewhere.
    pub uses: &'a dyn Fn(&str) -> bool,
    pub name: &'a dyn Fn(Var) -> Option<String>,
}

impl Speaker<'_> {
    /// With `beside_and`, the text can stand beside `&&`.
    pub(super) fn say(&self, expr: &Expr, beside_and: bool) -> Option<String> {
        let (notation, expr) = (self.dialect.notation(), self.rephrase(expr)?);
        let print = if beside_and { Notation::print_conjunct } else { Notation::print };
        let text = print(&notation, &expr, self.name);
        Some(if self.dialect == Dialect::NuScr { bracket_negative_numbers(&text) } else { text })
    }

    fn rephrase(&self, expr: &Expr) -> Option<Expr> {
        let mut sayable = true;
        let mut rephrase = |part: &Expr| {
            let part = self.rephrase(part);
            sayable &= part.is_some();
            part.unwrap_or_else(|| Expr::bool(true))
        };
        let expr = match expr.kind() {
            Kind::Sum(terms) => self.sum(terms)?,
            Kind::Neg(inner) if matches!(inner.kind(), Kind::Int(_)) => {
                expr.evaluate(&|_| None)?.to_expr()?
            }
            Kind::Neg(_) => self.sum(std::slice::from_ref(expr))?,
            Kind::Arith(Arith::Mul, ..) if !self.has("*") => {
                self.sum(std::slice::from_ref(expr))?
            }
            _ => expr.map(&mut rephrase),
        };
        let expr = match expr.kind() {
            Kind::Implies(a, b) => a.implies(b),
            Kind::Iff(a, b) => Expr::compare(Cmp::Eq, a.clone(), b.clone()),
            Kind::Cmp(Cmp::Ne, a, b) if !self.has("!=") => {
                Expr::compare(Cmp::Eq, a.clone(), b.clone()).negated()
            }
            Kind::Not(inner) => inner.negated(),
            Kind::Arith(Arith::Div, ..) if !self.has("/") => return None,
            Kind::Arith(Arith::Mod, ..) if !self.has("%") => return None,
            Kind::Len(_) if !self.has("application") => return None,
            // Strings have no escapes.
            Kind::Str(text) if text.contains(['"', '\\']) || text.contains(char::is_control) => {
                return None;
            }
            Kind::Var(var) if var.ty == Type::Unit || (self.name)(*var)?.is_empty() => return None,
            Kind::Named(..)
            | Kind::If(..)
            | Kind::Apply(..)
            | Kind::Quantified(..)
            | Kind::Real(_)
            | Kind::ToReal(_)
            | Kind::Broken(_) => {
                return None;
            }
            _ => expr,
        };
        sayable.then_some(expr)
    }

    /// Neither dialect has a sign that binds tightly, so a sum starts with a term that is added.
    fn sum(&self, terms: &[Expr]) -> Option<Expr> {
        let mut signed = Vec::new();
        for term in terms {
            let (subtracted, term) = match term.kind() {
                Kind::Neg(term) => (true, term),
                _ => (false, term),
            };
            let (repeats, term) = match term.kind() {
                Kind::Arith(Arith::Mul, a, b) if !self.has("*") => {
                    let small = |n: &Expr| {
                        if let Kind::Int(n) = n.kind() { isize::try_from(n).ok() } else { None }
                    };
                    small(a).map(|n| (n, b)).or(small(b).map(|n| (n, a)))?
                }
                _ => (1, term),
            };
            let copies = Some(repeats.unsigned_abs()).filter(|&copies| copies <= MOST_REPEATS)?;
            signed.extend(vec![(subtracted != (repeats < 0), self.rephrase(term)?); copies]);
        }
        let added = signed.iter().position(|(subtracted, _)| !subtracted);
        let first = added.map_or(Expr::int(0), |index| signed.remove(index).1);
        if signed.is_empty() {
            return Some(first);
        }
        let rest = signed
            .into_iter()
            .map(|(minus, term)| if minus { Kind::Neg(term).into() } else { term });
        Some(Kind::Sum(std::iter::once(first).chain(rest).collect()).into())
    }

    fn has(&self, operator: &str) -> bool {
        let is_native = match self.dialect {
            Dialect::NuScr => matches!(operator, "!=" | "application"),
            Dialect::SessionStar => operator == "*",
        };
        is_native || (self.uses)(operator)
    }
}

/// In nuScr, a sign can only start an expression, and then covers all of it.
fn bracket_negative_numbers(text: &str) -> String {
    let tokens: Vec<_> = tokens(text).collect();
    let mut text = text.to_string();
    for (index, pair) in tokens.windows(2).enumerate().rev() {
        let before = index.checked_sub(1).map(|index| tokens[index]);
        let is_sign =
            before.is_none_or(|before| before.class == Class::Symbol && before.text != ")");
        if is_sign && pair[0].text == "-" && pair[1].class == Class::Number {
            text.insert(pair[1].span().end, ')');
            text.insert(pair[0].start, '(');
        }
    }
    text
}
