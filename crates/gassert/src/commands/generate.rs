//! `gassert generate`: one role's endpoint, as code.

use std::path::PathBuf;

use clap::ValueHint;
use ga_generate::{Remark, WriteError};
use ga_model::{Code, words};

use crate::{
    files::Input,
    options::{FileArgs, SolverArgs},
    output, report,
    status::{Failure, Result, Status},
    subject::ProtocolArgs,
};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The role whose endpoint to write
    #[arg(long, value_name = "ROLE")]
    role: String,
    /// The language to write it in
    #[arg(long, value_enum)]
    target: Target,
    /// The folder for the crate or the npm package
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    #[command(flatten)]
    protocol: ProtocolArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    Rust,
    #[value(alias = "ts")]
    Typescript,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let input = args.file.load()?;
    let (index, role) = args.protocol.with_role(&input, &args.role)?;
    let session = args.solver.solver()?.session();
    let (file, name) = (input.file(), &input.file().protocols[index][role].name);
    let refuse = |why: &str| {
        output::error(&Failure(format!("no code was written, since {why}")));
        Ok(Status::Errors)
    };

    let mut found = super::project::diagnostics(&input, index, &session);
    // Whether the other roles can follow the protocol is no concern of this one.
    found.retain(|it| {
        !matches!(it.code, Code::NotProjectable | Code::NeverTold) || it.role.as_ref() == Some(name)
    });
    let status = report::complain(&input, &found);
    if status == Status::Errors {
        return refuse("the protocol has errors");
    }
    let machine = match ga_check::machine(file, index, Some(role), &session) {
        Ok(machine) => machine,
        Err(mut reasons) => {
            reasons.retain(|reason| found.iter().all(|shown| shown.code != reason.code));
            report::complain(&input, &reasons);
            return refuse(&format!("{name} has no state machine that follows the protocol"));
        }
    };

    let target = match args.target {
        Target::Rust => ga_generate::Target::Rust,
        Target::Typescript => ga_generate::Target::TypeScript,
    };
    let stem = input.path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = if stem == "-" { "protocol" } else { &stem };
    let package = match ga_generate::generate(&machine, stem, target, &session) {
        Ok(package) => package,
        Err(why) => return refuse(&format!("it could not make a check {}", at(&input, &why))),
    };
    let changed = package.write(&args.out).map_err(failure)?;
    for remark in &package.unchecked {
        output::note(&format!(
            "the code does not check what {name} relies on {}",
            at(&input, remark)
        ));
    }
    let (package_name, out) = (&package.name, args.out.display());
    output::note(&match changed {
        0 => format!("{package_name} in {out} is up to date"),
        _ => format!("wrote {} of {package_name} to {out}", words::count(changed, "file")),
    });
    Ok(status)
}

fn at(input: &Input, remark: &Remark) -> String {
    format!("at {}:{}: {}", input.name, input.file().line(remark.span), remark.message)
}

fn failure(error: WriteError) -> Failure {
    match error {
        WriteError::Io(path, cause) => Failure::cannot(format!("write {}", path.display()), cause),
        WriteError::NotOurs(paths) => Failure(format!(
            "no code was written, since it would replace {}, which someone else wrote or changed; \
             move that away, or choose another folder",
            words::list(paths.iter().map(|path| path.display()))
        )),
    }
}
