//! The monitor on simulated runs in other orders, against the definition of a legal order: a
//! message comes after each earlier one that its sender sent or received.

use fastrand::Rng;
use ga_endpoint::{Monitor, Verdict};
use ga_model::{Datum, Sent};
use ga_syntax::Source;

use crate::support::{line, read, session, shipped, simulate, watch};

const ROLES: [&str; 5] = ["A", "B", "C", "D", "E"];

/// Five roles with much to do side by side. Everyone is told of each choice.
fn protocol(rng: &mut Rng) -> String {
    let mut names = 0;
    let mut messages = |rng: &mut Rng| -> String {
        let message = |_| {
            let (from, step) = (rng.usize(..5), rng.usize(1..5));
            names += 1;
            let (from, to) = (ROLES[from], ROLES[(from + step) % 5]);
            format!("{from} -> {to} : m{} {{ x{names} | x{names} > 0 }}.\n", rng.u8(..3))
        };
        (0..4).map(message).collect()
    };
    let [first, round, again, last] = [(); 4].map(|()| messages(rng));
    let chooser = ROLES[rng.usize(..5)];
    let others =
        ROLES.iter().filter(|&&role| role != chooser).copied().collect::<Vec<_>>().join(", ");
    format!("{first}rec t.\n{round}{chooser} -> {others} : (again:\n{again}t, on:).\n{last}end")
}

/// Runs with a line for each receiver, of random protocols and of some that people would write.
fn cases(seed: u64) -> impl Iterator<Item = (Source, Vec<Sent>, Rng)> {
    let count = std::env::var("GASSERT_CASES").map_or(25, |count| count.parse().unwrap());
    let random = (0..count).map(move |case| read(&protocol(&mut Rng::with_seed(seed + case))));
    let written = shipped().into_iter().filter(|(path, _)| path.contains("additions"));
    random.chain(written.map(|(_, source)| source)).zip(seed..).map(|(source, seed)| {
        let run = ga_simulate::sample(source.file(), 0, seed, &session()).unwrap();
        let copies = |sent: &Sent| {
            let copy = |to: &String| Sent { receivers: vec![to.clone()], ..sent.clone() };
            sent.receivers.iter().map(copy).collect::<Vec<_>>()
        };
        let run = run.messages.iter().flat_map(copies).collect();
        (source, run, Rng::with_seed(seed))
    })
}

/// Whether message `index` may be logged after those in `logged`.
fn is_ready(run: &[Sent], logged: &[usize], index: usize) -> bool {
    let sender = &run[index].sender;
    let is_cause = |sent: &Sent| sent.sender == *sender || sent.receivers.contains(sender);
    (0..index).all(|earlier| !is_cause(&run[earlier]) || logged.contains(&earlier))
}

fn legal_order(run: &[Sent], rng: &mut Rng) -> Vec<usize> {
    let mut order = Vec::new();
    while order.len() < run.len() {
        let mut ready = (0..run.len()).filter(|i| !order.contains(i) && is_ready(run, &order, *i));
        let next =
            if rng.bool() { ready.next_back() } else { rng.choice(ready.collect::<Vec<_>>()) };
        order.extend(next);
    }
    order
}

fn lines(run: &[Sent], order: &[usize]) -> Vec<String> {
    order.iter().map(|&index| line(0, &run[index])).collect()
}

/// Each report as its line and who is blamed, from a log for each sender, read in a random order.
fn from_several(
    source: &Source,
    run: &[Sent],
    rng: &mut Rng,
) -> Vec<(Verdict, usize, Option<String>)> {
    let names: Vec<_> = source.file().protocols[0].roles.iter().map(|r| r.name.clone()).collect();
    let log =
        |name: &String| run.iter().filter(|s| s.sender == *name).map(|s| line(0, s)).collect();
    let logs: Vec<Vec<_>> = names.iter().map(log).collect();
    let mut monitor = Monitor::new(source.file(), 0, None, &session()).unwrap();
    monitor.open(&names);
    let mut turns: Vec<_> = (0..logs.len()).flat_map(|log| vec![log; logs[log].len()]).collect();
    rng.shuffle(&mut turns);
    let mut rests: Vec<_> = logs.iter().map(|log| log.iter()).collect();
    if rng.bool() {
        turns
            .iter()
            .zip(0..)
            .for_each(|(&log, i)| monitor.preview(log, logs[log][i % logs[log].len()].as_bytes()));
    }
    let mut read = |log: usize| monitor.read_from(log, rests[log].next().unwrap().as_bytes());
    let mut reports: Vec<_> = turns.into_iter().flat_map(&mut read).collect();
    reports.extend(monitor.finish().0);
    reports.into_iter().map(|report| (report.verdict, report.log_line, report.blame)).collect()
}

#[test]
fn every_legal_order_passes_from_one_log_or_several_and_for_every_role() {
    let (mut reordered, mut watched) = (0, 0);
    for (source, run, mut rng) in cases(0) {
        let order = legal_order(&run, &mut rng);
        reordered += usize::from(!order.is_sorted());
        let log = lines(&run, &order);
        for role in source.file().protocols[0].role_ids().map(Some).chain([None]) {
            let Some((reports, _)) = watch(&source, role, &log) else { continue };
            watched += 1;
            assert!(reports.is_empty(), "{role:?} {reports:?}\n{}\n{log:#?}", source.text());
        }
        assert_eq!(from_several(&source, &run, &mut rng), [], "{}", source.text());
    }
    assert!(reordered >= 20 && watched >= 190);
}

#[test]
fn a_message_that_comes_before_its_cause_is_blamed_on_its_sender_at_once() {
    let mut refused = 0;
    for (source, run, mut rng) in cases(1000) {
        for _ in 0..4 {
            let mut order = legal_order(&run, &mut rng);
            let rest = order.split_off(rng.usize(..order.len()));
            let is_next =
                |&i: &usize| rest.iter().all(|&j| j >= i || run[j].sender != run[i].sender);
            let early = rest.iter().copied().filter(|i| is_next(i) && !is_ready(&run, &order, *i));
            let Some(early) = rng.choice(early.collect::<Vec<_>>()) else { continue };
            let log = lines(&run, &[&order[..], &[early]].concat());
            let mut monitor = Monitor::new(source.file(), 0, None, &session()).unwrap();
            let reports = log.iter().flat_map(|line| monitor.read(line.as_bytes()));
            let found: Vec<_> = reports.map(|r| (r.verdict, r.log_line, r.blame)).collect();
            let wanted = (Verdict::Breach, log.len(), Some(run[early].sender.clone()));
            assert_eq!(found, [wanted], "{}\n{log:#?}", source.text());
            refused += 1;
        }
    }
    assert!(refused >= 50);
}

#[test]
fn a_wrong_value_or_label_is_blamed_on_its_sender_in_any_order() {
    for (source, mut run, mut rng) in cases(2000) {
        let (order, index) = (legal_order(&run, &mut rng), rng.usize(..run.len()));
        match run[index].values.first_mut() {
            Some((name, value)) if name.starts_with('x') => *value = Datum::Int(0.into()),
            _ => run[index].label = Some("wrong".into()),
        }
        let (log, sender) = (lines(&run, &order), Some(run[index].sender.clone()));
        let at = 1 + order.iter().position(|&logged| logged == index).unwrap();
        let (reports, _) = watch(&source, None, &log[..at]).unwrap();
        let found: Vec<_> = reports.into_iter().map(|r| (r.verdict, r.log_line, r.blame)).collect();
        assert_eq!(found, [(Verdict::Breach, at, sender.clone())], "{}\n{log:#?}", source.text());

        let at = run[..=index].iter().filter(|sent| sent.sender == run[index].sender).count();
        assert_eq!(from_several(&source, &run, &mut rng), [(Verdict::Breach, at, sender)]);
    }
}

#[test]
fn interleaved_runs_in_legal_orders_are_kept_apart() {
    let mut rng = Rng::with_seed(7);
    let source = read(&protocol(&mut rng));
    let mut logs: Vec<_> = (simulate(&source, 0, 8).0.iter().enumerate())
        .map(|(session, it)| {
            let order = legal_order(&it.run.messages, &mut rng).into_iter().rev();
            order.map(|index| line(session, &it.run.messages[index])).collect::<Vec<_>>()
        })
        .collect();
    let mut log = Vec::new();
    while logs.iter().any(|rest| !rest.is_empty()) {
        log.extend(logs[rng.usize(..8)].pop());
    }
    let (reports, summary) = watch(&source, None, &log).unwrap();
    assert!(reports.is_empty() && summary.finished == 8, "{reports:?}");
}
