//! The messages of the Language Server Protocol, each passed on to where its work is done.

use serde_json::Value;
use tower_lsp_server::{
    LanguageServer,
    jsonrpc::{Error, Result},
    ls_types::*,
};

use crate::{
    actions, amend, capabilities::Editor, checking, diagnostics, document::Document, edit,
    features, offer::offer, passes, server::Server, task::lock, workspace,
};

fn folder(uri: &Uri) -> Option<std::path::PathBuf> {
    Some(uri.to_file_path().filter(|_| uri.scheme().as_str() == "file")?.into_owned())
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let editor = self.context.editor.get_or_init(|| Editor::new(&params.capabilities));
        self.configure(&params.initialization_options.unwrap_or_default());
        self.context.solver.warm_up(1);
        #[expect(deprecated, reason = "some editors send only the root")]
        let root = params.root_uri.iter();
        let folders = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        *lock(&self.folders) = folders.chain(root).filter_map(folder).collect();
        let version = Some(env!("CARGO_PKG_VERSION").into());
        Ok(InitializeResult {
            capabilities: offer(editor),
            server_info: Some(ServerInfo { name: "gassert".into(), version }),
            ..Default::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        let (version, z3) = (env!("CARGO_PKG_VERSION"), ga_smt::z3_version());
        self.context.log(MessageType::INFO, &format!("gassert {version} with Z3 {z3}"));
        self.fetch_settings(Value::Null).await;
    }

    async fn shutdown(&self) -> Result<()> {
        self.documents.clear();
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get("gassert") {
            Some(section) => self.configure(section),
            // Some editors only say that something changed.
            None => self.fetch_settings(params.settings).await,
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let WorkspaceFoldersChangeEvent { added, removed } = params.event;
        let mut folders = lock(&self.folders);
        folders
            .retain(|known| removed.iter().all(|gone| folder(&gone.uri).as_ref() != Some(known)));
        folders.extend(added.iter().filter_map(|new| folder(&new.uri)));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let (context, uri) = (&self.context, params.text_document.uri.clone());
        let document =
            Document::open(params.text_document, context.editor().encoding, &context.solver);
        checking::start(context.clone(), &document);
        self.documents.insert(uri, document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        match self.documents.get(&uri) {
            Some(document) => {
                document.change(version, params.content_changes, &self.context.solver)
            }
            None => {
                let message = format!("Ignored an edit to {}, which is not open.", uri.as_str());
                self.context.log(MessageType::WARNING, &message);
            }
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        if let Some((uri, _)) = self.documents.remove(&params.text_document.uri) {
            let none = PublishDiagnosticsParams::new(uri, Vec::new(), None);
            self.context.outbox.notify(diagnostics::PUBLISH, &none);
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let at = params.text_document_position_params;
        self.answer(&at.text_document.uri, move |view| view.hover(at.position)).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        self.answer(&at.text_document.uri, move |view| view.definition(at.position)).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let (at, all) = (params.text_document_position, params.context.include_declaration);
        self.answer(&at.text_document.uri, move |view| Some(view.references(at.position, all)))
            .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let at = params.text_document_position_params;
        self.answer(&at.text_document.uri, move |view| Some(view.highlights(at.position))).await
    }

    async fn prepare_rename(
        &self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let uri = &at.text_document.uri;
        self.answer(uri, move |view| Some(view.prepare_rename(at.position))).await?.transpose()
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (at, name) = (params.text_document_position, params.new_name);
        let uri = &at.text_document.uri;
        self.answer(uri, move |view| Some(view.rename(at.position, &name))).await?.transpose()
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let at = params.text_document_position;
        self.answer(&at.text_document.uri, move |view| view.completion(at.position)).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let at = params.text_document_position_params;
        self.answer(&at.text_document.uri, move |view| view.signature_help(at.position)).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.answer(&params.text_document.uri, |view| view.formatting()).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.answer(&params.text_document.uri, |view| Some(view.document_symbols())).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<WorkspaceSymbolResponse>> {
        let mut open: Vec<_> = self.documents.iter().map(|document| document.current()).collect();
        open.sort_by(|a, b| a.uri.cmp(&b.uri));
        let (folders, context) = (lock(&self.folders).clone(), self.context.clone());
        Ok(Some(workspace::symbols(open, folders, params.query, context).await?.into()))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.answer(&params.text_document.uri, |view| Some(view.folding_ranges())).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        let (uri, positions) = (&params.text_document.uri, params.positions.into_iter());
        self.answer(uri, |view| Some(positions.map(|at| view.selection_range(at)).collect())).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.answer(&params.text_document.uri, |view| Some(view.semantic_tokens(None).into())).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let (uri, range) = (&params.text_document.uri, Some(params.range));
        self.answer(uri, move |view| Some(view.semantic_tokens(range).into())).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let (uri, settings) = (&params.text_document.uri, lock(&self.settings).hints);
        let Some(revision) = self.revision(uri) else { return Ok(None) };
        // The editor shows its old hints meanwhile, so an inferred one does not blink at each key.
        if settings.invariants && passes::infers(&*revision.snapshot().await?, &revision.session) {
            revision.judged_soon().await;
        }
        features::answer(&self.context, &revision, move |view| {
            Some(view.inlay_hints(params.range, settings))
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let Some(revision) = self.revision(&params.text_document.uri) else { return Ok(None) };
        let actions = actions::actions(&self.context, &revision, params).await?;
        let offered = |action| actions::offered(self.context.editor(), &revision, action);
        Ok(Some(actions.into_iter().filter_map(offered).collect()))
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let arguments = Value::from(params.arguments);
        let unfit = |why| Error::invalid_params(format!("Wrong arguments for the command: {why}"));
        match params.command.as_str() {
            amend::COMMAND => {
                let uri: Uri = serde_json::from_value(arguments[0].clone()).map_err(unfit)?;
                let token = params.work_done_progress_params.work_done_token;
                amend::execute(&self.context, &self.open_revision(&uri)?, token).await?;
            }
            actions::COMMAND => {
                let (uri, version, edit): (Uri, i32, _) =
                    serde_json::from_value(arguments).map_err(unfit)?;
                if self.open_revision(&uri)?.version != version {
                    return Err(Error::content_modified());
                }
                edit::apply(&self.context, edit).await?;
            }
            other => return Err(Error::invalid_params(format!("There is no command {other}."))),
        }
        Ok(None)
    }
}
