//! Scores repairs against those that a folder's `wanted.tsv` asks for. The benchmark uses this too.
//!
//! A repair counts as the wanted one if both protocols have the same steps, parties and values, and
//! the solver proves each step's two predicates equivalent under the facts there.

use std::{collections::HashMap, fs, path::Path};

use ga_model::{Expr, Kind as Form, NodeId, Protocol, Value, Var, apply_edits};
use ga_repair::Kind;
use ga_smt::Session;
use ga_syntax::{Language, Source};

pub(crate) struct Score {
    pub file: String,
    /// Whether `fix` gives a wanted repair. `None` if each of those adds runs.
    pub by_fix: Option<bool>,
    /// Whether one is among the first three entries of the first error's menu, as it is shown.
    pub in_first_three: bool,
    /// Whether `fix --cautious` still allows `keep.jsonl`. `None` if the broken file did not.
    pub keeps_run: Option<bool>,
}

pub(crate) fn scores(folder: &str, session: &Session) -> Vec<Score> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests").join(folder);
    let table = fs::read_to_string(folder.join("wanted.tsv")).unwrap();
    let rows: Vec<Vec<_>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    rows.chunk_by(|a, b| a[0] == b[0]).map(|rows| score(&folder, rows, session)).collect()
}

fn score(folder: &Path, rows: &[Vec<&str>], session: &Session) -> Score {
    let path = folder.join(rows[0][0]);
    let text = fs::read_to_string(&path).unwrap();
    let source = Source::parse(Language::Ga, text.as_str());
    let is_wanted = |result: &str, does: &[&str]| {
        rows.iter().filter(|row| does.contains(&row[1])).any(|row| {
            let replace = |text: String, pair: &[&str]| text.replace(pair[0], pair[1]);
            mean_the_same(result, &row[2..].chunks(2).fold(text.clone(), replace), session)
        })
    };
    let report = ga_check::check(source.file(), session);
    let error = report.diagnostics.iter().find(|d| d.is_error()).unwrap();
    let offers = ga_repair::repairs(&source, &report, error, &Kind::ALL, session).offers();
    let fixed = || ga_repair::amend(&source, &Kind::ALL, session, &|_| {}).source;
    let cautious = || ga_repair::amend_cautiously(&source, &Kind::ALL, session, &|_| {}).source;
    let log = fs::read_to_string(path.with_file_name("keep.jsonl")).ok();
    Score {
        file: rows[0][0].into(),
        by_fix: rows
            .iter()
            .any(|row| row[1] == "removes")
            .then(|| is_wanted(fixed().text(), &["removes"])),
        in_first_three: offers
            .iter()
            .take(3)
            .any(|it| is_wanted(&apply_edits(&text, &it.edits), &["removes", "adds", "begins"])),
        keeps_run: log.filter(|log| allows(&source, log)).map(|log| allows(&cautious(), &log)),
    }
}

fn mean_the_same(a: &str, b: &str, session: &Session) -> bool {
    let sources = [a, b].map(|text| Source::parse(Language::Ga, text));
    let [a, b] = [0, 1].map(|index| &sources[index].file().protocols[0]);
    let outline = |protocol: &Protocol, id: NodeId| {
        let message =
            protocol[id].message().map(|it| (it.label.clone(), it.parties().collect::<Vec<_>>()));
        let carried = protocol[id].carried().map(|var| protocol[var].name.clone());
        (protocol[id].parent, message, carried.collect::<Vec<_>>())
    };
    let agree = |id: NodeId| {
        let (first, second) = (a[id].predicate.clone(), b[id].predicate.clone());
        let facts: Vec<_> = ga_check::facts(a, id).into_iter().map(|fact| fact.expr).collect();
        first == second || session.implies(&facts, &Form::Iff(first, second).into()) == Some(true)
    };
    a.nodes.len() == b.nodes.len()
        && a.ids().all(|id| outline(a, id) == outline(b, id) && agree(id))
}

/// Whether a log is a run. It lists new values only, so a repair may pass on more.
fn allows(source: &Source, log: &str) -> bool {
    let protocol = &source.file().protocols[0];
    let mut values: HashMap<Var, Value> = HashMap::new();
    let mut next = Some(NodeId(0));
    for line in log.lines() {
        let entry: serde_json::Value = serde_json::from_str(line).unwrap();
        let is_it = |&id: &NodeId| {
            protocol[id].message().is_some_and(|it| it.label.as_deref() == entry["label"].as_str())
        };
        let id = loop {
            let Some(id) = next else { return false };
            if is_it(&id) {
                break id;
            }
            let (target, args) = protocol.entry(id).unwrap_or((id, &[]));
            let evaluate = |arg: &Expr| arg.evaluate(&|var| values.get(&var).cloned()).unwrap();
            let args: Vec<_> = args.iter().map(evaluate).collect();
            values.extend(protocol[target].vars.iter().copied().zip(args));
            if protocol[target].predicate.holds(&|var| values.get(&var).cloned()) == Some(false) {
                return false;
            }
            next = protocol.next(target).find(|id| !protocol[target].is_choice() || is_it(id));
        };
        let sent = entry["values"].as_array().unwrap();
        values
            .extend(protocol[id].vars.iter().zip(sent).map(|(&var, json)| (var, value(var, json))));
        let holds = protocol[id].predicate.holds(&|var| values.get(&var).cloned());
        if sent.len() != protocol[id].vars.len() || holds != Some(true) {
            return false;
        }
        next = protocol.next(id).next();
    }
    true
}

fn value(var: Var, json: &serde_json::Value) -> Value {
    match json {
        serde_json::Value::Bool(truth) => Value::Bool(*truth),
        serde_json::Value::String(text) => Value::Str(text.as_str().into()),
        _ if var.ty == ga_model::Type::Int => Value::Int(json.as_i64().unwrap_or(0).into()),
        _ => Value::Real(ga_model::RBig::simplest_from_f64(json.as_f64().unwrap()).unwrap()),
    }
}
