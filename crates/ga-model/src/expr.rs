//! Predicates and the terms inside them.

use std::{fmt, sync::Arc};

use crate::{IBig, RBig, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    Int,
    Bool,
    Real,
    String,
    /// One value, so nothing to say about it: a predicate never mentions a variable of this type.
    Unit,
    /// A type that we do not know: endlessly many values, with equality only.
    Opaque,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Type::Int => "int",
            Type::Bool => "bool",
            Type::Real => "real",
            Type::String => "string",
            Type::Unit => "unit",
            Type::Opaque => "opaque",
        })
    }
}

/// A variable: its index in [`Protocol::variables`](crate::Protocol::variables), and its type.
///
/// Every declaration has its own index, so there is no shadowing in the model. Along a path,
/// a variable that is declared later has a higher index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    pub index: u32,
    pub ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cmp {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Cmp {
    /// The comparison that says the same with its sides exchanged.
    pub fn mirrored(self) -> Cmp {
        match self {
            Cmp::Lt => Cmp::Gt,
            Cmp::Le => Cmp::Ge,
            Cmp::Gt => Cmp::Lt,
            Cmp::Ge => Cmp::Le,
            Cmp::Eq | Cmp::Ne => self,
        }
    }

    pub fn negated(self) -> Cmp {
        match self {
            Cmp::Eq => Cmp::Ne,
            Cmp::Ne => Cmp::Eq,
            Cmp::Lt => Cmp::Ge,
            Cmp::Le => Cmp::Gt,
            Cmp::Gt => Cmp::Le,
            Cmp::Ge => Cmp::Lt,
        }
    }

    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Cmp::Eq => order.is_eq(),
            Cmp::Ne => order.is_ne(),
            Cmp::Lt => order.is_lt(),
            Cmp::Le => order.is_le(),
            Cmp::Gt => order.is_gt(),
            Cmp::Ge => order.is_ge(),
        }
    }
}

/// On integers, `Div` and `Mod` are Euclidean. `x / 0` is `0` and `x % 0` is `x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Arith {
    Mul,
    Div,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Min,
    Max,
    Abs,
}

impl Function {
    pub fn name(self) -> &'static str {
        match self {
            Function::Min => "min",
            Function::Max => "max",
            Function::Abs => "abs",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantifier {
    Exists,
    Forall,
}

/// A well-typed expression: the operands of an operator have one type, through
/// [`Kind::ToReal`] where needed. Cheap to clone. Comparing and hashing ignore spans.
#[derive(Clone, Debug)]
pub struct Expr {
    kind: Arc<Kind>,
    /// Where it is written, without any brackets around it.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Bool(bool),
    Int(IBig),
    Real(RBig),
    /// In NFC.
    Str(Arc<str>),
    Var(Var),
    Not(Expr),
    /// Also a chain: `a < b < c` is `And[a < b, b < c]`, and the two spans overlap.
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Implies(Expr, Expr),
    Iff(Expr, Expr),
    Cmp(Cmp, Expr, Expr),
    /// Two or more terms: `a - b` is `Sum[a, Neg(b)]`.
    Sum(Vec<Expr>),
    Neg(Expr),
    Arith(Arith, Expr, Expr),
    /// The length of a string in Unicode scalar values.
    Len(Expr),
    ToReal(Expr),
    Quantified(Quantifier, Vec<Var>, Expr),
    /// Text with a syntax, name or type error, and the variables that it may have been meant to
    /// constrain. No violation is reported that such text could rule out.
    Broken(Vec<Var>),
    /// A constant or a member of an enum: its name, and the literal that it stands for. It has no
    /// children.
    Named(Arc<str>, Expr),
    /// `(c ? a : b)`: the condition, then the two values.
    If(Expr, [Expr; 2]),
    /// Of numbers: one for `abs`, and two or more for the others.
    Apply(Function, Vec<Expr>),
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Expr {
        Expr { kind: Arc::new(kind), span }
    }

    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    pub fn bool(value: bool) -> Expr {
        Kind::Bool(value).into()
    }

    pub fn int(value: impl Into<IBig>) -> Expr {
        Kind::Int(value.into()).into()
    }

    pub fn var(var: Var) -> Expr {
        Kind::Var(var).into()
    }

    pub fn compare(op: Cmp, left: Expr, right: Expr) -> Expr {
        Kind::Cmp(op, left, right).into()
    }

    /// The conjunction, without any `true`.
    pub fn and(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::connect(parts, true, Kind::And)
    }

    /// The disjunction, without any `false`.
    pub fn or(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::connect(parts, false, Kind::Or)
    }

    fn connect(
        parts: impl IntoIterator<Item = Expr>,
        neutral: bool,
        connective: fn(Vec<Expr>) -> Kind,
    ) -> Expr {
        let mut parts: Vec<_> = parts.into_iter().filter(|part| !part.is(neutral)).collect();
        match parts.len() {
            0 => Expr::bool(neutral),
            1 => parts.remove(0),
            _ if parts.iter().any(|part| part.is(!neutral)) => Expr::bool(!neutral),
            _ => connective(parts).into(),
        }
    }

    pub fn negated(&self) -> Expr {
        match self.kind() {
            Kind::Bool(value) => Expr::bool(!value),
            Kind::Not(inner) => inner.clone(),
            _ => Kind::Not(self.clone()).into(),
        }
    }

    pub fn implies(&self, conclusion: &Expr) -> Expr {
        Expr::or([self.negated(), conclusion.clone()])
    }

    pub fn exists(vars: &[Var], body: Expr) -> Expr {
        Expr::quantified(Quantifier::Exists, vars, body)
    }

    pub fn forall(vars: &[Var], body: Expr) -> Expr {
        Expr::quantified(Quantifier::Forall, vars, body)
    }

    fn quantified(quantifier: Quantifier, vars: &[Var], body: Expr) -> Expr {
        let used: Vec<_> = vars.iter().copied().filter(|&var| body.mentions(var)).collect();
        if used.is_empty() { body } else { Kind::Quantified(quantifier, used, body).into() }
    }

    /// Whether this is the literal `value`.
    pub fn is(&self, value: bool) -> bool {
        matches!(self.kind(), Kind::Bool(literal) if *literal == value)
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Kind::Var(var) = self.kind() { Some(*var) } else { None }
    }

    /// The literal behind a constant or a member, and otherwise this expression.
    pub fn unnamed(&self) -> &Expr {
        if let Kind::Named(_, value) = self.kind() { value } else { self }
    }

    pub fn ty(&self) -> Type {
        match self.kind() {
            Kind::Int(_) | Kind::Len(_) => Type::Int,
            Kind::Real(_) | Kind::ToReal(_) => Type::Real,
            Kind::Str(_) => Type::String,
            Kind::Var(var) => var.ty,
            Kind::Sum(terms) | Kind::Apply(_, terms) => terms[0].ty(),
            Kind::Named(_, value) | Kind::If(_, [value, _]) => value.ty(),
            Kind::Neg(operand) | Kind::Arith(_, operand, _) => operand.ty(),
            _ => Type::Bool,
        }
    }

    /// The operands, left to right.
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let (first, rest): (Option<&Expr>, &[Expr]) = match self.kind() {
            Kind::And(parts) | Kind::Or(parts) | Kind::Sum(parts) => (None, parts),
            Kind::Apply(_, operands) => (None, operands),
            Kind::If(condition, values) => (Some(condition), values),
            Kind::Not(a) | Kind::Neg(a) | Kind::Len(a) | Kind::ToReal(a) => (Some(a), &[]),
            Kind::Quantified(_, _, body) => (Some(body), &[]),
            Kind::Implies(a, b) | Kind::Iff(a, b) | Kind::Cmp(_, a, b) | Kind::Arith(_, a, b) => {
                (Some(a), std::slice::from_ref(b))
            }
            _ => (None, &[]),
        };
        first.into_iter().chain(rest)
    }

    /// The same operator, at the same place, on changed operands.
    pub fn map(&self, mut f: impl FnMut(&Expr) -> Expr) -> Expr {
        let kind = match self.kind() {
            Kind::And(parts) => Kind::And(parts.iter().map(f).collect()),
            Kind::Or(parts) => Kind::Or(parts.iter().map(f).collect()),
            Kind::Sum(parts) => Kind::Sum(parts.iter().map(f).collect()),
            Kind::Apply(function, parts) => Kind::Apply(*function, parts.iter().map(f).collect()),
            Kind::If(condition, [a, b]) => Kind::If(f(condition), [f(a), f(b)]),
            Kind::Not(a) => Kind::Not(f(a)),
            Kind::Neg(a) => Kind::Neg(f(a)),
            Kind::Len(a) => Kind::Len(f(a)),
            Kind::ToReal(a) => Kind::ToReal(f(a)),
            Kind::Quantified(q, vars, body) => Kind::Quantified(*q, vars.clone(), f(body)),
            Kind::Implies(a, b) => Kind::Implies(f(a), f(b)),
            Kind::Iff(a, b) => Kind::Iff(f(a), f(b)),
            Kind::Cmp(op, a, b) => Kind::Cmp(*op, f(a), f(b)),
            Kind::Arith(op, a, b) => Kind::Arith(*op, f(a), f(b)),
            _ => return self.clone(),
        };
        Expr::new(kind, self.span)
    }

    /// Visits this expression and all inside it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.children().for_each(|child| child.walk(visit));
    }

    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    pub fn is_broken(&self) -> bool {
        self.any(&|e| matches!(e.kind(), Kind::Broken(_)))
    }

    pub fn has_quantifier(&self) -> bool {
        self.any(&|e| matches!(e.kind(), Kind::Quantified(..)))
    }

    /// Whether `var` occurs free.
    pub fn mentions(&self, var: Var) -> bool {
        match self.kind() {
            Kind::Var(used) => *used == var,
            Kind::Broken(vars) => vars.contains(&var),
            Kind::Quantified(_, bound, _) if bound.contains(&var) => false,
            _ => self.children().any(|child| child.mentions(var)),
        }
    }

    /// The free variables, each once, in the order of their first use.
    pub fn free_vars(&self) -> Vec<Var> {
        let mut found = Vec::new();
        self.collect_free(&mut Vec::new(), &mut found);
        found
    }

    fn collect_free(&self, bound: &mut Vec<Var>, found: &mut Vec<Var>) {
        let outer = bound.len();
        let used = match self.kind() {
            Kind::Var(var) => std::slice::from_ref(var),
            Kind::Broken(vars) => vars,
            Kind::Quantified(_, vars, _) => {
                bound.extend(vars);
                &[]
            }
            _ => &[],
        };
        for var in used {
            if !bound.contains(var) && !found.contains(var) {
                found.push(*var);
            }
        }
        self.children().for_each(|child| child.collect_free(bound, found));
        bound.truncate(outer);
    }

    /// Where `var` is written, in order and each place once.
    pub fn uses(&self, var: Var) -> Vec<Span> {
        let mut spans = Vec::new();
        self.walk(&mut |e| spans.extend((e.as_var() == Some(var)).then_some(e.span)));
        spans.sort();
        spans.dedup();
        spans
    }

    /// Replaces free variables, all at once. No replacement may mention a variable that a
    /// quantifier in this expression binds.
    pub fn substitute(&self, value: &dyn Fn(Var) -> Option<Expr>) -> Expr {
        match self.kind() {
            Kind::Var(var) => value(*var).unwrap_or_else(|| self.clone()),
            Kind::Quantified(_, bound, _) => {
                let free = |var| if bound.contains(&var) { None } else { value(var) };
                self.map(|body| body.substitute(&free))
            }
            _ => self.map(|child| child.substitute(value)),
        }
    }

    /// The parts that `&&` and chains join, flattened and without any `true`.
    pub fn conjuncts(&self) -> Vec<Expr> {
        match self.kind() {
            Kind::And(parts) => parts.iter().flat_map(Expr::conjuncts).collect(),
            Kind::Bool(true) => Vec::new(),
            _ => vec![self.clone()],
        }
    }
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Expr {
        Expr::new(kind, Span::default())
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.kind == other.kind
    }
}

impl Eq for Expr {}

impl PartialOrd for Expr {
    fn partial_cmp(&self, other: &Expr) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Expr {
    fn cmp(&self, other: &Expr) -> std::cmp::Ordering {
        self.kind.cmp(&other.kind)
    }
}

impl std::hash::Hash for Expr {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.kind.hash(state);
    }
}
