//! The table of who knows which variable.

use std::fmt;

use ga_check::{How, Knowledge};
use ga_model::{Binding, Cmp, File, Kind, NodeId, Protocol, RoleId, Var};
use unicode_width::UnicodeWidthStr;

use crate::{learning, markup::Markup};

/// Who knows what in one protocol. It displays as plain text.
#[derive(Clone, Debug)]
pub struct KnowsTable {
    pub protocol: Option<String>,
    pub roles: Vec<String>,
    pub rows: Vec<KnowsRow>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct KnowsRow {
    pub variable: String,
    pub ty: String,
    pub line: usize,
    /// One for each role.
    pub cells: Vec<Knows>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Knows {
    Sends,
    Receives,
    /// It is passed on to the role, first on this line.
    ReceivesLater(usize),
    /// It receives or computes it from this line on, in an arm, and in some other arm does not.
    InSomeArms(usize),
    /// A loop parameter or a `let`, from values that the role knows.
    Computes,
    /// A `let`, once the message on this line has brought the last of its values.
    ComputesLater(usize),
    /// A located loop parameter.
    Holds,
    /// The role does not know it, but knows this variable, which a predicate says is equal.
    Copy(String),
    /// An error in the step leaves it open.
    Unclear,
    No,
}

/// One table for each protocol in the file.
pub fn knows_table(file: &File) -> Vec<KnowsTable> {
    file.protocols.iter().map(|protocol| table(file, protocol)).collect()
}

fn table(file: &File, protocol: &Protocol) -> KnowsTable {
    let knowledge = Knowledge::of(protocol);
    let equal = equalities(protocol);
    let copies: Vec<_> =
        protocol.role_ids().map(|role| copies(protocol, &knowledge, &equal, role)).collect();
    let lessons = |role| learning::first_lessons(protocol, &knowledge, role);
    let lessons: Vec<_> = protocol.role_ids().map(lessons).collect();
    let later = |value: &Binding, step: NodeId| {
        let is_passed = protocol.payload(step).iter().any(|sent| sent.binding.name == value.name);
        let line = file.line(protocol[step].span);
        if is_passed { Knows::ReceivesLater(line) } else { Knows::ComputesLater(line) }
    };
    let cell = |role: RoleId, value: &Binding| {
        let index = value.vars[0].index as usize;
        let copy = copies[role.0][index].filter(|_| value.vars.len() == 1);
        match (knowledge.how(protocol, role, value.vars[0]), lessons[role.0][index], copy) {
            (How::Sent, ..) => Knows::Sends,
            (How::Received | How::EachArm, ..) => Knows::Receives,
            (How::Computes, ..) => Knows::Computes,
            (How::Holds, ..) => Knows::Holds,
            (How::Assumed, ..) => Knows::Unclear,
            (_, Some(step), _)
                if learning::spares_an_arm(protocol, &knowledge, role, value, step) =>
            {
                Knows::InSomeArms(file.line(protocol[step].span))
            }
            (_, Some(step), _) => later(value, step),
            (_, None, Some(copy)) => Knows::Copy(protocol[copy].name.clone()),
            (How::NotParty | How::NotHolder | How::Lacks { .. }, None, None) => Knows::No,
        }
    };
    let row = |value: &Binding| KnowsRow {
        variable: value.name.clone(),
        ty: value.ty.to_string(),
        line: file.line(protocol[value.vars[0]].span),
        cells: protocol.role_ids().map(|role| cell(role, value)).collect(),
    };
    // What a join merges has its rows in the arms.
    let steps = protocol.nodes.iter().filter(|node| !node.is_join());
    let values = steps.flat_map(|node| protocol.bindings(&node.vars));
    let mut rows: Vec<_> = values.filter(|value| !value.name.is_empty()).map(|v| row(&v)).collect();
    // One piece of text can become several nodes, which mostly agree.
    let mut seen = rustc_hash::FxHashSet::default();
    rows.retain(|row| seen.insert(row.clone()));
    rows.sort_by_key(|row| row.line);
    let roles = protocol.roles.iter().map(|role| role.name.clone()).collect();
    KnowsTable { protocol: protocol.name.clone(), roles, rows }
}

/// Each `new = old` with which a step introduces `new`, oldest first.
fn equalities(protocol: &Protocol) -> Vec<(Var, Var)> {
    let mut pairs = Vec::new();
    for node in &protocol.nodes {
        // A list is more than its length.
        let is_value = |var: Var| protocol.data_type(var).element().is_none();
        for conjunct in node.predicate.conjuncts() {
            if let Kind::Cmp(Cmp::Eq, a, b) = conjunct.kind()
                && let (Some(a), Some(b)) = (a.as_var(), b.as_var())
                && node.vars.contains(&a.max(b))
                && is_value(a)
                && is_value(b)
            {
                pairs.push((a.max(b), a.min(b)));
            }
        }
    }
    pairs
}

/// For each variable, one that equals it and that `role` knows.
fn copies(
    protocol: &Protocol,
    knowledge: &Knowledge,
    equal: &[(Var, Var)],
    role: RoleId,
) -> Vec<Option<Var>> {
    let mut copies = vec![None; protocol.variables.len()];
    // Down first and up second, so that nothing passes from one arm into another.
    let upwards = equal.iter().rev().map(|&(new, old)| (old, new));
    for (var, other) in equal.iter().copied().chain(upwards) {
        let copy = knowledge.knows(role, other).then_some(other).or(copies[other.index as usize]);
        copies[var.index as usize] = copies[var.index as usize].or(copy);
    }
    copies
}

impl KnowsTable {
    pub fn markdown(&self) -> String {
        let line = |cells: &Vec<String>| {
            let cells: Vec<_> = cells.iter().map(|cell| Markup::Markdown.text(cell)).collect();
            format!("| {} |\n", cells.join(" | "))
        };
        let title = self.protocol.as_ref().map(|name| Markup::Markdown.text(name));
        let mut text = title.map_or(String::new(), |name| format!("## {name}\n\n"));
        if self.rows.is_empty() {
            return text + NO_VARIABLES;
        }
        let grid = self.grid();
        text += &line(&grid[0]);
        text += &format!("|{}\n", " --- |".repeat(grid[0].len()));
        text.extend(grid[1..].iter().map(line));
        text
    }

    fn grid(&self) -> Vec<Vec<String>> {
        let head = ["variable", "type", "line"].map(String::from).into_iter();
        let rows = self.rows.iter().map(|row| {
            let start = [row.variable.clone(), row.ty.clone(), row.line.to_string()];
            start.into_iter().chain(row.cells.iter().map(Knows::to_string)).collect()
        });
        std::iter::once(head.chain(self.roles.clone()).collect()).chain(rows).collect()
    }
}

const NO_VARIABLES: &str = "This protocol has no variables.\n";

impl fmt::Display for KnowsTable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(name) = &self.protocol {
            writeln!(f, "protocol {name}")?;
        }
        if self.rows.is_empty() {
            return f.write_str(NO_VARIABLES);
        }
        let grid = self.grid();
        let widest = |column: usize| grid.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let widths: Vec<_> = (0..grid[0].len()).map(widest).collect();
        for row in &grid {
            let padded = row.iter().zip(&widths);
            let line: String = padded
                .map(|(cell, width)| cell.clone() + &" ".repeat(width + 2 - cell.width()))
                .collect();
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

impl fmt::Display for Knows {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Knows::Sends => "sends",
            Knows::Receives => "receives",
            Knows::ReceivesLater(line) => return write!(f, "receives (line {line})"),
            Knows::InSomeArms(line) => return write!(f, "in some arms (line {line})"),
            Knows::Computes => "computes",
            Knows::ComputesLater(line) => return write!(f, "computes (line {line})"),
            Knows::Holds => "holds",
            Knows::Copy(name) => return write!(f, "copy ({name})"),
            Knows::Unclear => "?",
            Knows::No => "-",
        })
    }
}
