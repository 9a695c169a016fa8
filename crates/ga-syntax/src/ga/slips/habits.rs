//! The slips that people make in `.ga`.

use ga_model::SymbolKind;
use rustc_hash::FxHashMap;

use crate::{
    ga::{GRAMMAR, reserved},
    mend::{Action, Dialect, LookAlike, Token, spelled},
    names::nearest,
};

/// Stands for any name or value that is missing.
pub(super) const NAME: &str = "_";
/// Stands for any operator that is missing.
pub(super) const OPERATORS: [&str; 2] = ["&&", "*"];

/// What can only have been meant as something else.
const SURE: &[(&str, &[&str])] = &[
    (".", &[";", "。"]),
    (",", &[";", "，"]),
    (":", &["：", "::"]),
    ("|", &["∣", "｜", "¦"]),
    ("&&", &["and", "AND", "&", "/\\", "⋀"]),
    ("||", &["or", "OR", "\\/", "⋁"]),
    ("!", &["not", "NOT", "~"]),
    ("=>", &["implies", "==>", "⟹"]),
    ("<=>", &["iff", "<==>", "<->", "⟺", "↔"]),
    ("=", &["===", "≡"]),
    ("!=", &["<>", "/=", "!==", "=/="]),
    ("<=", &["=<", "⩽", "≦"]),
    (">=", &["⩾", "≧"]),
    ("-", &["–", "—", "‐", "‑", "‒"]),
    ("*", &["·", "⋅", "∗"]),
    ("/", &["÷", "∕", "div"]),
    ("%", &["mod"]),
    ("->", &["-->", "–>", "—>", "−>", "‐>", "‑>", "⟶", "=>", "⇒", "~>", "to"]),
    ("rec", &["µ", "mu", "loop"]),
    ("record", &["struct"]),
    ("let", &["var", "val"]),
    ("else", &["otherwise", "default"]),
    ("<", &["‹", "\u{2329}", "\u{3008}"]),
    (">", &["›", "\u{232A}", "\u{3009}"]),
    ("(", &["（"]),
    (")", &["）"]),
];

/// What may have been meant as something else.
const LIKELY: &[(&str, &[&str])] = &[
    (".", &[","]),
    (",", &["."]),
    (":", &[";", "."]),
    ("|", &[":", "||", ";", "where"]),
    ("&&", &[",", ";"]),
    ("||", &["|"]),
    ("=>", &["->", "→"]),
    ("=", &[":="]),
    ("->", &["-", ">", "–", "—", "<-", "←"]),
    ("}", &[")", "]"]),
    (")", &["}", "]"]),
    (">", &[")", "]"]),
    ("{", &["(", "["]),
    ("(", &["{", "["]),
    ("<", &["(", "["]),
];

const KEYWORDS: [&str; 13] = [
    "rec", "secret", "protocol", "from", "exists", "forall", "let", "const", "type", "enum",
    "record", "else", "service",
];

pub(super) struct Habits {
    symbols: FxHashMap<&'static str, u16>,
    /// By their first byte: each spelling, what it stands for, and whether that is sure.
    spellings: FxHashMap<u8, Vec<(&'static str, &'static str, bool)>>,
    name: u16,
    pub path: u16,
    pub number: u16,
    pub string: u16,
}

impl Habits {
    pub(crate) fn new() -> Habits {
        let language = &GRAMMAR.language;
        let named = |kind| language.id_for_node_kind(kind, true);
        let all = 0..language.node_kind_count() as u16;
        let plain =
            all.filter(|&id| language.node_kind_is_visible(id) && !language.node_kind_is_named(id));
        let plain = plain.filter_map(|id| Some((language.node_kind_for_id(id)?, id)));
        let words = ["end", "true", "false"].map(|word| (word, named(word)));
        let name = named("identifier");
        let symbols = plain.chain(words).chain([(NAME, name)]).collect();
        let mut spellings: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (table, sure) in [(SURE, true), (LIKELY, false)] {
            for &(meant, written) in table {
                for &spelling in written {
                    spellings
                        .entry(spelling.as_bytes()[0])
                        .or_default()
                        .push((spelling, meant, sure));
                }
            }
        }
        let [path, number, string] = ["path", "number", "string"].map(named);
        Habits { symbols, spellings, name, path, number, string }
    }
}

impl Dialect for Habits {
    const ENDINGS: &[&str] =
        &[".", ",", NAME, "}", ")", ">", ":", "->", "from", "(", "{", "=", "]"];
    const OMISSIONS: &[&str] = &[
        "|",
        OPERATORS[0],
        OPERATORS[1],
        "<",
        "rec",
        "secret",
        "protocol",
        "exists",
        "let",
        "const",
        "type",
        "record",
        "enum",
        "?",
    ];

    fn action(&self, state: u16, symbol: u16) -> Action {
        tree_sitter_ga::action(tree_sitter_ga::LANGUAGE, state, symbol)
    }

    /// What the grammar does not have gets a symbol that fits nowhere.
    fn symbol(&self, token: &str) -> u16 {
        self.symbols.get(token).copied().unwrap_or(u16::MAX)
    }

    fn name_symbol(&self) -> u16 {
        self.name
    }

    /// Outside an expression, `a.b` is two names and a dot.
    fn pieces<'t>(&self, token: &Token<'t>) -> Option<[Token<'t>; 3]> {
        let (first, rest) = token.text.split_once('.').filter(|_| token.symbol == self.path)?;
        Some([first, ".", rest].map(|text| {
            let is_path = text != "." && text.contains('.');
            let symbol = if is_path { self.path } else { self.symbol(text) };
            Token { text, symbol, is_word: text != "." && !is_path, ..*token }
        }))
    }

    fn look_alikes(&self, tokens: &[Token], plain: bool) -> Vec<LookAlike> {
        let [token, next, ..] = tokens else { return Vec::new() };
        let mut found = Vec::new();
        for &(spelling, meant, sure) in
            self.spellings.get(&token.text.as_bytes()[0]).into_iter().flatten()
        {
            if sure || !plain || matches!(meant, ")" | "}" | ">") {
                found.extend(spelled(tokens, spelling).map(|length| LookAlike {
                    length,
                    meant,
                    sure,
                }));
            }
        }
        if token.is_word && !plain {
            let meant = match next.text {
                "->" | "→" => reserved(SymbolKind::Role, token.text).map(|_| NAME),
                _ if next.starts_line => "from".starts_with(token.text).then_some("from"),
                _ => nearest(token.text, KEYWORDS),
            };
            let sure = meant != Some(NAME) && !next.starts_line;
            found.extend(meant.map(|meant| LookAlike { length: 1, meant, sure }));
        }
        found
    }

    fn oddity(&self, before: &str, token: &str, after: &str) -> Option<usize> {
        Some(match (before, token, after) {
            // We finish steps, but do not make them up.
            (NAME, "->", _) => return None,
            (_, "rec" | "secret" | "protocol", "rec" | "secret" | "protocol") => return None,
            // A predicate with a `)` too many could have its `(` anywhere.
            (_, "(", _) if before != ":" && !before.starts_with(char::is_alphabetic) => 2,
            // Only `let`, `const` and `type` need an `=`. Elsewhere any operator may be missing.
            (_, "=", _) | (_, "?", _) => 1,
            // Constants are mostly written in capitals, and types not.
            (_, "const", _) if after.contains(char::is_lowercase) => 2,
            (_, "type" | "record" | "enum", _) => 1,
            // Few steps start with a small letter, so an operator is likelier between two names.
            (_, ".", _)
                if after.starts_with(char::is_lowercase)
                    && !self.symbols.contains_key(after)
                    && before.ends_with(char::is_alphanumeric) =>
            {
                1
            }
            (_, "{", "}") => 9,
            (_, "{", "|") | ("{", "|", _) | (_, "exists", _) => 1,
            _ => 0,
        })
    }
}
