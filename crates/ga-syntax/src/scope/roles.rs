//! The roles of a protocol, listed or not.

use ga_model::{Role, RoleId, SymbolKind, TextEdit};

use super::{Name, unknown};
use crate::{build::Builder, names::nfc};

impl<'t> Builder<'t> {
    /// Adds a role to the protocol's list.
    pub(crate) fn declare_role(&mut self, name: Name<'t>) -> RoleId {
        if let Some(role) = self.scope.roles.get(name.text) {
            self.duplicate("role", name, self.protocol[role].span);
            return role;
        }
        let role = self.add_role(name);
        self.scope.roles.bind(name.text, role);
        self.occur(name.span, name.span, SymbolKind::Role);
        role
    }

    fn add_role(&mut self, name: Name) -> RoleId {
        self.protocol.roles.push(Role {
            name: nfc(name.text).into_owned(),
            span: name.span,
            service: false,
        });
        RoleId(self.protocol.roles.len() - 1)
    }

    /// The role of this name, if there is one already.
    pub(crate) fn known_role(&mut self, name: Name) -> Option<RoleId> {
        let role = self.scope.roles.get(name.text)?;
        self.occur(name.span, self.protocol[role].span, SymbolKind::Role);
        Some(role)
    }

    /// The role of this name or, after reporting that the list lacks it, the likeliest one.
    pub(crate) fn role(&mut self, name: Name<'t>) -> Result<RoleId, RoleId> {
        if let Some(role) = self.known_role(name) {
            return Ok(role);
        }
        let Some((end, separator)) = self.scope.role_list else {
            return Ok(self.declare_role(name));
        };
        let message = format!("{} is not among the roles of this protocol", name.text);
        let meant = self.meant(name, &self.scope.roles);
        let add = TextEdit::insert(end, format!("{separator}{}", name.text));
        let title = format!("Add {} to the roles", name.text);
        self.report(unknown(name, message, meant.as_deref()).with_suggestion(title, vec![add]));
        let meant = meant.and_then(|meant| self.scope.roles.get(&meant));
        Err(meant.or_else(|| self.scope.unlisted.get(name.text)).unwrap_or_else(|| {
            let role = self.add_role(name);
            self.scope.unlisted.bind(name.text, role);
            role
        }))
    }
}
