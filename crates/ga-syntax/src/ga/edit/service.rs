//! Declaring a role a `service`.

use ga_model::{RoleId, words};

use crate::{ga::style::Style, layout, patch::Patch};

/// Only a list of roles has room for the word, so a protocol without one gets one, and a bare body
/// gets a protocol around it.
pub(super) fn declare(patch: &mut Patch, style: &Style, role: RoleId) -> Option<()> {
    let (text, protocol) = (patch.text, patch.protocol);
    let span = protocol.roles.get(role.0)?.span;
    let enclosing = |kind: &str| patch.tree.path_to(span).find(|node| node.kind() == kind);
    if enclosing("roles").is_some() {
        patch.insert(span.start, "service ");
        return Some(());
    }
    let declared =
        |id: RoleId| format!("{}{}", if id == role { "service " } else { "" }, protocol[id].name);
    let roles = protocol.role_ids().map(declared).collect::<Vec<_>>().join(style.comma);
    if let Some(named) = enclosing("protocol") {
        patch.insert(named.field("name")?.span().end, format!("({roles})"));
        return Some(());
    }
    let (body, line_end) = (enclosing("body")?.span(), layout::line_end(text));
    // The comments that document the first step, and one that ends the last line, stay with them.
    let line_start = |offset: usize| text[..offset].rfind('\n').map_or(0, |end| end + 1);
    let mut start = body.start;
    while start > 0
        && start == line_start(start)
        && text[line_start(start - 1)..].starts_with("///")
    {
        start = line_start(start - 1);
    }
    let rest = text[body.end..].lines().next().unwrap_or_default();
    let end = body.end + if rest.trim_start().starts_with("//") { rest.len() } else { 0 };
    let name = words::fresh_name("Main", |name| text.contains(name));
    patch.insert(start, format!("protocol {name}({roles}) {{{line_end}{}", style.indent));
    for (offset, _) in text[start..end].match_indices('\n') {
        if !text[start + offset + 1..].starts_with(['\r', '\n']) {
            patch.insert(start + offset + 1, style.indent);
        }
    }
    patch.insert(end, format!("{line_end}}}"));
    Some(())
}
