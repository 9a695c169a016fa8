//! Turning the names of a protocol into identifiers that are legal, usual and distinct.

use std::collections::HashSet;

use heck::{ToKebabCase, ToLowerCamelCase, ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use unicode_normalization::UnicodeNormalization;

use crate::Target;

/// The keywords, and the names that generated code itself uses.
const RUST: &str = "\
    abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while \
    yield connect decide finish in_memory link message next normalized receive start transport \
    Breach Err Error From InMemory Int Into Json JsonLines Link Message None NotANumber Ok Option \
    Protocol Real Received Result Self Sized Some String T Transport Vec Wire PROTOCOL ROLE ROLES";

const TYPESCRIPT: &str = "\
    arguments await break case catch class const continue debugger default delete do else enum \
    eval export extends false finally for function if implements import in instanceof interface \
    let new null package private protected public return static super switch this throw true try \
    typeof undefined var void while with yield kind link message next rt then values \
    Breach ClosableTransport Closed Json Malformed Object Promise Real Stuck Transport \
    PROTOCOL ROLE ROLES";

/// Packages that a generated one depends on, or that come with the compiler.
const PACKAGES: [&str; 6] =
    ["dashu-base", "dashu-int", "dashu-ratio", "proc-macro", "serde-json", "unicode-normalization"];

/// Identifiers that must differ from each other.
#[derive(Clone)]
pub(crate) struct Scope {
    target: Target,
    taken: HashSet<String>,
}

impl Scope {
    pub(crate) fn new(target: Target) -> Scope {
        let reserved = if target == Target::Rust { RUST } else { TYPESCRIPT };
        Scope { target, taken: reserved.split(' ').map(String::from).collect() }
    }

    /// For the variants of an enum, which are written behind its name.
    pub(crate) fn of_variants(target: Target) -> Scope {
        Scope { target, taken: HashSet::from(["Self".into()]) }
    }

    /// For a variable, a field or a method: `order_qty` or `orderQty`, and `type_` for a keyword.
    pub(crate) fn value(&mut self, name: &str) -> String {
        let (name, gap) = self.spell_value(name);
        self.claim(name, "_", gap)
    }

    pub(crate) fn has_value(&self, name: &str) -> bool {
        self.taken.contains(&self.spell_value(name).0)
    }

    /// `Order`, and `ErrorType` if `Error` is taken.
    pub(crate) fn declared_type(&mut self, name: &str) -> String {
        self.claim(words(name).to_upper_camel_case(), "Type", "")
    }

    /// For a state or a variant: `SendQuote`, and then `SendQuote2`.
    pub(crate) fn numbered_type(&mut self, name: &str) -> String {
        self.claim(words(name).to_upper_camel_case(), "", "")
    }

    pub(crate) fn constant(&mut self, name: &str) -> String {
        self.claim(words(name).to_shouty_snake_case(), "_", "_")
    }

    /// For a string that tells cases apart.
    pub(crate) fn tag(&mut self, name: &str) -> String {
        self.claim(name.into(), "", " ")
    }

    fn spell_value(&self, name: &str) -> (String, &'static str) {
        match self.target {
            Target::Rust => (words(name).to_snake_case(), "_"),
            Target::TypeScript => (words(name).to_lower_camel_case(), ""),
        }
    }

    /// The first that is free of: `name`, it with `escape`, and it with `gap` and a number.
    fn claim(&mut self, name: String, escape: &str, gap: &str) -> String {
        let name: String = name.nfc().collect();
        let numbered = (2..).map(|number| format!("{name}{gap}{number}"));
        let mut candidates = [name.clone(), format!("{name}{escape}")].into_iter().chain(numbered);
        let free = candidates.find(|it| !self.taken.contains(it)).expect("numbers do not end");
        self.taken.insert(free.clone());
        free
    }
}

/// The name as words of letters and digits, the first of which starts with a letter.
fn words(name: &str) -> String {
    let spelled = name.chars().map(|c| match c {
        '\'' | '′' => " prime ".into(),
        // Beyond the first plane, compilers differ in which letters they know.
        _ if c.len_utf16() > 1 => format!(" u{:x} ", u32::from(c)),
        _ if c.is_alphanumeric() => c.to_string(),
        _ => " ".into(),
    });
    let words: String = spelled.collect();
    match words.trim().chars().next() {
        None => "value".into(),
        Some(first) if first.is_numeric() => format!("n{}", words.trim()),
        Some(_) => words,
    }
}

/// A name for Cargo and npm, which take ASCII only.
pub(crate) fn package(protocol: &str, role: &str) -> String {
    let ascii = |name: &str, otherwise: &str| {
        let letters: String = name.nfd().filter(char::is_ascii).take(64).collect();
        if letters.contains(char::is_alphanumeric) { words(&letters) } else { otherwise.into() }
    };
    let name = format!("{} {}", ascii(protocol, "protocol"), ascii(role, "role")).to_kebab_case();
    if PACKAGES.contains(&name.as_str()) { name + "-endpoint" } else { name }
}
