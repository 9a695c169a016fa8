//! How many broken protocols get repaired, with how much text, and how soon.

use std::{fs, path::Path};

use ga_model::{Code, Invariants};
use ga_repair::Kind;
use ga_smt::{Config, Session, Solver};
use ga_syntax::{Language, Source};

use crate::{
    generate,
    measure::{self, GASSERT, Target, median, ratio},
    shapes, wanted,
};

const PROTOCOLS: usize = 400;

pub(crate) fn run() {
    let session = Solver::new(GASSERT.into(), Config::default()).session();
    for folder in ["everyday", "harder"] {
        as_wanted(folder, &session);
    }
    let (inferring, session) = (session.clone(), session.with_invariants(Invariants::Written));
    let sources = (0..).map(|seed| Source::parse(Language::Ga, generate::protocol(seed, false)));
    // A step that no run reaches is a mistake that tightening cannot mend.
    let is_mendable = |source: &Source| {
        let report = ga_check::verdicts(source.file(), &session);
        let reachable =
            source.file().protocols[0].ids().all(|id| report.reachable(0, id) == Some(true));
        reachable && report.diagnostics.iter().any(|d| d.is_error())
    };
    let sources: Vec<_> = sources.filter(is_mendable).take(PROTOCOLS).collect();
    rate("strengthen, propagate and lift", &sources, &Kind::ALL[..3], &session);
    rate("all kinds", &sources, &Kind::ALL, &session);
    rate("all kinds, with inferred invariants", &sources, &Kind::ALL, &inferring);

    let chain = shapes::chain(49);
    let unknown = chain
        .replace("x48 < x47", "x48 < x0")
        .replace("A -> B : { x48", "B -> C : hello.\nC -> B : { x48");
    let exact = (1..49)
        .map(|i| format!("A -> B : {{ x{i} | x{i} = x{} + {i} }}.\n", i - 1))
        .collect::<String>();
    fix_time("a lift", &format!("{chain}B -> A : {{ y | 5000 < y < x48 }}"));
    fix_time("an unknown variable", &unknown);
    fix_time(
        "a lift through every message",
        &format!("A -> B : {{ x0 }}.\n{exact}B -> A : {{ y | 0 < y < x48 }}"),
    );
}

fn as_wanted(folder: &str, session: &Session) {
    let scores = wanted::scores(folder, session);
    let share = |of: fn(&wanted::Score) -> Option<bool>| {
        let results: Vec<_> = scores.iter().filter_map(of).collect();
        format!("{} of {}", results.iter().filter(|&&is_met| is_met).count(), results.len())
    };
    println!(
        "  tests/{folder}: `fix` gives the wanted repair in {}; it is among the first three in {}; `--cautious` keeps {} runs",
        share(|score| score.by_fix),
        share(|score| Some(score.in_first_three)),
        share(|score| score.keeps_run),
    );
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests").join(folder);
    let times = scores.iter().map(|score| (&score.file, menu_times(&root.join(&score.file))));
    let slowest = times.max_by(|(_, a), (_, b)| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let (file, times) = slowest.unwrap();
    ratio(&format!("with fixes / without, at worst: {file}"), times, "ms", Target::AtMost(10.0));
}

/// The seconds of a cold check with all menus, and without any.
fn menu_times(path: &Path) -> (f64, f64) {
    [&["--fixes"][..], &[]].map(|flags| measure::check_path(path, flags, 1).seconds).into()
}

fn rate(name: &str, sources: &[Source], kinds: &[Kind], session: &Session) {
    let (mut added, mut times) = (Vec::new(), Vec::new());
    for source in sources {
        times.push(measure::seconds(|| {
            let amendment = ga_repair::amend(source, kinds, session, &|_| {});
            if amendment.remaining.iter().all(|d| !d.is_error() && d.code != Code::Undecided) {
                added.push(amendment.source.text().len() as f64 - source.text().len() as f64);
            }
        }));
    }
    let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
    println!(
        "  {name}: {} of {} repaired; characters added: median {}, largest {}; median {:.0} ms, slowest {:.0} ms",
        added.len(),
        sources.len(),
        median(added.clone()),
        largest(&added),
        1000.0 * median(times.clone()),
        1000.0 * largest(&times),
    );
}

fn fix_time(name: &str, text: &str) {
    let file = tempfile::Builder::new().suffix(".ga").tempfile().unwrap();
    fs::write(&file, text).unwrap();
    ratio(
        &format!("with fixes / without, 50 messages: {name}"),
        menu_times(file.path()),
        "ms",
        Target::AtMost(10.0),
    );
}
