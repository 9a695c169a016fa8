//! A Z3 that is missing or cannot be loaded.

use crate::support::{Folder, Run, STUCK};

fn check_with(variable: &str, value: &str) -> Run {
    let folder = Folder::with(STUCK);
    for name in ["libz3.so", "libz3.so.4"] {
        folder.write(name, "no library");
    }
    let mut check = folder.command("check a.ga");
    check.env_remove("GASSERT_Z3").env(variable, value).output().unwrap().into()
}

#[test]
fn a_broken_z3_of_the_system_gets_advice() {
    check_with("LD_LIBRARY_PATH", ".").exits(2).complains("too short").complains("Install Z3");
}

#[test]
fn a_chosen_z3_is_not_replaced_by_another() {
    check_with("GASSERT_Z3", "./gone.so").exits(2).complains("gone.so").complains("unset it");
}

#[test]
fn another_library_is_not_taken_for_z3() {
    check_with("GASSERT_Z3", "libm.so.6").exits(2).complains("undefined symbol: Z3_");
}
