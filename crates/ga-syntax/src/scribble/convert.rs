//! Writes the model of a Scribble file as `.ga`.

use ga_model::{
    Code, Diagnostic, Expr, File, Message, NodeId, Notation, Protocol, RoleId, Step, Type, Var,
    words,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::arms::branches;
use crate::{Language, Source};

const RESERVED_FOR_VARIABLES: [&str; 4] = ["true", "false", "exists", "forall"];
const RESERVED_FOR_ROLES: [&str; 4] = ["end", "rec", "secret", "protocol"];

pub(crate) fn to_ga(file: &File) -> Result<String, Vec<Diagnostic>> {
    let mut problems: Vec<_> = file.diagnostics.iter().filter(|d| d.is_error()).cloned().collect();
    if !problems.is_empty() {
        return Err(problems);
    }
    let mut names = Names::without(&RESERVED_FOR_ROLES);
    let mut texts = Vec::new();
    for protocol in &file.protocols {
        let mut writer = Writer::new(protocol, &mut problems);
        writer.protocol(&names.fresh(protocol.name.as_deref().unwrap_or_default()));
        texts.push(writer.text);
    }
    let converted = Source::parse(Language::Ga, texts.join("\n"));
    if let Some(error) = converted.file().diagnostics.first().filter(|_| problems.is_empty()) {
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

/// Hands out names that `.ga` accepts, none while it is still in use.
#[derive(Default)]
struct Names {
    taken: FxHashSet<String>,
    order: Vec<String>,
    suffixes: FxHashMap<String, usize>,
}

impl Names {
    fn without(reserved: &[&str]) -> Names {
        Names { taken: reserved.iter().map(|word| word.to_string()).collect(), ..Names::default() }
    }

    fn fresh(&mut self, wish: &str) -> String {
        let bare = wish.trim_end_matches('\'');
        let lead =
            if bare.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') { "" } else { "_" };
        let stem = format!("{lead}{}", bare.replace(['\'', '.'], "_"));
        let mut name = format!("{stem}{}", &wish[bare.len()..]);
        while !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(stem.clone()).or_default();
            *suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        self.order.push(name.clone());
        name
    }

    fn keep_first(&mut self, count: usize) {
        for name in self.order.drain(count..) {
            self.taken.remove(&name);
        }
    }
}

struct Writer<'a> {
    protocol: &'a Protocol,
    problems: &'a mut Vec<Diagnostic>,
    text: String,
    roles: Vec<String>,
    /// By the variable's index.
    variables: FxHashMap<u32, String>,
    /// A message in `.ga` has one receiver, so each further one gets a copy of the variable.
    copies: FxHashMap<(RoleId, u32), String>,
    labels: FxHashMap<&'a str, String>,
    loops: FxHashMap<NodeId, String>,
    variable_names: Names,
    label_names: Names,
    loop_names: Names,
}

impl<'a> Writer<'a> {
    fn new(protocol: &'a Protocol, problems: &'a mut Vec<Diagnostic>) -> Writer<'a> {
        let mut role_names = Names::without(&RESERVED_FOR_ROLES);
        Writer {
            protocol,
            problems,
            text: String::new(),
            roles: protocol.roles.iter().map(|role| role_names.fresh(&role.name)).collect(),
            variables: FxHashMap::default(),
            copies: FxHashMap::default(),
            labels: FxHashMap::default(),
            loops: FxHashMap::default(),
            variable_names: Names::without(&RESERVED_FOR_VARIABLES),
            label_names: Names::default(),
            loop_names: Names::without(&RESERVED_FOR_ROLES),
        }
    }

    fn protocol(&mut self, name: &str) {
        let mut opaque: Vec<_> =
            self.protocol.variables.iter().flat_map(|v| &v.type_name).collect();
        opaque.sort();
        opaque.dedup();
        if !opaque.is_empty() {
            self.text += &format!("// Values of {} are written as int.\n", words::list(opaque));
        }
        self.text += &format!("protocol {name}({}) {{\n", self.roles.join(", "));
        self.steps(self.protocol.ids().next());
        self.text += "\n}\n";
    }

    fn steps(&mut self, mut next: Option<NodeId>) {
        let protocol = self.protocol;
        let mut after_loop = false;
        while let Some(id) = next {
            let node = &protocol[id];
            after_loop = matches!(node.step, Step::Loop(_));
            for line in node.doc.iter().flat_map(|doc| doc.lines()) {
                self.text += &format!("/// {line}\n");
            }
            match &node.step {
                Step::Message(message) => {
                    let vars = self.declare(id);
                    self.message(message, &vars, &retyped(&node.predicate), None);
                }
                Step::Loop(own) => self.start_loop(id, &own.name, &own.args),
                Step::Call(call) => {
                    let text = format!("{}{}", self.loops[&call.target], self.values(&call.args));
                    return self.text += &text;
                }
                Step::Choice(choice) => return self.choice(id, choice.chooser),
                Step::Secret(_) | Step::Let(_) | Step::Join(_) | Step::Gap => {
                    self.refuse(id, "this step")
                }
            }
            next = protocol.children(id).next();
        }
        match self.text.strip_suffix(".\n").filter(|_| !after_loop) {
            Some(kept) => self.text.truncate(kept.len()),
            None => self.text += "end",
        }
    }

    /// `told` has had the label already, from a choice.
    fn message(
        &mut self,
        message: &'a Message,
        vars: &[Var],
        predicate: &Expr,
        told: Option<RoleId>,
    ) {
        let label = message.label.as_ref().map(|label| self.label(label)).unwrap_or_default();
        for (i, &receiver) in message.receivers.iter().enumerate() {
            let names = |w: &Self| vars.iter().map(|v| w.variables[&v.index].clone()).collect();
            let mut names: Vec<String> = names(self);
            let mut condition = self.print(predicate, Some(message.sender));
            if i > 0 {
                let mut equations = Vec::new();
                for (name, var) in names.iter_mut().zip(vars) {
                    let copy = self.variable_names.fresh(name);
                    equations.push(format!("{copy} = {name}"));
                    self.copies.insert((receiver, var.index), copy.clone());
                    *name = copy;
                }
                condition = equations.join(" && ");
            }
            let payload = match payload(vars, &names, &condition) {
                Some(payload) => payload,
                None if told == Some(receiver) => continue,
                None if label.is_empty() => "{}".into(),
                None => String::new(),
            };
            let (sender, receiver) = (&self.roles[message.sender.0], &self.roles[receiver.0]);
            self.text += &format!("{sender} -> {receiver} : {label} {payload}.\n");
        }
    }

    /// An arm in `.ga` has no payload, so that follows in a message of its own, and the arm's
    /// guard says that there is a payload to send.
    fn choice(&mut self, id: NodeId, chooser: RoleId) {
        let protocol = self.protocol;
        let mut arms = Vec::new();
        for arm in branches(protocol, id) {
            match protocol[arm].message() {
                Some(message) => arms.push((arm, message)),
                None => return self.refuse(arm, "an arm that starts with a loop or a jump to one"),
            }
        }
        let is_told = |role: &RoleId| arms.iter().all(|(_, arm)| arm.receivers.contains(role));
        let Some(told) = protocol.role_ids().find(is_told) else {
            return self.refuse(id, "a choice whose arms start with messages to different roles");
        };
        self.text += &format!("{} -> {} : (\n", self.roles[chooser.0], self.roles[told.0]);
        for (i, &(arm, message)) in arms.iter().enumerate() {
            let marks = (self.variable_names.order.len(), self.loop_names.order.len());
            let vars = self.declare(arm);
            let conjuncts = retyped(&protocol[arm].predicate).conjuncts().into_iter();
            let (own, others): (Vec<_>, Vec<_>) =
                conjuncts.partition(|part| vars.iter().any(|&var| part.mentions(var)));
            let own = Expr::and(own);
            let possible = ga_logic::eliminate(&Expr::exists(&vars, own.clone()));
            let guard = Expr::and(others.into_iter().chain([ga_logic::tidy(&possible, &[])]));
            let guard = self.print(&guard, Some(chooser));
            let guard = if guard.is_empty() { guard } else { format!("{{ {guard} }} ") };
            let label = self.label(message.label.as_deref().unwrap_or_default());
            self.text += &format!("{}{guard}{label}:\n", if i > 0 { ",\n" } else { "" });
            self.message(message, &vars, &own, Some(told));
            self.steps(protocol.children(arm).next());
            self.variable_names.keep_first(marks.0);
            self.loop_names.keep_first(marks.1);
        }
        self.text += "\n)";
    }

    fn start_loop(&mut self, id: NodeId, name: &str, args: &[Expr]) {
        if args.iter().any(Expr::is_broken) {
            self.refuse(id, "the state of an `aux` protocol that nobody runs");
        }
        let name = self.loop_names.fresh(name);
        let vars = self.declare(id);
        let names: Vec<_> = vars.iter().map(|var| self.variables[&var.index].clone()).collect();
        let invariant = self.print(&retyped(&self.protocol[id].predicate), None);
        self.text += &format!("rec {name}");
        if let Some(payload) = payload(&vars, &names, &invariant) {
            let values = if vars.is_empty() { "<>".into() } else { self.values(args) };
            self.text += &format!("{values}{payload}");
        }
        self.text += ".\n";
        self.loops.insert(id, name);
    }

    fn values(&self, args: &[Expr]) -> String {
        let written = args.iter().filter(|arg| arg.ty() != Type::Unit).map(|arg| {
            let text = Notation::ASCII.print(&retyped(arg), &|var| self.name(var, None));
            let is_condition = arg.ty() == Type::Bool && arg.children().next().is_some();
            if is_condition { format!("({text})") } else { text }
        });
        let written: Vec<_> = written.collect();
        if written.is_empty() { String::new() } else { format!("<{}>", written.join(", ")) }
    }

    /// Names the variables of a node, but for those of type `unit`, which say nothing.
    fn declare(&mut self, id: NodeId) -> Vec<Var> {
        let vars = self.protocol[id].vars.iter().copied().filter(|var| var.ty != Type::Unit);
        let vars: Vec<_> = vars.map(as_int_if_opaque).collect();
        for var in &vars {
            let own = &self.protocol[*var].name;
            let name = self.variable_names.fresh(if own.is_empty() { "value" } else { own });
            self.variables.insert(var.index, name);
        }
        vars
    }

    fn label(&mut self, label: &'a str) -> String {
        self.labels.entry(label).or_insert_with(|| self.label_names.fresh(label)).clone()
    }

    fn name(&self, var: Var, speaker: Option<RoleId>) -> Option<String> {
        let copy = speaker.and_then(|role| self.copies.get(&(role, var.index)));
        copy.or(self.variables.get(&var.index)).cloned()
    }

    /// Empty for `true`.
    fn print(&self, predicate: &Expr, speaker: Option<RoleId>) -> String {
        if predicate.is(true) {
            return String::new();
        }
        Notation::ASCII.print(predicate, &|var| self.name(var, speaker))
    }

    fn refuse(&mut self, id: NodeId, what: &str) {
        let message = format!("`.ga` cannot express {what}");
        self.problems.push(Diagnostic::new(Code::Unsupported, self.protocol[id].span, message));
    }
}

/// `None` if there is nothing to write between the braces.
fn payload(vars: &[Var], names: &[String], predicate: &str) -> Option<String> {
    let declared = vars.iter().zip(names).map(|(var, name)| match var.ty {
        Type::Int => name.clone(),
        ty => format!("{name}: {ty}"),
    });
    let declared = declared.collect::<Vec<_>>().join(", ");
    match (declared.is_empty(), predicate.is_empty()) {
        (true, true) => None,
        (_, true) => Some(format!("{{ {declared} }}")),
        _ => Some(format!("{{ {declared} | {predicate} }}")),
    }
}

/// Integers, too, are endlessly many values that can be compared.
fn as_int_if_opaque(var: Var) -> Var {
    if var.ty == Type::Opaque { Var { ty: Type::Int, ..var } } else { var }
}

fn retyped(expr: &Expr) -> Expr {
    expr.substitute(&|var| Some(Expr::var(as_int_if_opaque(var))))
}
