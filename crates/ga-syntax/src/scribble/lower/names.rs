//! Roles, types and parameters, which mean something else each time that a protocol is run.

use ga_model::{Role, RoleId, Span, SymbolKind, TextEdit, Type, Var};

use super::{Cast, Lower, name_of};
use crate::{
    names::nearest,
    scope::{self, Name, Names, Typed},
    tree::Syntax,
};

/// One run of a protocol's text.
pub(super) struct Frame<'t> {
    pub protocol: Syntax<'t>,
    pub cast: Cast,
    roles: Names<'t, (Span, RoleId)>,
    /// The signature or the type that each `sig` or `type` parameter stands for.
    pub arguments: Vec<(&'t str, Syntax<'t>)>,
    pub caller: Option<usize>,
    /// Where the path goes on after the run.
    pub then: Option<usize>,
    /// The number of messages before it.
    pub exchanges: usize,
    pub start: ga_model::NodeId,
}

pub(super) fn declared_roles(protocol: Syntax<'_>) -> Vec<Name<'_>> {
    protocol.field("roles").into_iter().flat_map(Syntax::named_children).map(name_of).collect()
}

impl<'t> Lower<'t> {
    /// Starts a run of `protocol`, whose first node comes next.
    pub(super) fn open_frame(
        &mut self,
        protocol: Syntax<'t>,
        players: &[RoleId],
        arguments: Vec<(&'t str, Syntax<'t>)>,
        caller: Option<usize>,
        then: Option<usize>,
    ) -> usize {
        let mut roles: Names<(Span, RoleId)> = Names::default();
        let mut cast = Vec::new();
        for (name, &player) in declared_roles(protocol).into_iter().zip(players) {
            match roles.get(name.text) {
                Some((first, _)) => self.build.duplicate("role", name, first),
                None => roles.bind(name.text, (name.span, player)),
            }
            self.build.occur(name.span, name.span, SymbolKind::Role);
            cast.push((name.span, player));
        }
        self.entered.insert(protocol.span());
        let (exchanges, start) = (self.build.scope.path.exchanges, self.build.next_id());
        let cast = cast.into();
        let frame = Frame { protocol, cast, roles, arguments, caller, then, exchanges, start };
        self.unfolding.frames.push(frame);
        self.unfolding.frames.len() - 1
    }

    pub(super) fn add_role(&mut self, name: Name) -> RoleId {
        let roles = &mut self.build.protocol.roles;
        roles.push(Role { name: name.text.into(), span: name.span, service: false });
        RoleId(roles.len() - 1)
    }

    /// Who plays the role of this name or, after reporting that there is none, the likeliest one.
    pub(super) fn role(&mut self, name: Name<'t>, frame: usize) -> Result<RoleId, RoleId> {
        let Frame { protocol, roles, cast, .. } = &self.unfolding.frames[frame];
        if let Some((declared, role)) = roles.get(name.text) {
            self.build.occur(name.span, declared, SymbolKind::Role);
            return Ok(role);
        }
        let meant = self.build.is_helpful().then(|| nearest(name.text, roles.newest())).flatten();
        let likeliest = meant.and_then(|meant| roles.get(meant)).unwrap_or(cast[0]).1;
        let message =
            format!("{} is not among the roles of `{}`", name.text, name_of(*protocol).text);
        let add = TextEdit::insert(cast[cast.len() - 1].0.end, format!(", role {}", name.text));
        let title = format!("Add {} to the roles", name.text);
        let diagnostic = scope::unknown(name, message, meant).with_suggestion(title, vec![add]);
        if !self.in_doubt(protocol.field("roles").unwrap_or(*protocol).span()) {
            self.build.report(diagnostic);
        }
        Err(likeliest)
    }

    /// What `name` stands for, if it is a parameter of the running protocol.
    pub(super) fn argument(&self, name: &str, frame: usize) -> Option<Syntax<'t>> {
        let arguments = &self.unfolding.frames[frame].arguments;
        arguments.iter().find(|(parameter, _)| *parameter == name).map(|&(_, argument)| argument)
    }

    /// Declares a variable of the next node, with a type as it is written.
    pub(super) fn declare(
        &mut self,
        name: Name<'t>,
        ty: Name<'t>,
        kind: SymbolKind,
        frame: usize,
    ) -> Var {
        if let Some(declaration) = self.types.get(ty.text) {
            self.build.occur(ty.span, name_of(declaration).span, SymbolKind::Type);
        }
        let written = self.argument(ty.text, frame).map_or(ty.text, Syntax::text);
        let known = match written {
            "int" => Type::Int,
            "bool" => Type::Bool,
            "string" => Type::String,
            "unit" => Type::Unit,
            _ => self.types.get(written).map_or(Type::Opaque, external_type),
        };
        let typed = if self.build.quiet { Typed::Guessed } else { Typed::Written };
        let var = self.build.declare(name, known, typed, kind);
        let type_name = (known == Type::Opaque).then(|| written.into());
        self.build.protocol.variables[var.index as usize].type_name = type_name;
        var
    }
}

/// What a declaration such as `type <java> "java.lang.Integer" … as Age;` is an alias of.
fn external_type(declaration: Syntax) -> Type {
    match declaration.field("external").map_or("", |name| name.text().trim_matches('"')) {
        "int" | "java.lang.Integer" | "java.lang.Long" | "System.Int32" | "System.Int64" => {
            Type::Int
        }
        "bool" | "java.lang.Boolean" | "System.Boolean" => Type::Bool,
        "string" | "java.lang.String" | "System.String" => Type::String,
        _ => Type::Opaque,
    }
}
