//! What the server tells the editor that it can do.

use serde_json::json;
use tower_lsp_server::ls_types::ServerCapabilities;

use crate::{actions, amend, capabilities::Editor, features};

pub(crate) fn offer(editor: &Editor) -> ServerCapabilities {
    const INCREMENTAL: u8 = 2;
    // The protocol allows these options only to an editor that has declared them.
    let options = |declared: bool, options| if declared { options } else { json!(true) };
    let kinds = json!({ "codeActionKinds": ["quickfix", amend::KIND] });
    let commands = [amend::COMMAND, actions::COMMAND];
    let offer = json!({
        "positionEncoding": editor.encoding.kind(),
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": options(editor.prepares_rename, json!({ "prepareProvider": true })),
        "completionProvider": {
            "triggerCharacters": ["."],
            "completionItem": { "labelDetailsSupport": true },
        },
        "signatureHelpProvider": {
            "triggerCharacters": ["<", "⟨", "[", "(", ","],
            "retriggerCharacters": [">", "⟩", "]", ")"],
        },
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "semanticTokensProvider": { "legend": features::legend(), "full": true, "range": true },
        "inlayHintProvider": true,
        "documentFormattingProvider": true,
        "codeActionProvider": options(editor.action_literals, kinds),
        "executeCommandProvider": { "commands": commands, "workDoneProgress": true },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    });
    serde_json::from_value(offer).expect("the offer follows the protocol")
}
