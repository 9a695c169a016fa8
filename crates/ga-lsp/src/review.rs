//! An amendment as edits that the editor shows for review, each under the title of its repair.

use std::collections::HashMap;

use ga_model::{Span, TextEdit};
use ga_repair::{Amendment, Offer, Standing};
use tower_lsp_server::ls_types::{
    AnnotatedTextEdit, ChangeAnnotation, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, WorkspaceEdit,
};

use crate::document::Revision;

/// The editor asks before it applies this, and leaves the drastic edits out unless they are ticked.
pub(crate) fn annotated_edit(revision: &Revision, amendment: &Amendment) -> WorkspaceEdit {
    let offers: Vec<_> = amendment.steps.iter().map(Offer::from).collect();
    let steps: Vec<_> = offers.iter().map(|offer| &offer.edits[..]).collect();
    let mut annotations = HashMap::new();
    let mut edits = Vec::new();
    for (edit, makers) in amendment.edits.iter().zip(makers(&amendment.edits, &steps)) {
        let annotation_id = format!("{makers:?}");
        let makers: Vec<_> = makers.iter().map(|&step| &offers[step]).collect();
        annotations.insert(annotation_id.clone(), annotation(&makers));
        edits.push(OneOf::Right(AnnotatedTextEdit {
            text_edit: revision.text.edit(edit),
            annotation_id,
        }));
    }
    let text_document =
        OptionalVersionedTextDocumentIdentifier::new(revision.uri.clone(), revision.version);
    WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(vec![TextDocumentEdit {
            text_document,
            edits,
        }])),
        change_annotations: Some(annotations),
        changes: None,
    }
}

fn annotation(makers: &[&Offer]) -> ChangeAnnotation {
    let titles: Vec<_> = makers.iter().map(|offer| offer.marked_title()).collect();
    let remarks: Vec<_> = makers.iter().flat_map(|offer| offer.remarks()).cloned().collect();
    let is_drastic = makers.iter().any(|offer| offer.standing == Standing::Drastic);
    ChangeAnnotation {
        label: titles.join("; "),
        description: (!remarks.is_empty()).then(|| remarks.join("\n")),
        needs_confirmation: Some(is_drastic),
    }
}

/// For each edit of the original text, the steps that it comes from. Each step edits the text
/// that the ones before it left.
fn makers(edits: &[TextEdit], steps: &[&[TextEdit]]) -> Vec<Vec<usize>> {
    let mut makers = vec![Vec::new(); edits.len()];
    for (index, step) in steps.iter().enumerate() {
        for edit in *step {
            let origin = |offset| steps[..index].iter().rfold(offset, |at, step| before(at, step));
            let (start, end) = (origin(edit.span.start), origin(edit.span.end));
            let distance =
                |span: Span| span.start.saturating_sub(end) + start.saturating_sub(span.end);
            let least = edits.iter().map(|edit| distance(edit.span)).min();
            for (edit, makers) in edits.iter().zip(&mut makers) {
                if Some(distance(edit.span)) == least && makers.last() != Some(&index) {
                    makers.push(index);
                }
            }
        }
    }
    makers
}

/// Where the text at `offset` was before the edits. What they wrote counts as being in their place.
fn before(mut offset: usize, edits: &[TextEdit]) -> usize {
    for edit in edits {
        if offset <= edit.span.start {
            break;
        }
        offset = edit.span.end + offset.saturating_sub(edit.span.start + edit.text.len());
    }
    offset
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_is_traced_through_the_steps_before_it() {
        let insert = |at, text: &str| TextEdit::new(Span::at(at), text);
        let first = [insert(2, "0123456789"), insert(8, "ab")];
        let inside_the_first = [insert(19, "X")];
        let between = [insert(15, "c")];
        let all = [insert(2, "0123456789"), insert(5, "c"), insert(8, "aXb")];
        let found = makers(&all, &[&first, &inside_the_first, &between]);
        assert_eq!(found, [vec![0], vec![2], vec![0, 1]]);
    }
}
