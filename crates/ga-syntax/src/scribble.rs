//! Scribble, with the refinements of nuScr and the annotations of Session*.

mod arms;
mod connections;
mod convert;
mod dialect;
mod edit;
mod insert;
mod lower;
mod signatures;
mod slips;
#[cfg(test)]
mod tests;
mod token;
mod vet;

use std::sync::{Arc, LazyLock};

use ga_model::{Code, Diagnostic, File, Span, SymbolKind};

use self::token::Class;
pub(crate) use self::{convert::to_ga, edit::edits};
use crate::{
    build::Builder,
    tree::{Grammar, Tree},
};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(tree_sitter_scribble::LANGUAGE));

/// The words that nuScr or scribble-java reserves.
const KEYWORDS: &str = "and as at aux calls choice connect continue data disconnect do explicit \
    false False from global import len local module nested new not or protocol rec role self sig \
    to true True type wrap";

/// Something wrong with the text that the lowering has to read around.
struct Slip {
    /// The text that was dropped or replaced, or the place where something was added.
    span: Span,
    doubt: Doubt,
    /// `None` for what is likely an echo of an earlier slip.
    diagnostic: Option<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq)]
enum Doubt {
    None,
    /// What the step around it says.
    Step,
    /// Also which arms the choices around it have.
    Arms,
}

pub(crate) fn read(text: &Arc<str>, old: Option<&Tree>) -> (Option<Tree>, File) {
    match parse(text, old) {
        Ok((tree, slips)) => {
            let file = lower::file(text, &tree, slips).file;
            (Some(tree), file)
        }
        Err(diagnostic) => (None, Builder::refused(text, *diagnostic)),
    }
}

fn parse(text: &Arc<str>, old: Option<&Tree>) -> Result<(Tree, Vec<Slip>), Box<Diagnostic>> {
    let (closed, limit) = token::survey(text);
    if let Some(diagnostic) = limit {
        return Err(Box::new(diagnostic));
    }
    let valid = closed.then(|| Tree::parse_valid(&GRAMMAR, text, &[], old)).flatten();
    valid.map_or_else(|| slips::parse(text, old), |tree| Ok((tree, Vec::new())))
}

/// The error for a text that is read as `.ga`, if it starts as only Scribble does.
pub(crate) fn mistaken_for_ga(text: &str) -> Option<Diagnostic> {
    let tokens = || token::tokens(text).filter(|token| token.class != Class::Comment);
    let start: Vec<_> = tokens().take(5).collect();
    let is = |index: usize, class| start.get(index).is_some_and(|token| token.class == class);
    let is_scribble = match start.iter().map(|token| token.text).collect::<Vec<_>>()[..] {
        // A step of `.ga`, after a line that is half typed.
        [_, _, "-" | "→", ..] => false,
        ["(*#", ..] => true,
        ["import" | "module", ..] if text.contains("->") || text.contains('→') => false,
        ["global" | "aux" | "explicit" | "local" | "nested" | "module" | "import", ..] => {
            is(1, Class::Word)
        }
        ["type" | "data" | "sig", "<", _, ">", _] => is(4, Class::String),
        ["protocol", _, "(", "role", _] => {
            is(4, Class::Word)
                && tokens().zip(tokens().skip(2)).any(|(a, b)| (a.text, b.text) == ("from", "to"))
        }
        _ => false,
    };
    let note =
        "end the file's name in `.nuscr` or `.scr`; for standard input, pass `--language scribble`";
    is_scribble.then(|| {
        Diagnostic::new(
            Code::Syntax,
            start[0].span(),
            "this looks like Scribble, but is read as `.ga`",
        )
        .with_note(note)
    })
}

pub(crate) fn check_name(kind: SymbolKind, name: &str) -> Result<(), String> {
    let is_variable = matches!(kind, SymbolKind::Variable | SymbolKind::Parameter);
    let stray = name.chars().find(|&c| !c.is_ascii_alphanumeric() && c != '_' && c != '\'');
    match (name.chars().next(), stray) {
        (None, _) => Err("a name cannot be empty".into()),
        (_, Some(' ')) => Err("a name cannot contain a space".into()),
        (_, Some(c)) => Err(format!("a name in Scribble cannot contain `{c}`")),
        (Some(c), _) if c == '\'' || (is_variable && c.is_ascii_digit()) => {
            Err(format!("a name cannot start with `{c}`"))
        }
        _ if KEYWORDS.split(' ').any(|word| word == name) => Err(format!("`{name}` is a keyword")),
        _ => Ok(()),
    }
}
