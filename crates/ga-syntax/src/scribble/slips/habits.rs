//! The slips that people make in Scribble.

use rustc_hash::FxHashMap;

use crate::{
    mend::{Action, Dialect, LookAlike, Token, spelled},
    names::nearest,
    scribble::{
        GRAMMAR,
        token::{self, Class},
    },
};

/// Stands for any name or value that is missing.
const NAME: &str = "_";
const STRING: &str = "\"\"";
/// The search adds at most one `(` or `{`, yet the header of a protocol may need both.
pub(super) const BRACE: &str = "{ ";

/// The symbol of a name that no annotation can hold, such as `x'`.
const UNQUOTABLE: u16 = u16::MAX - 1;

/// What can only have been meant as something else.
const SURE: &[(&str, &[&str])] = &[
    ("&&", &["and", "&", "∧"]),
    ("||", &["or", "|", "∨"]),
    ("not", &["¬", "~"]),
    ("<=", &["=<", "≤"]),
    (">=", &["≥"]),
    ("<>", &["≠", "/="]),
    ("=", &["==="]),
    ("-", &["–", "—", "−"]),
    ("to", &["->", "→"]),
    ("or", &["else"]),
];

/// What may have been meant as something else.
const LIKELY: &[(&str, &[&str])] = &[
    (";", &[".", ",", ":"]),
    (",", &[";"]),
    ("&&", &[","]),
    ("}", &[")", "]"]),
    (")", &["}", "]"]),
    ("]", &[")", "}", ">"]),
    ("{", &["(", "[", "|"]),
    ("(", &["{", "["]),
    ("[", &["(", "<"]),
    ("\"", &["“", "”", "'"]),
    ("'", &["‘", "’", "\""]),
];

const KEYWORDS: [&str; 14] = [
    "from", "to", "choice", "at", "or", "rec", "continue", "do", "role", "global", "protocol",
    "aux", "module", "type",
];

pub(super) struct Habits {
    /// The tokens of each name. Names, strings and quotes have two: the parser's state decides.
    symbols: FxHashMap<&'static str, u16>,
    twins: FxHashMap<u16, u16>,
    name: u16,
    number: u16,
}

impl Habits {
    pub(super) fn new() -> Habits {
        let language = &GRAMMAR.language;
        let named = |kind| language.id_for_node_kind(kind, true);
        let (mut symbols, mut twins) = (FxHashMap::default(), FxHashMap::default());
        // The comments are the last tokens, and the rules come after them.
        for id in 1..named("comment") {
            let kind = language.node_kind_for_id(id).unwrap_or_default();
            let first = language.id_for_node_kind(kind, language.node_kind_is_named(id));
            if first != id {
                twins.extend([(first, id), (id, first)]);
            } else if !language.node_kind_is_named(id) {
                symbols.insert(kind, id);
            }
        }
        let name = named("identifier");
        symbols.extend([(NAME, name), (STRING, named("string"))]);
        Habits { symbols, twins, name, number: named("number") }
    }

    /// The symbol of a token, and whether it is a name wherever it is no keyword.
    pub(super) fn classify(&self, token: token::Token) -> (u16, bool) {
        let starts_oddly = token.text.starts_with(|c: char| c.is_ascii_digit());
        match token.class {
            Class::Number => (self.number, false),
            Class::String => (self.symbol(STRING), false),
            Class::Word if starts_oddly || token.text.contains('\'') => (UNQUOTABLE, false),
            class => (self.symbol(token.text), class == Class::Word),
        }
    }
}

impl Dialect for Habits {
    const ENDINGS: &[&str] = &[
        ";", NAME, "}", ")", "]", "\"", "'", "#*)", "to", "from", ">", ":", "=", "at", "role",
        "as", "(", BRACE, "[", "<", STRING, "protocol", "import", "new", "and", "with", "by",
    ];
    const OMISSIONS: &[&str] = &[",", "or", "&&", "@", "choice", "rec", "continue", "do"];

    fn action(&self, state: u16, symbol: u16) -> Action {
        let action = |symbol| tree_sitter_ga::action(tree_sitter_scribble::LANGUAGE, state, symbol);
        match action(symbol) {
            _ if symbol == UNQUOTABLE => action(self.name),
            Action::Reject => self.twins.get(&symbol).map_or(Action::Reject, |&twin| action(twin)),
            action => action,
        }
    }

    /// What the grammar does not have gets a symbol that fits nowhere.
    fn symbol(&self, token: &str) -> u16 {
        self.symbols.get(token.trim_end()).copied().unwrap_or(u16::MAX)
    }

    fn name_symbol(&self) -> u16 {
        self.name
    }

    fn look_alikes(&self, tokens: &[Token], plain: bool) -> Vec<LookAlike> {
        let mut found = Vec::new();
        for (table, sure) in [(SURE, true), (if plain { &[] } else { LIKELY }, false)] {
            for &(meant, spellings) in table {
                let lengths = spellings.iter().filter_map(|spelling| spelled(tokens, spelling));
                found.extend(lengths.map(|length| LookAlike { length, meant, sure }));
            }
        }
        let word =
            tokens.first().filter(|word| word.is_word && !plain && !KEYWORDS.contains(&word.text));
        let meant = word.and_then(|word| nearest(word.text, KEYWORDS));
        found.extend(meant.map(|meant| LookAlike { length: 1, meant, sure: true }));
        found
    }

    fn oddity(&self, before: &str, token: &str, after: &str) -> Option<usize> {
        match (before, token, after) {
            // Finishing a line never starts another step.
            (";" | "}" | BRACE, _, "") if !matches!(token, "}" | ")" | "=" | "new" | "with") => {
                None
            }
            // A predicate with a `)` too many could have its `(` anywhere.
            (_, "(", ")") | ("<" | ">" | "=" | "[", "(", "") => None,
            // We do not make up what is not supported.
            ("" | ";" | "}", "from" | "import", _) if !after.is_empty() => None,
            (_, "as", _) if !before.ends_with('"') => Some(3),
            (_, NAME, "(") => Some(3),
            (_, "(", _) if after == "-" || !before.starts_with(char::is_alphanumeric) => Some(3),
            (_, "&&" | "=" | ">" | "[" | "<" | STRING, _) => Some(1),
            _ => Some(0),
        }
    }
}
