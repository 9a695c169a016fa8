//! What the grammar accepts and we do not: constructs that the model lacks, and things in the
//! wrong place. The whole tree is searched, so it does not matter whether a path gets there.

use ga_model::{Code, Diagnostic, Span};

use super::{Doubt, Slip, signatures};
use crate::{names::nearest, scope, tree::Syntax};

const PRAGMAS: [&str; 10] = [
    "RefinementTypes",
    "SenderValidateRefinements",
    "ReceiverValidateRefinements",
    "ValidateRefinementSatisfiability",
    "ValidateRefinementProgress",
    "GuardedUniqueness",
    "NestedProtocols",
    "ErrorHandlingCrashBranch",
    "ShowPragmas",
    "PrintUsage",
];

pub(super) fn is_aux(protocol: Syntax) -> bool {
    protocol.child("aux").is_some()
}

pub(super) fn has_pragma(root: Syntax, name: &str) -> bool {
    let lists = root.named_children().filter(|node| node.kind() == "pragmas");
    let mut names =
        lists.flat_map(Syntax::named_children).filter_map(|pragma| pragma.field("name"));
    names.any(|pragma| pragma.text() == name)
}

pub(super) fn is_len(application: Syntax) -> bool {
    let name = application.field("function");
    name.is_some_and(|name| name.text() == "len") && application.fields("argument").count() == 1
}

/// `guesses` are the places, in order, where a slip may have been mended into one of these.
pub(super) fn refusals(root: Syntax, guesses: &[Span]) -> Vec<Slip> {
    let is_written = |fault: &Diagnostic| {
        let next = guesses.partition_point(|guess| guess.start < fault.span.start);
        !guesses.get(next).is_some_and(|&guess| fault.span.contains(guess))
    };
    let mut slips = Vec::new();
    let slip = |doubt, fault: Diagnostic| Slip { span: fault.span, doubt, diagnostic: Some(fault) };
    for node in root.descendants() {
        slips.extend(construct(node).filter(is_written).map(|fault| slip(Doubt::None, fault)));
        slips.extend(misplaced(node).map(|fault| slip(Doubt::Step, fault)));
    }
    let complete = guesses.is_empty() && root.child("import").is_none();
    let wrong_sorts = signatures::check(root, complete).into_iter().filter(is_written);
    slips.extend(wrong_sorts.map(|diagnostic| slip(Doubt::None, diagnostic)));
    slips
}

fn unsupported(span: Span, subject: &str) -> Diagnostic {
    Diagnostic::new(Code::Unsupported, span, format!("{subject} not supported"))
}

fn construct(node: Syntax) -> Option<Diagnostic> {
    let keyword = || node.children().next().unwrap_or(node).span();
    Some(match node.kind() {
        "import" if node.is_named() => unsupported(node.span(), "`import` is"),
        "local_protocol" => unsupported(keyword(), "local protocols are"),
        "nested_protocol" => unsupported(keyword(), "nested protocols are"),
        "calls" if node.is_named() => {
            unsupported(node.span(), "`calls`, which runs a nested protocol, is")
        }
        "delegation" => unsupported(node.span(), "delegation of a role to another is"),
        "instantiation" => unsupported(keyword(), "`instantiates` is"),
        "do" if node.is_named() => {
            let binding = node.field("roles")?.child("role_binding")?;
            unsupported(binding.span(), "passing a role by name (`as`) is")
                .with_note("list the roles in the order in which the protocol declares them")
        }
        "connection" => unsupported(node.child("wrap")?.span(), "`wrap` is"),
        "parallel" => unsupported(keyword(), "parallel blocks (`par`) are"),
        "interruptible" if node.is_named() => {
            unsupported(keyword(), "interrupts (`interruptible`) are")
        }
        "application" if !is_len(node) && !node.children().any(Syntax::is_missing) => {
            let name = node.field("function")?.text();
            unsupported(node.span(), &format!("this use of a function `{name}` is"))
                .with_note("the only function is `len`, the length of one string")
        }
        "pragma" => return pragma(node.field("name")?),
        _ => return None,
    })
}

fn pragma(name: Syntax) -> Option<Diagnostic> {
    match name.text() {
        "ErrorHandlingCrashBranch" => Some(unsupported(name.span(), "crash branches are")),
        known if PRAGMAS.contains(&known) => None,
        other => {
            let message = format!("there is no pragma `{other}`");
            Some(scope::unknown(name.into(), message, nearest(other, PRAGMAS)))
        }
    }
}

fn misplaced(node: Syntax) -> Option<Diagnostic> {
    let parts = || node.field("annotation").into_iter().flat_map(Syntax::named_children);
    let groups = || parts().filter(|part| part.kind() == "state");
    let items = || {
        let is_located = |group: Syntax| usize::from(group.field("holder").is_some());
        groups().flat_map(move |group| group.named_children().skip(is_located(group)))
    };
    let is_declaration = |item: &Syntax| item.kind() == "state_variable";
    let (wrong, message) = match node.kind() {
        "connection" if node.child("disconnect").is_some() => {
            (node.field("annotation")?, "`disconnect` sends nothing, so it has no annotation")
        }
        "message" | "connection" => {
            (groups().next()?, "the annotation of a message is a predicate, without state")
        }
        "protocol" | "rec" => (
            items().find(|item| !is_declaration(item))?,
            "expected a state variable, such as `n: int = 0`",
        ),
        "do" | "continue" => (
            items().find(is_declaration).or_else(|| parts().find(|part| part.kind() != "state"))?,
            "expected the values of the state variables in brackets, such as `[n + 1]`",
        ),
        _ => return None,
    };
    Some(Diagnostic::new(Code::Syntax, wrong.span(), message))
}
