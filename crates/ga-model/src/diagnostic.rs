//! What we have to say about a text.

use std::sync::Arc;

use crate::{NodeId, RoleId, Run, Span, TextEdit, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Code {
    Syntax,
    UnknownName,
    DuplicateName,
    TypeMismatch,
    ArityMismatch,
    UnguardedCall,
    SelfMessage,
    LimitExceeded,
    Unsupported,
    HistorySensitivity,
    TemporalSatisfiability,
    SecretDisclosed,
    Undecided,
    DivisionByZero,
    UnreachableBranch,
    NotProjectable,
    MixedOperators,
    NeverTold,
    UnusedRole,
    NoProtocol,
    LikelySlip,
    InvalidDeclaration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

impl Code {
    pub const ALL: [Code; 22] = [
        Code::Syntax,
        Code::UnknownName,
        Code::DuplicateName,
        Code::TypeMismatch,
        Code::ArityMismatch,
        Code::UnguardedCall,
        Code::SelfMessage,
        Code::LimitExceeded,
        Code::Unsupported,
        Code::HistorySensitivity,
        Code::TemporalSatisfiability,
        Code::SecretDisclosed,
        Code::Undecided,
        Code::DivisionByZero,
        Code::UnreachableBranch,
        Code::NotProjectable,
        Code::MixedOperators,
        Code::NeverTold,
        Code::UnusedRole,
        Code::NoProtocol,
        Code::LikelySlip,
        Code::InvalidDeclaration,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::UnknownName => "unknown-name",
            Code::DuplicateName => "duplicate-name",
            Code::TypeMismatch => "type-mismatch",
            Code::ArityMismatch => "arity-mismatch",
            Code::UnguardedCall => "unguarded-call",
            Code::SelfMessage => "self-message",
            Code::LimitExceeded => "limit-exceeded",
            Code::Unsupported => "unsupported",
            Code::HistorySensitivity => "history-sensitivity",
            Code::TemporalSatisfiability => "temporal-satisfiability",
            Code::SecretDisclosed => "secret-disclosed",
            Code::Undecided => "undecided",
            Code::DivisionByZero => "division-by-zero",
            Code::UnreachableBranch => "unreachable-branch",
            Code::NotProjectable => "not-projectable",
            Code::MixedOperators => "mixed-operators",
            Code::NeverTold => "never-told",
            Code::UnusedRole => "unused-role",
            Code::NoProtocol => "no-protocol",
            Code::LikelySlip => "likely-slip",
            Code::InvalidDeclaration => "invalid-declaration",
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Code::Undecided
            | Code::DivisionByZero
            | Code::UnreachableBranch
            | Code::NotProjectable
            | Code::MixedOperators
            | Code::NeverTold
            | Code::UnusedRole
            | Code::NoProtocol
            | Code::LikelySlip => Severity::Warning,
            _ => Severity::Error,
        }
    }
}

/// Messages are plain text that starts in lower case, has no full stop, and puts the user's
/// variables and predicates in backquotes.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// What to write under `span`.
    pub label: Option<String>,
    pub related: Vec<Label>,
    pub notes: Vec<String>,
    pub role: Option<String>,
    pub variable: Option<String>,
    /// Names and values that leave the role stuck, oldest variable first.
    pub counterexample: Vec<(String, String)>,
    /// A real run up to the stuck step, if one was found.
    pub run: Option<Arc<Run>>,
    /// Corrections of a slip. Repairs of a contract are computed on demand instead.
    pub suggestions: Vec<Suggestion>,
    /// The nodes at fault: several where one piece of text became several nodes.
    pub sites: Vec<Site>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    pub title: String,
    /// In order, and not overlapping.
    pub edits: Vec<TextEdit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    /// An index into [`File::protocols`](crate::File::protocols).
    pub protocol: usize,
    pub node: NodeId,
    pub role: Option<RoleId>,
    pub var: Option<Var>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            span,
            message: message.into(),
            label: None,
            related: Vec::new(),
            notes: Vec::new(),
            role: None,
            variable: None,
            counterexample: Vec::new(),
            run: None,
            suggestions: Vec::new(),
            sites: Vec::new(),
        }
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }

    /// The counterexample and the label as one sentence: "for example, if x = 8 then no y fits".
    pub fn example(&self) -> Option<String> {
        let label = self.label.as_ref().filter(|_| !self.counterexample.is_empty())?;
        let values = self.counterexample.iter().map(|(name, value)| format!("{name} = {value}"));
        Some(format!("for example, if {} {label}", crate::words::list(values)))
    }

    pub fn with_label(mut self, label: impl Into<String>) -> Diagnostic {
        self.label = Some(label.into());
        self
    }

    pub fn with_related(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.related.push(Label { span, message: message.into() });
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn with_suggestion(mut self, title: impl Into<String>, edits: Vec<TextEdit>) -> Diagnostic {
        self.suggestions.push(Suggestion { title: title.into(), edits });
        self
    }
}
