//! Random loops against a search of their runs. `GASSERT_LOOPS` sets how many.

use ga_model::{Code, Diagnostic, NodeId};

use super::{
    generate,
    search::{holds, is_real, search},
};
use crate::support::{parse, session, written};

fn with_code(found: &[Diagnostic], code: Code) -> Vec<(NodeId, &Diagnostic)> {
    found.iter().filter(|d| d.code == code).map(|d| (d.sites[0].node, d)).collect()
}

#[test]
fn no_stuck_step_is_missed_every_run_is_real_and_nearly_all_safe_steps_are_proved() {
    let count: u64 = std::env::var("GASSERT_LOOPS").map_or(60, |count| count.parse().unwrap());
    let (mut stuck, mut proved, mut open) = (0, 0, 0);
    for text in (0..count).map(generate::protocol) {
        let source = parse(&text);
        assert_eq!(source.file().diagnostics, [], "{text}");
        let protocol = &source.file().protocols[0];
        let (truth, report) = (search(protocol), ga_check::check(source.file(), &session()));
        let errors = with_code(&report.diagnostics, Code::TemporalSatisfiability);

        for (id, &messages) in &truth.stuck {
            let run = errors.iter().find(|(node, _)| node == id).and_then(|(_, d)| d.run.as_ref());
            assert_eq!(run.map(|run| run.messages.len()), Some(messages), "at {id:?} of\n{text}");
        }
        for (id, error) in &errors {
            assert_eq!(error.run.is_none(), report.is_unconfirmed(&error.sites[0]), "{text}");
            assert!(
                error
                    .run
                    .as_ref()
                    .is_none_or(|run| run.stuck == Some(*id) && is_real(protocol, run)),
                "{text}"
            );
            *(if error.run.is_some() { &mut stuck } else { &mut open }) += 1;
            if error.run.is_none() {
                println!("neither, on line {} of\n{text}\n", source.file().line(error.span));
            }
        }
        for invariant in &report.invariants {
            let mut states = truth.passed.get(&invariant.node).into_iter().flatten();
            assert!(
                states.all(|state| holds(&invariant.predicate, state)),
                "{}\n{text}",
                invariant.text
            );
        }
        for (arm, _) in with_code(&report.diagnostics, Code::UnreachableBranch) {
            assert!(!truth.passed.contains_key(&arm), "{text}");
        }
        // Only the safe steps that the written invariants do not prove are counted.
        let by_paper = ga_check::verdicts(source.file(), &written::session()).diagnostics;
        proved += (with_code(&by_paper, Code::TemporalSatisfiability).len() - errors.len()) as u64;
    }
    println!("{stuck} stuck, {proved} proved, {open} neither");
    assert!(stuck > count / 2 && proved > count, "{stuck} stuck and {proved} proved");
    assert!(100 * proved >= 95 * (proved + open), "{proved} proved and {open} open");
}
