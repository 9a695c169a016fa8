//! `division-by-zero`: a divisor can be zero where the rest of the predicate does not rule it out.

use ga_facts::Search;
use ga_model::{Arith, Cmp, Code, Diagnostic, Expr, Kind, NodeId, RBig, Type};
use ga_smt::Answer;

use crate::{judge::Context, undecided};

pub(crate) fn check(context: Context, id: NodeId, search: &mut Search) -> Vec<Diagnostic> {
    let protocol = context.protocol;
    let values = protocol.entry(id).map_or(&[][..], |(_, values)| values);
    let mut risks = Vec::new();
    for expr in values.iter().chain([&protocol[id].predicate]) {
        if expr.any(&|e| zero_divisor(e).is_some()) && !expr.is_broken() {
            collect(expr, &mut Vec::new(), &mut risks);
        }
    }
    let judge = |(division, risk): (&Expr, Expr)| match search.find(id, &risk).answer {
        Answer::Unknown(reason) => {
            Some(undecided::warning(context, id, "a divisor can be zero", &reason))
        }
        Answer::Sat(_) if !search.is_in_doubt(&risk.free_vars()) => {
            Some(warning(context, id, division))
        }
        _ => None,
    };
    risks.into_iter().filter_map(judge).collect()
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

/// Finds each division, with the condition under which it divides by zero and that matters.
fn collect<'a>(expr: &'a Expr, guards: &mut Vec<Expr>, risks: &mut Vec<(&'a Expr, Expr)>) {
    if let Some(zero) = zero_divisor(expr) {
        risks.push((expr, Expr::and(guards.iter().cloned().chain([zero]))));
    }
    let before = guards.len();
    let safe = |part: &&Expr| !part.any(&|e| zero_divisor(e).is_some());
    match expr.kind() {
        Kind::And(parts) => guards.extend(parts.iter().filter(safe).cloned()),
        Kind::Or(parts) => guards.extend(parts.iter().filter(safe).map(Expr::negated)),
        Kind::Implies(premise, _) if safe(&premise) => guards.push(premise.clone()),
        _ => {}
    }
    expr.children().for_each(|child| collect(child, guards, risks));
    guards.truncate(before);
}
