//! Compares our verdicts with those of Sprout, on its benchmarks in the folder `sprout` of
//! `GASSERT_CORPUS`.

use std::{fs, path::Path};

use libtest_mimic::Trial;

use crate::{codes, trial};

/// In these a role holds only a copy of a value. Sprout accepts that, and we offer a repair.
const COPIES: [&str; 4] = ["figure12-yes", "two-buyer", "fwd-auth-yes", "higher-lower-encrypt-yes"];

/// The warnings that say nothing against a protocol's being implementable.
const HARMLESS: [&str; 2] = ["never-told", "unreachable-branch"];

/// A test for each benchmark.
pub(crate) fn trials(folder: &Path) -> Vec<Trial> {
    let table = fs::read_to_string(folder.join("verdicts.tsv")).unwrap();
    let test = |line: &str| {
        let (name, verdict) = line.split_once('\t').unwrap();
        let mut files =
            ["ga", "nuscr"].iter().map(|suffix| folder.join(format!("{name}.{suffix}")));
        let file = files.find(|file| file.exists()).unwrap();
        let (is_copy, is_implementable) = (COPIES.contains(&name), verdict == "implementable");
        trial(&format!("sprout::{name}"), move || {
            let mut found: Vec<_> = codes(&file).into_iter().collect();
            found.retain(|code| !HARMLESS.contains(&code.as_str()));
            let flags = |code: &String| code == "history-sensitivity" || code == "not-projectable";
            match is_implementable {
                true if is_copy => assert_eq!(found, ["history-sensitivity"]),
                true => assert_eq!(found, [""; 0]),
                false => assert!(found.iter().any(flags), "{found:?}"),
            }
        })
    };
    table.lines().skip(1).map(test).collect()
}
