//! What the editor can do, and what the server offers it.

use ga_ide::Markup;
use serde_json::{Value, json};
use tower_lsp_server::ls_types::{ClientCapabilities, ServerCapabilities};

use crate::{amend, features, text::Encoding};

pub(crate) struct Editor {
    pub encoding: Encoding,
    pub hover_markup: Markup,
    pub versioned_edits: bool,
    pub applies_edits: bool,
    pub snippets: bool,
    pub label_details: bool,
    pub parameter_offsets: bool,
    pub nested_symbols: bool,
    pub progress: bool,
    pub has_settings: bool,
    pub refreshes_hints: bool,
}

impl Editor {
    pub(crate) fn new(capabilities: &ClientCapabilities) -> Editor {
        let all = json!(capabilities);
        let has = |path: &str| all.pointer(path) == Some(&Value::Bool(true));
        let list = |path: &str| all.pointer(path).and_then(Value::as_array);
        let known =
            |offered: &Value| Encoding::ALL.into_iter().find(|e| offered == e.kind().as_str());
        let encoding =
            list("/general/positionEncodings").and_then(|all| all.iter().find_map(known));
        let plain = list("/textDocument/hover/contentFormat")
            .is_some_and(|formats| formats.iter().all(|format| format != "markdown"));
        let parameter = "/textDocument/signatureHelp/signatureInformation/parameterInformation";
        Editor {
            encoding: encoding.unwrap_or_default(),
            hover_markup: if plain { Markup::Plain } else { Markup::Markdown },
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            applies_edits: has("/workspace/applyEdit"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            label_details: has("/textDocument/completion/completionItem/labelDetailsSupport"),
            parameter_offsets: has(&format!("{parameter}/labelOffsetSupport")),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            progress: has("/window/workDoneProgress"),
            has_settings: has("/workspace/configuration"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
        }
    }

    pub(crate) fn offer(&self) -> ServerCapabilities {
        const INCREMENTAL: u8 = 2;
        let offer = json!({
            "positionEncoding": self.encoding.kind(),
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": { "prepareProvider": true },
            "completionProvider": { "completionItem": { "labelDetailsSupport": true } },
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
            "codeActionProvider": { "codeActionKinds": ["quickfix", amend::KIND] },
            "executeCommandProvider": { "commands": [amend::COMMAND], "workDoneProgress": true },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        });
        serde_json::from_value(offer).expect("the offer follows the protocol")
    }
}
