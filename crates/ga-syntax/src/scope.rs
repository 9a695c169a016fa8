//! What each name means at the current step: roles, variables and loops.

mod loops;
mod roles;
mod table;

use std::sync::Arc;

use ga_model::{
    Code, DataType, Diagnostic, Expr, Kind, NodeId, RoleId, Span, SymbolKind, TextEdit, Type,
    TypeDeclaration, Var, Variable,
};

pub(crate) use self::table::{Name, Names};
use crate::{
    build::Builder,
    join::Partial,
    names::{nearest, nfc},
};

/// How many of the newest variables are compared with an unknown name, before the constants are.
const MOST_RECENT: usize = 150;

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

impl Path {
    /// What has happened whichever of the two ways was taken.
    pub(crate) fn either(self, other: Path) -> Path {
        Path {
            exchanges: self.exchanges.min(other.exchanges),
            lost_variables: self.lost_variables || other.lost_variables,
            lost_loops: self.lost_loops || other.lost_loops,
        }
    }
}

/// What the model does not keep of a variable.
pub(crate) struct Details {
    pub kind: SymbolKind,
    pub typed: Typed,
    /// Its enum or opaque type, if a `.ga` file declares that.
    pub nominal: Option<Arc<TypeDeclaration>>,
    /// For a `let`, its names and symbols when it is written out.
    pub size: usize,
    /// For a variable of a join that has not been used yet, those of the arms.
    pub sources: Vec<Var>,
    /// The last message that passed it on.
    pub passed_at: Option<NodeId>,
}

#[derive(Default)]
pub(crate) struct Scope<'t> {
    pub roles: Names<'t, RoleId>,
    /// For a protocol that lists its roles: where to add one, and what to write before it.
    pub role_list: Option<(usize, &'static str)>,
    /// For a record, its first part.
    pub variables: Names<'t, Var>,
    /// The names that only some arms of a choice above have.
    pub partial: Names<'t, Partial>,
    pub loops: Names<'t, LoopInScope>,
    pub path: Path,
    /// Whether this is the value of a constant, which no variable of a step can be part of.
    pub in_constant: bool,
    /// The last step at which the limit on nesting was reported.
    pub too_deep: Option<usize>,
    /// Roles that are used though the list lacks them.
    unlisted: Names<'t, RoleId>,
    /// For each variable of the protocol.
    details: Vec<Details>,
}

/// A point to which a [`Scope`] can go back.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub variables: usize,
    pub partial: usize,
    loops: usize,
    path: Path,
}

impl Scope<'_> {
    pub(crate) fn mark(&self) -> Mark {
        let (variables, partial) = (self.variables.count(), self.partial.count());
        Mark { variables, partial, loops: self.loops.count(), path: self.path }
    }

    pub(crate) fn restore(&mut self, mark: Mark) {
        self.variables.truncate(mark.variables);
        self.partial.truncate(mark.partial);
        self.loops.truncate(mark.loops);
        self.path = mark.path;
    }

    pub(crate) fn details(&self, var: Var) -> &Details {
        &self.details[var.index as usize]
    }

    pub(crate) fn details_mut(&mut self, var: Var) -> &mut Details {
        &mut self.details[var.index as usize]
    }

    pub(crate) fn typed(&self, var: Var) -> Typed {
        self.details(var).typed
    }

    /// The variables that damaged text here may have mentioned. Old ones are left out so that
    /// many errors in a long protocol stay cheap.
    pub(crate) fn recent_variables(&self) -> impl Iterator<Item = Var> {
        self.variables.newest().take(256).filter_map(|name| self.variables.get(name))
    }
}

impl<'t> Builder<'t> {
    /// Adds a variable of the next node. It shadows any other of its name.
    pub(crate) fn declare(
        &mut self,
        name: Name<'t>,
        ty: Type,
        typed: Typed,
        kind: SymbolKind,
    ) -> Var {
        self.declare_value(name, &DataType::Base(ty), typed, kind)[0]
    }

    /// Adds a plain variable of the next node, which no name stands for yet.
    pub(crate) fn add_variable(
        &mut self,
        name: String,
        span: Span,
        ty: Type,
        typed: Typed,
        kind: SymbolKind,
    ) -> Var {
        let (var, node) = (Var { index: self.protocol.variables.len() as u32, ty }, self.next_id());
        let variable = Variable { name, span, node, type_name: None, holders: None, binding: None };
        self.protocol.variables.push(variable);
        let sources = Vec::new();
        let details = Details { kind, typed, nominal: None, size: 1, sources, passed_at: None };
        self.scope.details.push(details);
        var
    }

    /// The variable of this name or, after reporting that there is none, the likeliest one.
    pub(crate) fn variable(&mut self, name: Name) -> Result<Var, Option<Var>> {
        if let Some(var) = self.scope.variables.get(name.text) {
            self.unite(var);
            self.occur(name.span, self.protocol[var].span, self.scope.details(var).kind);
            return Ok(var);
        }
        let partial = self.scope.partial.get(name.text);
        let known = self.scope.variables.newest().take(MOST_RECENT);
        let known = known.chain(self.declared.values.keys().map(|name| &**name));
        let meant =
            (self.is_helpful() && partial.is_none()).then(|| nearest(&nfc(name.text), known));
        let meant = meant.flatten().map(String::from);
        if !self.scope.path.lost_variables && !self.declared.lost {
            let literal =
                ["true", "false"].into_iter().find(|word| word.eq_ignore_ascii_case(name.text));
            let diagnostic = match (partial, self.declared.value(name.text)) {
                (Some(why), _) => self.partial_name(Code::UnknownName, name, why),
                (_, Some(known)) => {
                    let message =
                        format!("`{}` is {}, which everyone knows", name.text, known.what());
                    unknown(name, message, None)
                }
                _ => {
                    let message = match self.scope.in_constant {
                        true => format!("there is no constant `{}`", name.text),
                        false => format!("there is no variable `{}` here", name.text),
                    };
                    self.with_elsewhere(unknown(name, message, literal.or(meant.as_deref())), name)
                }
            };
            self.report(diagnostic);
        }
        Err(meant.and_then(|meant| self.scope.variables.get(&meant)))
    }

    /// A use of a variable, as an expression.
    pub(crate) fn mention(&mut self, name: Name) -> Expr {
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

    /// Reports that `name`, which is `what` sort of thing, is declared at `first` too.
    pub(crate) fn duplicate(&mut self, what: &str, name: Name, first: Span) {
        self.report(duplicate(what, name, first));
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

/// The error for `name`, which is `what` sort of thing and is declared at `first` too.
pub(crate) fn duplicate(what: &str, name: Name, first: Span) -> Diagnostic {
    let message = format!("there is already a {what} `{}`", name.text);
    Diagnostic::new(Code::DuplicateName, name.span, message)
        .with_related(first, "it is first declared here")
}
