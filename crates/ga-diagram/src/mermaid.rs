//! A sequence diagram in Mermaid's language.

use ga_model::File;

use crate::{
    rows::{Row, role_title, rows},
    text::{LABEL_WIDTH, wrap},
};

pub fn mermaid(file: &File, protocol: usize) -> String {
    let protocol = &file.protocols[protocol];
    let mut lines = vec!["sequenceDiagram".to_string()];
    // Roles go by number, since a name may be one of Mermaid's keywords.
    for (index, role) in protocol.roles.iter().enumerate() {
        lines.push(format!("  participant r{index} as {}", label([&role_title(role)])));
    }
    let everyone = match protocol.roles.len() {
        0 => return lines.remove(0) + "\n",
        1 => "r0".into(),
        count => format!("r0,r{}", count - 1),
    };
    let mut depth = 1_usize;
    for row in rows(file, protocol) {
        // Past some depth, indenting only makes the output grow with the square of the input.
        let mut add = |depth: usize, line: String| lines.push("  ".repeat(depth.min(32)) + &line);
        match row {
            Row::Message { message, head, detail, .. } => {
                let text: Vec<_> = head.into_iter().chain(detail).collect();
                for receiver in &message.receivers {
                    let text = if text.is_empty() { "()".into() } else { label(&text) };
                    add(depth, format!("r{}->>r{}: {text}", message.sender.0, receiver.0));
                }
            }
            Row::Loop { title, invariant, .. } => {
                add(depth, format!("loop {}", label([&title].into_iter().chain(&invariant))));
                depth += 1;
            }
            Row::Choice { title, .. } => {
                add(depth, format!("alt {}", label([&title])));
                depth += 1;
            }
            Row::NextArm => add(depth - 1, "else".into()),
            Row::Close => {
                depth -= 1;
                add(depth, "end".into());
            }
            Row::Note { text, .. } | Row::Remark(text) => {
                add(depth, format!("Note over {everyone}: {}", label([&text])))
            }
        }
    }
    lines.join("\n") + "\n"
}

fn label<'a>(parts: impl IntoIterator<Item = &'a String>) -> String {
    let lines = parts.into_iter().flat_map(|part| wrap(part, LABEL_WIDTH));
    let label = lines.map(|line| escape(&line)).collect::<Vec<_>>().join("<br/>");
    // After either word, Mermaid takes a code for a colour and drops its `;`.
    match label.contains('#') {
        true => label.replace("style", "#115;tyle").replace("classDef", "#99;lassDef"),
        false => label,
    }
}

/// Writes as a code whatever Mermaid could read as a statement, a comment, a directive, HTML,
/// a formula or the end of a Markdown fence. The common operators stay readable.
fn escape(line: &str) -> String {
    let mut escaped = String::new();
    for (i, c) in line.char_indices() {
        let (before, after) = (&line[..i], &line[i + c.len_utf8()..]);
        let special = match c {
            '#' | ';' | '$' | '`' | '\\' => true,
            '%' => after.starts_with('%') || before.ends_with('%'),
            '<' => !after.starts_with([' ', '=']),
            '&' => !after.is_empty() && !after.starts_with([' ', '&']),
            ':' => before.is_empty() || before.to_lowercase().ends_with("wrap"),
            _ => false,
        };
        if special { escaped += &format!("#{};", c as u32) } else { escaped.push(c) }
    }
    escaped
}
