//! Writing an expression as text.

use dashu_base::{Abs, BitTest};

use crate::{Arith, Cmp, Expr, IBig, Kind, Quantifier, RBig, Type, Var};

/// How a file spells its operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notation {
    pub and: &'static str,
    pub or: &'static str,
    /// With its trailing space, if it needs one.
    pub not: &'static str,
    pub implies: &'static str,
    pub iff: &'static str,
    pub eq: &'static str,
    pub ne: &'static str,
    pub le: &'static str,
    pub ge: &'static str,
    pub minus: &'static str,
    pub times: &'static str,
    /// With its trailing space, if it needs one.
    pub exists: &'static str,
    pub forall: &'static str,
    pub truth: &'static str,
    pub falsity: &'static str,
    /// Whether `a < b && b < c` may be written `a < b < c`.
    pub chains: bool,
    /// Whether `&&` binds tighter than `||`, and negation tighter than both.
    pub precedence: bool,
}

impl Notation {
    pub const ASCII: Notation = Notation {
        and: "&&",
        or: "||",
        not: "!",
        implies: "=>",
        iff: "<=>",
        eq: "=",
        ne: "!=",
        le: "<=",
        ge: ">=",
        minus: "-",
        times: "*",
        exists: "exists ",
        forall: "forall ",
        truth: "true",
        falsity: "false",
        chains: true,
        precedence: true,
    };

    /// The paper's symbols.
    pub const SYMBOLS: Notation = Notation {
        and: "∧",
        or: "∨",
        not: "¬",
        implies: "⊃",
        iff: "⇔",
        ne: "≠",
        le: "≤",
        ge: "≥",
        exists: "∃",
        forall: "∀",
        ..Notation::ASCII
    };

    /// Writes `expr`. A quantified variable is renamed if it has no name or would capture one.
    pub fn print(&self, expr: &Expr, name: &dyn Fn(Var) -> Option<String>) -> String {
        Printer { notation: self, name, bound: Vec::new() }.print(expr, Level::Quantifier)
    }

    /// Writes `expr` so that it can stand beside `&&`.
    pub fn print_conjunct(&self, expr: &Expr, name: &dyn Fn(Var) -> Option<String>) -> String {
        Printer { notation: self, name, bound: Vec::new() }.print(expr, Level::And)
    }

    fn comparison(&self, op: Cmp) -> &'static str {
        match op {
            Cmp::Eq => self.eq,
            Cmp::Ne => self.ne,
            Cmp::Lt => "<",
            Cmp::Le => self.le,
            Cmp::Gt => ">",
            Cmp::Ge => self.ge,
        }
    }
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Quantifier,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Atom,
}

struct Printer<'a> {
    notation: &'a Notation,
    name: &'a dyn Fn(Var) -> Option<String>,
    bound: Vec<(Var, String)>,
}

impl Printer<'_> {
    fn print(&mut self, expr: &Expr, context: Level) -> String {
        let (text, level) = self.form(expr);
        if level < context { format!("({text})") } else { text }
    }

    fn infix(&mut self, a: &Expr, op: &str, b: &Expr, levels: (Level, Level)) -> String {
        format!("{} {op} {}", self.print(a, levels.0), self.print(b, levels.1))
    }

    fn form(&mut self, expr: &Expr) -> (String, Level) {
        let n = self.notation;
        match expr.kind() {
            Kind::Bool(value) => ((if *value { n.truth } else { n.falsity }).into(), Level::Atom),
            Kind::Int(value) => (value.to_string().replace('-', n.minus), Level::Sign),
            Kind::Real(value) => match decimal(value) {
                Some(text) => (text.replace('-', n.minus), Level::Sign),
                None => {
                    (format!("{}.0 / {}", value.numerator(), value.denominator()), Level::Product)
                }
            },
            Kind::Str(text) => (quoted(text), Level::Atom),
            Kind::Var(var) => (self.name(*var).unwrap_or_else(|| "_".into()), Level::Atom),
            Kind::Named(name, _) => (name.to_string(), Level::Atom),
            Kind::If(condition, [a, b]) => {
                let [condition, a, b] = [condition, a, b].map(|e| self.print(e, Level::Implies));
                (format!("({condition} ? {a} : {b})"), Level::Atom)
            }
            Kind::Apply(function, operands) => {
                let operands: Vec<_> = operands.iter().map(|e| self.print(e, Level::Sum)).collect();
                (format!("{}({})", function.name(), operands.join(", ")), Level::Atom)
            }
            Kind::Broken(_) => ("…".into(), Level::Atom),
            Kind::Not(a) => {
                let level = if n.precedence { Level::Not } else { Level::Quantifier };
                (format!("{}{}", n.not, self.print(a, Level::Atom)), level)
            }
            Kind::And(parts) => (self.conjunction(parts), Level::And),
            // `&&` inside `||` gets brackets that the grammar may not need, but readers do.
            Kind::Or(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.print(part, Level::Not)).collect();
                (parts.join(&format!(" {} ", n.or)), Level::Or)
            }
            Kind::Implies(a, b) => {
                (self.infix(a, n.implies, b, (Level::Or, Level::Implies)), Level::Implies)
            }
            Kind::Iff(a, b) => (self.infix(a, n.iff, b, (Level::Or, Level::Or)), Level::Quantifier),
            Kind::Cmp(op, a, b) => {
                (self.infix(a, n.comparison(*op), b, (Level::Sum, Level::Sum)), Level::Comparison)
            }
            Kind::Sum(terms) => (self.sum(terms), Level::Sum),
            Kind::Neg(a) => (format!("{}{}", n.minus, self.print(a, Level::Atom)), Level::Sign),
            Kind::Arith(op, a, b) => (self.product(*op, a, b), Level::Product),
            Kind::Len(a) => (format!("len({})", self.print(a, Level::Quantifier)), Level::Atom),
            Kind::ToReal(a) => self.form(a),
            Kind::Quantified(q, vars, body) => (self.quantified(*q, vars, body), Level::Quantifier),
        }
    }

    fn conjunction(&mut self, parts: &[Expr]) -> String {
        let mut text = String::new();
        for (i, part) in parts.iter().enumerate() {
            match part.kind() {
                Kind::Cmp(op, _, last) if i > 0 && self.chained(&parts[i - 1], part) => {
                    let op = self.notation.comparison(*op);
                    text += &format!(" {op} {}", self.print(last, Level::Sum));
                }
                _ if i > 0 => {
                    text += &format!(" {} {}", self.notation.and, self.print(part, Level::And));
                }
                _ => text += &self.print(part, Level::And),
            }
        }
        text
    }

    fn chained(&self, first: &Expr, second: &Expr) -> bool {
        use Cmp::{Ge, Gt, Le, Lt};
        let (Kind::Cmp(a, _, middle), Kind::Cmp(b, same, _)) = (first.kind(), second.kind()) else {
            return false;
        };
        let one_way = matches!((a, b), (Lt | Le, Lt | Le) | (Gt | Ge, Gt | Ge));
        self.notation.chains && one_way && middle == same
    }

    fn sum(&mut self, terms: &[Expr]) -> String {
        let mut text = self.print(&terms[0], Level::Sum);
        for term in &terms[1..] {
            let (sign, term) = match term.kind() {
                Kind::Neg(subtracted) => (self.notation.minus, subtracted),
                _ => ("+", term),
            };
            text += &format!(" {sign} {}", self.print(term, Level::Product));
        }
        text
    }

    fn product(&mut self, op: Arith, a: &Expr, b: &Expr) -> String {
        let symbol = match op {
            Arith::Mul => self.notation.times,
            Arith::Div => "/",
            Arith::Mod => "%",
        };
        // Widening is not written, so without a real operand this would read as integer division.
        let shows_real = |e: &Expr| {
            e.any(&|e| {
                matches!(e.unnamed().kind(), Kind::Real(_) | Kind::Var(Var { ty: Type::Real, .. }))
            })
        };
        let widen = op == Arith::Div && a.ty() == Type::Real && !shows_real(a) && !shows_real(b);
        let text = self.infix(a, symbol, b, (Level::Product, Level::Sign));
        if widen {
            let (a, b) = (self.print(a, Level::Sign), self.print(b, Level::Sign));
            return format!("1.0 {} {a} / {b}", self.notation.times);
        }
        text
    }

    fn quantified(&mut self, quantifier: Quantifier, vars: &[Var], body: &Expr) -> String {
        let outer = self.bound.len();
        let others = body.free_vars().into_iter().filter(|var| !vars.contains(var));
        let mut taken: Vec<_> = others.filter_map(|var| self.name(var)).collect();
        let mut declared = Vec::new();
        for &var in vars {
            let wanted = (self.name)(var).unwrap_or_else(|| "k".into());
            let name = crate::words::fresh_name(&wanted, |name| taken.iter().any(|t| t == name));
            declared.push(match var.ty {
                Type::Int => name.clone(),
                ty => format!("{name}: {ty}"),
            });
            taken.push(name.clone());
            self.bound.push((var, name));
        }
        let word = match quantifier {
            Quantifier::Exists => self.notation.exists,
            Quantifier::Forall => self.notation.forall,
        };
        let body = self.print(body, Level::Quantifier);
        self.bound.truncate(outer);
        format!("{word}{}. {body}", declared.join(", "))
    }

    fn name(&self, var: Var) -> Option<String> {
        let bound = self.bound.iter().rev().find(|(bound, _)| *bound == var);
        bound.map(|(_, name)| name.clone()).or_else(|| (self.name)(var))
    }
}

pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The number with a decimal point, if its digits end.
pub(crate) fn decimal(value: &RBig) -> Option<String> {
    let places = value.denominator().bit_len();
    let scaled = value.clone().abs() * RBig::from(IBig::from(10).pow(places));
    if !scaled.is_int() {
        return None;
    }
    let digits = scaled.numerator().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if *value < RBig::ZERO { "-" } else { "" };
    Some(format!("{sign}{whole}.{:0<1}", fraction.trim_end_matches('0')))
}
