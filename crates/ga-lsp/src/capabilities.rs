//! What the editor says that it can do.

use ga_ide::Markup;
use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp_server::ls_types::ClientCapabilities;

use crate::text::Encoding;

pub(crate) struct Editor {
    pub encoding: Encoding,
    pub hover_markup: Markup,
    pub versioned_edits: bool,
    pub applies_edits: bool,
    /// Whether it can show edits with a label, and ask before it applies them.
    pub reviews_edits: bool,
    /// Whether a code action may be more than a command.
    pub action_literals: bool,
    pub prepares_rename: bool,
    pub completion_kinds: Kinds,
    pub symbol_kinds: Kinds,
    pub workspace_symbol_kinds: Kinds,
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
        let markdown = list("/textDocument/hover/contentFormat")
            .is_some_and(|preferred| preferred.first().is_some_and(|first| first == "markdown"));
        let kinds = |path: &str| Kinds(list(&format!("{path}/valueSet")).cloned());
        let parameter = "/textDocument/signatureHelp/signatureInformation/parameterInformation";
        Editor {
            encoding: encoding.unwrap_or_default(),
            hover_markup: if markdown { Markup::Markdown } else { Markup::Plain },
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            applies_edits: has("/workspace/applyEdit"),
            reviews_edits: has("/workspace/workspaceEdit/documentChanges")
                && all.pointer("/workspace/workspaceEdit/changeAnnotationSupport").is_some(),
            action_literals: all
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some(),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            completion_kinds: kinds("/textDocument/completion/completionItemKind"),
            symbol_kinds: kinds("/textDocument/documentSymbol/symbolKind"),
            workspace_symbol_kinds: kinds("/workspace/symbol/symbolKind"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            label_details: has("/textDocument/completion/completionItem/labelDetailsSupport"),
            parameter_offsets: has(&format!("{parameter}/labelOffsetSupport")),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            progress: has("/window/workDoneProgress"),
            has_settings: has("/workspace/configuration"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
        }
    }
}

/// The kinds of symbol or of completion that an editor knows.
pub(crate) struct Kinds(Option<Vec<Value>>);

impl Kinds {
    /// The first version of the protocol has this many of each, and every editor knows those.
    const BASIC: u64 = 18;

    /// `kind`, or the basic one that stands in for it.
    pub(crate) fn or_basic<K: Serialize>(&self, kind: K, basic: K) -> K {
        let number = json!(kind);
        let is_known = match &self.0 {
            Some(declared) => declared.contains(&number),
            None => number.as_u64() <= Some(Kinds::BASIC),
        };
        if is_known { kind } else { basic }
    }
}
