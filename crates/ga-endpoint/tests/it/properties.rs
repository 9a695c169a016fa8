use std::time::Duration;

use fastrand::Rng;
use ga_endpoint::{Report, Verdict};
use ga_model::Code;
use ga_syntax::Source;

use crate::{
    generate::{self, ROLES},
    support::{parse, read, session, watch},
};

/// Well-asserted, projectable protocols, each with a generator for its runs.
fn protocols(seed: u64) -> impl Iterator<Item = (Source, Rng)> {
    let count = std::env::var("GASSERT_CASES").map_or(60, |count| count.parse().unwrap());
    let candidates =
        (seed..).map(Rng::with_seed).map(|mut rng| (read(&generate::protocol(&mut rng)), rng));
    let sound = |(source, _): &(Source, Rng)| {
        // Most are not sound, and inference would only take long to say so.
        let session = session().with_invariants(ga_model::Invariants::Written);
        let found = || ga_check::verdicts(source.file(), &session).diagnostics;
        source.text().contains(" : (")
            && found().iter().all(|found| found.code == Code::UnreachableBranch)
    };
    candidates.filter(sound).take(count)
}

fn watchers() -> impl Iterator<Item = Option<&'static str>> {
    std::iter::once(None).chain(ROLES.map(Some))
}

#[test]
fn a_generated_run_is_accepted_globally_and_by_every_role() {
    for (source, mut rng) in protocols(0) {
        // Several runs as sessions of one log, a message of each in turn.
        let runs: Vec<_> =
            (0..6).map(|_| generate::run(&source.file().protocols[0], &mut rng)).collect();
        let mut log = Vec::new();
        for index in 0..25 {
            for (session, (run, _)) in runs.iter().enumerate() {
                let named = format!("{{\"session\": {session}, ");
                log.extend(run.get(index).map(|sent| sent.line.replacen('{', &named, 1)));
            }
        }
        for role in watchers() {
            let (reports, summary) = watch(&source, role, &log);
            let was_cut_short = |report: &Report| {
                let session: usize = report.session.as_ref().unwrap().parse().unwrap();
                report.verdict == Verdict::Unfinished && !runs[session].1
            };
            assert!(reports.iter().all(was_cut_short), "{role:?} {reports:?}\n{}", source.text());
            if role.is_none() {
                assert_eq!(summary.finished, runs.iter().filter(|(_, ended)| *ended).count());
            }
        }
    }
}

#[test]
fn a_value_that_breaks_its_predicate_is_refused_at_that_message() {
    let mut refused = 0;
    for (source, mut rng) in protocols(1 << 32) {
        let (file, protocol) = (source.file(), &source.file().protocols[0]);
        let (run, _) = generate::run(protocol, &mut rng);
        let spoilable: Vec<_> = (0..run.len()).filter(|&i| run[i].spoilt.is_some()).collect();
        for index in rng.choose_multiple(spoilable, 3) {
            let mut log: Vec<_> = run.iter().map(|sent| sent.line.clone()).collect();
            log[index] = run[index].spoilt.clone().unwrap();
            let node = &protocol[run[index].node];
            let sender = protocol[node.actor().unwrap()].name.as_str();
            for role in [None, Some(sender)] {
                let (reports, _) = watch(&source, role, &log);
                let found: Vec<_> =
                    reports.iter().map(|r| (r.verdict, r.log_line, r.blame.as_deref())).collect();
                assert_eq!(
                    found,
                    [(Verdict::Breach, index + 1, Some(sender))],
                    "{}",
                    source.text()
                );
                assert!(role.is_some() || reports[0].protocol_line == Some(file.line(node.span)));
            }
            refused += 1;
        }
    }
    assert!(refused > 0);
}

/// Checked by the solver, against the facts themselves.
#[test]
fn hover_never_says_more_than_the_facts() {
    let session = session().with_time_limit(Duration::from_millis(100));
    for (source, _) in protocols(2 << 32).take(20) {
        let protocol = &source.file().protocols[0];
        let knowledge = ga_check::Knowledge::of(protocol);
        for (id, role) in
            protocol.ids().flat_map(|id| protocol.role_ids().map(move |role| (id, role)))
        {
            let Some(relied) = ga_endpoint::reliance(protocol, &knowledge, id, role) else {
                continue;
            };
            let facts = ga_check::facts(protocol, id).into_iter().map(|fact| fact.expr);
            let facts: Vec<_> = facts.chain([protocol[id].predicate.clone()]).collect();
            assert_ne!(session.implies(&facts, &relied), Some(false), "{}", source.text());
            assert!(relied.free_vars().into_iter().all(|var| knowledge.knows(role, var)));
        }
    }
}

#[test]
fn half_typed_text_never_takes_a_view_away() {
    let session = session().with_time_limit(Duration::from_millis(1));
    for (source, mut rng) in protocols(3 << 32).take(20) {
        for _ in 0..20 {
            let mut text = source.text().to_string();
            let start = rng.usize(..text.len());
            let end =
                if rng.bool() { start + 1 } else { start + text[start..].find('\n').unwrap_or(1) };
            text.replace_range(start..end, "");
            let broken = parse(&text);
            let file = broken.file();
            for (index, protocol) in file.protocols.iter().enumerate() {
                for role in protocol.role_ids().filter(|_| !file.diagnostics.is_empty()) {
                    let endpoint = ga_endpoint::project(file, index, role, &session);
                    assert!(endpoint.steps.is_some(), "{endpoint}{text}");
                }
            }
        }
    }
}
