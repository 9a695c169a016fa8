//! Reading a worker's reply: one line with the verdict, then the model or the reason.

use std::{sync::Arc, time::Duration};

use ga_model::{IBig, RBig};

use crate::Reason;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Decided {
    /// The values that were asked for, in order. `true` is 1.
    Sat(Arc<[Number]>),
    Unsat,
    /// Z3's whole model, for a question about Horn clauses.
    Defined(Arc<str>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Exact(RBig),
    Irrational,
}

pub(crate) type Reply = Result<Decided, Reason>;

pub(crate) enum Term<'a> {
    Word(&'a str),
    List(Vec<Term<'a>>),
}

const MAX_DEPTH: usize = 32;

/// A time-out is returned with a limit of zero, which the caller replaces.
pub(crate) fn read(line: &str) -> Reply {
    let line = line.trim();
    let (verdict, rest) = line.split_once(' ').unwrap_or((line, ""));
    let failed = || Reason::Failed(line.chars().take(200).collect());
    match verdict {
        "unsat" if rest.is_empty() => Ok(Decided::Unsat),
        "defined" => Ok(Decided::Defined(rest.into())),
        "sat" => model(rest).map(|values| Decided::Sat(values.into())).ok_or_else(failed),
        _ if line.contains("memory") || line.contains("memout") => Err(Reason::OutOfMemory),
        "unknown" if rest.contains("timeout") || rest.contains("cancel") => {
            Err(Reason::TimedOut(Duration::ZERO))
        }
        "unknown" => Err(Reason::GaveUp),
        _ => Err(failed()),
    }
}

/// The text with each bracket as a word.
pub(crate) fn spaced(text: &str) -> String {
    text.replace('(', " ( ").replace(')', " ) ")
}

pub(crate) fn terms(spaced: &str) -> Option<Vec<Term<'_>>> {
    let mut open = vec![Vec::new()];
    for word in spaced.split_whitespace() {
        match word {
            "(" if open.len() > MAX_DEPTH => return None,
            "(" => open.push(Vec::new()),
            ")" => {
                let list = Term::List(open.pop()?);
                open.last_mut()?.push(list);
            }
            _ => open.last_mut()?.push(Term::Word(word)),
        }
    }
    open.pop().filter(|_| open.is_empty())
}

fn model(text: &str) -> Option<Vec<Number>> {
    let pair = |pair: &Term| match pair {
        Term::List(pair) if pair.len() == 2 => number(&pair[1]),
        _ => None,
    };
    match &terms(&spaced(text))?[..] {
        [] => Some(Vec::new()),
        [Term::List(pairs)] => pairs.iter().map(pair).collect(),
        _ => None,
    }
}

fn number(term: &Term) -> Option<Number> {
    match term {
        Term::List(parts) if matches!(parts.first(), Some(Term::Word("root-obj"))) => {
            Some(Number::Irrational)
        }
        _ => exact(term).map(Number::Exact),
    }
}

pub(crate) fn exact(term: &Term) -> Option<RBig> {
    match term {
        Term::Word("true") => Some(RBig::ONE),
        Term::Word("false") => Some(RBig::ZERO),
        Term::Word(digits) => {
            let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
            let scaled: IBig = format!("{whole}{fraction}").parse().ok()?;
            Some(RBig::from(scaled) / RBig::from(IBig::from(10).pow(fraction.len())))
        }
        Term::List(parts) => match &parts[..] {
            [Term::Word("-"), value] => Some(-exact(value)?),
            [Term::Word("/"), a, b] => Some(exact(a)? / exact(b).filter(|b| !b.is_zero())?),
            _ => None,
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_form_of_value() {
        let reply = read("sat ((i0 (- 3)) (b1 true) (r2 (/ 1.0 4.0)) (r3 (root-obj (^ x 2) 1)))");
        let exact = |text: &str| Number::Exact(text.parse().unwrap());
        let values = [exact("-3"), exact("1"), exact("1/4"), Number::Irrational];
        assert_eq!(reply, Ok(Decided::Sat(values.into())));
    }

    #[test]
    fn a_malformed_reply_is_no_answer() {
        let deep = format!("sat {}", "(".repeat(100_000));
        let replies = ["", "unsat (error)", "sat (", "sat )", "sat ((r0 (/ 1 0)))", "sat x", &deep];
        for reply in replies {
            assert!(matches!(read(reply), Err(Reason::Failed(_))), "{reply:.20}");
        }
        assert_eq!(read("(error \"out of memory\")"), Err(Reason::OutOfMemory));
    }
}
