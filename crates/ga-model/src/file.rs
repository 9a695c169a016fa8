//! Everything that one text means.

use std::sync::Arc;

use crate::{Diagnostic, LineIndex, Protocol, Span};

#[derive(Clone, Debug)]
pub struct File {
    pub text: Arc<str>,
    pub lines: LineIndex,
    pub protocols: Vec<Protocol>,
    /// Syntax, name and type errors, passed limits and unsupported constructs.
    pub diagnostics: Vec<Diagnostic>,
    /// Every name that resolves, declarations included, in order and each place once.
    pub occurrences: Vec<Occurrence>,
}

impl File {
    /// The line, counted from 1, on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        self.lines.line(span.start)
    }
}

/// A name in the text. Two occurrences name one thing if they have one definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub span: Span,
    /// The declaring occurrence; for a role that needs no declaration, its first use.
    pub definition: Span,
    pub kind: SymbolKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Protocol,
    Role,
    Variable,
    Parameter,
    Loop,
    Label,
    Type,
    Constant,
    /// Of an enum.
    Member,
    /// Of a record.
    Field,
}
