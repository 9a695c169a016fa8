//! `--format github`: the workflow commands that GitHub Actions shows as annotations.

use ga_model::File;

use super::{Finding, Region, heading, in_one_line, printed};
use crate::{output::visible, status::Failure};

pub(crate) fn render(name: &str, file: &File, findings: &[Finding]) -> String {
    let mut is_printed = printed();
    let shown = findings.iter().filter(|finding| is_printed(&finding.diagnostic));
    shown.map(|finding| annotation(name, file, finding)).collect()
}

pub(crate) fn failure(failure: &Failure) -> String {
    format!("::error title=gassert::{}\n", escape(&visible(&failure.0)))
}

fn annotation(name: &str, file: &File, finding: &Finding) -> String {
    let diagnostic = &finding.diagnostic;
    let Region { line, column, end_line, end_column } = Region::of(file, diagnostic.span);
    let name = escape(name).replace(':', "%3A").replace(',', "%2C");
    let mut place = format!("file={name},line={line},endLine={end_line}");
    // GitHub takes columns only within one line.
    if line == end_line {
        place += &format!(",col={column},endColumn={end_column}");
    }

    let mut lines = finding.in_words(file);
    lines.extend(diagnostic.suggestions.iter().map(|it| format!("help: {}", it.title)));
    lines.extend(finding.offers().iter().map(|it| format!("{}: {}", heading(it), in_one_line(it))));
    let lines: Vec<_> = lines.iter().map(|line| visible(line)).collect();

    let (severity, code) = (finding.severity(), diagnostic.code.name());
    format!("::{severity} {place},title={code}::{}\n", escape(&lines.join("\n")))
}

fn escape(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
