//! Reading half-typed `.ga`.

use ga_model::Span;

use super::{
    Expected, OpenCall, Reading, close,
    words::{Word, commas, texts},
};

/// A choice that is open at the cursor.
struct Choice<'a> {
    chooser: &'a str,
    start: usize,
}

#[derive(Default)]
struct Reader<'a> {
    /// The words of the unfinished step.
    step: Vec<Word<'a>>,
    /// How many brackets that step has left open.
    braces: usize,
    others: usize,
    choices: Vec<Choice<'a>>,
    /// Whether an arm's guard or label comes next.
    arm_head: bool,
    between_protocols: bool,
    start: usize,
    closed: Vec<Span>,
}

pub(super) fn read<'a>(words: &[Word<'a>], starts_line: bool) -> Reading<'a> {
    let mut reader = Reader::default();
    for &word in words {
        reader.take(word);
    }
    // The dot after the line above may not be typed yet.
    if starts_line && reader.is_complete() {
        reader.restart();
    }
    let step = texts(&reader.step);
    let call = match step[..] {
        [name, "<", ref arguments @ ..] if reader.others > 0 => {
            Some(OpenCall { name, roles: false, argument: commas(arguments) })
        }
        _ => None,
    };
    let expected = reader.expected(&step, words.is_empty());
    let step = reader.step.first().map(|word| word.start);
    Reading { expected, call, start: reader.start, closed: reader.closed, step }
}

impl<'a> Reader<'a> {
    fn restart(&mut self) {
        self.step.clear();
        (self.braces, self.others, self.arm_head) = (0, 0, false);
    }

    fn is_complete(&self) -> bool {
        let ended = match self.step[..] {
            [_, arrow, _, _, label] if arrow.text == "->" && label.is_name() => true,
            [.., last] => last.text == "}",
            [] => false,
        };
        ended && self.braces == 0 && !self.arm_head
    }

    fn take(&mut self, word: Word<'a>) {
        if word.starts_line && word.is_name() && self.is_complete() {
            self.restart();
        }
        let first = self.step.first().map(|first| first.text);
        let in_list = matches!(first, Some("secret" | "protocol"));
        let outside = self.braces == 0 && self.others == 0;
        match word.text {
            "protocol" if first.is_none() && self.choices.is_empty() => {
                *self = Reader { start: word.start, ..Reader::default() };
            }
            // Whatever was left unfinished, an arrow shows that a new step has begun.
            "->" => {
                let sender = self.step.pop();
                self.restart();
                self.step.extend(sender);
            }
            "{" if first == Some("protocol") => return self.restart(),
            "{" => self.braces += 1,
            "}" if self.braces > 0 => self.braces -= 1,
            "}" => {
                self.between_protocols = true;
                self.choices.clear();
                return self.restart();
            }
            _ if self.braces > 0 => {}
            "(" if self.step.len() == 4 && self.step[1].text == "->" => {
                self.choices.push(Choice { chooser: self.step[0].text, start: word.start });
                self.restart();
                self.arm_head = true;
                return;
            }
            "," | ")" if outside && !in_list => {
                if let Some(choice) = self.choices.last() {
                    close(&mut self.closed, Span::new(choice.start, word.start));
                }
                self.restart();
                self.arm_head = word.text == "," && !self.choices.is_empty();
                self.choices.pop_if(|_| word.text == ")");
                return;
            }
            "(" | "<" => self.others += 1,
            ")" | ">" => self.others = self.others.saturating_sub(1),
            ":" if self.arm_head => return self.restart(),
            "." => return self.restart(),
            _ => {}
        }
        self.step.push(word);
    }

    fn expected(&self, step: &[&'a str], first: bool) -> Expected<'a> {
        match *step {
            [] if self.between_protocols => Expected::Declaration,
            [] if self.arm_head => Expected::Arm,
            [] => Expected::Step { first, after_block: false },
            [.., ":"] if self.braces > 0 => Expected::Type,
            _ if self.braces > 0 => self.in_braces(step),
            ["protocol", ..] => Expected::Nothing,
            _ if self.others > 0 => Expected::Argument,
            [sender, "->"] => Expected::Role { except: Some(sender) },
            [_, "->", _, ":"] => Expected::Content,
            ["secret"] => Expected::Variable,
            ["secret", _] => Expected::Keyword("from"),
            ["secret", _, "from"] | ["secret", .., ","] => Expected::Role { except: None },
            _ => Expected::Nothing,
        }
    }

    fn in_braces(&self, step: &[&'a str]) -> Expected<'a> {
        let open = step.iter().position(|&word| word == "{").unwrap_or(0);
        let inside = &step[open + 1..];
        let (sender, payload, predicate) = match inside.iter().position(|&word| word == "|") {
            _ if self.arm_head => (self.choices.last().map(|c| c.chooser), &[][..], inside),
            Some(bar) => {
                let sender = (step.get(1) == Some(&"->")).then_some(step[0]);
                (sender, &inside[..bar], &inside[bar + 1..])
            }
            None => return Expected::Nothing,
        };
        let mut own = declared(payload);
        for (index, _) in
            predicate.iter().enumerate().filter(|(_, w)| matches!(**w, "exists" | "forall"))
        {
            let rest = &predicate[index + 1..];
            // Until the dot, new names are being declared.
            let Some(dot) = rest.iter().position(|&word| word == ".") else {
                return Expected::Nothing;
            };
            own.extend(declared(&rest[..dot]));
        }
        Expected::Predicate { sender, own }
    }
}

/// The names in `a, b: real`.
fn declared<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let is_name = |&i: &usize| !matches!(words[i], "," | ":") && (i == 0 || words[i - 1] != ":");
    (0..words.len()).filter(is_name).map(|i| words[i]).collect()
}
