//! A variable: its type, who knows it, from whom it is secret, and where it comes from.

use ga_model::{Binding, NodeId, Step, Var};

use super::page::{Page, Paragraphs, is_worth_showing};
use crate::{describe, learning, markup::short_list};

impl Page<'_> {
    pub(super) fn variable(&self, at: NodeId, var: Var) -> Paragraphs {
        let value = self.protocol.binding(var);
        let mut paragraphs = vec![self.head(&describe::declaration(&value))];
        if !self.protocol[self.protocol[var].node].vars.contains(&var) {
            paragraphs.push(Some("Bound by a quantifier, so no role needs to know it.".into()));
            return paragraphs;
        }
        paragraphs.extend(self.knowers(at, var));
        paragraphs.push(self.secrets(at, &value));
        match learning::origins(self.protocol, var)[..] {
            [only] => paragraphs.extend([self.origin(only), self.doc(self.protocol[only].node)]),
            ref all => {
                let origins: Vec<_> = all.iter().filter_map(|&var| self.origin(var)).collect();
                paragraphs.push(self.markup.section(
                    "It comes from the arm that is taken",
                    &origins,
                    0,
                ));
            }
        }
        paragraphs
    }

    fn origin(&self, var: Var) -> Option<String> {
        let (home, line) = (self.protocol[var].node, self.declared_on(var));
        let position = self.protocol[home].vars.iter().position(|&other| other == var)?;
        // A record or a list gets its value by name, as a whole.
        let given = |values: &[ga_model::Expr]| {
            let value = values.get(position).filter(|value| !value.is_broken())?;
            let is_whole = self.protocol.binding(var).name == self.protocol[var].name;
            let text = &self.file.text[value.span.range()];
            Some(if is_whole || text.is_empty() {
                self.expr(value)
            } else {
                self.markup.code(text)
            })
        };
        let origin = match &self.protocol[home].step {
            Step::Message(message) => {
                format!("Introduced by {} on line {line}", self.names(&[message.sender]))
            }
            Step::Loop(header) => {
                let start = given(&header.args).map(|value| format!(" that starts as {value}"));
                let name = self.markup.code(&header.name);
                format!("A parameter of the loop {name} (line {line}){}", start.unwrap_or_default())
            }
            Step::Let(values) => {
                return Some(format!("A name for {} (line {line}).", given(values)?));
            }
            _ => return None,
        };
        Some(match Some(self.beyond_guard(home)).filter(is_worth_showing) {
            Some(predicate) => format!("{origin}, with {}.", self.expr(&predicate)),
            None => format!("{origin}."),
        })
    }

    /// The secrets of a value, or of its fields, on any run through `at`.
    fn secrets(&self, at: NodeId, value: &Binding) -> Option<String> {
        let run = self.protocol.past(at).chain([at]).chain(self.protocol.future(at));
        let mut secrets: Vec<_> = run
            .filter_map(|id| match &self.protocol[id].step {
                Step::Secret(secret) if value.vars.contains(&secret.var) => {
                    Some((self.line(id), &secret.from, &self.file.text[secret.var_span.range()]))
                }
                _ => None,
            })
            .collect();
        secrets.sort();
        secrets.dedup();
        let each = |&(line, from, name): &(_, &Vec<_>, &str)| {
            let field = name.contains('.').then(|| format!("{} only, ", self.markup.code(name)));
            format!("from {} ({}line {line})", self.names(from), field.unwrap_or_default())
        };
        let list = short_list(secrets.iter().map(each));
        (!secrets.is_empty()).then(|| format!("Secret {list}."))
    }
}
