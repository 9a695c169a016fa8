//! What inference adds to a cold check.

use std::{fs, path::Path};

use crate::measure::{Target, check, check_path, ratio};

/// One loop, whose last step needs its invariant. Each has numbers of its own, so that the cache
/// does not answer for it.
fn museum(i: usize, is_written: bool) -> String {
    let invariant = if is_written { format!(" | 0 <= in{i} <= room{i}") } else { String::new() };
    format!(
        "Owner -> Door : open {{ room{i} | room{i} >= 1 && room{i} <= {} }}.
         rec Admit{i}<0>{{ in{i}{invariant} }}.
         Door -> Owner : (
           {{ in{i} < room{i} }} enter: Admit{i}<in{i} + 1>,
           {{ in{i} > 0 }} leave: Admit{i}<in{i} - 1>,
           close: Door -> Owner : count {{ heads{i} | heads{i} = in{i} && 0 <= heads{i} <= room{i} }}
         ).\n",
        100 + i
    )
}

fn in_a_row(loops: usize, is_written: bool) -> String {
    (0..loops).map(|i| museum(i, is_written)).collect::<String>() + "end"
}

fn apart(loops: usize, is_written: bool) -> String {
    (0..loops).map(|i| format!("protocol P{i} {{\n{} end }}\n", museum(i, is_written))).collect()
}

fn without_invariants(text: &str) -> String {
    let line = |line: &str| match line.split_once(" | ") {
        Some((head, _)) if line.trim_start().starts_with("rec ") => format!("{head} }}.\n"),
        _ => format!("{line}\n"),
    };
    text.lines().map(line).collect()
}

pub(crate) fn run() {
    let file = tempfile::Builder::new().suffix(".ga").tempfile().unwrap();
    fs::write(&file, apart(100, true)).unwrap();
    let [inferred, written] = ["inferred", "written"]
        .map(|mode| check_path(file.path(), &["--invariants", mode], 0).seconds);
    // The tenth is for the noise between two runs of one command.
    ratio(
        "100 loops whose invariants suffice, inferred / written",
        (inferred, written),
        "ms",
        Target::AtMost(1.1),
    );

    let everyday = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/everyday");
    let folders = fs::read_dir(everyday).unwrap().map(|entry| entry.unwrap().path());
    let texts = folders.filter_map(|folder| fs::read_to_string(folder.join("correct.ga")).ok());
    let costs = texts.filter_map(|text| {
        let bare = Some(without_invariants(&text)).filter(|bare| bare.trim() != text.trim())?;
        Some((check(&bare, 0).seconds, check(&text, 0).seconds))
    });
    let worst = costs.max_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1))).unwrap();
    ratio(
        "an everyday loop without / with its invariant, the worst",
        worst,
        "ms",
        Target::AtMost(3.0),
    );

    for (name, shape) in
        [("in a row", in_a_row as fn(_, _) -> _), ("in protocols of their own", apart)]
    {
        let [few, many] = [10, 100].map(|loops| check(&shape(loops, false), 0).seconds);
        ratio(
            &format!("100 / 10 loops with no invariant, {name}"),
            (many, few),
            "ms",
            Target::AtMost(12.0),
        );
    }
}
