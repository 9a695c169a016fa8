//! Writing for an editor that shows Markdown, or for one that does not.

use ga_model::words;

/// Predicates and lists are cut at these lengths, so that a hover stays a glance.
const MAX_CODE: usize = 160;
const MAX_ITEMS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    Plain,
}

impl Markup {
    /// The user's own words, shown as they are.
    pub fn text(self, text: &str) -> String {
        if self == Markup::Plain {
            return text.into();
        }
        let mut escaped = String::new();
        for (i, c) in text.char_indices() {
            let marks_list = || text[..i].chars().all(|c| c.is_ascii_digit() || c == ' ');
            if "\\`*_[]<>&#|~!$@:=".contains(c) || ("-+.)".contains(c) && marks_list()) {
                escaped.push('\\');
            }
            escaped.push(c);
        }
        escaped
    }

    pub(crate) fn code(self, code: &str) -> String {
        let code = one_line(code);
        match self {
            Markup::Markdown if code.contains('`') => format!("{0} {code} {0}", fence(&code, 1)),
            _ => format!("`{code}`"),
        }
    }

    pub(crate) fn code_block(self, language: &str, code: &str) -> String {
        let code = one_line(code);
        match self {
            Markup::Markdown => format!("{0}{language}\n{code}\n{0}", fence(&code, 3)),
            Markup::Plain => code,
        }
    }

    /// A sentence whose first words stand out, unless it has no clauses.
    pub(crate) fn sentence(self, start: &str, clauses: &[String]) -> Option<String> {
        let stress = if self == Markup::Markdown { "**" } else { "" };
        let shown = clauses[..clauses.len().min(MAX_ITEMS)].join("; ");
        let more = if clauses.len() > MAX_ITEMS { "; and others" } else { "" };
        (!clauses.is_empty()).then(|| format!("{stress}{start}{stress} {shown}{more}."))
    }

    /// A titled list, unless it is empty. `omitted` counts items that the caller left out.
    pub(crate) fn section(self, title: &str, items: &[String], omitted: usize) -> Option<String> {
        let mut text = match self {
            Markup::Markdown => format!("**{title}**"),
            Markup::Plain => format!("{title}:"),
        };
        let shown = &items[..items.len().min(MAX_ITEMS)];
        for item in shown {
            text += &format!("\n- {item}");
        }
        let omitted = omitted + items.len() - shown.len();
        if omitted > 0 {
            text += &format!("\n- and {omitted} more");
        }
        (!items.is_empty()).then_some(text)
    }
}

/// `A, B and C`, or the first few and `7 more`.
pub(crate) fn short_list(items: impl ExactSizeIterator<Item = String>) -> String {
    let omitted = items.len().saturating_sub(MAX_ITEMS);
    words::list(items.take(MAX_ITEMS).chain((omitted > 0).then(|| format!("{omitted} more"))))
}

fn one_line(code: &str) -> String {
    let lines = code.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let code = lines.collect::<Vec<_>>().join(" ");
    match code.char_indices().nth(MAX_CODE) {
        Some((cut, _)) => format!("{}…", &code[..cut]),
        None => code,
    }
}

/// More backquotes than any run of them in `code`.
fn fence(code: &str, least: usize) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}
