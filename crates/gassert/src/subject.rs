//! Which protocol of a file, and which of its roles, a command is about.

use ga_files::{Subject, Unclear};
use ga_model::RoleId;

use crate::{
    files::Input,
    report,
    status::{Failure, Result},
};

#[derive(clap::Args)]
pub(crate) struct ProtocolArgs {
    /// The protocol, in a file that has several
    #[arg(long, value_name = "NAME")]
    protocol: Option<String>,
}

impl ProtocolArgs {
    pub(crate) fn find(&self, input: &Input) -> Result<usize> {
        self.subject(input).protocol().map_err(|unclear| failure(input, unclear))
    }

    pub(crate) fn with_role(&self, input: &Input, name: &str) -> Result<(usize, RoleId)> {
        self.subject(input).role(name).map_err(|unclear| failure(input, unclear))
    }

    fn subject<'a>(&'a self, input: &'a Input) -> Subject<'a> {
        Subject { file: input.file(), file_name: &input.name, protocol: self.protocol.as_deref() }
    }
}

fn failure(input: &Input, unclear: Unclear) -> Failure {
    match unclear {
        Unclear::Several(message) => Failure(message + " with `--protocol`"),
        Unclear::Missing(message) => {
            // A slip may be why it is missing.
            report::complain(input, &input.file().diagnostics);
            Failure(message)
        }
    }
}
