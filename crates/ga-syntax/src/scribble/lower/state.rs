//! The variables of a loop and the values passed to them: nuScr's `[n<A>: int = 0]` and
//! Session*'s `@"A[n: int = 0]"`.

use ga_model::{Code, Diagnostic, Expr, Loop, Node, NodeId, RoleId, Span, Step, SymbolKind, Var};

use super::{Lower, message::conjunction, name_of, recursion::head};
use crate::{build::Builder, scope::Name, tree::Syntax};

/// What the variables of a loop start with.
pub(super) enum Values<'t> {
    /// The values that stand beside their declarations.
    Initial,
    Given(Given<'t>),
    /// Whatever a caller may pass, in an `aux` protocol that has none.
    Any,
}

/// What a `do` or a `continue` passes.
pub(super) struct Given<'t> {
    name: &'t str,
    /// Each with the role that it is for, if the text says so.
    values: Vec<(Option<RoleId>, Expr)>,
    pub span: Span,
    doubt: bool,
}

/// The declaration of a loop variable, with the roles that hold it.
type Declaration<'t> = (Syntax<'t>, Vec<Syntax<'t>>);

impl<'t> Lower<'t> {
    /// Adds the loop that a `rec` or the header of a protocol declares, for the text at `span`.
    pub(super) fn start_loop(
        &mut self,
        owner: Syntax<'t>,
        span: Span,
        values: Values<'t>,
        frame: usize,
        parent: Option<NodeId>,
    ) -> NodeId {
        let (name, doubt) = (name_of(owner), self.in_doubt(head(owner)));
        let declarations = declarations(owner);
        let annotation = owner.field("annotation");
        self.charge(annotation.map_or(0, |annotation| annotation.descendants().count()));
        let mut node = Node::new(Step::Gap, span, parent);
        self.quietly(doubt, |lower| {
            let given = match values {
                Values::Initial => Some(lower.initial(name, &declarations)),
                Values::Given(given) => Some(given),
                Values::Any => None,
            };
            let mut invariant = Vec::new();
            for declaration in &declarations {
                invariant.extend(lower.loop_variable(declaration, frame, &mut node));
            }
            invariant
                .extend(annotation.and_then(|annotation| lower.condition(annotation, &node.vars)));
            node.predicate = conjunction(invariant);
            let args_span = given.as_ref().map_or(name.span, |given| given.span);
            let mut args = given.map(|given| lower.pass(given, &node.vars)).unwrap_or_default();
            if doubt {
                lower.lose(head(owner), &mut node);
            }
            args.resize(node.vars.len(), Builder::broken([], args_span));
            node.step = Step::Loop(Loop { name: name.text.into(), args, args_span });
        });
        self.push(node, frame)
    }

    /// Adds a variable to `node`, and returns its refinement.
    fn loop_variable(
        &mut self,
        declaration: &Declaration<'t>,
        frame: usize,
        node: &mut Node,
    ) -> Option<Expr> {
        let &(variable, ref holders) = declaration;
        let name = name_of(variable);
        let payload = variable.field("payload").unwrap_or(variable);
        let ty =
            payload.field("type").map_or(Name { text: "int", span: Span::default() }, Name::from);
        self.refuse_twin(name, &node.vars);
        let var = self.declare(name, ty, SymbolKind::Parameter, frame);
        node.vars.push(var);
        let roles: Vec<_> =
            holders.iter().map(|&holder| self.role(holder.into(), frame).ok()).collect();
        let roles: Option<Vec<_>> = roles.into_iter().collect();
        node.damaged |= roles.is_none();
        self.build.protocol.variables[var.index as usize].holders =
            roles.filter(|roles| !roles.is_empty());

        // In `n<A>: (m: int{m > 0})`, the refinement has a name of its own for the variable.
        let mark = self.build.scope.mark();
        if let Some(inner) = payload.field("name") {
            self.build.scope.variables.bind(inner.text(), var);
            self.build.occur(inner.span(), name.span, SymbolKind::Parameter);
        }
        let refinement = payload
            .field("refinement")
            .and_then(|refinement| self.condition(refinement, &node.vars));
        self.build.scope.restore(mark);
        refinement
    }

    fn initial(&mut self, owner: Name<'t>, declarations: &[Declaration<'t>]) -> Given<'t> {
        let mut values = Vec::new();
        for &(variable, _) in declarations {
            let value =
                variable.field("value").map(|value| self.value(value)).unwrap_or_else(|| {
                    let name = name_of(variable);
                    let message = format!("`{}` needs an initial value", name.text);
                    self.build.report(Diagnostic::new(Code::Syntax, name.span, message));
                    Builder::broken([], name.span)
                });
            values.push((None, value));
        }
        let written = declarations.iter().filter_map(|(variable, _)| variable.field("value"));
        let span = written.map(Syntax::span).reduce(Span::cover).unwrap_or(owner.span);
        Given { name: owner.text, values, span, doubt: false }
    }

    pub(super) fn given(&mut self, step: Syntax<'t>, frame: usize) -> Given<'t> {
        let (name, mut doubt) = (name_of(step), self.in_doubt(step.span()));
        let (mut values, mut spans) = (Vec::new(), Vec::new());
        self.quietly(doubt, |lower| {
            for group in step.field("values").into_iter().chain(groups(step)) {
                let holder = group.field("holder").map(|holder| lower.role(holder.into(), frame));
                doubt |= holder.is_some_and(|holder| holder.is_err());
                for value in group.named_children().skip(usize::from(holder.is_some())) {
                    values.push((holder.and_then(Result::ok), lower.value(value)));
                    spans.push(value.span());
                }
            }
        });
        let span = spans.into_iter().reduce(Span::cover).unwrap_or(name.span);
        Given { name: name.text, values, span, doubt }
    }

    /// One value of the right type for each variable. Values that name a role go to the
    /// variables which that role holds, in order.
    pub(super) fn pass(&mut self, given: Given, to: &[Var]) -> Vec<Expr> {
        let Given { name, mut values, span, doubt } = given;
        let unknown = vec![Builder::broken([], span); to.len()];
        if doubt {
            return unknown;
        }
        if values.len() != to.len() {
            self.build.wrong_arity(name, span, values.len(), to.len());
            return unknown;
        }
        let located = values.iter().any(|(holder, _)| holder.is_some());
        let mut args = Vec::new();
        values.reverse();
        for &var in to {
            let variable = &self.build.protocol[var];
            let holder = variable.holders.as_ref().map(|holders| holders[0]);
            let Some(index) = values.iter().rposition(|(named, _)| !located || *named == holder)
            else {
                let whose = match holder {
                    Some(role) => format!("which {} holds here", self.build.protocol[role].name),
                    None => "which belongs to no role".into(),
                };
                let message =
                    format!("`{name}` is given no value for `{}`, {whose}", variable.name);
                let diagnostic = Diagnostic::new(Code::ArityMismatch, span, message);
                self.build.report(diagnostic.with_related(variable.span, "it is declared here"));
                return unknown;
            };
            let value = self.same_opaque_type(&Expr::var(var), values.remove(index).1);
            args.push(self.build.argument(value, var));
        }
        args
    }
}

fn groups(owner: Syntax<'_>) -> impl Iterator<Item = Syntax<'_>> {
    let parts = owner.field("annotation").into_iter().flat_map(Syntax::named_children);
    parts.filter(|part| part.kind() == "state")
}

fn declarations(owner: Syntax<'_>) -> Vec<Declaration<'_>> {
    let listed = owner.field("variables").into_iter().flat_map(Syntax::named_children);
    let annotated = groups(owner).flat_map(|group| {
        let variables = group.named_children().filter(|part| part.kind() == "state_variable");
        let holder = group.children().next().filter(|first| first.is_named());
        variables.map(move |variable| (variable, holder.into_iter().collect()))
    });
    listed
        .map(|variable| (variable, variable.fields("holder").collect()))
        .chain(annotated)
        .collect()
}
