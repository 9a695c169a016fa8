//! Which protocol of a file, and which of its roles, the user means.

use ga_model::{File, Protocol, RoleId, words};
use unicode_normalization::UnicodeNormalization;

pub struct Subject<'a> {
    pub file: &'a File,
    /// What a message calls the file.
    pub file_name: &'a str,
    /// The name of the protocol, if the user gave one.
    pub protocol: Option<&'a str>,
}

/// Each holds a message that says what there is to choose from.
pub enum Unclear {
    Missing(String),
    /// The name of a protocol would settle it.
    Several(String),
}

impl Subject<'_> {
    /// An index into [`File::protocols`].
    pub fn protocol(&self) -> Result<usize, Unclear> {
        self.only(&self.candidates()?)
    }

    /// The role picks the protocol, if only one has it.
    pub fn role(&self, name: &str) -> Result<(usize, RoleId), Unclear> {
        let (protocols, name) = (&self.file.protocols, composed(name));
        let role = |protocol: &Protocol| protocol.role_ids().find(|&id| protocol[id].name == name);
        let candidates = self.candidates()?;
        let mut having = candidates.clone();
        having.retain(|&index| role(&protocols[index]).is_some());
        let index = if having.is_empty() { candidates[0] } else { self.only(&having)? };
        role(&protocols[index]).map(|role| (index, role)).ok_or_else(|| {
            let mut names = Vec::new();
            for role in candidates.iter().flat_map(|&index| &protocols[index].roles) {
                names.extend((!names.contains(&&role.name)).then_some(&role.name));
            }
            Unclear::Missing(match names.is_empty() {
                true => format!("{} has no roles", self.file_name),
                false => format!("there is no role `{name}`; choose {}", words::either(names)),
            })
        })
    }

    /// At least one.
    fn candidates(&self) -> Result<Vec<usize>, Unclear> {
        let (protocols, file) = (&self.file.protocols, self.file_name);
        let all: Vec<_> = (0..protocols.len()).collect();
        let Some(name) = self.protocol.map(composed) else {
            let none = || Unclear::Missing(format!("{file} has no protocol"));
            return Some(all).filter(|all| !all.is_empty()).ok_or_else(none);
        };
        // Two of one name are an error that is reported elsewhere; the first stands for both.
        let found = protocols.iter().position(|protocol| protocol.name.as_ref() == Some(&name));
        found.map(|index| vec![index]).ok_or_else(|| {
            Unclear::Missing(match self.names(&all).as_str() {
                "" => format!("{file} has no protocol `{name}`"),
                known => format!("there is no protocol `{name}`; choose {known}"),
            })
        })
    }

    fn only(&self, candidates: &[usize]) -> Result<usize, Unclear> {
        if let [index] = candidates {
            return Ok(*index);
        }
        let (file, names) = (self.file_name, self.names(candidates));
        Err(Unclear::Several(format!("{file} has several protocols; choose {names}")))
    }

    fn names(&self, indices: &[usize]) -> String {
        words::either(indices.iter().filter_map(|&index| self.file.protocols[index].name.as_ref()))
    }
}

/// A name as the model has it.
fn composed(name: &str) -> String {
    name.nfc().collect()
}
