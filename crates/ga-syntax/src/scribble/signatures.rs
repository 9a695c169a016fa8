//! Messages and types share one set of names, which `sig`, `type` and `data` declare, at the top of
//! the file or as parameters of a protocol. Each name must stand where its sort belongs.

use ga_model::{Code, Diagnostic, Span, TextEdit};
use rustc_hash::FxHashMap;

use crate::{names::nearest, scope, tree::Syntax};

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Message,
    Type,
}

impl Sort {
    fn declared_by(declaration: Syntax) -> Sort {
        if declaration.child("sig").is_some() { Sort::Message } else { Sort::Type }
    }

    fn noun(self) -> &'static str {
        match self {
            Sort::Message => "a message",
            Sort::Type => "a type",
        }
    }
}

/// The sort of each name, and where it is declared.
type Declared<'t> = FxHashMap<&'t str, (Sort, Span)>;

struct Vetting<'t> {
    in_file: Declared<'t>,
    /// The parameters of the protocol at hand.
    in_protocol: Declared<'t>,
    /// The names of the file's `sig`s, if every message without brackets must be one of them.
    sigs: Vec<&'t str>,
    protocols: FxHashMap<&'t str, Syntax<'t>>,
    diagnostics: Vec<Diagnostic>,
}

/// nuScr lets any label stand without brackets, so such a label needs a declaration only in a file
/// that has a `sig`, and whose declarations are `complete`.
pub(super) fn check(root: Syntax, complete: bool) -> Vec<Diagnostic> {
    let named = |kind| {
        let nodes = root.named_children().filter(move |node| node.kind() == kind);
        nodes.filter_map(|node| Some((node.field("name")?, node)))
    };
    let mut vetting = Vetting {
        in_file: Declared::default(),
        in_protocol: Declared::default(),
        sigs: Vec::new(),
        protocols: FxHashMap::default(),
        diagnostics: Vec::new(),
    };
    for (name, declaration) in named("type_declaration") {
        let sort = Sort::declared_by(declaration);
        vetting.in_file.entry(name.text()).or_insert((sort, name.span()));
        vetting.sigs.extend((complete && sort == Sort::Message).then(|| name.text()));
    }
    for (name, protocol) in named("protocol") {
        vetting.protocols.entry(name.text()).or_insert(protocol);
    }
    named("protocol").for_each(|(_, protocol)| vetting.protocol(protocol));
    vetting.diagnostics
}

fn parameters(protocol: Syntax<'_>) -> impl Iterator<Item = Syntax<'_>> {
    protocol.field("parameters").into_iter().flat_map(Syntax::named_children)
}

impl<'t> Vetting<'t> {
    fn protocol(&mut self, protocol: Syntax<'t>) {
        self.in_protocol.clear();
        for parameter in parameters(protocol) {
            let name = parameter.field("name").unwrap_or(parameter);
            let declared = (Sort::declared_by(parameter), name.span());
            if let Some((_, first)) = self.in_protocol.insert(name.text(), declared) {
                let message = format!("there is already a parameter `{}`", name.text());
                let diagnostic = Diagnostic::new(Code::DuplicateName, name.span(), message);
                self.diagnostics.push(diagnostic.with_related(first, "it is first declared here"));
            }
        }
        for node in protocol.descendants().filter(|node| node.is_named()) {
            let uses = match node.kind() {
                "message" | "connection" => vec![(node.field("signature"), Sort::Message)],
                "payload" => vec![(node.field("type"), Sort::Type)],
                "do" => self.arguments(node),
                _ => continue,
            };
            let faults = uses.into_iter().filter_map(|(used, sort)| self.fault(used?, sort));
            let faults: Vec<_> = faults.collect();
            self.diagnostics.extend(faults);
        }
    }

    /// The arguments of a `do`, each with the sort of its parameter, if their number is right.
    fn arguments(&self, run: Syntax<'t>) -> Vec<(Option<Syntax<'t>>, Sort)> {
        let name = run.field("name").and_then(|path| path.text().rsplit('.').next());
        let protocol = name.and_then(|name| self.protocols.get(name));
        let sorts = protocol.into_iter().flat_map(|&protocol| parameters(protocol));
        let sorts: Vec<_> = sorts.map(Sort::declared_by).collect();
        if sorts.len() != run.fields("argument").count() {
            return Vec::new();
        }
        run.fields("argument").map(Some).zip(sorts).collect()
    }

    fn fault(&self, used: Syntax, wanted: Sort) -> Option<Diagnostic> {
        let text = used.text();
        let declared = self.in_protocol.get(text).or(self.in_file.get(text));
        let found = match declared {
            Some(&(sort, _)) => sort,
            None if used.child("payloads").is_some() => Sort::Message,
            None if matches!(text, "int" | "bool" | "string" | "unit") => Sort::Type,
            None if wanted == Sort::Message => return self.undeclared(used),
            None => return None,
        };
        (found != wanted).then(|| {
            let message = format!("expected {}, but `{text}` is {}", wanted.noun(), found.noun());
            let diagnostic = Diagnostic::new(Code::TypeMismatch, used.span(), message);
            match declared {
                Some(&(_, span)) => diagnostic.with_related(span, "it is declared here"),
                None => diagnostic,
            }
        })
    }

    fn undeclared(&self, label: Syntax) -> Option<Diagnostic> {
        if self.sigs.is_empty() {
            return None;
        }
        let text = label.text();
        let meant = nearest(text, self.sigs.iter().copied());
        let brackets = vec![TextEdit::insert(label.span().end, "()")];
        let diagnostic = scope::unknown(label.into(), format!("there is no sig `{text}`"), meant)
            .with_note("a message that no `sig` declares is written with brackets")
            .with_suggestion(format!("Write `{text}()`"), brackets);
        Some(diagnostic)
    }
}
