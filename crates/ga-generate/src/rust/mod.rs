//! A plan as a Rust crate.

mod states;
mod terms;

use ga_model::Value;

use self::terms::{is_small, literal, quoted, strings, type_name};
use crate::{
    plan::{Constant, Declared, Part, Plan, Shape, Ty},
    text::{NOTICE, Writer, comment_lines, field},
};

const RUNTIME: [(&str, &str); 8] = crate::runtime!(
    "rust": "mod.rs", "error.rs", "json.rs", "link.rs", "message.rs", "number.rs", "transport.rs", "wire.rs"
);

pub(crate) fn files(plan: &Plan) -> Vec<(String, String)> {
    let manifest = include_str!("../../runtime/rust/manifest.toml").replace("NAME", &plan.package);
    let root = include_str!("../../runtime/rust/root.rs");
    let title = comment_lines(&plan.title).join(" ");
    let mut files = vec![
        ("Cargo.toml".into(), format!("# {NOTICE}\n\n{manifest}")),
        ("src/lib.rs".into(), format!("// {NOTICE}\n\n//! {title}.\n//!\n{root}")),
        ("src/endpoint.rs".into(), endpoint(plan)),
    ];
    files.extend(crate::runtime_files(&RUNTIME));
    files
}

fn endpoint(plan: &Plan) -> String {
    let mut out = Writer::new("    ");
    out.line("use super::runtime::*;");
    out.gap();
    out.line("/// The role that this endpoint plays.");
    out.line(format!("pub const ROLE: &str = {};", quoted(&plan.role)));
    out.line("/// All roles of the protocol.");
    out.list(
        &format!("pub const ROLES: [&str; {}] = [", plan.roles.len()),
        &strings(&plan.roles),
        "];",
    );
    let pair = |(a, b): &(String, String)| format!("({}, {})", quoted(a), quoted(b));
    out.gap();
    out.line("static PROTOCOL: Protocol = Protocol {");
    out.line("role: ROLE,");
    out.line("roles: &ROLES,");
    out.list("inbox: &[", &plan.inbox.iter().map(pair).collect::<Vec<_>>(), "],");
    out.line("};");

    plan.constants.iter().for_each(|it| constant(&mut out, it));
    plan.types.iter().for_each(|it| declare(&mut out, it));

    doc(&mut out, "Transports for one run within this process, in the order of [`ROLES`].");
    out.line(format!("pub fn in_memory() -> [InMemory; {}] {{", plan.roles.len()));
    out.list("connect(ROLES, &[", &plan.channels.iter().map(pair).collect::<Vec<_>>(), "])");
    out.line("}");
    states::write(&mut out, plan);
    out.finish()
}

fn constant(out: &mut Writer, Constant { name, value, doc: text, .. }: &Constant) {
    doc(out, text);
    let lazy = |ty| {
        let value = literal(value);
        format!("static {name}: std::sync::LazyLock<{ty}> = std::sync::LazyLock::new(|| {value})")
    };
    let item = match value {
        Value::Int(_) if is_small(value) => format!("const {name}: i32 = {value}"),
        Value::Int(_) => lazy("Int"),
        Value::Real(_) => lazy("Real"),
        Value::Bool(_) => format!("const {name}: bool = {value}"),
        Value::Str(text) | Value::Other(text) => format!("const {name}: &str = {}", quoted(text)),
    };
    out.line(format!("pub {item};"));
}

fn declare(out: &mut Writer, Declared { name, shape, doc: text, .. }: &Declared) {
    doc(out, text);
    let (keyword, wire, parts): (_, _, Vec<(&Part, Option<&Ty>)>) = match shape {
        Shape::Alias(ty) => return out.line(format!("pub type {name} = {};", type_name(ty))),
        Shape::Enum(members) => {
            out.line("#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]");
            ("enum", "wire_enum", members.iter().map(|member| (member, None)).collect())
        }
        Shape::Record(fields) => {
            out.line("#[derive(Clone, Debug, PartialEq, Eq)]");
            ("struct", "wire_record", fields.iter().map(|(it, ty)| (it, Some(ty))).collect())
        }
    };
    out.line(format!("pub {keyword} {name} {{"));
    for (part, ty) in &parts {
        comment(out, &part.doc);
        out.line(match ty {
            Some(ty) => format!("pub {}: {},", part.name, type_name(ty)),
            None => format!("{},", part.name),
        });
    }
    out.line("}");
    out.gap();
    let names: Vec<_> = parts.iter().map(|(it, _)| field(&it.name, &quoted(&it.written))).collect();
    out.list(&format!("{wire}!({name} {{"), &names, "});");
}

/// Starts an item.
fn doc(out: &mut Writer, text: &str) {
    out.gap();
    comment(out, text);
}

fn comment(out: &mut Writer, text: &str) {
    comment_lines(text).iter().for_each(|line| out.comment(&format!("/// {line}")));
}
