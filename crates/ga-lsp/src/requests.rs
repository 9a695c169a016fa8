//! The requests that gassert adds to the protocol.

use ga_files::{Subject, Unclear};
use ga_ide::KnowsTable;
use ga_model::{Code, Diagnostic, File, RoleId};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::{
    LspServiceBuilder,
    jsonrpc::Result,
    ls_types::{TextDocumentIdentifier, WorkDoneProgressCancelParams},
};

use crate::{document::Revision, server::Server, task::refusal};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DocumentParams {
    text_document: TextDocumentIdentifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ProjectParams {
    text_document: TextDocumentIdentifier,
    role: String,
    protocol: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct SampleParams {
    text_document: TextDocumentIdentifier,
    #[serde(default)]
    seed: u64,
}

pub(crate) fn register(service: LspServiceBuilder<Server>) -> LspServiceBuilder<Server> {
    #[cfg(debug_assertions)]
    let service = service.custom_method("gassert/panic", Server::panic);
    service
        .custom_method("gassert/knows", Server::knows)
        .custom_method("gassert/roles", Server::roles)
        .custom_method("gassert/project", Server::project)
        .custom_method("gassert/diagram", Server::diagram)
        .custom_method("gassert/sample", Server::sample)
        .custom_method("gassert/stats", Server::stats)
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
}

impl Server {
    async fn knows(&self, params: DocumentParams) -> Result<Value> {
        let tables = |_: &Revision, snapshot: &ga_ide::Snapshot| {
            let tables = ga_ide::knows_table(snapshot.file());
            let all = |show: fn(&KnowsTable) -> String| {
                tables.iter().map(show).collect::<Vec<_>>().join("\n")
            };
            json!({ "text": all(KnowsTable::to_string), "markdown": all(KnowsTable::markdown) })
        };
        self.open_revision(&params.text_document.uri)?.compute(tables).await
    }

    async fn roles(&self, params: DocumentParams) -> Result<Vec<Value>> {
        let revision = self.open_revision(&params.text_document.uri)?;
        let snapshot = revision.snapshot().await?;
        let roles = snapshot.file().protocols.iter().flat_map(|protocol| {
            protocol
                .roles
                .iter()
                .map(|role| json!({ "protocol": protocol.name, "role": role.name }))
        });
        Ok(roles.collect())
    }

    async fn project(&self, params: ProjectParams) -> Result<Value> {
        let revision = self.open_revision(&params.text_document.uri)?;
        let checked = revision.judged().await?;
        let view = revision.compute(move |revision, snapshot| {
            let (protocol, role) = find_role(snapshot.file(), &params)?;
            let session = revision.session.clone().background();
            let view = ga_endpoint::project(checked.informed(snapshot).file(), protocol, role, &session);
            Ok(json!({ "text": format!("{}{view}", caveat(&checked.report.diagnostics, protocol)) }))
        });
        revision.while_current(view).await?
    }

    async fn diagram(&self, params: DocumentParams) -> Result<Value> {
        let revision = self.open_revision(&params.text_document.uri)?;
        let report = revision.judged_soon().await.map(|checked| checked.report.clone());
        let draw = move |revision: &Revision, snapshot: &ga_ide::Snapshot| {
            let file = snapshot.file();
            let found =
                report.map_or_else(|| ga_check::check_quickly(file), |r| r.diagnostics.clone());
            let diagrams = file.protocols.iter().enumerate().map(|(index, protocol)| {
                json!({ "protocol": protocol.name, "svg": ga_diagram::svg(file, index, &found) })
            });
            json!({ "version": revision.version, "diagrams": diagrams.collect::<Vec<_>>() })
        };
        revision.compute(draw).await
    }

    async fn sample(&self, params: SampleParams) -> Result<Value> {
        let revision = self.open_revision(&params.text_document.uri)?;
        let draw = move |revision: &Revision, snapshot: &ga_ide::Snapshot| {
            let (file, session) = (snapshot.file(), revision.session.clone().background());
            let diagrams = file.protocols.iter().enumerate().map(|(index, protocol)| {
                match ga_simulate::sample(file, index, params.seed, &session) {
                    Ok(run) => json!({ "protocol": protocol.name, "svg": ga_diagram::run_svg(file, &run, &[]) }),
                    Err(problem) => json!({ "protocol": protocol.name, "problem": problem }),
                }
            });
            json!({ "version": revision.version, "diagrams": diagrams.collect::<Vec<_>>() })
        };
        revision.while_current(revision.compute(draw)).await
    }

    async fn stats(&self) -> Result<Value> {
        let stats = self.context.solver.stats();
        Ok(
            json!({ "questions": stats.questions, "cacheHits": stats.cache_hits, "restarts": stats.restarts }),
        )
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        if let Some(button) = self.context.cancellable.get(&params.token) {
            button.cancel();
        }
    }

    /// Lets the tests see what a panic does: in an analysis if the document is open, and otherwise
    /// in the handler itself.
    #[cfg(debug_assertions)]
    async fn panic(&self, params: DocumentParams) -> Result<()> {
        let revision = self.open_revision(&params.text_document.uri).expect("asked to panic");
        revision.compute(|_, _| panic!("asked to panic")).await
    }
}

/// A view shows no diagnostics, so it must not pass for that of a proved protocol.
fn caveat(diagnostics: &[Diagnostic], protocol: usize) -> &'static str {
    let concerns =
        |d: &&Diagnostic| d.sites.is_empty() || d.sites.iter().any(|s| s.protocol == protocol);
    let found = || diagnostics.iter().filter(concerns);
    if found().any(Diagnostic::is_error) {
        "// The protocol has errors, so this view cannot be relied on yet.\n"
    } else if found().any(|d| d.code == Code::Undecided) {
        "// The protocol has undecided steps, so this view is not proved.\n"
    } else {
        ""
    }
}

fn find_role(file: &File, params: &ProjectParams) -> Result<(usize, RoleId)> {
    let subject = Subject { file, file_name: "this file", protocol: params.protocol.as_deref() };
    subject
        .role(&params.role)
        .map_err(|(Unclear::Missing(why) | Unclear::Several(why))| refusal(why))
}
