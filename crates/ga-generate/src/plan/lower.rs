//! From the model's expressions to a program's.
//!
//! The model sees an enum as a number, a list as its length, and a record as its parts. A program
//! holds the whole values, so `len(xs)` and `side = 0` must be put back together.

use std::collections::HashMap;

use ga_model::{Arith, Cmp, Expr, Kind, Value, Var};
use ga_projection::Machine;

use super::{Form, Operation, Term, Ty, types::Types};

/// The error is why no program could compute it.
pub(super) type Lowered = Result<Term, String>;

/// Where the value of each variable is, at one point of a step.
pub(super) struct Places<'a> {
    pub machine: &'a Machine<'a>,
    pub types: &'a Types,
    pub of: HashMap<Var, Lowered>,
}

impl Places<'_> {
    /// Says that `place` holds the value whose parts are the next of `vars`.
    pub(super) fn bind(&mut self, place: Term, vars: &mut impl Iterator<Item = Var>) {
        let (Some(fields), Form::Place(root, path)) = (self.types.fields(&place.ty), &place.form)
        else {
            return self.of.extend(vars.next().map(|var| (var, Ok(place))));
        };
        for (field, ty) in fields {
            let path = [path, std::slice::from_ref(&field.name)].concat();
            self.bind(Term::new(Form::Place(root.clone(), path), ty), vars);
        }
    }

    /// The value whose parts are the next of `vars`.
    pub(super) fn whole(&self, ty: &Ty, vars: &mut impl Iterator<Item = Var>) -> Lowered {
        let Some(fields) = self.types.fields(ty) else {
            return self.as_type(&Expr::var(vars.next().expect("a variable for each part")), ty);
        };
        let mut values = Vec::new();
        for (field, ty) in fields {
            values.push((field.name.clone(), self.whole(ty, vars)?));
        }
        let mut owners = values.iter().map(|(name, value)| match &value.form {
            Form::Place(root, path) if path.last() == Some(name) => {
                Some(Form::Place(root.clone(), path[..path.len() - 1].into()))
            }
            _ => None,
        });
        let first = owners.next().flatten();
        let owner = first.filter(|first| owners.all(|other| other.as_ref() == Some(first)));
        Ok(Term::new(owner.unwrap_or(Form::Record(values)), ty))
    }

    /// The value to store in a variable of this type, which is no record.
    pub(super) fn as_type(&self, expr: &Expr, ty: &Ty) -> Lowered {
        if !matches!(ty.underlying(), Ty::Enum(_) | Ty::List(_)) {
            return self.plain(expr);
        }
        let unfit =
            || format!("`{}` is no value that a program could hold", self.machine.print(expr));
        match expr.unnamed().kind() {
            Kind::Var(var) => match (self.place(*var)?, ty.underlying()) {
                (place @ Term { ty: Ty::List(_), .. }, Ty::List(_)) => Ok(place),
                (place, ty) => Some(place).filter(|place| place.ty == *ty).ok_or_else(unfit),
            },
            Kind::Int(position) => {
                let member =
                    usize::try_from(position).ok().and_then(|n| self.types.members(ty).get(n));
                let member = member.ok_or_else(unfit)?;
                Ok(Term::new(Form::Member(member.name.clone(), member.written.clone()), ty))
            }
            Kind::If(test, [a, b]) => {
                let operands = vec![self.plain(test)?, self.as_type(a, ty)?, self.as_type(b, ty)?];
                Ok(Term::apply(Operation::If, operands, ty))
            }
            _ => Err(unfit()),
        }
    }

    /// The value as the model sees it.
    pub(super) fn plain(&self, expr: &Expr) -> Lowered {
        let ty = Ty::of(expr.ty());
        let all = |operation, operands: &[Expr]| {
            let operands = operands.iter().map(|it| self.plain(it)).collect::<Result<_, _>>()?;
            Ok(Term::apply(operation, operands, &ty))
        };
        let children = |operation| all(operation, &expr.children().cloned().collect::<Vec<_>>());
        // `a + b - c` is `(a + b) - c`, and `min(a, b, c)` is `min(min(a, b), c)`.
        let fold = |operands: &[Expr], step: &dyn Fn(&Expr) -> (Operation, Expr)| {
            operands[1..]
                .iter()
                .map(step)
                .try_fold(self.plain(&operands[0])?, |left, (op, right)| {
                    Ok(Term::apply(op, vec![left, self.plain(&right)?], &ty))
                })
        };
        if let Some(value) = literal(expr) {
            return Ok(Term::new(Form::Literal(value), &ty));
        }
        match expr.kind() {
            Kind::Var(var) => {
                let place = self.place(*var)?;
                Ok(match place.ty {
                    Ty::Enum(_) => Term::apply(Operation::Position, vec![place], &ty),
                    Ty::List(_) => Term::apply(Operation::Length, vec![place], &ty),
                    _ => place,
                })
            }
            Kind::Named(name, value) => match self.types.constant(name) {
                Some(it) if Some(&it.value) == value.evaluate(&|_| None).as_ref() => {
                    Ok(Term::new(Form::Constant(it.name.clone(), it.value.clone()), &ty))
                }
                _ => self.plain(value),
            },
            Kind::And(parts) | Kind::Or(parts) if parts.len() == 1 => self.plain(&parts[0]),
            Kind::And(_) => children(Operation::And),
            Kind::Or(_) => children(Operation::Or),
            Kind::Not(inner) => match inner.kind() {
                Kind::Cmp(op, a, b) => self.compare(op.negated(), a, b),
                _ => children(Operation::Not),
            },
            Kind::Implies(a, b) => all(Operation::Or, &[a.negated(), b.clone()]),
            Kind::Iff(a, b) => self.compare(Cmp::Eq, a, b),
            Kind::Cmp(op, a, b) => self.compare(*op, a, b),
            Kind::Sum(terms) => fold(terms, &|term| match term.kind() {
                Kind::Neg(subtracted) => (Operation::Subtract, subtracted.clone()),
                _ => (Operation::Add, term.clone()),
            }),
            Kind::Apply(function, operands) if operands.len() > 1 => {
                fold(operands, &|operand| (Operation::Function(*function), operand.clone()))
            }
            Kind::Apply(function, _) => children(Operation::Function(*function)),
            Kind::Neg(_) => children(Operation::Negate),
            Kind::Arith(Arith::Mul, ..) => children(Operation::Multiply),
            Kind::Arith(Arith::Div, ..) => children(Operation::Divide),
            Kind::Arith(Arith::Mod, ..) => children(Operation::Remainder),
            Kind::Len(_) => children(Operation::Length),
            Kind::ToReal(_) => children(Operation::ToReal),
            Kind::If(..) => children(Operation::If),
            _ => Err(format!("only a solver could decide `{}`", self.machine.print(expr))),
        }
    }

    fn compare(&self, op: Cmp, a: &Expr, b: &Expr) -> Lowered {
        let as_enum = |ty: Ty| Some(vec![self.as_type(a, &ty).ok()?, self.as_type(b, &ty).ok()?]);
        let of_enum = self.enum_of(a).or_else(|| self.enum_of(b));
        let operands = match of_enum.filter(|_| matches!(op, Cmp::Eq | Cmp::Ne)).and_then(as_enum) {
            Some(members) => members,
            None => vec![self.plain(a)?, self.plain(b)?],
        };
        Ok(Term::apply(Operation::Compare(op), operands, &Ty::Bool))
    }

    fn enum_of(&self, expr: &Expr) -> Option<Ty> {
        match expr.kind() {
            Kind::Var(var) => {
                Some(self.place(*var).ok()?.ty).filter(|ty| matches!(ty, Ty::Enum(_)))
            }
            Kind::If(_, values) => values.iter().find_map(|value| self.enum_of(value)),
            _ => None,
        }
    }

    /// Whether the type of a variable already says this: that a length is not negative, or that an
    /// enum is one of its members.
    pub(super) fn goes_without_saying(&self, expr: &Expr) -> bool {
        let Kind::Cmp(op, left, right) = expr.kind() else { return expr.is(true) };
        let Some(Ok(place)) = left.as_var().map(|var| self.place(var)) else { return false };
        match (op, &place.ty) {
            (Cmp::Ge, Ty::List(_) | Ty::Enum(_)) => *right == Expr::int(0),
            (Cmp::Lt, Ty::Enum(_)) => *right == Expr::int(self.types.members(&place.ty).len()),
            _ => false,
        }
    }

    pub(super) fn place(&self, var: Var) -> Lowered {
        self.of.get(&var).cloned().unwrap_or_else(|| {
            let name = self.machine.name_of(var).unwrap_or_default();
            Err(format!("the role needs `{name}`, which it does not know"))
        })
    }
}

/// The value of a literal, also behind a minus or a conversion.
fn literal(expr: &Expr) -> Option<Value> {
    match expr.kind() {
        Kind::Neg(inner) | Kind::ToReal(inner) => {
            literal(inner).and_then(|_| expr.evaluate(&|_| None))
        }
        Kind::Bool(_) | Kind::Int(_) | Kind::Real(_) | Kind::Str(_) => expr.evaluate(&|_| None),
        _ => None,
    }
}
