//! The protocols in `protocols/`. `//~ CODE` marks each line that must get a diagnostic, and a
//! snapshot holds what `fix` and `convert` make of each file.

use std::{fs, path::Path};

use similar::TextDiff;

use crate::{check, convert, fix, is_violation};

pub(crate) fn verdicts_repairs_and_conversions() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/corpus/protocols");
    let mut files: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    let mut results = String::new();
    for file in files {
        let text = fs::read_to_string(&file).unwrap();
        let marks = text
            .lines()
            .zip(1..)
            .filter_map(|(line, number)| Some((number, line.split_once("//~ ")?.1.to_string())));
        let found = check(&file);
        assert_eq!(found, marks.collect::<Vec<_>>(), "{}", file.display());

        let codes = found.into_iter().map(|(_, code)| code).collect();
        results += &format!("==== {}\n", file.file_name().unwrap().display());
        results += &convert(&file, &codes)
            .unwrap_or_else(|error| format!("{}\n", error.lines().next().unwrap()));
        if codes.iter().any(|code: &String| is_violation(code)) {
            let fixed =
                fix(&file, &codes).unwrap_or_else(|| panic!("{} is not repaired", file.display()));
            results +=
                &TextDiff::from_lines(&text, &fixed).unified_diff().context_radius(0).to_string();
        }
    }
    insta::assert_snapshot!(results);
}
