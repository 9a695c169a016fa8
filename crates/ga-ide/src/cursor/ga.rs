//! Reading half-typed `.ga`: which choices are open, and which words belong to the last step.

use ga_model::Span;

use super::{
    ga_step::{self, ArmOf},
    reading::{Expected, Reading, close},
    words::{Word, texts},
};

/// A choice that is open at the cursor.
struct Choice<'a> {
    arms: ArmOf<'a>,
    start: usize,
}

#[derive(Default)]
struct Reader<'a> {
    /// The words of the unfinished step.
    step: Vec<Word<'a>>,
    /// How many braces that step has left open, and the brackets that are open outside them.
    braces: usize,
    brackets: Vec<&'a str>,
    choices: Vec<Choice<'a>>,
    /// Whether the step is the head of an arm, up to its last colon.
    arm_head: bool,
    /// The colons of the step that stand outside brackets.
    colons: usize,
    /// The quantifiers outside braces whose dot is still to come.
    quantifiers: usize,
    between_protocols: bool,
    /// Whether anything but declarations came before the step.
    has_begun: bool,
    start: usize,
    closed: Vec<Span>,
}

pub(super) fn read<'a>(words: &[Word<'a>], starts_line: bool) -> Reading<'a> {
    let mut reader = Reader::default();
    for (index, &word) in words.iter().enumerate() {
        if word.text == "." && index > 0 && reader.picks_field(&words[index - 1..]) {
            reader.step.push(word);
        } else {
            reader.take(word);
        }
    }
    // The dot after the line above may not be typed yet.
    if starts_line && reader.is_complete() {
        reader.restart();
    }
    let step = texts(&reader.step);
    let arm = reader.choices.last().filter(|_| reader.arm_head).map(|choice| choice.arms);
    let expected = match (&step[..], arm) {
        ([], None) if reader.between_protocols => Expected::Declaration,
        ([], None) => Expected::Step { first: !reader.has_begun, after_block: false },
        _ if reader.braces > 0 => ga_step::in_braces(&step, arm),
        (_, Some(arm)) => ga_step::in_arm_head(&step, arm),
        _ => ga_step::outside_braces(&step, !reader.brackets.is_empty()),
    };
    let call = ga_step::open_call(&step, reader.brackets.first() == Some(&"<"));
    let step = reader.step.first().map(|word| word.start);
    Reading { expected, call, start: reader.start, closed: reader.closed, step }
}

impl<'a> Reader<'a> {
    fn restart(&mut self) {
        self.has_begun |= !self.step.is_empty() && !self.is(&ga_step::DECLARATIONS);
        self.step.clear();
        self.brackets.clear();
        (self.braces, self.colons, self.quantifiers, self.arm_head) = (0, 0, 0, false);
    }

    /// Whether the step starts with one of these words, and then a name.
    fn is(&self, keywords: &[&str]) -> bool {
        matches!(self.step[..], [first, name, ..] if keywords.contains(&first.text) && name.is_name())
    }

    fn has_arrow(&self) -> bool {
        self.step.get(1).is_some_and(|word| word.text == "->")
    }

    /// Whether the dot that is second in `words` is that of `order.qty`.
    fn picks_field(&self, words: &[Word]) -> bool {
        let takes_values = self.is(&["let", "const", "secret"]) || !self.brackets.is_empty();
        takes_values
            && self.quantifiers == 0
            && matches!(*words, [record, dot, field, ..] if record.touches(dot) && dot.touches(field) && field.is_name())
    }

    fn is_complete(&self) -> bool {
        let ended = match self.step[..] {
            [.., colon, label] if colon.text == ":" && label.is_name() => self.has_arrow(),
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
        let outside = self.brackets.is_empty();
        match word.text {
            "protocol" if first.is_none() && self.choices.is_empty() => {
                *self = Reader { start: word.start, has_begun: true, ..Reader::default() };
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
            "(" if self.has_arrow() => return self.open_choice(word),
            "," if outside && self.is_in_list() => {}
            "," | ")" if outside && first != Some("protocol") => return self.close_arm(word),
            "(" => self.brackets.push("("),
            "<" if outside && !self.is(&["let", "const"]) => self.brackets.push("<"),
            ")" => drop(self.brackets.pop()),
            ">" => drop(self.brackets.pop_if(|open| *open == "<")),
            ":" if outside => {
                self.colons += 1;
                if self.arm_head && self.colons > usize::from(self.is_aimed()) {
                    return self.restart();
                }
            }
            "exists" | "forall" if self.is(&["let", "const"]) || !outside => self.quantifiers += 1,
            "." if self.quantifiers > 0 => self.quantifiers -= 1,
            "." => return self.restart(),
            _ => {}
        }
        self.step.push(word);
    }

    fn is_aimed(&self) -> bool {
        self.choices.last().is_some_and(|choice| choice.arms.aimed)
    }

    /// Whether a comma here parts roles or quantified names, and not arms.
    fn is_in_list(&self) -> bool {
        let has_receivers = self.has_arrow() || (self.arm_head && self.is_aimed());
        (has_receivers && self.colons == 0) || self.is(&["secret"]) || self.quantifiers > 0
    }

    fn open_choice(&mut self, bracket: Word) {
        let arms = ArmOf { chooser: self.step[0].text, aimed: self.step.len() == 2 };
        self.choices.push(Choice { arms, start: bracket.start });
        self.restart();
        self.arm_head = true;
    }

    fn close_arm(&mut self, word: Word) {
        if let Some(choice) = self.choices.last() {
            close(&mut self.closed, Span::new(choice.start, word.start));
        }
        self.restart();
        self.arm_head = word.text == "," && !self.choices.is_empty();
        self.choices.pop_if(|_| word.text == ")");
    }
}
