//! Lets the program start where Z3 is missing, so that `src/libz3.rs` can say what to do.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    if env::var_os("CARGO_FEATURE_VENDORED").is_some() {
        return Ok(());
    }
    let link = |argument: &str| println!("cargo::rustc-link-arg-bins={argument}");
    // `z3-sys` names the library to the linker, though the program takes nothing from it.
    match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux") => {
            let folder = env::var("OUT_DIR").map_err(io::Error::other)?;
            let empty_archive = "!<arch>\n";
            fs::write(Path::new(&folder).join("libz3.a"), empty_archive)?;
            link(&format!("-L{folder}"));
        }
        Ok("macos") => link("-Wl,-dead_strip_dylibs"),
        _ => return Ok(()),
    }
    if let Ok(folder) = env::var("Z3_LIBRARY_PATH_OVERRIDE") {
        link(&format!("-Wl,-rpath,{folder}"));
    }
    Ok(())
}
