//! What each name means at the current step: roles, variables and loops.

use std::borrow::Cow;

use ga_model::{
    Code, Diagnostic, Expr, Kind, NodeId, Role, RoleId, Span, SymbolKind, TextEdit, Type, Var,
    Variable, words,
};
use rustc_hash::FxHashMap;

use crate::{
    build::Builder,
    names::{nearest, nfc},
    tree::Syntax,
};

/// A name as it is written.
#[derive(Clone, Copy)]
pub(crate) struct Name<'t> {
    pub text: &'t str,
    pub span: Span,
}

impl<'t> From<Syntax<'t>> for Name<'t> {
    fn from(node: Syntax<'t>) -> Name<'t> {
        Name { text: node.text(), span: node.span() }
    }
}

/// Names that come into scope one by one, may shadow each other, and leave in reverse order.
pub(crate) struct Names<'t, T> {
    current: FxHashMap<Cow<'t, str>, T>,
    /// Each name that was bound, and what it meant before.
    history: Vec<(Cow<'t, str>, Option<T>)>,
}

impl<T> Default for Names<'_, T> {
    fn default() -> Self {
        Names { current: FxHashMap::default(), history: Vec::new() }
    }
}

impl<'t, T: Copy> Names<'t, T> {
    pub fn get(&self, name: &str) -> Option<T> {
        self.current.get(&*nfc(name)).copied()
    }

    pub fn bind(&mut self, name: &'t str, value: T) {
        let name = nfc(name);
        self.history.push((name.clone(), self.current.insert(name, value)));
    }

    pub fn reserve(&mut self, more: usize) {
        self.current.reserve(more);
        self.history.reserve(more);
    }

    /// The names in scope, newest first.
    pub fn newest(&self) -> impl Iterator<Item = &str> {
        self.history.iter().rev().map(|(name, _)| &**name)
    }

    fn truncate(&mut self, length: usize) {
        for (name, before) in self.history.drain(length..).rev() {
            match before {
                Some(value) => self.current.insert(name, value),
                None => self.current.remove(&name),
            };
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct LoopInScope {
    pub node: NodeId,
    /// Its name where it is declared.
    pub span: Span,
    /// [`Path::exchanges`] at the loop.
    pub exchanges: usize,
}

/// How a variable came by its type.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Typed {
    Written,
    /// None is written, so writing one may be the cure for a type error.
    Implied,
    /// An error hides it, so a type error that involves the variable is not reported.
    Guessed,
}

/// What has happened on the way to the current step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Path {
    /// The number of messages and choices.
    pub exchanges: usize,
    /// Whether damaged text may have declared variables, so that an unknown one is no error.
    pub lost_variables: bool,
    pub lost_loops: bool,
}

#[derive(Default)]
pub(crate) struct Scope<'t> {
    pub roles: Names<'t, RoleId>,
    /// For a protocol that lists its roles: where to add one, and what to write before it.
    pub role_list: Option<(usize, &'static str)>,
    pub variables: Names<'t, Var>,
    pub loops: Names<'t, LoopInScope>,
    pub path: Path,
    /// The last step at which the limit on nesting was reported.
    pub too_deep: Option<usize>,
    /// Roles that are used though the list lacks them.
    unlisted: Names<'t, RoleId>,
    /// For each variable of the protocol.
    details: Vec<(SymbolKind, Typed)>,
}

/// A point to which a [`Scope`] can go back.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize, usize, Path);

impl Scope<'_> {
    pub fn mark(&self) -> Mark {
        Mark(self.variables.history.len(), self.loops.history.len(), self.path)
    }

    pub fn restore(&mut self, Mark(variables, loops, path): Mark) {
        self.variables.truncate(variables);
        self.loops.truncate(loops);
        self.path = path;
    }

    pub fn typed(&self, var: Var) -> Typed {
        self.details[var.index as usize].1
    }

    /// The variables that damaged text here may have mentioned. Old ones are left out so that
    /// many errors in a long protocol stay cheap.
    pub fn recent_variables(&self) -> impl Iterator<Item = Var> {
        self.variables.newest().take(256).filter_map(|name| self.variables.get(name))
    }
}

impl<'t> Builder<'t> {
    /// Adds a role to the protocol's list.
    pub fn declare_role(&mut self, name: Name<'t>) -> RoleId {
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
    pub fn known_role(&mut self, name: Name) -> Option<RoleId> {
        let role = self.scope.roles.get(name.text)?;
        self.occur(name.span, self.protocol[role].span, SymbolKind::Role);
        Some(role)
    }

    /// The role of this name or, after reporting that the list lacks it, the likeliest one.
    pub fn role(&mut self, name: Name<'t>) -> Result<RoleId, RoleId> {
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

    /// Adds a variable of the next node. It shadows any other of its name.
    pub fn declare(&mut self, name: Name<'t>, ty: Type, typed: Typed, kind: SymbolKind) -> Var {
        let var = Var { index: self.protocol.variables.len() as u32, ty };
        self.protocol.variables.push(Variable {
            binding: None,
            name: nfc(name.text).into_owned(),
            span: name.span,
            node: self.next_id(),
            type_name: None,
            holders: None,
        });
        self.scope.details.push((kind, typed));
        if !name.text.is_empty() {
            self.scope.variables.bind(name.text, var);
            self.occur(name.span, name.span, kind);
        }
        var
    }

    /// The variable of this name or, after reporting that there is none, the likeliest one.
    pub fn variable(&mut self, name: Name) -> Result<Var, Option<Var>> {
        if let Some(var) = self.scope.variables.get(name.text) {
            let (kind, _) = self.scope.details[var.index as usize];
            self.occur(name.span, self.protocol[var].span, kind);
            return Ok(var);
        }
        let meant = self.meant(name, &self.scope.variables);
        if !self.scope.path.lost_variables {
            let literal =
                ["true", "false"].into_iter().find(|word| word.eq_ignore_ascii_case(name.text));
            let message = format!("there is no variable `{}` here", name.text);
            let diagnostic = unknown(name, message, literal.or(meant.as_deref()));
            self.report(self.with_elsewhere(diagnostic, name));
        }
        Err(meant.and_then(|meant| self.scope.variables.get(&meant)))
    }

    /// A use of a variable, as an expression.
    pub fn mention(&mut self, name: Name) -> Expr {
        match self.variable(name) {
            Ok(var) => Expr::new(Kind::Var(var), name.span),
            Err(meant) => Builder::broken(meant, name.span),
        }
    }

    fn with_elsewhere(&self, diagnostic: Diagnostic, name: Name) -> Diagnostic {
        let mut earlier = self.protocol.variables.iter().rev().take(1000);
        match earlier.find(|variable| variable.name == name.text) {
            Some(variable) => {
                let message = format!("this `{}` is no longer in scope", name.text);
                diagnostic.with_related(variable.span, message)
            }
            None => diagnostic,
        }
    }

    /// Brings the loop at `node` into scope.
    pub fn declare_loop(&mut self, name: Name<'t>, node: NodeId) {
        let exchanges = self.scope.path.exchanges;
        self.scope.loops.bind(name.text, LoopInScope { node, span: name.span, exchanges });
        self.occur(name.span, name.span, SymbolKind::Loop);
    }

    /// The loop that a call names. Reports a call outside its loop, and one that is unguarded.
    pub fn called_loop(&mut self, name: Name) -> Option<NodeId> {
        let Some(found) = self.scope.loops.get(name.text) else {
            if !self.scope.path.lost_loops {
                let message = format!("there is no loop `{}` around this call", name.text);
                let meant = self.meant(name, &self.scope.loops);
                self.report(unknown(name, message, meant.as_deref()));
            }
            return None;
        };
        self.occur(name.span, found.span, SymbolKind::Loop);
        if found.exchanges == self.scope.path.exchanges {
            let message = format!("`{}` starts again before anything is sent", name.text);
            let diagnostic = Diagnostic::new(Code::UnguardedCall, name.span, message)
                .with_related(found.span, "the loop starts here")
                .with_note("put a message or a choice between the loop and its call");
            self.report(diagnostic);
        }
        Some(found.node)
    }

    /// Reports that `name`, which is `what` sort of thing, is declared at `first` too.
    pub fn duplicate(&mut self, what: &str, name: Name, first: Span) {
        let message = format!("there is already a {what} `{}`", name.text);
        let diagnostic = Diagnostic::new(Code::DuplicateName, name.span, message);
        self.report(diagnostic.with_related(first, "it is first declared here"));
    }

    /// Reports a call or a loop with `given` values for `expected` parameters.
    pub fn wrong_arity(&mut self, name: &str, span: Span, given: usize, expected: usize) {
        let (expected, given) = (words::count(expected, "parameter"), words::count(given, "value"));
        let message = format!("`{name}` has {expected}, but is given {given}");
        self.report(Diagnostic::new(Code::ArityMismatch, span, message));
    }

    fn meant<T: Copy>(&self, name: Name, names: &Names<T>) -> Option<String> {
        let candidates = self.is_helpful().then(|| names.newest())?;
        nearest(&nfc(name.text), candidates).map(String::from)
    }
}

/// An unknown name, with "did you mean" and its fix.
pub(crate) fn unknown(name: Name, message: String, meant: Option<&str>) -> Diagnostic {
    let Some(meant) = meant else { return Diagnostic::new(Code::UnknownName, name.span, message) };
    Diagnostic::new(Code::UnknownName, name.span, format!("{message}; did you mean `{meant}`?"))
        .with_suggestion(format!("Change to `{meant}`"), vec![TextEdit::new(name.span, meant)])
}
