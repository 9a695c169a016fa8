//! Every endpoint that is tested. `GASSERT_MORE_PROTOCOLS` may list further files, like a `PATH`.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use ga_generate::{Package, Target, plan::Plan};
use ga_smt::{Config, Solver};
use ga_syntax::{Language, Source};

use crate::{GASSERT, root, run, write};

pub(crate) struct Endpoint {
    /// Such as `atm_bank`.
    pub id: String,
    pub path: PathBuf,
    pub role: String,
    pub rust: (Plan, Package),
    pub typescript: (Plan, Package),
}

pub(crate) static ALL: LazyLock<Vec<Endpoint>> = LazyLock::new(|| {
    let solver = Solver::new(GASSERT.into(), Config::default());
    let files = |folder: &str| {
        let entries = fs::read_dir(root().join(folder)).unwrap();
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        paths
    };
    let everyday = files("tests/everyday").into_iter().map(|folder| folder.join("correct.ga"));
    let others = [
        "crates/gassert/tests/built/protocols",
        "examples/endpoints",
        "examples",
        "tests/additions",
    ];
    let more = env::var_os("GASSERT_MORE_PROTOCOLS").unwrap_or_default();
    let paths = others.into_iter().flat_map(files).chain(everyday).chain(env::split_paths(&more));
    let paths = paths.filter(|path| path.is_file() && Language::of(path).is_some());
    let mut all = Vec::new();
    for path in paths.filter(|path| !path.to_string_lossy().ends_with("-broken.ga")) {
        add(&path, &solver, &mut all);
    }
    all
});

/// An example that is broken on purpose is amended first.
fn add(path: &Path, solver: &Solver, all: &mut Vec<Endpoint>) {
    let mut path = path.to_path_buf();
    if path.starts_with(root().join("examples")) {
        let amended = root().join("target/generated/amended").join(path.file_name().unwrap());
        write(&amended, &fs::read_to_string(&path).unwrap());
        run(Command::new(GASSERT).args(["fix", "--write"]).arg(&amended));
        path = amended;
    }
    let source = Source::parse(Language::of(&path).unwrap(), fs::read_to_string(&path).unwrap());
    let session = solver.session();
    let report = ga_check::check(source.file(), &session);
    assert!(
        !report.diagnostics.iter().any(|it| it.is_error()),
        "{path:?}: {:?}",
        report.diagnostics
    );
    let file = source.file();
    let named = if path.ends_with("correct.ga") { path.parent().unwrap() } else { &path };
    let stem = named.file_stem().unwrap().to_str().unwrap();
    for role in file.protocols[0].role_ids() {
        let name = file.protocols[0][role].name.clone();
        let machine = ga_check::machine(file, 0, Some(role), &session);
        let machine = machine.unwrap_or_else(|why| panic!("{name} in {path:?}: {why:?}"));
        let [rust, typescript] = [Target::Rust, Target::TypeScript].map(|target| {
            let plan = Plan::new(&machine, stem, target, &session);
            let plan = plan.unwrap_or_else(|why| panic!("{name} in {path:?}: {why:?}"));
            (plan, ga_generate::generate(&machine, stem, target, &session).unwrap())
        });
        let ascii =
            |text: &str| text.to_lowercase().replace(|c: char| !c.is_ascii_alphabetic(), "");
        let mut id = format!("{}_{}", ascii(stem), ascii(&name));
        while all.iter().any(|other| other.id == id) {
            id.push('2');
        }
        all.push(Endpoint { id, path: path.clone(), role: name, rust, typescript });
    }
}
