//! The check of one text, in passes from the quickest to the slowest.
//!
//! The first is hasty, the second takes the questions that it left open, and the third infers
//! invariants. Each finds the answers of those before it in the solver's cache.

use std::{sync::Arc, time::Duration};

use ga_check::Report;
use ga_ide::Snapshot;
use ga_model::{Code, Diagnostic, Invariants, Span};
use ga_smt::Session;
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::Result;

use crate::{findings, task::blocking};

/// The first pass gives each question this long, so that a hard one does not hold up the rest.
const FIRST_PASS: Duration = Duration::from_millis(200);

/// With this many steps, a whole check is too slow for the line that is being typed.
const LARGE: usize = 2000;

#[derive(Clone)]
pub(crate) struct Passes {
    snapshot: Arc<Snapshot>,
    written: Session,
    /// `None` if inference is off, or could change nothing.
    inferring: Option<Session>,
}

impl Passes {
    pub(crate) fn new(snapshot: Arc<Snapshot>, session: &Session) -> Passes {
        Passes {
            written: session.clone().with_invariants(Invariants::Written),
            // In the background, it leaves a worker for the other documents.
            inferring: infers(&snapshot, session).then(|| session.clone().background()),
            snapshot,
        }
    }

    /// Starts at once, on another thread. In a large file it first tells what is wrong beside the
    /// edit.
    pub(crate) fn first(
        &self,
        edited: Option<usize>,
        tell: oneshot::Sender<Vec<Diagnostic>>,
    ) -> impl Future<Output = Result<Arc<Report>>> + use<> {
        let this = self.clone();
        blocking(move || {
            let (file, hasty) =
                (this.snapshot.file(), this.written.clone().with_time_limit(FIRST_PASS));
            let edited = edited.filter(|_| steps(&this.snapshot) >= LARGE);
            let nearby = edited.map(|offset| ga_check::check_nearby(file, offset, &hasty));
            let _ = tell.send(this.settled(&nearby.unwrap_or_default(), Vec::new()));
            Arc::new(ga_check::check(file, &hasty))
        })
    }

    /// The sessions of the passes that are still needed after the `first`.
    pub(crate) fn later(&self, first: &Report) -> Vec<Session> {
        let is_open = first.diagnostics.iter().any(|found| found.code == Code::Undecided);
        is_open.then(|| self.written.clone()).into_iter().chain(self.inferring.clone()).collect()
    }

    pub(crate) async fn check(&self, session: Session) -> Result<Arc<Report>> {
        let snapshot = self.snapshot.clone();
        blocking(move || Arc::new(ga_check::check(snapshot.file(), &session))).await
    }

    /// What no later pass can withdraw. Where the answer is still open, what was shown `earlier`
    /// stays.
    pub(crate) fn settled(
        &self,
        found: &[Diagnostic],
        mut earlier: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        let (open, settled): (Vec<_>, Vec<_>) = found.iter().cloned().partition(|found| {
            found.code == Code::Undecided
                || (self.inferring.is_some() && ga_check::may_withdraw(self.snapshot.file(), found))
        });
        let overlaps = |a: Span, b: Span| a.start <= b.end && b.start <= a.end;
        earlier.retain(|shown| open.iter().any(|found| overlaps(found.span, shown.span)));
        findings::merge(settled, earlier)
    }
}

pub(crate) fn infers(snapshot: &Snapshot, session: &Session) -> bool {
    session.invariants() == Invariants::Inferred && ga_check::infers(snapshot.file())
}

pub(crate) fn steps(snapshot: &Snapshot) -> usize {
    snapshot.file().protocols.iter().map(|protocol| protocol.nodes.len()).sum()
}
