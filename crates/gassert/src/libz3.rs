//! Finding and loading the Z3 library when the program starts.
//!
//! If the system's loader did this, a missing Z3 would stop us before we could say what to do. So
//! the library is delay-loaded: the C functions that the `z3` crate calls for us are defined here,
//! and each passes its call on. One that is not listed fails the link on Linux.

use std::{
    env,
    error::Error,
    ffi::{c_char, c_void},
    path::{Path, PathBuf},
    sync::OnceLock,
};

use libloading::Library;

use crate::status::{Failure, Result};

/// The environment variable that names the library to use.
const CHOICE: &str = "GASSERT_Z3";

const FILE: &str = if cfg!(windows) {
    "libz3.dll"
} else if cfg!(target_os = "macos") {
    "libz3.dylib"
} else {
    "libz3.so"
};

/// What to ask the system's loader for, in order.
const SYSTEM: &[&str] = if option_env!("Z3_LIBRARY_PATH_OVERRIDE").is_some() || cfg!(windows) {
    &[FILE]
} else if cfg!(target_os = "macos") {
    &[FILE, "/opt/homebrew/lib/libz3.dylib", "/usr/local/lib/libz3.dylib"]
} else {
    &["libz3.so.4", FILE]
};

const HOW_TO_INSTALL: &str = if cfg!(windows) {
    "Install Z3 4.8.12 or later"
} else if cfg!(target_os = "macos") {
    "Install Z3 (`brew install z3`)"
} else {
    "Install Z3 (`apt install libz3-4`, `dnf install z3-devel`, `pacman -S z3`)"
};

static LOADED: OnceLock<Functions> = OnceLock::new();

/// To be called before anything uses Z3.
pub(crate) fn load() -> Result<()> {
    let functions = find()?;
    LOADED.get_or_init(|| functions);
    Ok(())
}

/// Holds the library open, and has workers load it from there, so that it may be deleted. To be
/// called while no other thread is at work.
#[cfg(target_os = "linux")]
pub(crate) fn keep_for_workers() {
    use std::{fs, os::fd::IntoRawFd};

    let library = chosen().or_else(bundled).and_then(|path| fs::File::open(path).ok());
    if let (Some(library), Ok(process)) = (library, fs::canonicalize("/proc/self")) {
        let held = process.join(format!("fd/{}", library.into_raw_fd()));
        // SAFETY: no other thread reads the environment.
        unsafe { env::set_var(CHOICE, held) };
    }
}

fn chosen() -> Option<PathBuf> {
    env::var_os(CHOICE).filter(|path| !path.is_empty()).map(PathBuf::from)
}

fn find() -> Result<Functions> {
    if let Some(path) = chosen() {
        return open(&path).map_err(|cause| {
            Failure(format!(
                "cannot load the Z3 library that {CHOICE} names: {cause}. \
                 Set {CHOICE} to the path of {FILE} from Z3 4.8.12 or later, or unset it."
            ))
        });
    }
    if let Some(path) = bundled() {
        return open(&path).map_err(|cause| {
            Failure(format!(
                "cannot load the Z3 library that came with gassert: {cause}. \
                 Install gassert again, from the package for this system, \
                 or set {CHOICE} to the path of a {FILE} that works here."
            ))
        });
    }
    let mut causes = Vec::new();
    for name in SYSTEM {
        match open(Path::new(name)) {
            Ok(functions) => return Ok(functions),
            Err(cause) => causes.push(cause),
        }
    }
    Err(Failure(format!(
        "cannot load the Z3 library: {}. \
         {HOW_TO_INSTALL}, or set {CHOICE} to the path of {FILE}. \
         If gassert came in an archive, keep it beside the {FILE} from there, and link to it.",
        causes[0]
    )))
}

/// Beside the program in the archive and the editor's extension, and in `libexec` in a wheel.
fn bundled() -> Option<PathBuf> {
    let program = env::current_exe().ok()?;
    let program = program.canonicalize().unwrap_or(program);
    let folder = program.parent()?;
    [folder.join(FILE), folder.with_file_name("libexec").join("gassert").join(FILE)]
        .into_iter()
        .find(|path| path.exists())
}

fn open(path: &Path) -> Result<Functions, String> {
    // SAFETY: the file is one that the user or the installation gives as Z3.
    let library = unsafe { Library::new(path) };
    library.and_then(Functions::of).map_err(|error| match error.source() {
        Some(cause) => cause.to_string(),
        None => error.to_string(),
    })
}

type Handle = *mut c_void;
type Text = *const c_char;

macro_rules! delay_load {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        #[allow(non_snake_case)]
        struct Functions {
            $($name: unsafe extern "C" fn($($type),*) $(-> $result)?,)*
            _library: Library,
        }

        impl Functions {
            fn of(library: Library) -> Result<Functions, libloading::Error> {
                Ok(Functions {
                    // SAFETY: the types are those of `z3_api.h`, and the library stays loaded.
                    $($name: unsafe { *library.get(stringify!($name))? },)*
                    _library: library,
                })
            }
        }

        $(
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $name($($argument: $type),*) $(-> $result)? {
                let functions = LOADED.get().expect("Z3 is loaded first");
                // SAFETY: the caller keeps the contract of the function that it named.
                unsafe { (functions.$name)($($argument),*) }
            }
        )*
    };
}

delay_load! {
    fn Z3_del_config(config: Handle);
    fn Z3_del_context(context: Handle);
    fn Z3_eval_smtlib2_string(context: Handle, commands: Text) -> Text;
    fn Z3_get_full_version() -> Text;
    fn Z3_global_param_set(name: Text, value: Text);
    fn Z3_mk_config() -> Handle;
    fn Z3_mk_context_rc(config: Handle) -> Handle;
    fn Z3_set_error_handler(context: Handle, handler: Handle);
}
