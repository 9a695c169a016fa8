//! Following one list of edits with another.

use ga_model::{Span, TextEdit};

fn growth(edit: &TextEdit) -> isize {
    edit.text.len() as isize - edit.span.range().len() as isize
}

/// Where the text of each edit stands once all are applied.
pub(crate) fn inserted(edits: &[TextEdit]) -> impl Iterator<Item = Span> {
    edits.iter().scan(0, |shift, edit| {
        let start = edit.span.start.saturating_add_signed(*shift);
        *shift += growth(edit);
        Some(Span::new(start, start + edit.text.len()))
    })
}

/// Where an offset in the edited text was before the edits.
pub(crate) fn offset_before(edits: &[TextEdit], offset: usize) -> usize {
    let last = edits.iter().zip(inserted(edits)).take_while(|(_, new)| new.start <= offset).last();
    last.map_or(offset, |(edit, new)| edit.span.end + offset.saturating_sub(new.end))
}

/// The edits that do `first` and then `second`, which together gave `result`.
pub(crate) fn compose(first: &[TextEdit], second: &[TextEdit], result: &str) -> Vec<TextEdit> {
    // Changed places in the text between the two, with how much each list made them grow.
    let earlier = inserted(first).zip(first).map(|(span, edit)| (span, growth(edit), 0));
    let mut places: Vec<_> = earlier.chain(second.iter().map(|e| (e.span, 0, growth(e)))).collect();
    places.sort();
    places.dedup_by(|next, last| {
        let touches = next.0.start <= last.0.end;
        if touches {
            *last = (last.0.cover(next.0), last.1 + next.1, last.2 + next.2);
        }
        touches
    });
    let (mut back, mut on) = (0, 0);
    let edit = |(span, before, after): (Span, isize, isize)| {
        let shifted = |by: isize, more: isize| {
            Span::new(
                span.start.saturating_add_signed(by),
                span.end.saturating_add_signed(by + more),
            )
        };
        let edit = TextEdit::new(shifted(back, -before), &result[shifted(on, after).range()]);
        (back, on) = (back - before, on + after);
        edit
    };
    places.into_iter().map(edit).collect()
}

#[cfg(test)]
mod tests {
    use ga_model::apply_edits;

    use super::*;

    fn random_edits(random: &mut fastrand::Rng, text: &str) -> Vec<TextEdit> {
        let mut cuts: Vec<_> = (0..6).map(|_| random.usize(..=text.len())).collect();
        cuts.sort();
        let edit =
            |cut: &[usize]| TextEdit::new(Span::new(cut[0], cut[1]), &"XYZ"[random.usize(..4)..]);
        cuts.chunks(2).map(edit).collect()
    }

    #[test]
    fn composed_edits_give_the_same_text() {
        let mut random = fastrand::Rng::with_seed(1);
        let text = "abcdefghijklmnopqrstuvwxyz";
        for _ in 0..2000 {
            let first = random_edits(&mut random, text);
            let between = apply_edits(text, &first);
            let second = random_edits(&mut random, &between);
            let result = apply_edits(&between, &second);
            assert_eq!(apply_edits(text, &compose(&first, &second, &result)), result);
        }
    }
}
