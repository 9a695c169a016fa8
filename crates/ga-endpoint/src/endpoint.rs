//! A role's endpoint assertion, as data and as text.

use std::fmt;

use ga_model::{Code, Diagnostic, words};
use serde::Serialize;

#[derive(Debug, Serialize)]
pub struct Endpoint {
    pub protocol: Option<String>,
    pub role: String,
    /// `None` if the protocol cannot be projected to this role.
    pub steps: Option<Vec<Step>>,
    /// Why it cannot, or which part of that question is undecided.
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
}

/// An arm that runs out of steps goes on with the step after its choice.
#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Step {
    Send {
        to: Vec<String>,
        #[serde(flatten)]
        message: Message,
        guarantee: Option<String>,
    },
    Receive {
        from: String,
        #[serde(flatten)]
        message: Message,
        rely: Option<String>,
    },
    /// The role picks an arm.
    Choose {
        arms: Vec<Vec<Step>>,
    },
    /// The next message that the role receives picks an arm.
    Branch {
        arms: Vec<Vec<Step>>,
    },
    /// No loop around this one has the same name.
    Loop {
        name: String,
        parameters: Vec<Assignment>,
        invariant: Option<String>,
    },
    Continue {
        name: String,
        parameters: Vec<Assignment>,
    },
    /// Text with an error.
    Unreadable {
        line: usize,
    },
    End,
    /// The role computes these values, all at once.
    Let {
        values: Vec<Assignment>,
    },
    /// The arm is open only if this holds of the values that the role has.
    If {
        condition: String,
    },
    /// A place that some arms go to and others pass by. No other has the same name.
    Part {
        name: String,
    },
    Goto {
        name: String,
    },
}

#[derive(Debug, Serialize)]
pub struct Message {
    pub label: Option<String>,
    pub values: Vec<Variable>,
    /// The lines of the messages that were merged into this one.
    pub lines: Vec<usize>,
}

#[derive(Debug, Serialize)]
pub struct Variable {
    pub name: Option<String>,
    #[serde(rename = "type")]
    pub ty: String,
}

#[derive(Debug, Serialize)]
pub struct Assignment {
    pub name: String,
    pub value: String,
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.protocol {
            Some(protocol) => writeln!(f, "role {} of {protocol}", self.role)?,
            None => writeln!(f, "role {}", self.role)?,
        }
        for diagnostic in &self.diagnostics {
            let kind = if diagnostic.code == Code::Undecided { "undecided" } else { "no view" };
            writeln!(f, "  {kind}: {}", diagnostic.message)?;
        }
        write_steps(f, self.steps.as_deref().unwrap_or_default(), 2, "")
    }
}

fn write_steps(f: &mut fmt::Formatter, steps: &[Step], indent: usize, bullet: &str) -> fmt::Result {
    if steps.is_empty() && !bullet.is_empty() {
        writeln!(f, "{bullet:>indent$}go on")?;
    }
    for (i, step) in steps.iter().enumerate() {
        writeln!(f, "{:>indent$}{step}", if i == 0 { bullet } else { "" })?;
        if let Step::Choose { arms } | Step::Branch { arms } = step {
            arms.iter().try_for_each(|arm| write_steps(f, arm, indent + 4, "- "))?;
        }
    }
    Ok(())
}

/// One line, without the arms.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let clause = |word: &str, predicate: &Option<String>| {
            predicate.as_ref().map(|predicate| format!("; {word} {predicate}")).unwrap_or_default()
        };
        let with = |parameters: &[Assignment]| match parameters {
            [] => String::new(),
            _ => format!(" with {}", commas(parameters)),
        };
        match self {
            Step::Send { to, message, guarantee } => {
                write!(f, "send {message} to {}{}", words::list(to), clause("guarantee", guarantee))
            }
            Step::Receive { from, message, rely } => {
                write!(f, "receive {message} from {from}{}", clause("rely on", rely))
            }
            Step::Choose { .. } => f.write_str("choose one of"),
            Step::Branch { .. } => f.write_str("wait for one of"),
            Step::Loop { name, parameters, invariant } => {
                write!(f, "loop {name}{}{}", with(parameters), clause("invariant", invariant))
            }
            Step::Continue { name, parameters } => write!(f, "continue {name}{}", with(parameters)),
            Step::Unreadable { line } => write!(f, "(line {line} has an error)"),
            Step::End => f.write_str("end"),
            Step::Let { values } => write!(f, "let {}", commas(values)),
            Step::If { condition } => write!(f, "if {condition}"),
            Step::Part { name } => write!(f, "part {name}:"),
            Step::Goto { name } => write!(f, "go to part {name}"),
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.label, &self.values[..]) {
            (Some(label), []) => f.write_str(label),
            (label, values) => write!(f, "{}({})", label.as_deref().unwrap_or(""), commas(values)),
        }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "{name}: {}", self.ty),
            None => f.write_str(&self.ty),
        }
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} := {}", self.name, self.value)
    }
}

fn commas(items: &[impl ToString]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}
