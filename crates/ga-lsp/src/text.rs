//! A document's text, and the editor's way of pointing into it.

use ga_model::{Span, TextEdit};
use ropey::Rope;
use tower_lsp_server::ls_types::{self as lsp, Position, PositionEncodingKind, Range};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub(crate) const ALL: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];

    pub(crate) fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    pub(crate) fn length(self, text: &str) -> u32 {
        match self {
            Encoding::Utf8 => text.len() as u32,
            Encoding::Utf16 => text.encode_utf16().count() as u32,
            Encoding::Utf32 => text.chars().count() as u32,
        }
    }
}

/// Cheap to clone. A position that is out of range means the nearest one that is not.
#[derive(Clone)]
pub(crate) struct Text {
    rope: Rope,
    pub encoding: Encoding,
}

impl Text {
    pub(crate) fn new(text: &str, encoding: Encoding) -> Text {
        Text { rope: Rope::from_str(text), encoding }
    }

    pub(crate) fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub(crate) fn replace(&mut self, edit: &TextEdit) {
        let start = self.rope.byte_to_char(edit.span.start);
        self.rope.remove(start..self.rope.byte_to_char(edit.span.end));
        self.rope.insert(start, &edit.text);
    }

    pub(crate) fn offset(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else {
            return self.rope.len_bytes();
        };
        let last = line.chars_at(line.len_chars()).reversed();
        let line =
            line.slice(..line.len_chars() - last.take_while(|c| "\r\n".contains(*c)).count());
        let column = position.character as usize;
        let chars = match self.encoding {
            Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            Encoding::Utf32 => column.min(line.len_chars()),
        };
        self.rope.line_to_byte(position.line as usize) + line.char_to_byte(chars)
    }

    pub(crate) fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.rope.len_bytes());
        let line = self.rope.byte_to_line(offset);
        let units = |offset| match self.encoding {
            _ if self.rope.len_chars() == self.rope.len_bytes() => offset,
            Encoding::Utf8 => offset,
            Encoding::Utf16 => self.rope.char_to_utf16_cu(self.rope.byte_to_char(offset)),
            Encoding::Utf32 => self.rope.byte_to_char(offset),
        };
        Position::new(line as u32, (units(offset) - units(self.rope.line_to_byte(line))) as u32)
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub(crate) fn edit(&self, edit: &TextEdit) -> lsp::TextEdit {
        lsp::TextEdit::new(self.range(edit.span), edit.text.clone())
    }
}

/// The one smallest edit from `old` to `new` that splits no character and no `\r\n`.
pub(crate) fn difference(old: &str, new: &str) -> TextEdit {
    // Whole blocks compare much faster than single bytes.
    const BLOCK: usize = 256;
    let (a, b) = (old.as_bytes(), new.as_bytes());
    let whole = |text: &str, at: usize| {
        text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
    };
    let blocks = a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK));
    let mut start = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    start += a[start..].iter().zip(&b[start..]).take_while(|(a, b)| a == b).count();
    while !whole(old, start) || !whole(new, start) {
        start -= 1;
    }
    let (a, b) = (&a[start..], &b[start..]);
    let blocks = a.rchunks_exact(BLOCK).zip(b.rchunks_exact(BLOCK));
    let mut tail = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    let bytes = a.iter().rev().skip(tail).zip(b.iter().rev().skip(tail));
    tail += bytes.take_while(|(a, b)| a == b).count();
    while !whole(old, old.len() - tail) || !whole(new, new.len() - tail) {
        tail -= 1;
    }
    TextEdit::new(Span::new(start, old.len() - tail), &new[start..new.len() - tail])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_leads_to_the_new_text_in_every_encoding() {
        let mut random = fastrand::Rng::with_seed(1);
        let long = "x".repeat(300);
        let pieces = ["a", "é", "è", "😀", "😁", "\r", "\n", "\u{2028}", &long];
        for round in 0..1000 {
            let mut some = || -> String {
                (0..random.usize(..4)).map(|_| pieces[random.usize(..pieces.len())]).collect()
            };
            let (head, tail) = (some(), some());
            let (old, new) = (format!("{head}{}{tail}", some()), format!("{head}{}{tail}", some()));
            let mut text = Text::new(&old, Encoding::ALL[round % 3]);
            let edit = text.edit(&difference(&old, &new));
            text.replace(&TextEdit::new(text.span(edit.range), edit.new_text));
            assert_eq!(text.contents(), new, "from {old:?}");
        }
    }
}
