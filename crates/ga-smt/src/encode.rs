//! Predicates as SMT-LIB.
//!
//! Variables are numbered by their first use, so a question reads the same after a rename, and
//! none of the user's text reaches the solver. Strings have only equality and length, so one is a
//! pair of integers: its length, and which string of that length it is.

mod model;

use std::{fmt::Write, sync::Arc};

use ga_model::{Arith, Cmp, Expr, Function, IBig, Kind, Quantifier, RBig, Type, Value, Var};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Encoder {
    text: String,
    /// By variable and by whether it is free: one that is also bound elsewhere counts as two.
    numbers: FxHashMap<(Var, bool), usize>,
    free: Vec<Var>,
    bound: Vec<Var>,
    literals: Vec<Arc<str>>,
    /// Whether there was broken text, about which nothing can be asked.
    pub broken: bool,
}

impl Encoder {
    /// One `assert` for each conjunct. A later call keeps the numbering.
    pub(crate) fn assertions(&mut self, parts: &[Expr]) -> &str {
        self.text.clear();
        parts.iter().for_each(|part| self.assert(part));
        &self.text
    }

    fn assert(&mut self, expr: &Expr) {
        match expr.kind() {
            Kind::And(parts) => parts.iter().for_each(|part| self.assert(part)),
            Kind::Bool(true) => {}
            _ => self.apply("assert", [expr]),
        }
    }

    /// The declarations of the free variables, and the names whose values make a model.
    pub(crate) fn declarations(&self) -> (String, String) {
        let (mut commands, mut names) = (String::new(), String::new());
        for var in &self.free {
            for (name, sort) in constants(*var, self.numbers[&(*var, true)]) {
                let _ = write!(commands, "(declare-const {name} {sort})");
                let _ = write!(names, "{name} ");
            }
            if var.ty == Type::String {
                let _ = write!(commands, "(assert {})", is_string(self.numbers[&(*var, true)]));
            }
        }
        (commands, names)
    }

    /// `(head operand …)`. A later call keeps the numbering.
    pub(crate) fn application(&mut self, head: &str, operands: &[Expr]) -> String {
        self.text.clear();
        self.apply(head, operands);
        self.text.clone()
    }

    /// The free variables as a quantifier lists them, and what holds of the strings among them.
    pub(crate) fn binders(&self) -> (String, String) {
        bind(self.free.iter().map(|&var| (var, self.numbers[&(var, true)])))
    }

    fn name(&mut self, prefix: &str, var: Var) {
        let free = !self.bound.contains(&var);
        let next = self.numbers.len();
        let number = *self.numbers.entry((var, free)).or_insert(next);
        if free && number == next {
            self.free.push(var);
        }
        self.text += prefix;
        self.text.push(letter(var.ty));
        let _ = write!(self.text, "{number}");
    }

    fn apply<'a>(&mut self, head: &str, operands: impl IntoIterator<Item = &'a Expr>) {
        self.text.push('(');
        self.text += head;
        for operand in operands {
            self.text.push(' ');
            self.expr(operand);
        }
        self.text.push(')');
    }

    fn expr(&mut self, expr: &Expr) {
        let head = match expr.kind() {
            Kind::Bool(value) => return self.text += if *value { "true" } else { "false" },
            Kind::Int(value) => return self.integer(value, ""),
            Kind::Real(value) => return self.real(value),
            Kind::Var(var) => return self.name("", *var),
            Kind::Str(text) => return self.literal(text),
            Kind::Len(text) => return self.length(text),
            Kind::Cmp(op, a, b) if a.ty() == Type::String => return self.same_string(*op, a, b),
            Kind::Arith(op @ (Arith::Div | Arith::Mod), a, b) => return self.divide(*op, a, b),
            Kind::Quantified(quantifier, vars, body) => {
                return self.quantify(*quantifier, vars, body);
            }
            Kind::Broken(_) => return self.broken = true,
            Kind::Named(_, value) => return self.expr(value),
            Kind::Apply(function, operands) => return self.function(*function, operands),
            Kind::If(..) => "ite",
            Kind::Not(_) => "not",
            Kind::And(_) => "and",
            Kind::Or(_) => "or",
            Kind::Implies(..) => "=>",
            Kind::Iff(..) | Kind::Cmp(Cmp::Eq, ..) => "=",
            Kind::Cmp(Cmp::Ne, ..) => "distinct",
            Kind::Cmp(Cmp::Lt, ..) => "<",
            Kind::Cmp(Cmp::Le, ..) => "<=",
            Kind::Cmp(Cmp::Gt, ..) => ">",
            Kind::Cmp(Cmp::Ge, ..) => ">=",
            Kind::Sum(_) => "+",
            Kind::Neg(_) => "-",
            Kind::Arith(Arith::Mul, ..) => "*",
            Kind::ToReal(_) => "to_real",
        };
        self.apply(head, expr.children());
    }

    fn integer(&mut self, value: &IBig, suffix: &str) {
        let _ = match u64::try_from(value) {
            Ok(small) => write!(self.text, "{small}{suffix}"),
            Err(_) if *value < IBig::ZERO => write!(self.text, "(- {}{suffix})", -value),
            Err(_) => write!(self.text, "{value}{suffix}"),
        };
    }

    fn real(&mut self, value: &RBig) {
        self.text += "(/ ";
        self.integer(value.numerator(), ".0");
        let _ = write!(self.text, " {}.0)", value.denominator());
    }

    /// Which string of its length a literal is. The empty string is number 0.
    fn literal(&mut self, text: &Arc<str>) {
        if !text.is_empty() && !self.literals.contains(text) {
            self.literals.push(text.clone());
        }
        let number = self.literals.iter().position(|own| own == text).map_or(0, |index| index + 1);
        self.integer(&number.into(), "");
    }

    fn length(&mut self, text: &Expr) {
        match text.unnamed().kind() {
            Kind::If(condition, values) => {
                let [a, b] = values.clone().map(|value| Kind::Len(value).into());
                self.apply("ite", [condition, &a, &b]);
            }
            Kind::Str(text) => self.integer(&text.chars().count().into(), ""),
            Kind::Var(var) => self.name("l", *var),
            _ => self.broken = true,
        }
    }

    fn same_string(&mut self, op: Cmp, a: &Expr, b: &Expr) {
        self.text += if op == Cmp::Eq { "(and " } else { "(or " };
        let head = if op == Cmp::Eq { "=" } else { "distinct" };
        self.apply(head, [a, b]);
        self.apply(head, &[a, b].map(|text| Kind::Len(text.clone()).into()));
        self.text.push(')');
    }

    /// Each operand is written once, so that nested calls do not double the text.
    fn function(&mut self, function: Function, operands: &[Expr]) {
        if let ([only], false) = (operands, function == Function::Abs) {
            return self.expr(only);
        }
        self.text += "(let (";
        if function == Function::Abs {
            self.apply("p", operands);
            return self.text += ") (ite (<= (- p) p) p (- p)))";
        }
        let (left, right) = operands.split_at(operands.len() / 2);
        for (name, half) in [("(p ", left), ("(q ", right)] {
            self.text += name;
            self.function(function, half);
            self.text.push(')');
        }
        let order = if function == Function::Min { "<=" } else { ">=" };
        let _ = write!(self.text, ") (ite ({order} p q) p q))");
    }

    /// SMT-LIB leaves division by zero open, and our language does not.
    fn divide(&mut self, op: Arith, a: &Expr, b: &Expr) {
        let (head, zero, otherwise) = match (op, a.ty()) {
            (Arith::Mod, _) => ("mod", "0", "n"),
            (_, Type::Int) => ("div", "0", "0"),
            _ => ("/", "0.0", "0.0"),
        };
        let divisor = b.evaluate(&|_| None).filter(|divisor| match divisor {
            Value::Int(value) => !value.is_zero(),
            Value::Real(value) => !value.is_zero(),
            _ => false,
        });
        if let Some(divisor) = divisor.and_then(|divisor| divisor.to_expr()) {
            return self.apply(head, [a, &divisor]);
        }
        self.text += "(let (";
        self.apply("n", [a]);
        self.apply("d", [b]);
        let _ = write!(self.text, ") (ite (= d {zero}) {otherwise} ({head} n d)))");
    }

    fn quantify(&mut self, quantifier: Quantifier, vars: &[Var], body: &Expr) {
        let (head, connective) = match quantifier {
            Quantifier::Exists => ("exists", "and"),
            Quantifier::Forall => ("forall", "=>"),
        };
        for &var in vars {
            let next = self.numbers.len();
            self.numbers.entry((var, false)).or_insert(next);
        }
        let (binders, guards) = bind(vars.iter().map(|&var| (var, self.numbers[&(var, false)])));
        let _ = write!(self.text, "({head} ({binders}) ({connective} (and true {guards}) ");
        self.bound.extend(vars);
        self.expr(body);
        self.bound.truncate(self.bound.len() - vars.len());
        self.text += "))";
    }
}

/// A name carries its type, so that equal texts are equal questions.
fn letter(ty: Type) -> char {
    match ty {
        Type::Int => 'i',
        Type::Bool => 'b',
        Type::Real => 'r',
        Type::String => 's',
        Type::Unit | Type::Opaque => 'o',
    }
}

pub(crate) fn sort(ty: Type) -> &'static str {
    match ty {
        Type::Bool => "Bool",
        Type::Real => "Real",
        _ => "Int",
    }
}

fn constants(var: Var, number: usize) -> impl Iterator<Item = (String, &'static str)> {
    let length = (var.ty == Type::String).then(|| (format!("ls{number}"), "Int"));
    std::iter::once((format!("{}{number}", letter(var.ty)), sort(var.ty))).chain(length)
}

fn is_string(n: usize) -> String {
    format!("(and (>= ls{n} 0) (=> (= ls{n} 0) (= s{n} 0)))")
}

fn bind(numbered: impl Iterator<Item = (Var, usize)>) -> (String, String) {
    let (mut binders, mut guards) = (String::new(), String::new());
    for (var, number) in numbered {
        for (name, sort) in constants(var, number) {
            let _ = write!(binders, "({name} {sort})");
        }
        if var.ty == Type::String {
            guards += &is_string(number);
        }
    }
    (binders, guards)
}
