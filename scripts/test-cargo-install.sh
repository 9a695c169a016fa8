#!/bin/sh
# Installs gassert outside the checkout, from Git (the last commit) and from the packaged crates
# (the working tree), and has each binary check and amend a file.
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
# One folder for both builds, so that the second has its dependencies ready.
export CARGO_TARGET_DIR="$scratch/target" CARGO_PROFILE_DEV_DEBUG=0

try() {
  gassert=$scratch/$1/bin/gassert
  printf 'A -> B : { x | x > 0 }.\nB -> A : { y | x < y < 9 }\n' > stuck.ga
  status=0
  "$gassert" check stuck.ga > report || status=$?
  [ "$status" -eq 1 ]
  grep -q temporal-satisfiability report
  "$gassert" fix --write stuck.ga
  "$gassert" check stuck.ga
  echo "The install from $1 works."
}

cargo install --quiet --debug --locked --root git --git "file://$checkout" gassert
try git

cargo package --quiet --manifest-path "$checkout/Cargo.toml" --workspace --allow-dirty --no-verify
# Until the crates are on crates.io, their unpacked archives stand in for it.
mkdir crates
echo '[patch.crates-io]' > patch.toml
for archive in target/package/*.crate; do
  tar -xzf "$archive" -C crates
  crate=$(basename "$archive" .crate)
  name=${crate%-[0-9]*}
  if [ "$name" != gassert ]; then
    echo "$name.path = '$scratch/crates/$crate'" >> patch.toml
  fi
done
cargo install --quiet --debug --root packages --config "$scratch/patch.toml" --path crates/gassert-*
try packages
