#!/bin/sh
# Generates both endpoints of haggle.ga, builds a Rust shop and a TypeScript buyer on them, lets
# the two talk, and tests each against the contract. Needs gassert on the PATH, Cargo and npm.
set -eu
cd "$(dirname "$0")"

gassert generate haggle.ga --role Shop --target rust --out shop/generated
gassert generate haggle.ga --role Buyer --target typescript --out buyer/generated
cargo build --quiet --manifest-path shop/Cargo.toml
(cd buyer && npm install --silent --no-package-lock --ignore-scripts && npm run --silent build)
shop=${CARGO_TARGET_DIR:-shop/target}/debug/shop

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkfifo "$scratch/replies"
node buyer/dist/main.js < "$scratch/replies" | tee "$scratch/buyer.jsonl" |
  "$shop" | tee "$scratch/shop.jsonl" > "$scratch/replies"
paste -d '\n' "$scratch/buyer.jsonl" "$scratch/shop.jsonl" | tee "$scratch/run.jsonl"
grep -q receipt "$scratch/run.jsonl"
gassert monitor haggle.ga "$scratch/run.jsonl"

gassert test haggle.ga --role Shop -- "$shop"
gassert test haggle.ga --role Buyer -- node buyer/dist/main.js
