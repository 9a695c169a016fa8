//! `const`, `type`, `enum` and `record`: their names, and the order in which to work them out.

mod constant;
mod named_type;

use std::sync::Arc;

use ga_model::{Code, Declarations, Diagnostic, Span, SymbolKind, TextEdit, words};
use rustc_hash::FxHashMap;

use super::{Lower, path::segments, types::base_type};
use crate::{
    declared::{Extent, KnownType, KnownValue},
    layout,
    names::nfc,
    scope::{Name, Scope},
    tree::Syntax,
};

pub(in crate::ga) const KINDS: [&str; 4] =
    ["const_declaration", "type_declaration", "enum_declaration", "record_declaration"];

pub(in crate::ga) fn is_declaration(node: &Syntax) -> bool {
    node.kind().ends_with("_declaration")
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Open,
    Done,
}

impl<'t> Lower<'t> {
    /// Works out the declarations of a file. Those among its steps count too.
    pub(super) fn declarations(&mut self, root: Syntax<'t>, count: usize) -> Arc<Declarations> {
        self.build.declared.lost = self.may_have_lost_names(root);
        let mut all: Vec<_> = root.named_children().filter(is_declaration).collect();
        if all.len() < count {
            all = root.descendants().filter(is_declaration).collect();
        }
        self.build.declared.lost |= all.iter().any(|&declaration| self.is_unfinished(declaration));
        all.retain(|&declaration| self.claim_name(declaration));
        let mut found = Declarations::default();
        self.enums(&all, &mut found);
        for declaration in self.in_order(&all) {
            if self.build.is_full() {
                break;
            }
            let doubt = self.is_unfinished(declaration);
            self.quietly(doubt, |lower| match declaration.kind() {
                "const_declaration" => found.constants.extend(lower.const_declaration(declaration)),
                "enum_declaration" => {}
                _ => found.types.extend(lower.type_declaration(declaration)),
            });
            // A declaration is lowered as if it were a step, and leaves nothing behind.
            self.build.protocol.variables.clear();
            self.build.scope = Scope::default();
        }
        found.constants.sort_by_key(|constant| constant.span);
        found.types.sort_by_key(|declaration| declaration.span);
        Arc::new(found)
    }

    /// Whether a guess outside the steps added something, or dropped a word.
    fn may_have_lost_names(&self, root: Syntax) -> bool {
        let steps: Vec<_> = root.named_children().filter(|part| !is_declaration(part)).collect();
        let is_in_steps = |slip: Span| {
            let after = steps.partition_point(|part| part.span().start <= slip.start);
            steps[..after]
                .last()
                .is_some_and(|part| part.kind() == "body" || part.span().contains(slip))
        };
        self.slips.iter().any(|&(slip, sure)| {
            let text = self.build.text[slip.range()].trim();
            !sure && !is_in_steps(slip) && (text.is_empty() || text.contains(char::is_alphabetic))
        })
    }

    /// Enters the name of a declaration, with no meaning yet. False if it has none or it is taken.
    fn claim_name(&mut self, declaration: Syntax<'t>) -> bool {
        let Some(name) = declaration.field("name").filter(|name| !name.is_missing()) else {
            return false;
        };
        let (name, doubt) = (Name::from(name), self.in_doubt(name.span()));
        let (key, span) = (nfc(name.text), name.span);
        let is_constant = declaration.kind() == "const_declaration";
        let declared = &mut self.build.declared;
        let (what, kind, first) = match is_constant {
            true => ("constant", SymbolKind::Constant, declared.values.get(&key).map(|v| v.span)),
            false => ("type", SymbolKind::Type, declared.types.get(&key).map(|ty| ty.span)),
        };
        let refusal = match first {
            Some(first) => Some(crate::scope::duplicate(what, name, first)),
            None => crate::ga::reserved(kind, name.text).map(|message| {
                let is_base = base_type(name.text).is_some();
                Diagnostic::new(
                    if is_base { Code::DuplicateName } else { Code::Syntax },
                    span,
                    message,
                )
            }),
        };
        if let Some(diagnostic) = refusal {
            self.quietly(doubt, |lower| lower.build.report(diagnostic));
            return false;
        }
        if is_constant {
            declared.values.insert(key, KnownValue { span, value: None, enums: Vec::new() });
        } else {
            declared
                .types
                .insert(key, KnownType { span, declaration: None, extent: Extent::PLAIN });
        }
        self.build.occur(span, span, kind);
        true
    }

    /// Each declaration after those that it uses, by a depth-first search. It reports each cycle,
    /// in which one declaration then uses another that has no meaning yet, and so gets none.
    fn in_order(&mut self, all: &[Syntax<'t>]) -> Vec<Syntax<'t>> {
        let key = |declaration: &Syntax<'t>| {
            (declaration.kind() != "const_declaration", nfc(name_of(*declaration).text))
        };
        let index: FxHashMap<_, _> = all.iter().map(key).zip(0..).collect();
        let uses = |at: usize| {
            let found = names_used(all[at]).into_iter().filter_map(|(is_type, name)| {
                Some((*index.get(&(is_type, nfc(name.text)))?, name.span))
            });
            found.collect::<Vec<(usize, Span)>>().into_iter()
        };
        let mut progress = vec![Progress::Waiting; all.len()];
        let mut order = Vec::new();
        for start in 0..all.len() {
            let mut open = Vec::new();
            if progress[start] == Progress::Waiting {
                progress[start] = Progress::Open;
                open.push((start, uses(start)));
            }
            while let Some((at, waiting)) = open.last_mut() {
                match waiting.next() {
                    None => {
                        progress[*at] = Progress::Done;
                        order.push(all[*at]);
                        open.pop();
                    }
                    Some((used, _)) if progress[used] == Progress::Waiting => {
                        progress[used] = Progress::Open;
                        open.push((used, uses(used)));
                    }
                    Some((used, span)) if progress[used] == Progress::Open => {
                        let inner = open.iter().rev().take_while(|(at, _)| *at != used);
                        self.cycle(all[used], inner.map(|(at, _)| all[*at]), span);
                    }
                    Some(_) => {}
                }
            }
        }
        order
    }

    /// Reports that `first` is used at `span`, by way of the `others`, which come last first.
    fn cycle(&mut self, first: Syntax, others: impl Iterator<Item = Syntax<'t>>, span: Span) {
        const MOST_NAMED: usize = 5;
        let name = name_of(first);
        let mut others: Vec<_> =
            others.take(MOST_NAMED + 1).map(|other| format!("`{}`", name_of(other).text)).collect();
        let is_long = others.len() > MOST_NAMED;
        others.reverse();
        let through = match others.len() {
            0 => String::new(),
            _ if is_long => ", through other declarations".into(),
            _ => format!(", through {}", words::list(others)),
        };
        let verb = match first.kind() {
            "record_declaration" => "contains itself",
            _ => "is defined by itself",
        };
        let message = format!("`{}` {verb}{through}", name.text);
        let diagnostic = Diagnostic::new(Code::InvalidDeclaration, span, message);
        self.build.report(diagnostic.with_related(name.span, "it is declared here"));
    }

    /// Reports a declaration among the steps of `part`, a protocol or a bare body.
    pub(super) fn misplaced_declaration(&mut self, declaration: Syntax<'t>) {
        let (text, span) = (&**self.build.text, declaration.span());
        let word = declaration.children().next().unwrap_or(declaration);
        let message = format!("`{}` cannot stand among the steps", word.text());
        let mut diagnostic = Diagnostic::new(Code::InvalidDeclaration, word.span(), message)
            .with_note("a declaration holds for the whole file, and stands outside the protocol");
        if word.text() == "const" {
            diagnostic =
                diagnostic.with_note("to name a value that depends on variables, write `let`");
        }
        let rest = text[span.end..].trim_start().strip_prefix('.');
        if let Some(rest) = rest.filter(|_| !self.in_doubt(span)) {
            let top = crate::ga::insert::above_doc(text, self.part_start);
            let moved = format!("{}.{}", &text[span.range()], layout::line_end(text));
            let gone = Span::new(span.start, text.len() - rest.trim_start().len());
            let is_last = rest.trim_start().starts_with(['}', ')', ',']);
            let gone = match is_last {
                true => Span::new(
                    text[..span.start].trim_end_matches(layout::is_blank).len(),
                    text.len() - rest.len(),
                ),
                false => gone,
            };
            let edits = vec![TextEdit::insert(top, moved), TextEdit::new(gone, "")];
            diagnostic = diagnostic.with_suggestion("Move it above the protocol", edits);
        }
        let doubt = self.in_doubt(word.span());
        self.quietly(doubt, |lower| lower.build.report(diagnostic));
    }
}

fn name_of(declaration: Syntax<'_>) -> Name<'_> {
    declaration.field("name").unwrap_or(declaration).into()
}

/// The names that a declaration may take from others, and whether each is that of a type.
fn names_used(declaration: Syntax<'_>) -> Vec<(bool, Name<'_>)> {
    let mut found = Vec::new();
    for parent in declaration.descendants().filter(|node| !node.is_leaf()) {
        let [name, ty, function] = ["name", "type", "function"].map(|field| parent.field(field));
        for node in parent.named_children().filter(|node| node.is_leaf()) {
            let is = |field: Option<Syntax>| field.is_some_and(|field| field.is(node));
            match node.kind() {
                _ if is(name) || is(function) || parent.kind() == "enum_declaration" => {}
                "identifier" => found.push((is(ty), node.into())),
                "path" => found.extend(segments(node.into()).next().map(|head| (true, head))),
                _ => {}
            }
        }
    }
    found
}
