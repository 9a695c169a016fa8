//! How large a text may be. The limits lie well above real use, and keep time, memory and the
//! depth of recursion bounded for everything that works on the model.

use ga_model::{Code, Diagnostic, Span};

/// The size of a file.
pub const MAX_BYTES: usize = 16 << 20;
/// The names, numbers and symbols in a file.
pub const MAX_TOKENS: usize = 3_000_000;
/// The steps in a file. Each arm of a choice counts as one.
pub const MAX_STEPS: usize = 100_000;
/// The depth of choices inside choices, and of operators or brackets inside a predicate.
pub const MAX_NESTING: usize = 256;
/// The names, numbers and symbols in one predicate.
pub const MAX_PREDICATE_TOKENS: usize = 20_000;
/// The bytes in one name, number or string.
pub const MAX_LITERAL_BYTES: usize = 10_000;
/// The syntax errors in a file.
pub const MAX_SLIPS: usize = 1_000;
/// The syntax, name and type errors in a file.
pub const MAX_ERRORS: usize = 10_000;
/// The depth of types inside types.
pub(crate) const MAX_TYPE_DEPTH: usize = 32;
/// The fields of a record, those of its records included. Each is a variable wherever it is sent.
pub(crate) const MAX_FIELDS: usize = 1_000;
/// The names and symbols in a `let`, with those that it uses written out. A chain can double them
/// at each step, and the digits of its value with them.
pub(crate) const MAX_LET_SIZE: usize = 100_000;
/// The names and symbols that declared types and joins add to a file's model.
pub(crate) const MAX_EXPANSION: usize = 1_000_000;
/// The receivers of one message.
pub(crate) const MAX_RECEIVERS: usize = 1_000;

#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Bytes,
    Tokens,
    Steps,
    Nesting,
    Predicate,
    Literal,
    Slips,
    Errors,
    TypeDepth,
    Fields,
    TypeSize,
    Constant,
    Let,
    Expansion,
    Receivers,
}

impl Limit {
    pub(crate) fn passed_at(self, span: Span) -> Diagnostic {
        let message = match self {
            Limit::Bytes => format!("this file is larger than {} MiB", MAX_BYTES >> 20),
            Limit::Tokens => format!("this file has more than {MAX_TOKENS} names and symbols"),
            Limit::Steps => format!("this file has more than {MAX_STEPS} steps"),
            Limit::Nesting => format!("this is nested more than {MAX_NESTING} deep"),
            Limit::Predicate => {
                format!("this step has more than {MAX_PREDICATE_TOKENS} names and symbols")
            }
            Limit::Literal => {
                format!("this name, number or string is longer than {MAX_LITERAL_BYTES} bytes")
            }
            Limit::Errors => format!("this file has more than {MAX_ERRORS} errors"),
            Limit::Slips => format!("this file has more than {MAX_SLIPS} syntax errors"),
            Limit::TypeDepth => format!("this type is nested more than {MAX_TYPE_DEPTH} deep"),
            Limit::Fields => {
                format!("this record has more than {MAX_FIELDS} fields, with those of its records")
            }
            Limit::TypeSize => format!(
                "this type has more than {MAX_PREDICATE_TOKENS} names and symbols, with the types in it written out"
            ),
            Limit::Constant => {
                format!("the numbers in this constant have more than {MAX_LITERAL_BYTES} digits")
            }
            Limit::Let => format!(
                "this `let` has more than {MAX_LET_SIZE} names and symbols, with those that it uses written out"
            ),
            Limit::Expansion => format!(
                "the types and the steps after choices add more than {MAX_EXPANSION} names and symbols to this file"
            ),
            Limit::Receivers => format!("this message has more than {MAX_RECEIVERS} receivers"),
        };
        Diagnostic::new(Code::LimitExceeded, span, message)
    }
}

/// Why `text` is not worth parsing in any language, if it is not.
pub(crate) fn refuse(text: &str) -> Option<Diagnostic> {
    if text.len() > MAX_BYTES {
        return Some(Limit::Bytes.passed_at(Span::at(0)));
    }
    // One stray control character is a slip, but a start that is full of them is not text.
    let is_junk = |c: char| (c.is_control() && !c.is_whitespace()) || c == '\u{FFFD}';
    let junk = text.chars().take(1000).filter(|&c| is_junk(c)).count();
    let (offset, message) = if junk > 3 && junk * 10 > text.len().min(1000) {
        (text.find(is_junk)?, "this is binary data, not the text of a protocol")
    } else {
        // tree-sitter takes it for the end of the text, even in a comment.
        (text.find('\0')?, "a protocol cannot contain a NUL character (U+0000)")
    };
    Some(Diagnostic::new(Code::Syntax, Span::at(offset), message))
}
