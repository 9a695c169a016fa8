//! Reading half-typed Scribble.

use ga_model::Span;

use super::{
    reading::{Callee, Expected, Local, OpenCall, Reading, close},
    words::{QUOTE, Word, commas, texts},
};

#[derive(Default)]
struct Reader<'a> {
    /// The words of the unfinished statement; with an annotation, also of what it annotates.
    step: Vec<Word<'a>>,
    /// The statement before, which an annotation may follow.
    finished: Vec<Word<'a>>,
    /// Where in `step` the open brackets are.
    brackets: Vec<usize>,
    annotating: bool,
    /// For each open block, where the names that end with it start.
    blocks: Vec<usize>,
    after_block: bool,
    start: usize,
    closed: Vec<Span>,
}

/// `ahead` is the text after the cursor, where a message names its sender.
pub(super) fn read<'a>(words: &[Word<'a>], ahead: &'a str) -> Reading<'a> {
    let mut reader = Reader::default();
    for &word in words {
        reader.take(word);
    }
    let step = texts(&reader.step);
    let call = reader.brackets.first().and_then(|&open| match (&step[..open], step[open]) {
        (["continue", name], "[") | (["do", name, ..], "[" | "(") => {
            let callee = if step[open] == "(" { Callee::Protocol } else { Callee::Loop };
            Some(OpenCall { name, callee, argument: commas(&step[open + 1..]) })
        }
        _ => None,
    });
    let expected = reader.expected(&step, ahead);
    let step = reader.step.first().map(|word| word.start);
    Reading { expected, call, start: reader.start, closed: reader.closed, step }
}

impl<'a> Reader<'a> {
    fn finish(&mut self) {
        self.finished = std::mem::take(&mut self.step);
        self.brackets.clear();
        self.annotating = false;
    }

    fn take(&mut self, word: Word<'a>) {
        let outside = self.brackets.is_empty() && !self.annotating;
        self.after_block = false;
        match word.text {
            ";" => return self.finish(),
            "protocol" if outside => {
                *self = Reader { start: word.start, ..Reader::default() };
            }
            "@" if self.step.is_empty() => self.step = std::mem::take(&mut self.finished),
            QUOTE if self.annotating && !self.blocks.is_empty() => return self.finish(),
            QUOTE => {
                self.brackets.clear();
                self.annotating = !self.annotating;
            }
            "{" if outside => {
                self.blocks.push(self.step.first().map_or(word.start, |first| first.start));
                return self.finish();
            }
            "}" if outside => {
                if let Some(start) = self.blocks.pop() {
                    close(&mut self.closed, Span::new(start, word.start));
                }
                self.after_block = true;
                return self.finish();
            }
            "(" | "[" | "{" => self.brackets.push(self.step.len()),
            ")" | "]" | "}" => drop(self.brackets.pop()),
            _ => {}
        }
        self.step.push(word);
    }

    fn expected(&self, step: &[&'a str], ahead: &'a str) -> Expected<'a> {
        let open: Vec<_> = self.brackets.iter().map(|&index| step[index]).collect();
        let after = |word| step.iter().position(|&w| w == word).and_then(|i| step.get(i + 1));
        let sender = after("from").or(after("connect")).or(after("disconnect")).copied();
        let last_of = |these: [&str; 3]| step.iter().rev().find(|w| these.contains(w)).copied();
        match (step, &open[..]) {
            ([], _) if self.blocks.is_empty() => Expected::Declaration,
            ([], _) => Expected::Step { first: false, after_block: self.after_block },
            ([.., ":"], [_, ..]) | ([.., ":", "("], _) => Expected::Type,
            (["continue" | "do", ..], ["[", ..]) => Expected::Argument,
            (["do", ..], _) if self.annotating => Expected::Role { except: None },
            (["protocol", ..], ["[", ..]) => Expected::Nothing,
            _ if self.annotating || open.contains(&"{") => {
                let sender = sender.or_else(|| sender_in(ahead));
                Expected::Predicate { sender, locals: declared(step), sees_steps: true }
            }
            (["rec", ..], ["[", ..]) => match last_of(["<", ">", "="]) {
                Some("<") => Expected::Role { except: None },
                Some("=") if step.last() != Some(&",") => Expected::Argument,
                _ => Expected::Nothing,
            },
            (["do", ..], ["("]) | (["choice", "at"], []) => Expected::Role { except: None },
            (["choice"], []) => Expected::Keyword("at"),
            (["continue"], []) => Expected::Loop,
            (["do"], []) => Expected::Protocol,
            (["global"], []) => Expected::Keyword("protocol"),
            (["aux" | "explicit"], []) => Expected::Keyword("global protocol"),
            (["protocol", .., "(" | ","], ["("]) => Expected::Keyword("role"),
            _ if self.blocks.is_empty() || step[0] == "do" => Expected::Nothing,
            ([.., ")"], []) => Expected::Keyword("from"),
            ([.., "from" | "to" | "," | "connect" | "disconnect" | "and"], []) => {
                Expected::Role { except: sender }
            }
            ([.., "from" | "connect", _], []) => Expected::Keyword("to"),
            (["disconnect", _], []) => Expected::Keyword("and"),
            _ => Expected::Nothing,
        }
    }
}

/// The role after the `from` of the statement that goes on in `ahead`.
fn sender_in(ahead: &str) -> Option<&str> {
    let statement = ahead.split([';', '\n', '\r']).next()?;
    statement
        .split([' ', '\t', ')'])
        .skip_while(|&word| word != "from")
        .find(|word| !word.is_empty() && *word != "from")
}

/// The names in `x: int` and `n<A, B>: int`.
fn declared<'a>(step: &[&'a str]) -> Vec<Local<'a>> {
    let name_before = |colon: usize| match step[..colon] {
        [.., ">"] => step[..step[..colon].iter().rposition(|&word| word == "<")?].last().copied(),
        [.., name] => Some(name),
        [] => None,
    };
    let local = |colon| Some(Local { name: name_before(colon)?, ty: step.get(colon + 1).copied() });
    (0..step.len()).filter(|&index| step[index] == ":").filter_map(local).collect()
}
