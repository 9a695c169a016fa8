//! Changing the editor's text.

use ga_model::TextEdit;
use tower_lsp_server::{
    jsonrpc::Result,
    ls_types::{
        DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit,
        WorkspaceEdit,
    },
};

use crate::{capabilities::Editor, context::Context, document::Revision, task::refusal};

/// With the version where the editor takes one, so that it refuses edits to a text that has changed.
pub(crate) fn workspace_edit(
    editor: &Editor,
    revision: &Revision,
    edits: &[TextEdit],
) -> WorkspaceEdit {
    let (uri, edits) = (revision.uri.clone(), edits.iter().map(|edit| revision.text.edit(edit)));
    if !editor.versioned_edits {
        return WorkspaceEdit::new([(uri, edits.collect())].into());
    }
    let edit = TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier::new(uri, revision.version),
        edits: edits.map(OneOf::Left).collect(),
    };
    WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(vec![edit])),
        ..Default::default()
    }
}

pub(crate) async fn apply(context: &Context, edit: WorkspaceEdit) -> Result<()> {
    let answer = context.client.apply_edit(edit).await?;
    if answer.applied {
        return Ok(());
    }
    let why = answer.failure_reason.map_or(String::new(), |why| format!(": {why}"));
    Err(refusal(format!("The editor did not apply the edit{why}")))
}
