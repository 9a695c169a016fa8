//! Speed, memory and repair rate of the real binary. Machines are noisy, so each figure is a ratio
//! of two things that were measured in turn in this run.
//!
//! `cargo bench -p gassert -- WORD…` runs only the parts of those names.

#[allow(dead_code)]
#[path = "../../tests/lsp/client.rs"]
mod client;
#[path = "../../tests/cases/generate.rs"]
mod generate;
#[path = "../../tests/cases/wanted.rs"]
mod wanted;

mod check;
mod editor;
mod joins;
mod logs;
mod loops;
mod measure;
mod packaged;
mod projection;
mod repairs;
mod shapes;

fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: &[(&str, fn())] = &[
        ("check", check::reference),
        ("shapes", check::other_shapes),
        ("joins", joins::run),
        ("loops", loops::run),
        ("projection", projection::run),
        ("editor", editor::run),
        ("typing", editor::edit_beside_inference),
        ("repairs", repairs::run),
        ("logs", logs::monitor),
        ("simulate", logs::simulate),
        ("packaged", packaged::run),
    ];
    println!("Z3 {}, {} workers", ga_smt::z3_version(), ga_smt::Config::default().workers);
    for &(name, run) in parts {
        if words.is_empty() || words.iter().any(|word| word == name) {
            println!("\n{name}");
            run();
        }
    }
}
