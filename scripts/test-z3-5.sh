#!/bin/sh
# Runs the cases on Z3 5, from PyPI. Linux only.
#
# The C functions that gassert calls are the same in Z3 4 and 5, so nothing is built again:
# the loader is given Z3 5 under the name of the library that the binary was linked to.
set -eu
cd "$(dirname "$0")/.."

version=5.5.0.0
package=$PWD/.tools/z3-$version
if [ ! -e "$package/z3/lib/libz3.so" ]; then
  python3 -m pip install --quiet --disable-pip-version-check --no-deps --upgrade \
    --target "$package" "z3-solver==$version"
fi

cargo test --workspace --locked --test cases --no-run
gassert=${CARGO_TARGET_DIR:-target}/debug/gassert
linked=$(ldd "$gassert" | awk '$1 ~ /^libz3/ { print $1 }')
mkdir -p "$package/as-linked"
ln -sf "$package/z3/lib/libz3.so" "$package/as-linked/${linked:?gassert is not linked to libz3}"
export LD_LIBRARY_PATH="$package/as-linked${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"

if ! "$gassert" --version | grep 'Z3 5\.'; then
  echo "Z3 5 is not the one that is loaded: $("$gassert" --version)" >&2
  exit 1
fi
cargo test --workspace --locked --test cases
