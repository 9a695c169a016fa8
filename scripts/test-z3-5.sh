#!/bin/sh
# Runs the cases on Z3 5, which the packages hold. Nothing is built again: gassert is told which
# library to load.
set -eu
cd "$(dirname "$0")/.."

"${PYTHON:-python3}" packaging/tools.py z3
case $(uname) in
  Darwin) export GASSERT_Z3="$PWD/.tools/z3/z3/lib/libz3.dylib" ;;
  *) export GASSERT_Z3="$PWD/.tools/z3/z3/lib/libz3.so" ;;
esac

cargo test --workspace --locked --test cases --no-run
gassert=${CARGO_TARGET_DIR:-target}/debug/gassert
if ! "$gassert" --version | grep 'Z3 5\.'; then
  echo "Z3 5 is not the one that is loaded: $("$gassert" --version)" >&2
  exit 1
fi
cargo test --workspace --locked --test cases
