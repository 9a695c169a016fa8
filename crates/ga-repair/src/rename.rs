//! Writing a variable in place of a term.

use ga_model::{Change, Expr, Span, Var};

use crate::{scene::Scene, shape};

/// Terms, each with the variable to write in its place.
pub(crate) type Substitution = Vec<(Expr, Var)>;

pub(crate) fn put(substitution: &Substitution, expr: &Expr) -> Expr {
    match substitution.iter().find(|(term, _)| term == expr) {
        Some(&(_, var)) => Expr::var(var),
        None => expr.map(|child| put(substitution, child)),
    }
}

/// Adds the changes that make a substitution in the text of `expr`.
pub(crate) fn rename(
    scene: &Scene,
    substitution: &Substitution,
    expr: &Expr,
    changes: &mut Vec<Change>,
) {
    match substitution.iter().find(|(term, _)| term == expr) {
        Some((_, var)) => {
            let span = with_brackets(&scene.file.text, expr.span);
            changes.push(Change::Rename { span, name: scene.protocol[*var].name.clone() });
        }
        None => expr.children().for_each(|child| rename(scene, substitution, child, changes)),
    }
}

/// The place of a term with the brackets around it, unless they belong to a function.
fn with_brackets(text: &str, term: Span) -> Span {
    let before = text[..term.start].trim_end().strip_suffix('(');
    let after = text[term.end..].trim_start().strip_prefix(')');
    match (before, after) {
        (Some(before), Some(after)) if !before.trim_end().ends_with(char::is_alphanumeric) => {
            Span::new(before.len(), text.len() - after.len())
        }
        _ => term,
    }
}

/// Writes `copy` for `var` at the site, and in the other arms of its choice.
pub(crate) fn use_copy(scene: &Scene, var: Var, copy: &str) -> Vec<Change> {
    let (protocol, site) = (scene.protocol, scene.site);
    let used: Vec<Expr> = match (protocol.entry(site.node), protocol.choice_of(site.node)) {
        (Some((target, values)), _) => {
            let holds = |parameter: Var| {
                protocol[parameter].holders.iter().flatten().any(|&r| Some(r) == site.role)
            };
            let pairs = protocol[target].vars.iter().zip(values);
            pairs
                .filter(|(parameter, _)| holds(**parameter))
                .map(|(_, value)| value.clone())
                .collect()
        }
        (None, Some(choice)) => {
            shape::arms(protocol, choice).into_iter().map(|arm| protocol[arm].written()).collect()
        }
        (None, None) => vec![protocol[site.node].written()],
    };
    let spans = used.iter().flat_map(|expr| expr.uses(var));
    spans.map(|span| Change::Rename { span, name: copy.into() }).collect()
}
