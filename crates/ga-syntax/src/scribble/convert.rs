//! Writes the model of a Scribble file as `.ga`.

mod choice;
mod merging;
mod names;

use ga_model::{Code, Diagnostic, Expr, File, NodeId, Notation, Protocol, RoleId, Step, Type, Var};
use rustc_hash::FxHashMap;

use self::{
    merging::Merging,
    names::{Names, Renamed},
};
use crate::{Language, MAX_BYTES, Source};

const RESERVED_FOR_VARIABLES: [&str; 4] = ["true", "false", "exists", "forall"];
const RESERVED_FOR_ROLES: [&str; 5] = ["end", "rec", "secret", "protocol", "else"];
const RESERVED_FOR_TYPES: [&str; 4] = ["int", "bool", "real", "string"];

pub(crate) fn to_ga(file: &File) -> Result<String, Vec<Diagnostic>> {
    let mut problems: Vec<_> = file.diagnostics.iter().filter(|d| d.is_error()).cloned().collect();
    if !problems.is_empty() {
        return Err(problems);
    }
    let mut names = Names::without(&RESERVED_FOR_ROLES);
    let mut types = Renamed::without(&RESERVED_FOR_TYPES);
    let mut texts = Vec::new();
    for protocol in &file.protocols {
        let name = names.fresh(protocol.name.as_deref().unwrap_or_default());
        texts.push(Writer::new(protocol, &mut types, &mut problems).protocol(&name));
    }
    let declarations: String = types.all().map(|name| format!("type {name}.\n")).collect();
    let converted = Source::parse(Language::Ga, format!("{declarations}\n{}", texts.join("\n")));
    let error = converted.file().diagnostics.iter().find(|diagnostic| diagnostic.is_error());
    if let Some(error) = error.filter(|_| problems.is_empty()) {
        let message = format!("this file cannot be written as `.ga`, where {}", error.message);
        problems.push(Diagnostic::new(error.code, Default::default(), message));
    }
    problems.sort_by_key(|problem| problem.span);
    problems.dedup();
    if !problems.is_empty() {
        return Err(problems);
    }
    Ok(converted.format().unwrap_or_else(|| converted.text().to_string()))
}

struct Writer<'a> {
    protocol: &'a Protocol,
    problems: &'a mut Vec<Diagnostic>,
    types: &'a mut Renamed,
    merging: Merging,
    text: String,
    roles: Vec<String>,
    labels: Renamed,
    variables: FxHashMap<Var, String>,
    loops: FxHashMap<NodeId, String>,
    variable_names: Names,
    loop_names: Names,
}

impl<'a> Writer<'a> {
    fn new(
        protocol: &'a Protocol,
        types: &'a mut Renamed,
        problems: &'a mut Vec<Diagnostic>,
    ) -> Writer<'a> {
        let mut role_names = Names::without(&RESERVED_FOR_ROLES);
        Writer {
            protocol,
            problems,
            types,
            merging: Merging::of(protocol),
            text: String::new(),
            roles: protocol.roles.iter().map(|role| role_names.fresh(&role.name)).collect(),
            labels: Renamed::without(&["else"]),
            variables: FxHashMap::default(),
            loops: FxHashMap::default(),
            variable_names: Names::without(&RESERVED_FOR_VARIABLES),
            loop_names: Names::without(&RESERVED_FOR_ROLES),
        }
    }

    fn protocol(mut self, name: &str) -> String {
        let roles = self.protocol.roles.iter().zip(&self.roles);
        let roles = roles.map(|(role, name)| match role.service {
            true => format!("service {name}"),
            false => name.clone(),
        });
        self.text = format!("protocol {name}({}) {{\n", roles.collect::<Vec<_>>().join(", "));
        match self.protocol.ids().next() {
            Some(first) => self.steps(first, None),
            None => self.text += "end",
        }
        self.text + "\n}\n"
    }

    /// Writes `first` and all that follows it, up to the join `until`.
    fn steps(&mut self, first: NodeId, until: Option<NodeId>) {
        let mut next = Some(first);
        // Copies of steps can multiply. Text of this size is refused when it is read again.
        while let Some(id) = next.filter(|_| self.text.len() <= MAX_BYTES) {
            self.doc(id);
            let last = match &self.protocol[id].step {
                Step::Message(message) => {
                    let label = message.label.as_ref().map(|label| self.labels.get(label));
                    let payload = self.payload(id, &self.protocol[id].predicate);
                    let content = match (label, payload) {
                        (Some(label), payload) => {
                            format!("{label} {}", payload.unwrap_or_default())
                        }
                        (None, payload) => payload.unwrap_or("{}".into()),
                    };
                    let (from, to) = (self.list(&[message.sender]), self.list(&message.receivers));
                    self.text += &format!("{from} -> {to} : {content}.\n");
                    Some(id)
                }
                Step::Loop(header) => {
                    self.start_loop(id, &header.name, &header.args);
                    Some(id)
                }
                Step::Call(call) => {
                    let text = format!("{}{}", self.loops[&call.target], self.values(&call.args));
                    return self.text += &text;
                }
                Step::Choice(choice) => self.choice(id, choice.chooser),
                Step::Secret(_) | Step::Let(_) | Step::Join(_) | Step::Gap => {
                    return self.refuse(id, "this step");
                }
            };
            next = last.and_then(|last| self.after(last, until));
            match &self.protocol[id].step {
                _ if next.is_some() => {}
                Step::Loop(_) if until.is_none() => self.text += "end",
                Step::Loop(_) => {}
                _ => self.drop_dot(),
            }
        }
    }

    fn drop_dot(&mut self) {
        if let Some(kept) = self.text.strip_suffix(".\n") {
            self.text.truncate(kept.len());
        }
    }

    fn doc(&mut self, id: NodeId) {
        for line in self.protocol[id].doc.iter().flat_map(|doc| doc.lines()) {
            self.text += &format!("/// {line}\n");
        }
    }

    fn start_loop(&mut self, id: NodeId, name: &str, args: &[Expr]) {
        if args.iter().any(Expr::is_broken) {
            self.refuse(id, "the state of an `aux` protocol that nobody runs");
        }
        let name = self.loop_names.fresh(name);
        self.text += &format!("rec {name}");
        if let Some(payload) = self.payload(id, &self.protocol[id].predicate) {
            let values = self.values(args);
            self.text += &format!("{}{payload}", if values.is_empty() { "<>" } else { &values });
        }
        self.text += ".\n";
        self.loops.insert(id, name);
    }

    fn values(&self, args: &[Expr]) -> String {
        let written = args.iter().filter(|arg| arg.ty() != Type::Unit).map(|arg| {
            let is_condition = arg.ty() == Type::Bool && arg.children().next().is_some();
            if is_condition { format!("({})", self.print(arg)) } else { self.print(arg) }
        });
        let written: Vec<_> = written.collect();
        if written.is_empty() { String::new() } else { format!("<{}>", written.join(", ")) }
    }

    /// Declares the variables of a node, but for those of type `unit`, which say nothing. `None`
    /// if there is nothing to write between the braces.
    fn payload(&mut self, id: NodeId, predicate: &Expr) -> Option<String> {
        let protocol = self.protocol;
        let vars = protocol[id].vars.iter().filter(|var| var.ty != Type::Unit);
        let declared = vars.map(|&var| match (self.declare(var), &protocol[var].type_name) {
            (name, Some(opaque)) => format!("{name}: {}", self.types.get(opaque)),
            (name, None) if var.ty == Type::Int => name,
            (name, None) => format!("{name}: {}", var.ty),
        });
        let declared = declared.collect::<Vec<_>>().join(", ");
        match (declared.is_empty(), predicate.is(true)) {
            (true, true) => None,
            (_, true) => Some(format!("{{ {declared} }}")),
            _ => Some(format!("{{ {declared} | {} }}", self.print(predicate))),
        }
    }

    fn declare(&mut self, var: Var) -> String {
        let name = match (self.merging.merged_as(var), &*self.protocol[var].name) {
            (Some(merged), _) => self.variables[&merged].clone(),
            (None, "") => self.variable_names.fresh("value"),
            (None, wish) => self.variable_names.fresh(wish),
        };
        self.variables.insert(var, name.clone());
        name
    }

    fn list(&self, roles: &[RoleId]) -> String {
        roles.iter().map(|role| &*self.roles[role.0]).collect::<Vec<_>>().join(", ")
    }

    fn print(&self, expr: &Expr) -> String {
        Notation::ASCII.print(expr, &|var| self.variables.get(&var).cloned())
    }

    fn refuse(&mut self, id: NodeId, what: &str) {
        let message = format!("`.ga` cannot express {what}");
        self.problems.push(Diagnostic::new(Code::Unsupported, self.protocol[id].span, message));
    }
}
