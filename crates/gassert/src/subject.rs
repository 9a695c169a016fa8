//! Which protocol of a file, and which of its roles, a command is about.

use ga_model::{Protocol, RoleId, words};
use unicode_normalization::UnicodeNormalization;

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
        only(input, &self.candidates(input)?)
    }

    /// The role picks the protocol, if only one has it.
    pub(crate) fn with_role(&self, input: &Input, name: &str) -> Result<(usize, RoleId)> {
        let (protocols, name) = (&input.file().protocols, name.nfc().collect::<String>());
        let role = |own: &Protocol| own.role_ids().find(|&role| own[role].name == name);
        let candidates = self.candidates(input)?;
        let mut having = candidates.clone();
        having.retain(|&index| role(&protocols[index]).is_some());
        let index = if having.is_empty() { candidates[0] } else { only(input, &having)? };
        role(&protocols[index]).map(|role| (index, role)).ok_or_else(|| {
            report::complain(input, &input.file().diagnostics);
            let mut names = Vec::new();
            for role in candidates.iter().flat_map(|&index| &protocols[index].roles) {
                names.extend((!names.contains(&&role.name)).then_some(&role.name));
            }
            Failure::new(match names.is_empty() {
                true => format!("{} has no roles", input.name),
                false => format!("there is no role `{name}`; choose {}", words::either(names)),
            })
        })
    }

    /// At least one.
    fn candidates(&self, input: &Input) -> Result<Vec<usize>> {
        let protocols = &input.file().protocols;
        let wanted = self.protocol.as_ref().map(|name| name.nfc().collect::<String>());
        let all = 0..protocols.len();
        let found: Vec<_> =
            all.clone().filter(|&i| wanted.is_none() || protocols[i].name == wanted).collect();
        if !found.is_empty() {
            // Two of one name are an error that the command reports; the first stands for both.
            return Ok(if wanted.is_some() { vec![found[0]] } else { found });
        }
        report::complain(input, &input.file().diagnostics);
        Err(Failure::new(match (wanted, names(input, &all.collect::<Vec<_>>())) {
            (Some(name), known) if !known.is_empty() => {
                format!("there is no protocol `{name}`; choose {known}")
            }
            (Some(name), _) => format!("{} has no protocol `{name}`", input.name),
            (None, _) => format!("{} has no protocol", input.name),
        }))
    }
}

fn only(input: &Input, candidates: &[usize]) -> Result<usize> {
    match candidates {
        [index] => Ok(*index),
        _ => Err(Failure::new(format!(
            "{} has several protocols; choose {} with `--protocol`",
            input.name,
            names(input, candidates)
        ))),
    }
}

fn names(input: &Input, indices: &[usize]) -> String {
    words::either(indices.iter().filter_map(|&index| input.file().protocols[index].name.as_ref()))
}
