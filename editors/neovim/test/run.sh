#!/bin/sh
# Usage: run.sh NVIM FOLDER_OF_GASSERT
# Runs the tests in a Neovim that sees none of the user's files.
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export XDG_CONFIG_HOME="$scratch" XDG_DATA_HOME="$scratch" XDG_STATE_HOME="$scratch" XDG_CACHE_HOME="$scratch"

cd "$(dirname "$0")/.."
PATH="$2:$PATH" "$1" --clean -n --headless --cmd 'lua vim.opt.rtp:prepend(vim.uv.cwd())' -l test/main.lua
