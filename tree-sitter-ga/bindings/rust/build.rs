fn main() {
    let files = ["src/parser.c", "bindings/rust/table.c"];
    cc::Build::new().std("c11").include("src").files(files).compile("tree-sitter-ga");
    for file in files {
        println!("cargo::rerun-if-changed={file}");
    }
}
