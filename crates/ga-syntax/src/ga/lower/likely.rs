//! Warnings about valid text that most likely is a habit from another language.

use ga_model::{Code, Diagnostic, TextEdit};

use super::{
    Lower,
    types::{base_type, synonym},
};
use crate::{names::nfc, tree::Syntax};

impl<'t> Lower<'t> {
    /// Commas between variables are optional, so `real r` and `i in items` are lists of integers.
    pub(super) fn words_among_variables(&mut self, list: Syntax<'t>) {
        for (first, second) in list.children().zip(list.children().skip(1)) {
            let is_pair = first.kind() == "variable" && second.kind() == "variable";
            if !is_pair || first.child(":").is_some() || self.in_doubt(list.span()) {
                continue;
            }
            let (word, name) = (first.text(), second.field("name").unwrap_or(second).text());
            let span = first.span().cover(second.span());
            let message = format!("this declares two variables, `{word}` and `{name}`");
            let diagnostic = Diagnostic::new(Code::LikelySlip, span, message);
            let is_type =
                base_type(word).is_some() || self.build.declared.types.contains_key(&*nfc(word));
            // These two are as likely to be the names of variables.
            let other = synonym(word).filter(|_| !matches!(word, "number" | "text"));
            let diagnostic = match (is_type.then_some(word).or(other), word) {
                (Some(ty), _) if second.child(":").is_none() => {
                    let meant = format!("{name}: {ty}");
                    let title = format!("Change to `{meant}`");
                    diagnostic
                        .with_note(format!("a type comes after its name: `{meant}`"))
                        .with_suggestion(title, vec![TextEdit::new(span, meant)])
                }
                (_, "in") if list.kind() == "quantifier" => diagnostic.with_note(
                    "a quantifier ranges over a type, not a list; a type says what holds of each element, as in `[Cents]`",
                ),
                (_, "optional") => diagnostic.with_note(
                    "for an optional value, write a choice in which only one arm carries it",
                ),
                (_, "secret") => diagnostic
                    .with_note(format!("a secret is a step of its own: `secret {name} from Role.`")),
                _ => continue,
            };
            let comma = TextEdit::insert(first.span().end, ",");
            self.build.report(diagnostic.with_suggestion("Keep both, with a comma", vec![comma]));
        }
    }

    /// In a list of values, `1,000` is two of them.
    pub(super) fn commas_in_numbers(&mut self, list: Syntax<'t>) {
        let text = &**self.build.text;
        let commas = list.children().filter(|part| part.kind() == ",").map(Syntax::span);
        let is_spaced = commas.clone().any(|comma| text[comma.end..].starts_with(' '));
        let digits = |c: &char| c.is_ascii_digit();
        for comma in commas.filter(|comma| !comma.is_empty()) {
            let before = text[..comma.start].chars().rev().take(5).take_while(digits).count();
            let after = text[comma.end..].chars().take(5).take_while(digits).count();
            let is_in_name = text[..comma.start - before].ends_with(unicode_ident::is_xid_continue);
            let is_odd = is_spaced || text[comma.end..].starts_with('0');
            if (1..=3).contains(&before) && after == 3 && is_odd && !is_in_name {
                let message = "this comma parts two values, and does not group digits";
                let diagnostic = Diagnostic::new(Code::LikelySlip, comma, message)
                    .with_suggestion(
                        "Make it one number, with `_`",
                        vec![TextEdit::new(comma, "_")],
                    )
                    .with_suggestion("Keep both, with a space", vec![TextEdit::new(comma, ", ")]);
                self.build.report(diagnostic);
            }
        }
    }
}
