#!/bin/sh
# Prints the licences of the VS Code extension and of the libraries bundled into it.
set -eu
cd "$(dirname "$0")/../vscode"

echo 'This extension is under either of the next two licences, at your option.'
for file in ../../LICENSE-MIT ../../LICENSE-APACHE; do
  echo
  cat "$file"
done

npm ls --omit=dev --all --parseable | tail -n +2 | while read -r library; do
  printf '\n---- It includes %s:\n\n' "${library##*/}"
  cat "$library"/L[Ii][Cc]*
done
