#!/bin/sh
# Fails if a committed parser is not what its grammar generates, or fails its corpus tests.
# Needs Node.js. The tree-sitter program is built into .tools/ on first use.
set -eu
cd "$(dirname "$0")/.."

version=0.27.1
tree_sitter=$PWD/.tools/bin/tree-sitter
if [ "$("$tree_sitter" --version 2> /dev/null | cut -d ' ' -f 2)" != "$version" ]; then
  CARGO_PROFILE_DEV_DEBUG=0 cargo install tree-sitter-cli --quiet --version "$version" \
    --locked --no-default-features --debug --force --root .tools
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export TREE_SITTER_LIBDIR="$scratch/lib"

for grammar in tree-sitter-ga tree-sitter-scribble; do
  cp -R "$grammar" "$scratch"
  (cd "$scratch/$grammar" && rm src/parser.c && "$tree_sitter" generate)
  if ! diff -rq "$grammar/src" "$scratch/$grammar/src"; then
    echo "The parser in $grammar is stale. Run there: $tree_sitter generate" >&2
    exit 1
  fi
  if ! diff -rq "$grammar/queries" "editors/neovim/queries/${grammar#tree-sitter-}"; then
    echo "Neovim's copy of the queries is stale. Run: make neovim-queries" >&2
    exit 1
  fi
  (cd "$grammar" && "$tree_sitter" test --overview-only)
done
