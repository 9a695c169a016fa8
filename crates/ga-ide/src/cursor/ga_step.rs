//! What can come next in an unfinished step of `.ga`, given its words.

use super::{
    reading::{Callee, Expected, Local, OpenCall},
    words::commas,
};

pub(super) const DECLARATIONS: [&str; 4] = ["const", "type", "enum", "record"];

/// The choice whose arm is being typed.
#[derive(Clone, Copy)]
pub(super) struct ArmOf<'a> {
    pub chooser: &'a str,
    /// Whether each arm has its own receivers.
    pub aimed: bool,
}

pub(super) fn outside_braces<'a>(step: &[&'a str], in_brackets: bool) -> Expected<'a> {
    match *step {
        ["protocol", .., "(" | ","] => Expected::Keyword("service"),
        ["protocol", ..] => Expected::Nothing,
        ["type", _, "="] | ["type", _, "=", .., "["] => Expected::Type,
        ["const", _, "=", ..] => Expected::Constant,
        ["let", _, "=", ref value @ ..] => predicate(None, &[], value, true),
        _ if in_brackets => Expected::Argument,
        [sender, "->"] | [sender, "->", .., ","] => Expected::Role { except: Some(sender) },
        [_, "->", .., ":"] => Expected::Content,
        ["secret"] => Expected::Variable,
        ["secret", _, .., "from" | ","] => Expected::Role { except: None },
        ["secret", ..] if !step.contains(&"from") => Expected::Keyword("from"),
        _ => Expected::Nothing,
    }
}

pub(super) fn in_arm_head<'a>(step: &[&'a str], arm: ArmOf<'a>) -> Expected<'a> {
    let chooser = arm.chooser;
    match *step {
        [] if arm.aimed => Expected::AimedArm { chooser, guarded: false },
        [] => Expected::Arm,
        ["else"] | [.., ","] if arm.aimed => Expected::AimedArm { chooser, guarded: true },
        ["{", ref rest @ .., "}"] if arm.aimed && !rest.contains(&"{") => {
            Expected::AimedArm { chooser, guarded: true }
        }
        _ => Expected::Nothing,
    }
}

pub(super) fn in_braces<'a>(step: &[&'a str], arm: Option<ArmOf<'a>>) -> Expected<'a> {
    let open = step.iter().rposition(|&word| word == "{").unwrap_or(0);
    let inside = &step[open + 1..];
    let has_arrow = step.get(1) == Some(&"->");
    let sender = arm.map(|arm| arm.chooser).or(has_arrow.then_some(step[0]));
    let is_declaration = sender.is_none() && DECLARATIONS.contains(&step[0]);
    match (inside.iter().position(|&word| word == "|"), inside, sender) {
        _ if arm.is_some() && open == 0 => predicate(sender, &[], inside, true),
        (Some(bar), ..) => predicate(sender, &inside[..bar], &inside[bar + 1..], !is_declaration),
        (None, [.., ":" | "["], _) => Expected::Type,
        (None, _, Some(sender)) => Expected::Payload { sender, listed: declared(inside) },
        (None, _, None) => Expected::Nothing,
    }
}

fn predicate<'a>(
    sender: Option<&'a str>,
    payload: &[&'a str],
    words: &[&'a str],
    sees_steps: bool,
) -> Expected<'a> {
    let mut locals = declared(payload);
    for (index, _) in words.iter().enumerate().filter(|(_, w)| matches!(**w, "exists" | "forall")) {
        let rest = &words[index + 1..];
        // Until the dot, new names are being declared.
        let Some(dot) = rest.iter().position(|&word| word == ".") else {
            return if rest.last() == Some(&":") { Expected::Type } else { Expected::Nothing };
        };
        let bound = declared(&rest[..dot]).into_iter();
        locals.extend(bound.map(|local| Local { ty: local.ty.or(Some("int")), ..local }));
    }
    Expected::Predicate { sender, locals, sees_steps }
}

/// The names in `a, b: real, c: [Item]`.
fn declared<'a>(words: &[&'a str]) -> Vec<Local<'a>> {
    let is_name = |&index: &usize| {
        !matches!(words[index], "," | ":" | "[" | "]" | ".")
            && (index == 0 || !matches!(words[index - 1], ":" | "[" | "."))
    };
    let local = |index: usize| Local {
        name: words[index],
        ty: if let [_, ":", ty, ..] = words[index..] { Some(ty) } else { None },
    };
    (0..words.len()).filter(is_name).map(local).collect()
}

/// The innermost function whose bracket is open, or else the loop that the step calls.
pub(super) fn open_call<'a>(step: &[&'a str], in_arguments: bool) -> Option<OpenCall<'a>> {
    let mut open = Vec::new();
    for (index, &word) in step.iter().enumerate() {
        match word {
            "(" => open.push(index),
            ")" => drop(open.pop()),
            "}" => open.clear(),
            _ => {}
        }
    }
    let function = open.into_iter().rev().find_map(|index| match step[..index] {
        [.., name @ ("len" | "min" | "max" | "abs")] if step[0] != "protocol" => {
            Some((name, Callee::Function, &step[index + 1..]))
        }
        _ => None,
    });
    let (name, callee, arguments) = function.or(match *step {
        [name, "<", ref arguments @ ..] if in_arguments => Some((name, Callee::Loop, arguments)),
        _ => None,
    })?;
    Some(OpenCall { name, callee, argument: commas(arguments) })
}
