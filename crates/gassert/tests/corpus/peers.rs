//! Compares our verdicts with those of nuScr and scribble-java. `GASSERT_CORPUS` names a folder
//! of their files, with a `verdicts.tsv` that has a path and the peer's verdict on each line.

use std::{collections::BTreeSet, fs, path::Path};

use ga_model::{Code, Severity};
use libtest_mimic::Trial;

use crate::{codes, convert, fix, is_violation, trial};

const HS: &str = "history-sensitivity";
const TS: &str = "temporal-satisfiability";

const ILL_FORMED: [&str; 7] = [
    "syntax",
    "unknown-name",
    "duplicate-name",
    "type-mismatch",
    "arity-mismatch",
    "unguarded-call",
    "self-message",
];

/// The end of a path, and all the codes that we give in place of the peer's verdict.
const EXCEPTIONS: &[(&str, &[&str])] = &[
    // nuScr asks for progress only after a message, so it accepts a first one that is `false`.
    ("unsatisfiable-false/UnsatisfiableDisabled.nuscr", &[TS]),
    // C must send a value above an `x` that it never sees. scribble-java lets it, since the value
    // that C does see is above `x`. That is a repair (strengthening), and `fix` makes it.
    ("phantom/AssrtCoreTest29c.scr", &[HS]),
    // C does the same in both arms. nuScr fails to merge them because they declare different
    // variables, which C neither sees nor relies on.
    ("merge-silent-recv/AlsoConfuse.nuscr", &[]),
    ("merge-silent-recv/Confuse.nuscr", &[]),
    ("merge-silent-send/Merge.nuscr", &[]),
    // C hears from A in one arm and from B in the other, and never from both.
    ("merge-silent-recv/VeryConfuse.nuscr", &[]),
    // C receives in one arm and does nothing in the other. It can be implemented, but may wait.
    ("unmergable-choice/Bad.nuscr", &["never-told"]),
    // The initial value breaks its refinement, which nuScr calls a type error.
    ("strlen/PasswordManager2.nuscr", &[TS]),
    // A chooses its only arm, and B sends first.
    ("good/unsat/AssrtCoreTest35.scr", &["likely-slip"]),
    // It has a stray `)` in an annotation.
    ("session-star/OnlineWallet.scr", &["syntax"]),
];

fn agrees(verdict: &str, codes: &BTreeSet<String>) -> bool {
    let is_error = |name: &&str| {
        Code::ALL.iter().any(|code| code.name() == *name && code.severity() == Severity::Error)
    };
    let errors: Vec<_> = codes.iter().map(String::as_str).filter(is_error).collect();
    match verdict {
        // Where the peer has no verdict, the protocols are sound.
        "accepted" | "published example" | "peer: crash" | "peer: not implemented" => {
            codes.is_empty()
        }
        "stuck" => errors == [TS],
        "unknown value" => errors == [HS],
        "unsatisfiable" => {
            errors == [TS] || (errors.is_empty() && codes.contains("unreachable-branch"))
        }
        "not projectable" => errors.is_empty() && codes.contains("not-projectable"),
        "ill-formed" => !errors.is_empty() && errors.iter().all(|code| ILL_FORMED.contains(code)),
        _ => panic!("unknown verdict: {verdict}"),
    }
}

/// A test for each file.
pub(crate) fn trials(folder: &Path) -> Vec<Trial> {
    let table = fs::read_to_string(folder.join("verdicts.tsv")).unwrap();
    let rows: Vec<_> = table.lines().skip(1).map(|line| line.split_once('\t').unwrap()).collect();
    assert!(!rows.is_empty());
    let test = |(name, verdict): (&str, &str)| {
        let (file, verdict) = (folder.join(name), verdict.to_string());
        trial(&format!("peers::{name}"), move || gets_its_verdict_and_keeps_it(&file, &verdict))
    };
    rows.into_iter().map(test).collect()
}

fn gets_its_verdict_and_keeps_it(file: &Path, verdict: &str) {
    let codes = codes(file);
    let is_expected = match EXCEPTIONS.iter().find(|(end, _)| file.ends_with(end)) {
        Some((_, expected)) => codes.iter().eq(expected.iter()),
        None => agrees(verdict, &codes),
    };
    assert!(is_expected, "{verdict}, but we give {codes:?}");
    if codes.iter().any(|code| ILL_FORMED.contains(&&**code)) {
        return;
    }
    // A slip is in the text, and not in the protocol that it stands for.
    let verdicts = codes.iter().filter(|&code| code != "likely-slip").cloned().collect();
    if let Err(complaint) = convert(file, &verdicts) {
        assert!(complaint.contains("`.ga` cannot express"), "{complaint}");
    }
    if codes.iter().any(|code| is_violation(code)) {
        fix(file, &codes);
    }
}
