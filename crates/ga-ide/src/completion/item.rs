//! One thing that could come next.

use ga_model::SymbolKind;

pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// What to insert in place of the label, with tab stops.
    pub snippet: Option<String>,
    /// For a variable that the sender does not know: a remark that says so.
    pub warning: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Name(SymbolKind),
    Keyword,
    Snippet,
}

impl Completion {
    pub(super) fn new(label: &str, kind: CompletionKind) -> Completion {
        Completion { label: label.into(), kind, detail: None, snippet: None, warning: None }
    }

    pub(super) fn name(label: &str, kind: SymbolKind, detail: impl Into<String>) -> Completion {
        Completion { detail: Some(detail.into()), ..Self::new(label, CompletionKind::Name(kind)) }
    }
}
