//! A text together with its syntax tree and its model.

use std::{fmt, path::Path, sync::Arc};

use ga_model::{Change, Code, Diagnostic, File, Span, SymbolKind, TextEdit, apply_edits};

use crate::{
    build::Builder,
    ga, layout, limits, scribble,
    tree::{Syntax, Tree},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    Ga,
    Scribble,
}

impl Language {
    /// The language that the extension names, in any case.
    pub fn of(path: &Path) -> Option<Language> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "ga" => Some(Language::Ga),
            "nuscr" | "scr" => Some(Language::Scribble),
            _ => None,
        }
    }
}

/// Cheap to clone. Any text gives one: what is wrong with it is in [`File::diagnostics`].
#[derive(Clone)]
pub struct Source(Arc<Parsed>);

struct Parsed {
    language: Language,
    /// `None` for a text that passes a limit or is not text at all.
    tree: Option<Tree>,
    file: File,
}

impl Source {
    pub fn parse(language: Language, text: impl Into<Arc<str>>) -> Source {
        Source::read(language, text.into(), None)
    }

    /// The same as parsing the edited text, but quicker. The edits are in order, and all refer
    /// to this text.
    pub fn edited(&self, edits: &[TextEdit]) -> Source {
        Source::read(self.language(), apply_edits(self.text(), edits).into(), self.tree())
    }

    fn read(language: Language, text: Arc<str>, old: Option<&Tree>) -> Source {
        let (tree, file) = match (limits::refuse(&text), language) {
            (Some(diagnostic), _) => (None, Builder::refused(&text, diagnostic)),
            (None, Language::Ga) => ga::read(&text, old),
            (None, Language::Scribble) => scribble::read(&text, old),
        };
        Source(Arc::new(Parsed { language, tree, file }))
    }

    pub fn language(&self) -> Language {
        self.0.language
    }

    pub fn text(&self) -> &str {
        &self.0.file.text
    }

    pub fn file(&self) -> &File {
        &self.0.file
    }

    pub(crate) fn tree(&self) -> Option<&Tree> {
        self.0.tree.as_ref()
    }

    /// The edits, in order, that make a batch of changes to one protocol in the file's own
    /// dialect, symbols and layout. `None` if the dialect cannot say it, or the text is damaged.
    pub fn edits(&self, protocol: usize, changes: &[Change]) -> Option<Vec<TextEdit>> {
        let (tree, file) = (self.tree()?, self.file());
        match self.language() {
            Language::Ga => ga::edits(self.text(), tree, file.protocols.get(protocol)?, changes),
            Language::Scribble => scribble::edits(file, tree, protocol, changes),
        }
    }

    /// The same protocols in `.ga`, or else the errors in the text and what `.ga` cannot express.
    /// `.ga` does not say who holds a loop variable, nor that receivers validate.
    pub fn to_ga(&self) -> Result<String, Vec<Diagnostic>> {
        match self.language() {
            Language::Ga => Ok(self.text().to_string()),
            Language::Scribble => scribble::to_ga(self.file()),
        }
    }

    /// The text in the standard layout. `None` if it has syntax errors, or is not `.ga`.
    pub fn format(&self) -> Option<String> {
        let is_unread =
            |error: &Diagnostic| matches!(error.code, Code::Syntax | Code::LimitExceeded);
        let is_readable =
            self.language() == Language::Ga && !self.file().diagnostics.iter().any(is_unread);
        self.tree().filter(|_| is_readable).map(|tree| ga::format(self.text(), tree))
    }

    pub fn comments(&self) -> Vec<Span> {
        self.nodes().filter(|node| node.is_comment()).map(Syntax::span).collect()
    }

    /// The syntax nodes around `offset`, innermost first, each larger than the one before.
    pub fn enclosing(&self, offset: usize) -> Vec<Span> {
        let path = self.tree().into_iter().flat_map(|tree| tree.path_to(Span::at(offset)));
        let named = path.filter(|node| node.is_named()).map(Syntax::span);
        let mut spans: Vec<_> = named.filter(|s| !s.is_empty() && s.touches(offset)).collect();
        spans.dedup();
        spans.reverse();
        spans
    }

    /// The constructs that can be folded, in order: those with brackets, and arms, where they
    /// take more than one line.
    pub fn blocks(&self) -> Vec<Span> {
        let is_block = |node: &Syntax| match self.language() {
            Language::Ga => matches!(
                node.kind(),
                "protocol" | "choice" | "arm" | "payload" | "enum_declaration"
            ),
            Language::Scribble => node.child("}").is_some(),
        };
        let spans = self.nodes().filter(is_block).map(Syntax::span);
        spans.filter(|&span| !layout::is_one_line(self.text(), span)).collect()
    }

    fn nodes(&self) -> impl Iterator<Item = Syntax<'_>> {
        self.tree().into_iter().flat_map(|tree| tree.root().descendants())
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Source").field(&self.language()).field(&self.text()).finish()
    }
}

/// Why `name` cannot be the name of this kind of thing, if it cannot.
pub fn check_name(language: Language, kind: SymbolKind, name: &str) -> Result<(), String> {
    match language {
        Language::Ga => ga::check_name(kind, name),
        Language::Scribble => scribble::check_name(kind, name),
    }
}
