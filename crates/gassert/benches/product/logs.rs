//! Monitoring logs that are out of the protocol's order, and simulating.

use std::{fs, path::Path, process::Command};

use crate::measure::{GASSERT, Target, cost, median, ratio};

const PIPELINE: &str = "
rec t. Source -> Filter : (
  item { n | n >= 0 }: Filter -> Sink : item { n }. t,
  done: Filter -> Sink : done
)";
const MESSAGES: usize = 200_000;
/// How many items a run has, and how many runs are open at once.
const ITEMS: usize = 9;
const OPEN_RUNS: usize = 100;

/// The median seconds of five runs of `gassert` in a folder.
fn gassert(folder: &Path, args: &str) -> f64 {
    let run = |_| cost(Command::new(GASSERT).args(args.split(' ')).current_dir(folder), 0).seconds;
    median((0..5).map(run))
}

/// What one sender logs, for runs of `items` of which `open` are interleaved.
fn lines(parties: &str, messages: usize, items: usize, open: usize) -> Vec<String> {
    let line = |index: usize| {
        let (session, step) = (index / (open * (items + 1)) * open + index % open, index / open);
        let rest = match step % (items + 1) {
            n if n < items => format!(r#""label": "item", "values": {{"n": {n}}}"#),
            _ => r#""label": "done""#.into(),
        };
        format!("{{\"session\": {session}, {parties}, {rest}}}\n")
    };
    (0..messages / 2).map(line).collect()
}

/// Writes `NAME` with the source `lead` messages ahead, and a log for each sender.
fn write(folder: &Path, name: &str, (messages, items, open): (usize, usize, usize), lead: usize) {
    let source = lines(r#""from": "Source", "to": "Filter""#, messages, items, open);
    let filter = lines(r#""from": "Filter", "to": "Sink""#, messages, items, open);
    let turns = source.chunks(lead).zip(filter.chunks(lead));
    let merged: String = turns.map(|(source, filter)| source.concat() + &filter.concat()).collect();
    fs::write(folder.join(name), merged).unwrap();
    fs::write(folder.join(format!("{name}.source")), source.concat()).unwrap();
    fs::write(folder.join(format!("{name}.filter")), filter.concat()).unwrap();
}

pub(crate) fn monitor() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("p.ga"), PIPELINE).unwrap();
    write(folder, "ordered", (MESSAGES, ITEMS, OPEN_RUNS), 1);
    write(folder, "near", (MESSAGES, MESSAGES / 2 - 1, 1), 100);
    write(folder, "far", (MESSAGES, MESSAGES / 2 - 1, 1), 50_000);
    let [ordered, several, near, far] = ["ordered", "ordered.source ordered.filter", "near", "far"]
        .map(|logs| gassert(folder, &format!("monitor p.ga {logs}")));
    let time = |what, a, b, target| ratio(what, (a, b), "ms", target);
    time("a log for each sender / one in protocol order", several, ordered, Target::None);
    time("a sender 100 messages ahead / protocol order", near, ordered, Target::None);
    time("a sender 50,000 messages ahead / 100", far, near, Target::AtMost(2.0));
}

pub(crate) fn simulate() {
    let chain = |count: usize| {
        let step = |i: usize| format!("A -> B : {{ x{i} | x{0} < x{i} <= x{0} + 9 }}.\n", i - 1);
        format!("A -> B : {{ x0 }}.\n{}end", (1..count).map(step).collect::<String>())
    };
    let choices = |count: usize| {
        let step = |i| format!("A -> B : {{ x{i} }}. B -> A : ({{ x{i} > 5 }} l:, else r:).\n");
        (0..count / 2).map(step).collect::<String>() + "A -> B : bye"
    };
    let counter = |count: usize| {
        format!(
            "rec t<0>{{ i }}. A -> B : ({{ i < {count} }} more {{ x | x > i }}: t<i + 1>, else stop:)"
        )
    };
    let folder = tempfile::tempdir().unwrap();
    let seconds = |text: String, runs: usize| {
        fs::write(folder.path().join("p.ga"), text).unwrap();
        gassert(folder.path(), &format!("simulate p.ga --runs {runs}"))
    };
    let shapes: [(&str, &dyn Fn(usize) -> String); 3] =
        [("a chain", &chain), ("choices in a row", &choices), ("rounds of a loop", &counter)];
    for (name, shape) in shapes {
        let times = (seconds(shape(2_000), 10), seconds(shape(200), 10));
        ratio(&format!("{name}: 2,000 messages a run / 200"), times, "ms", Target::AtMost(12.0));
    }
    let times = (seconds(choices(20), 2_000), seconds(choices(20), 200));
    ratio("2,000 runs / 200", times, "ms", Target::AtMost(12.0));
}
