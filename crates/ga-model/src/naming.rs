//! Speaking of variables and values in the author's names, and not of the parts behind them.

use std::sync::Arc;

use crate::{
    Cmp, DataType, Definition, Expr, Kind, NodeId, Protocol, Span, Type, TypeDeclaration, Value,
    Var,
};

/// A comparison of two enums is spelled out if they have at most this many pairs of members.
const MAX_PAIRS: usize = 1024;

/// A value that the author named.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    /// Empty for a payload that has a type and no name.
    pub name: String,
    pub ty: DataType,
    /// One variable for each of [`DataType::parts`].
    pub vars: Vec<Var>,
}

/// One value of a message.
#[derive(Clone, Debug)]
pub struct Carried {
    pub binding: Arc<Binding>,
    /// Its name in the payload.
    pub span: Span,
    /// Whether it is passed on, and not introduced here.
    pub passed: bool,
}

impl Protocol {
    /// The named value that `var` is, or is a part of.
    pub fn binding(&self, var: Var) -> Arc<Binding> {
        let variable = &self[var];
        variable.binding.clone().unwrap_or_else(|| {
            let opaque = |name: &Arc<str>| TypeDeclaration {
                name: name.to_string(),
                span: Span::default(),
                doc: None,
                definition: Definition::Opaque,
                predicate: Expr::bool(true),
            };
            let named = variable.type_name.as_ref().filter(|_| var.ty == Type::Opaque).map(opaque);
            let ty = named.map_or(DataType::Base(var.ty), |named| DataType::Named(named.into()));
            Arc::new(Binding { name: variable.name.clone(), ty, vars: vec![var] })
        })
    }

    /// The named values that these variables belong to, each once and in their order.
    pub fn bindings(&self, vars: &[Var]) -> Vec<Arc<Binding>> {
        let mut seen = std::collections::HashSet::new();
        let all = vars.iter().map(|&var| self.binding(var));
        all.filter(|binding| seen.insert(binding.vars[0])).collect()
    }

    /// What a message carries, new or passed on, in the order of its text.
    pub fn payload(&self, id: NodeId) -> Vec<Carried> {
        let Some(message) = self[id].message() else { return Vec::new() };
        let new = self.bindings(&self[id].vars).into_iter().map(|binding| Carried {
            span: self[binding.vars[0]].span,
            binding,
            passed: false,
        });
        let mut all: Vec<_> = new.collect();
        if !message.passed.is_empty() {
            let passed = message.passed.iter();
            all.extend(passed.map(|passed| Carried {
                binding: self.binding(passed.var),
                span: passed.span,
                passed: true,
            }));
            all.sort_by_key(|carried| carried.span);
            all.dedup_by_key(|carried| carried.binding.vars[0]);
        }
        all
    }

    /// The declared type of this one part: for `order.speed`, `Speed`.
    pub fn data_type(&self, var: Var) -> DataType {
        let binding = self.binding(var);
        let position = binding.vars.iter().position(|&part| part == var).unwrap_or(0);
        binding.ty.parts("").swap_remove(position).declared
    }

    /// `price` for an integer, `rush: bool` for other types, and the type alone if it has no name.
    /// For a part, that of the whole value.
    pub fn declaration(&self, var: Var) -> String {
        let variable = &self[var];
        if let Some(binding) = &variable.binding {
            return format!("{}: {}", binding.name, binding.ty);
        }
        let ty = variable.type_name.as_deref().map_or_else(|| var.ty.to_string(), String::from);
        match variable.name.as_str() {
            "" => ty,
            name if var.ty == Type::Int => name.into(),
            name => format!("{name}: {ty}"),
        }
    }

    /// The name of `var`, unless it is not one of this protocol's.
    pub fn name_of(&self, var: Var) -> Option<String> {
        self.variables.get(var.index as usize).map(|variable| variable.name.clone())
    }

    /// Writes `expr` with this protocol's names and symbols.
    pub fn print(&self, expr: &Expr) -> String {
        self.notation.print(&self.with_members(expr), &|var| self.name_of(var))
    }

    /// Writes a value of `var`: for an enum, the member.
    pub fn print_value(&self, var: Var, value: &Value) -> String {
        let mut members = self.members(var).into_iter();
        let member = members.find(|member| member.evaluate(&|_| None).as_ref() == Some(value));
        member.map_or_else(|| value.to_string(), |member| self.print(&member))
    }

    /// The members that `var` can be. None if it is no enum.
    pub fn members(&self, var: Var) -> Vec<Expr> {
        let variable = self.variables.get(var.index as usize);
        if var.ty != Type::Int || variable.is_none_or(|variable| variable.binding.is_none()) {
            return Vec::new();
        }
        let ty = self.data_type(var);
        let Some((declaration, _)) = ty.as_enum() else { return Vec::new() };
        (0..).map_while(|position| declaration.member(position)).collect()
    }

    /// Says with members what `expr` says about the numbers behind them: `speed < 1` becomes
    /// `speed = standard`. The two agree wherever each enum holds one of its members.
    pub fn with_members(&self, expr: &Expr) -> Expr {
        if self.declarations.types.is_empty() || !expr.any(&|part| self.shows_numbers(part)) {
            return expr.clone();
        }
        let spelled = match expr.free_vars()[..] {
            [var] if expr.ty() == Type::Bool => self.cases(var, expr),
            [first, second] if self.shows_numbers(expr) => self.pairs(first, second, expr),
            _ => None,
        };
        spelled.unwrap_or_else(|| match expr.kind() {
            // The bounds of an enum say nothing that is worth printing.
            Kind::And(parts) => Expr::and(parts.iter().map(|part| self.with_members(part))),
            _ => expr.map(|child| self.with_members(child)),
        })
    }

    /// Whether this compares an enum as a number.
    fn shows_numbers(&self, expr: &Expr) -> bool {
        let Kind::Cmp(op, a, b) = expr.kind() else { return false };
        let is_enum = |side: &Expr| side.as_var().is_some_and(|var| !self.members(var).is_empty());
        let is_name =
            |side: &Expr| matches!(side.kind(), Kind::Var(_) | Kind::Named(..) | Kind::If(..));
        let counts = |side: &Expr| {
            is_enum(side)
                || side.any(&|term| {
                    matches!(term.kind(), Kind::Sum(_) | Kind::Neg(_) | Kind::Arith(..))
                        && term.children().any(is_enum)
                })
        };
        let by_name = matches!(op, Cmp::Eq | Cmp::Ne) && is_name(a) && is_name(b);
        !by_name && (counts(a) || counts(b))
    }

    /// `expr`, which is about one enum alone, as the members that it allows or rules out.
    fn cases(&self, var: Var, expr: &Expr) -> Option<Expr> {
        let (mut allowed, mut barred) = (Vec::new(), Vec::new());
        for member in self.members(var) {
            let holds = expr.holds(&|_| member.evaluate(&|_| None))?;
            let (list, op) = if holds { (&mut allowed, Cmp::Eq) } else { (&mut barred, Cmp::Ne) };
            list.push(Expr::compare(op, Expr::var(var), member));
        }
        match (allowed.len(), barred.len()) {
            (0, 0) => None,
            (allow, bar) if allow <= bar => Some(Expr::or(allowed)),
            _ => Some(Expr::and(barred)),
        }
    }

    fn pairs(&self, first: Var, second: Var, expr: &Expr) -> Option<Expr> {
        let members = self.members(first);
        if !(1..=MAX_PAIRS).contains(&(members.len() * self.members(second).len())) {
            return None;
        }
        let case = |member: Expr| {
            let rest = expr.substitute(&|var| (var == first).then(|| member.clone()));
            let rest = self.cases(second, &rest)?;
            Some(Expr::and([Expr::compare(Cmp::Eq, Expr::var(first), member), rest]))
        };
        members.into_iter().map(case).collect::<Option<Vec<_>>>().map(Expr::or)
    }
}
