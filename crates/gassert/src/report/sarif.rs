//! `--format sarif`: SARIF 2.1.0, which code-scanning services and editors read.

use std::{
    ffi::OsStr,
    path::{Component, Path, Prefix},
};

use ga_model::{Code, File, Span, TextEdit};
use ga_repair::Standing;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::{Finding, Region, in_one_line};
use crate::{explanation, files::Input, status::Failure};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub(crate) fn result(input: &Input, finding: &Finding) -> Value {
    let (file, diagnostic) = (input.file(), &finding.diagnostic);
    let artifact = json!({ "uri": uri(&input.path) });
    let place = |span| json!({ "artifactLocation": artifact, "region": region(file, span) });

    let mut location = json!({ "physicalLocation": place(diagnostic.span) });
    if let Some(label) = &diagnostic.label {
        location["message"] = message(label);
    }
    let related = diagnostic.related.iter().enumerate().map(|(id, label)| {
        json!({ "id": id, "physicalLocation": place(label.span), "message": message(&label.message) })
    });
    // A tool may apply `fixes` unasked, so a suggestion is only named.
    let (suggestions, repairs): (Vec<_>, Vec<_>) =
        finding.offers().into_iter().partition(|it| it.standing == Standing::Suggestion);
    let mut lines = finding.in_words(file);
    lines.extend(suggestions.iter().map(|it| format!("suggestion: {}", in_one_line(it))));
    let corrections = diagnostic.suggestions.iter().map(|it| (it.title.clone(), &it.edits));
    let repairs = repairs.iter().map(|it| (in_one_line(it), &it.edits));
    let fixes = corrections.chain(repairs).map(|(title, edits)| {
        let replacements: Vec<_> = edits.iter().map(|edit| replacement(file, edit)).collect();
        json!({
            "description": message(&title),
            "artifactChanges": [{ "artifactLocation": artifact, "replacements": replacements }],
        })
    });

    json!({
        "ruleId": diagnostic.code.name(),
        "ruleIndex": Code::ALL.iter().position(|&code| code == diagnostic.code),
        "level": finding.severity(),
        "message": message(&lines.join("\n")),
        "locations": [location],
        "relatedLocations": related.collect::<Value>(),
        "fixes": fixes.collect::<Value>(),
    })
}

pub(crate) fn document(results: &[Value], failures: &[Failure]) -> String {
    let notifications =
        failures.iter().map(|failure| json!({ "level": "error", "message": message(&failure.0) }));
    let driver = json!({
        "name": "gassert",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": Code::ALL.map(rule),
    });
    let run = json!({
        "tool": { "driver": driver },
        "invocations": [{
            "executionSuccessful": failures.is_empty(),
            "toolExecutionNotifications": notifications.collect::<Value>(),
        }],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": results,
    });
    format!("{:#}\n", json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] }))
}

fn rule(code: Code) -> Value {
    let help = escape(explanation::of(code));
    json!({
        "id": code.name(),
        "shortDescription": message(explanation::summary(code)),
        "fullDescription": message(&explanation::prose(code)),
        "help": { "text": help, "markdown": help },
        "defaultConfiguration": { "level": code.severity().name() },
    })
}

fn replacement(file: &File, edit: &TextEdit) -> Value {
    json!({ "deletedRegion": region(file, edit.span), "insertedContent": { "text": edit.text } })
}

fn region(file: &File, span: Span) -> Value {
    let Region { line, column, end_line, end_column } = Region::of(file, span);
    json!({ "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column })
}

fn message(text: &str) -> Value {
    json!({ "text": escape(text) })
}

/// In a SARIF message, single braces mark a placeholder.
fn escape(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

/// A relative path stays relative, which is what code-scanning services match to a repository.
fn uri(path: &Path) -> String {
    let mut start = String::new();
    let mut segments = Vec::new();
    for component in path.components() {
        match component {
            Component::Prefix(prefix) => start = volume(prefix.kind()),
            Component::RootDir => start = format!("file://{start}/"),
            other => segments.push(segment(other.as_os_str())),
        }
    }
    start + &segments.join("/")
}

/// What a Windows path has between `file://` and its first folder.
fn volume(prefix: Prefix) -> String {
    match prefix {
        Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => format!("/{}:", char::from(letter)),
        Prefix::UNC(host, share) | Prefix::VerbatimUNC(host, share) => {
            format!("{}/{}", segment(host), segment(share))
        }
        Prefix::Verbatim(name) | Prefix::DeviceNS(name) => format!("/{}", segment(name)),
    }
}

fn segment(name: &OsStr) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
    percent_encode(name.as_encoded_bytes(), RESERVED).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drive_keeps_its_colon_and_a_server_is_the_host() {
        assert_eq!(volume(Prefix::Disk(b'C')), "/C:");
        assert_eq!(volume(Prefix::UNC("files".as_ref(), "my share".as_ref())), "files/my%20share");
        assert_eq!(uri(Path::new("/a b/c:d.ga")), "file:///a%20b/c%3Ad.ga");
    }
}
