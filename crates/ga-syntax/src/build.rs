//! Collects the model of a file while a dialect walks its syntax tree.
//!
//! Names are resolved in `scope`, and expressions are typed in `typing`.

use std::sync::Arc;

use ga_model::{
    Diagnostic, Expr, File, Kind, LineIndex, Node, NodeId, Notation, Occurrence, Protocol, Span,
    SymbolKind, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    declared::Declared,
    limits::{Limit, MAX_ERRORS, MAX_EXPANSION, MAX_NESTING, MAX_STEPS},
    scope::Scope,
};

pub(crate) struct Builder<'t> {
    pub text: &'t Arc<str>,
    /// The protocol being built.
    pub protocol: Protocol,
    pub scope: Scope<'t>,
    pub declared: Declared<'t>,
    /// For a declaration in an arm, the one in an earlier arm that names the same thing.
    pub same_symbol: FxHashMap<Span, Span>,
    /// Set inside text that has a syntax error, where any other error would be an echo of it.
    pub quiet: bool,
    finished: Vec<Protocol>,
    diagnostics: Vec<Diagnostic>,
    occurrences: Vec<Occurrence>,
    steps: usize,
    expansion: usize,
    errors: usize,
    reported: FxHashSet<(Span, String)>,
    has_docs: bool,
}

impl<'t> Builder<'t> {
    pub(crate) fn new(text: &'t Arc<str>) -> Builder<'t> {
        Builder {
            text,
            protocol: empty_protocol(),
            scope: Scope::default(),
            declared: Declared::default(),
            same_symbol: FxHashMap::default(),
            expansion: 0,
            quiet: false,
            finished: Vec::new(),
            diagnostics: Vec::new(),
            occurrences: Vec::new(),
            steps: 0,
            errors: 0,
            reported: FxHashSet::default(),
            has_docs: text.contains("///"),
        }
    }

    /// Closes the protocol being built and starts another, with nothing in scope.
    pub(crate) fn finish_protocol(&mut self, name: Option<String>, span: Span, notation: Notation) {
        let built = std::mem::replace(&mut self.protocol, empty_protocol());
        let mut protocol = Protocol { name, span, notation, ..built };
        protocol.link();
        self.finished.push(protocol);
        self.scope = Scope::default();
    }

    /// Text that was lowered several times gets each diagnostic and occurrence once.
    pub(crate) fn finish(self) -> File {
        let Builder { text, finished: protocols, mut diagnostics, mut occurrences, .. } = self;
        for Occurrence { definition, .. } in &mut occurrences {
            // Each step leads to an earlier place, so this ends.
            while let Some(&first) = self.same_symbol.get(definition).filter(|&s| s < definition) {
                *definition = first;
            }
        }
        diagnostics.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
        diagnostics.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
        occurrences.sort_by_key(|occurrence| occurrence.span);
        occurrences.dedup_by_key(|occurrence| occurrence.span);
        let lines = LineIndex::new(text);
        File { text: text.clone(), lines, protocols, diagnostics, occurrences }
    }

    /// A file of which nothing is known but `diagnostic`.
    pub(crate) fn refused(text: &Arc<str>, diagnostic: Diagnostic) -> File {
        let mut builder = Builder::new(text);
        builder.report(diagnostic);
        builder.finish()
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        if self.quiet || self.errors > MAX_ERRORS {
            return;
        }
        // Text that is lowered several times has its error once.
        if !self.reported.insert((diagnostic.span, diagnostic.message.clone())) {
            return;
        }
        self.errors += usize::from(diagnostic.is_error());
        let is_last = self.errors > MAX_ERRORS;
        self.diagnostics.push(if is_last {
            Limit::Errors.passed_at(diagnostic.span)
        } else {
            diagnostic
        });
    }

    /// Whether one more error deserves the search for what was meant.
    pub(crate) fn is_helpful(&self) -> bool {
        !self.quiet && self.errors < MAX_ERRORS / 10
    }

    pub(crate) fn occur(&mut self, span: Span, definition: Span, kind: SymbolKind) {
        if !span.is_empty() {
            self.occurrences.push(Occurrence { span, definition, kind });
        }
    }

    /// Makes room for a protocol of about this many steps.
    pub(crate) fn reserve(&mut self, steps: usize) {
        self.protocol.nodes.reserve(steps);
        self.protocol.variables.reserve(steps);
        self.occurrences.reserve(steps * 8);
        self.scope.variables.reserve(steps);
    }

    /// The id that the next node will get.
    pub(crate) fn next_id(&self) -> NodeId {
        NodeId(self.protocol.nodes.len())
    }

    /// Adds a node, with the `///` lines above it. Nodes come in preorder.
    pub(crate) fn push(&mut self, mut node: Node) -> NodeId {
        self.steps += 1;
        if self.steps == MAX_STEPS + 1 {
            self.diagnostics.push(Limit::Steps.passed_at(node.span));
        }
        if self.has_docs && node.doc.is_none() && !node.is_join() {
            node.doc = doc_above(self.text, node.span.start);
        }
        self.protocol.nodes.push(node);
        NodeId(self.protocol.nodes.len() - 1)
    }

    /// Counts names and symbols that the model has and the text does not. False past the limit.
    pub(crate) fn spend(&mut self, size: usize, span: Span) -> bool {
        if self.expansion <= MAX_EXPANSION && self.expansion + size > MAX_EXPANSION {
            self.diagnostics.push(Limit::Expansion.passed_at(span));
        }
        self.expansion += size;
        self.expansion <= MAX_EXPANSION
    }

    /// Whether a limit on the whole file is passed, and reported. The dialect must then stop.
    pub(crate) fn is_full(&self) -> bool {
        self.steps > MAX_STEPS || self.errors > MAX_ERRORS || self.expansion > MAX_EXPANSION
    }

    /// Whether `depth` passes the limit on nesting, which is then reported once for each step.
    pub(crate) fn is_too_deep(&mut self, depth: usize, span: Span) -> bool {
        if depth > MAX_NESTING && self.scope.too_deep.replace(self.steps) != Some(self.steps) {
            self.diagnostics.push(Limit::Nesting.passed_at(Span::at(span.start)));
        }
        depth > MAX_NESTING
    }

    /// What stands for text with an error, which may have been meant to constrain `vars`.
    pub(crate) fn broken(vars: impl IntoIterator<Item = Var>, span: Span) -> Expr {
        let mut vars: Vec<_> = vars.into_iter().collect();
        vars.sort();
        vars.dedup();
        Expr::new(Kind::Broken(vars), span)
    }
}

fn empty_protocol() -> Protocol {
    Protocol {
        name: None,
        span: Span::default(),
        notation: Notation::ASCII,
        receivers_validate: false,
        declarations: Arc::default(),
        roles: Vec::new(),
        variables: Vec::new(),
        nodes: Vec::new(),
    }
}

/// The `///` lines just above the line that starts at `offset`, without their slashes.
pub(crate) fn doc_above(text: &str, offset: usize) -> Option<String> {
    let mut rest = text[..offset].trim_end_matches(crate::layout::is_blank);
    let mut lines = Vec::new();
    while let Some(above) = rest.strip_suffix("\r\n").or_else(|| rest.strip_suffix(['\n', '\r'])) {
        let start = crate::layout::line_start(above, above.len());
        let line = above[start..].trim_matches(crate::layout::is_blank);
        let Some(doc) = line.strip_prefix("///").filter(|doc| !doc.starts_with('/')) else { break };
        lines.push(doc.strip_prefix(' ').unwrap_or(doc));
        rest = &above[..start];
    }
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
