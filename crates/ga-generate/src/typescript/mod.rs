//! A plan as an npm package in TypeScript.

mod states;
mod terms;

use self::terms::{codec, literal, quoted, strings, type_name};
use crate::{
    plan::{Declared, Plan, Shape},
    text::{NOTICE, Writer, comment_lines, joined},
};

const RUNTIME: [(&str, &str); 8] = crate::runtime!(
    "typescript": "index.ts", "codec.ts", "error.ts", "json.ts", "link.ts", "message.ts", "number.ts", "transport.ts"
);

pub(crate) fn files(plan: &Plan) -> Vec<(String, String)> {
    let manifest = include_str!("../../runtime/typescript/manifest.json");
    let root = include_str!("../../runtime/typescript/root.ts");
    let title = comment_lines(&plan.title).join(" ");
    let mut files = vec![
        ("package.json".into(), manifest.replace("NAME", &plan.package)),
        ("tsconfig.json".into(), include_str!("../../runtime/typescript/compiler.json").into()),
        ("src/index.ts".into(), format!("// {NOTICE}\n\n// {title}.\n//\n{root}")),
        ("src/endpoint.ts".into(), endpoint(plan)),
    ];
    files.extend(crate::runtime_files(&RUNTIME));
    files
}

fn endpoint(plan: &Plan) -> String {
    let mut out = Writer::new("  ");
    out.line("import * as rt from './runtime/index.js';");
    doc(&mut out, "The role that this endpoint plays.");
    out.line(format!("export const ROLE = {};", quoted(&plan.role)));
    comment(&mut out, "All roles of the protocol.");
    out.list("export const ROLES = [", &strings(&plan.roles), "] as const;");
    let pair = |(a, b): &(String, String)| format!("[{}, {}]", quoted(a), quoted(b));
    out.gap();
    out.line("const PROTOCOL: rt.Protocol = {");
    out.line("role: ROLE,");
    out.line("roles: ROLES,");
    out.list("inbox: [", &plan.inbox.iter().map(pair).collect::<Vec<_>>(), "],");
    out.line("};");

    for constant in &plan.constants {
        doc(&mut out, &constant.doc);
        out.line(format!("export const {} = {};", constant.name, literal(&constant.value)));
    }
    plan.types.iter().for_each(|it| declare(&mut out, it));

    doc(&mut out, "Transports for one run within this process, by role.");
    out.line(
        "export function inMemory(): { [R in (typeof ROLES)[number]]: rt.ClosableTransport } {",
    );
    out.list(
        "return rt.connect(ROLES, [",
        &plan.channels.iter().map(pair).collect::<Vec<_>>(),
        "]);",
    );
    out.line("}");
    states::write(&mut out, plan);
    out.finish()
}

/// A record or an enum is a type, and a codec of the same name.
fn declare(out: &mut Writer, Declared { name, shape, doc: text, .. }: &Declared) {
    doc(out, text);
    match shape {
        Shape::Alias(ty) => out.line(format!("export type {name} = {};", type_name(ty))),
        Shape::Enum(members) => {
            let names: Vec<_> = members.iter().map(|member| quoted(&member.written)).collect();
            if members.iter().all(|member| member.doc.is_empty()) {
                out.line(format!("export type {name} = {};", names.join(" | ")));
            } else {
                out.line(format!("export type {name} ="));
                for (member, name) in members.iter().zip(&names) {
                    comment_at(out, "  ", &member.doc);
                    out.line(format!("  | {name}"));
                }
                out.end_statement();
            }
            out.list(&format!("export const {name} = rt.members<{name}>(["), &names, "]);");
        }
        Shape::Record(fields) => {
            out.line(format!("export interface {name} {{"));
            for (field, ty) in fields {
                comment(out, &field.doc);
                out.line(format!("readonly {}: {};", field.name, type_name(ty)));
            }
            out.line("}");
            let codecs = fields.iter().map(|(field, ty)| {
                format!("{}: [{}]", field.name, joined([quoted(&field.written), codec(ty)]))
            });
            let open = format!("export const {name} = rt.record<{name}>({{");
            out.list(&open, &codecs.collect::<Vec<_>>(), "});");
        }
    }
}

/// Starts an item.
fn doc(out: &mut Writer, text: &str) {
    out.gap();
    comment(out, text);
}

fn comment(out: &mut Writer, text: &str) {
    comment_at(out, "", text);
}

fn comment_at(out: &mut Writer, indent: &str, text: &str) {
    // The compiler obeys some words behind an `@`.
    let text = text.replace("*/", "*\\/").replace("@ts-", "\\@ts-");
    match &comment_lines(&text)[..] {
        [] => {}
        [only] => out.comment(&format!("{indent}/** {only} */")),
        lines => {
            out.comment(&format!("{indent}/**"));
            lines.iter().for_each(|line| out.comment(&format!("{indent} * {line}")));
            out.comment(&format!("{indent} */"));
        }
    }
}
