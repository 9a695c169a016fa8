//! `--format json`. Scripts rely on these fields: add to them, and change none.

use ga_model::{Code, File, Sent, TextEdit};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::{Finding, Region, Tally};

#[derive(Serialize)]
pub(crate) struct Entry {
    file: String,
    code: &'static str,
    severity: &'static str,
    message: String,
    #[serde(flatten)]
    region: Region,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variable: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Values>,
    /// Raw, since a number may be of any size.
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<Vec<Box<RawValue>>>,
    /// The name of the run's protocol.
    #[serde(skip_serializing_if = "Option::is_none")]
    protocol: Option<String>,
    related: Vec<Related>,
    notes: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    suggestions: Vec<Fix>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fixes: Option<Vec<Fix>>,
}

/// An object that keeps the order of its keys.
struct Values(Vec<(String, String)>);

impl Values {
    fn if_any(values: &[(String, String)]) -> Option<Values> {
        (!values.is_empty()).then(|| Values(values.to_vec()))
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

#[derive(Serialize)]
struct Related {
    message: String,
    #[serde(flatten)]
    region: Region,
}

#[derive(Default, Serialize)]
struct Fix {
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'static str>,
    title: String,
    preferred: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    drastic: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    why_drastic: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules_out: Option<Values>,
    #[serde(skip_serializing_if = "Option::is_none")]
    allows: Option<Values>,
    edits: Vec<Edit>,
}

#[derive(Serialize)]
struct Edit {
    #[serde(flatten)]
    region: Region,
    text: String,
}

pub(crate) fn entry(name: &str, file: &File, finding: &Finding, with_fixes: bool) -> Entry {
    let diagnostic = &finding.diagnostic;
    let fix = |title: &str, edits: &[TextEdit]| {
        let edit =
            |it: &TextEdit| Edit { region: Region::of(file, it.span), text: it.text.clone() };
        Fix { title: title.into(), edits: edits.iter().map(edit).collect(), ..Fix::default() }
    };
    let corrections = diagnostic.suggestions.iter().map(|it| fix(&it.title, &it.edits));
    let suggestions = (finding.menu.iter().flat_map(|menu| &menu.suggestions))
        .map(|it| Fix { allows: Values::if_any(&it.allows), ..fix(&it.title, &it.edits) });
    let fixes = finding.menu.iter().flat_map(|menu| &menu.repairs).map(|it| Fix {
        kind: Some(it.kind.name()),
        preferred: it.preferred,
        drastic: Some(it.drastic.is_some()),
        why_drastic: it.drastic.clone(),
        rules_out: Values::if_any(&it.rules_out),
        ..fix(&it.title, &it.edits)
    });
    let related = (diagnostic.related.iter())
        .map(|it| Related { message: it.message.clone(), region: Region::of(file, it.span) });
    let has_values =
        diagnostic.code == Code::TemporalSatisfiability || !diagnostic.counterexample.is_empty();
    let run = diagnostic.run.as_ref();
    let log_line = |sent: &Sent| RawValue::from_string(sent.to_json()).expect("it writes JSON");
    Entry {
        file: name.into(),
        code: diagnostic.code.name(),
        severity: finding.severity(),
        message: diagnostic.message.clone(),
        region: Region::of(file, diagnostic.span),
        label: diagnostic.label.clone(),
        role: diagnostic.role.clone(),
        variable: diagnostic.variable.clone(),
        counterexample: has_values.then(|| Values(diagnostic.counterexample.clone())),
        run: run.map(|run| run.messages.iter().map(log_line).collect()),
        protocol: run.and_then(|run| file.protocols[run.protocol].name.clone()),
        related: related.collect(),
        notes: finding.notes().cloned().collect(),
        suggestions: corrections.chain(suggestions).collect(),
        fixes: with_fixes.then(|| fixes.collect()),
    }
}

pub(crate) fn document(diagnostics: &[Entry], summary: &Tally) -> String {
    #[derive(Serialize)]
    struct Document<'a> {
        diagnostics: &'a [Entry],
        summary: &'a Tally,
    }
    let document = serde_json::to_string_pretty(&Document { diagnostics, summary });
    document.expect("every key is a string") + "\n"
}
