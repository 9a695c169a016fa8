//! What can stand in an expression or a payload: variables, constants, members and fields.

use ga_model::{DataType, SymbolKind};

use super::item::Completion;
use crate::{
    cursor::{Cursor, Local, Visible},
    declared::Declared,
    describe,
    snapshot::Snapshot,
    symbols::matches_query,
};

/// Past this many variables, the list is cut and asked for again as the name grows.
const MAX_VARIABLES: usize = 100;

/// Those that the sender knows come first. Also returns whether the list is cut.
pub(super) fn variables(
    snapshot: &Snapshot,
    cursor: &Cursor,
    mut visible: Vec<Visible>,
    sender: Option<&str>,
) -> (Vec<Completion>, bool) {
    let (typed, cut) = (snapshot.slice(cursor.typed), visible.len() > MAX_VARIABLES);
    if cut {
        visible.retain(|found| matches_query(&found.value.name, typed));
        visible
            .sort_by_key(|found| (found.value.name != typed, !found.value.name.starts_with(typed)));
        visible.truncate(MAX_VARIABLES);
    }
    let item = |Visible { value, after }: Visible| {
        let (protocol, var) = (snapshot.protocol(after.protocol), value.vars[0]);
        let knows = |role| snapshot.knowledge(after.protocol).knows_after(role, var, after.node);
        let is_parameter = describe::is_loop(protocol, protocol[var].node);
        let kind = if is_parameter { SymbolKind::Parameter } else { SymbolKind::Variable };
        let detail = format!("{}, {}", value.ty, describe::known_to(protocol, knows));
        let mut roles = protocol.role_ids().filter(|&role| Some(&*protocol[role].name) == sender);
        let lacking = roles.find(|&role| !knows(role));
        let warning = lacking.map(|role| format!("unknown to {}", protocol[role].name));
        Completion { warning, ..Completion::name(&value.name, kind, detail) }
    };
    let mut items: Vec<_> = visible.into_iter().map(item).collect();
    items.sort_by_key(|item| item.warning.is_some());
    (items, cut)
}

/// The constants, and then the members of enums.
pub(super) fn known_to_all(snapshot: &Snapshot) -> impl Iterator<Item = Completion> {
    snapshot.declared().filter_map(|declared| match declared {
        Declared::Constant(constant) => {
            let detail = format!("const {}", snapshot.protocol(0).print(&constant.value));
            Some(Completion::name(&constant.name, SymbolKind::Constant, detail))
        }
        Declared::Member(ty, member) => {
            let prefix = if member.shared { format!("{}.", ty.name) } else { String::new() };
            Some(Completion::name(&(prefix + &member.name), SymbolKind::Member, &ty.name))
        }
        Declared::Type(_) | Declared::Field(..) => None,
    })
}

/// The fields after `order.`, or the members after `Speed.`.
pub(super) fn after_dot(
    snapshot: &Snapshot,
    cursor: &Cursor,
    locals: &[Local],
) -> Option<Vec<Completion>> {
    let (&root, fields) = cursor.path.split_first()?;
    let types = &snapshot.file().protocols.first()?.declarations.types;
    let named = |name: &str| types.iter().find(|ty| ty.name == name).cloned().map(DataType::Named);
    let local = locals.iter().rev().find(|local| local.name == root).and_then(|local| local.ty);
    let above = || cursor.variables(snapshot).into_iter().find(|found| found.value.name == root);
    let Some(mut ty) = local.map_or_else(|| above().map(|found| found.value.ty.clone()), named)
    else {
        let ty = named(root).filter(|_| fields.is_empty())?;
        let members = ty.as_enum()?.1.iter();
        return Some(
            members.map(|m| Completion::name(&m.name, SymbolKind::Member, root)).collect(),
        );
    };
    for name in fields {
        ty = ty.fields()?.iter().find(|field| field.name == *name)?.ty.clone();
    }
    let fields = ty.fields()?.iter();
    Some(fields.map(|f| Completion::name(&f.name, SymbolKind::Field, f.ty.to_string())).collect())
}
