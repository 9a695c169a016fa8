//! Where a file puts spaces, so that new text looks like the old.

use ga_model::Notation;

use crate::{
    layout,
    tree::{Syntax, Tree},
};

pub(super) struct Style {
    /// The arrow and the colon of a message, and the bar of a payload, with their spaces.
    pub arrow: String,
    pub colon: String,
    pub bar: String,
    pub comma: &'static str,
    pub after_colon_of_type: &'static str,
    pub inside_braces: &'static str,
    /// What one level of indentation adds.
    pub indent: &'static str,
    pub no_arguments: &'static str,
    /// The operators that are written without spaces.
    tight: Vec<&'static str>,
}

impl Style {
    pub(crate) fn of(text: &str, tree: &Tree, notation: &Notation) -> Style {
        // The start of a file is a fair sample, and keeps the cost of an edit apart from its size.
        let sample: Vec<_> =
            tree.root().descendants().take(2000).filter(|n| !n.is_leaf()).collect();
        let tokens = |parents: &[&str], kinds: &[&str]| -> Vec<Syntax> {
            let parents = sample.iter().filter(|node| parents.contains(&node.kind()));
            let all = parents.flat_map(|node| node.children()).filter(|token| !token.is_named());
            all.filter(|token| kinds.is_empty() || kinds.contains(&token.kind())).collect()
        };
        let before = |token: &Syntax| text[..token.span().start].ends_with(char::is_whitespace);
        let after = |token: &Syntax| text[token.span().end..].starts_with(char::is_whitespace);
        let space = |tokens: &[Syntax], spaced: &dyn Fn(&Syntax) -> bool| {
            if tokens.iter().filter(|token| spaced(token)).count() * 2 >= tokens.len() {
                " "
            } else {
                ""
            }
        };
        let spaced = |tokens: Vec<Syntax>, usual: &str| {
            let symbol = tokens.first().map_or(usual, |token| token.kind());
            [space(&tokens, &before), symbol, space(&tokens, &after)].concat()
        };

        let n = notation;
        let comparisons = tokens(&["comparison"], &[]);
        let mut tight = Vec::new();
        for (parents, operators) in [
            (&["comparison"][..], &[n.eq, n.ne, n.le, n.ge, "<", ">"][..]),
            (&["sum"], &["+", n.minus]),
            (&["product"], &[n.times, "/", "%"]),
            (&["conjunction", "disjunction"], &[n.and, n.or]),
        ] {
            let mut seen = tokens(parents, &[]);
            if seen.is_empty() && operators[0] != n.and {
                seen = comparisons.clone();
            }
            if space(&seen, &after).is_empty() {
                tight.extend(operators);
            }
        }

        let steps = ["message", "choice"];
        let mut indents =
            sample.iter().take(200).map(|node| layout::indent(text, node.span().start));
        let angles = tokens(&["arguments"], &["⟨"]).len() + tokens(&["loop"], &["μ"]).len();
        Style {
            arrow: spaced(tokens(&steps, &["->", "→"]), "->"),
            colon: spaced(tokens(&steps, &[":"]), ":"),
            bar: spaced(tokens(&["payload"], &["|"]), "|"),
            comma: if space(&tokens(&["payload"], &[","]), &after).is_empty() { "," } else { ", " },
            after_colon_of_type: space(&tokens(&["variable"], &[":"]), &after),
            inside_braces: space(&tokens(&["payload", "guard"], &["{"]), &after),
            indent: match indents.find(|indent| !indent.is_empty()) {
                Some(tab) if tab.starts_with('\t') => "\t",
                Some("    ") => "    ",
                _ => "  ",
            },
            no_arguments: if angles > 0 { "⟨⟩" } else { "<>" },
            tight,
        }
    }

    /// A printed expression with the file's spacing of operators.
    pub(crate) fn respace(&self, printed: String) -> String {
        if printed.contains('"') {
            return printed;
        }
        self.tight.iter().fold(printed, |text, op| text.replace(&format!(" {op} "), op))
    }

    pub(crate) fn braces(&self, inside: &str) -> String {
        ["{", self.inside_braces, inside, self.inside_braces, "}"].concat()
    }

    /// What stands between the braces of a payload.
    pub(crate) fn contents(&self, variables: &[String], predicate: Option<&str>) -> String {
        let predicate = predicate.map(|predicate| format!("{}{predicate}", self.bar));
        (variables.join(self.comma) + &predicate.unwrap_or_default()).trim_start().to_string()
    }
}
