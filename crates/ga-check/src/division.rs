//! `division-by-zero`: a divisor can be zero where the rest of the predicate does not rule it out.

use ga_facts::Search;
use ga_model::{Arith, Cmp, Code, Diagnostic, Expr, Guard, Kind, NodeId, RBig, Type};
use ga_smt::Answer;

use crate::{judge::Context, undecided};

/// Adds to `open` the condition of each warning.
pub(crate) fn check(
    context: Context,
    id: NodeId,
    search: &mut Search,
    open: &mut Vec<(NodeId, Expr)>,
) -> Vec<Diagnostic> {
    let (protocol, node) = (context.protocol, &context.protocol[id]);
    let values = protocol.entry(id).map_or(&[][..], |(_, values)| values);
    let mut risks = Vec::new();
    for expr in values.iter().chain([&node.predicate]) {
        if expr.any(&|e| zero_divisor(e).is_some()) && !expr.is_broken() {
            collect(expr, &mut Vec::new(), &mut risks);
        }
    }
    // What `else` repeats of the other guards is judged at those.
    if let Some(Guard::Else(others)) = node.message().map(|message| &message.guard) {
        risks.retain(|risk| !others.any(&|e| e.span == risk.division.span));
    }
    let judge = |risk: Risk| {
        // Conditions that divide are hard for the solver, so they come in only where they matter.
        let divides = |part: &Expr| part.any(&|e| zero_divisor(e).is_some());
        let plain = risk.conditions.iter().filter(|part| !divides(part)).cloned();
        let mut goal = Expr::and(plain.chain([risk.zero.clone()]));
        let mut answer = search.find(id, &goal).answer;
        if answer != Answer::Unsat && risk.conditions.iter().any(divides) {
            goal = Expr::and(risk.conditions.into_iter().chain([risk.zero]));
            answer = search.find(id, &goal).answer;
        }
        match answer {
            Answer::Unknown(reason) => {
                Some(undecided::warning(context, id, "a divisor can be zero", &reason))
            }
            Answer::Sat(_) if !search.is_in_doubt(&goal.free_vars()) => {
                open.push((id, goal));
                Some(warning(context, id, risk.division))
            }
            _ => None,
        }
    };
    risks.into_iter().filter_map(judge).collect()
}

struct Risk<'a> {
    division: &'a Expr,
    /// That its divisor is zero.
    zero: Expr,
    /// What the text around it needs for the division to matter.
    conditions: Vec<Expr>,
}

fn warning(context: Context, id: NodeId, division: &Expr) -> Diagnostic {
    let print = |expr: Option<&Expr>| expr.map(|e| context.protocol.print(e)).unwrap_or_default();
    let divisor = division.children().last();
    let message = match divisor.is_some_and(|divisor| divisor.free_vars().is_empty()) {
        true => "this divides by zero".to_string(),
        false => format!("the divisor `{}` can be zero", print(divisor)),
    };
    let result = match division.kind() {
        Kind::Arith(Arith::Mod, dividend, _) => print(Some(dividend)),
        _ => "0".into(),
    };
    let diagnostic = context.diagnostic(Code::DivisionByZero, id, division.span, message);
    diagnostic.with_label(format!("then this counts as {result}"))
}

/// For a division whose divisor is not a constant other than zero: that the divisor is zero.
fn zero_divisor(expr: &Expr) -> Option<Expr> {
    let Kind::Arith(Arith::Div | Arith::Mod, _, divisor) = expr.kind() else { return None };
    let zero = if divisor.ty() == Type::Int { Expr::int(0) } else { Kind::Real(RBig::ZERO).into() };
    Some(Expr::compare(Cmp::Eq, divisor.clone(), zero))
        .filter(|z| z.holds(&|_| None) != Some(false))
}

fn collect<'a>(expr: &'a Expr, conditions: &mut Vec<Expr>, risks: &mut Vec<Risk<'a>>) {
    if let Some(zero) = zero_divisor(expr) {
        risks.push(Risk { division: expr, zero, conditions: conditions.clone() });
    }
    for (position, child) in expr.children().enumerate() {
        if !child.any(&|e| zero_divisor(e).is_some()) {
            continue;
        }
        let others = expr.children().enumerate().filter(|(other, _)| *other != position);
        let others = others.map(|(_, other)| other);
        let more: Vec<_> = match (expr.kind(), position) {
            (Kind::And(_), _) => others.flat_map(Expr::conjuncts).collect(),
            (Kind::Or(_), _) => others.map(Expr::negated).collect(),
            (Kind::Implies(condition, _) | Kind::If(condition, _), 1) => vec![condition.clone()],
            (Kind::If(condition, _), 2) => vec![condition.negated()],
            _ => Vec::new(),
        };
        let before = conditions.len();
        conditions.extend(more.into_iter().map(unless_it_divides_by_zero));
        collect(child, conditions, risks);
        conditions.truncate(before);
    }
}

/// A condition rules a value out only where its own divisors are not zero. Otherwise the two halves
/// of `a / y > 0 && b / y > 0` would excuse each other.
fn unless_it_divides_by_zero(condition: Expr) -> Expr {
    let mut cases = Vec::new();
    condition.walk(&mut |part| cases.extend(zero_divisor(part)));
    cases.push(condition);
    Expr::or(cases)
}

#[cfg(test)]
mod tests {
    use crate::tests::marked;

    #[test]
    fn a_divisor_that_can_be_zero() {
        marked(
            "A -> B : { a, b | b > 0 }.
             B -> A : { c | c = b / a }.  //~ division-by-zero
             B -> A : { d | d = a / b + a % 2 }.
             B -> A : { e | a = 0 || e = b % a }.
             B -> A : { f | a != 0 => f = b / a }.
             B -> A : { g | g = a / 0 && g = 0 }.  //~ division-by-zero
             B -> A : { h | h = a % 0 && h = a }  //~ division-by-zero",
        );
    }

    #[test]
    fn a_condition_that_divides_can_rule_out_another_divisor_but_not_its_own() {
        marked("A -> B : { x, y, z | y / z > 0 && z != 0 && x / y > 0 }");
        marked(
            "A -> B : { x, y | x / y > 0 && 1 / y > 0 }  //~ division-by-zero //~ division-by-zero",
        );
    }

    #[test]
    fn a_division_is_judged_once_where_it_is_written() {
        marked(
            "A -> B : { a, b }.
             B -> A : { c | c = (b = 0 ? 0 : a / b) }.
             let share = a / b.  //~ division-by-zero
             B -> A : (
               { 1 / a > 0 } some:,  //~ division-by-zero
               else none:
             ).
             A -> B : done",
        );
    }
}
