#!/bin/sh
# Installs Z3 with the system's package manager, unless it is there already.
# Usage: install-z3.sh library|program
set -eu

has() { command -v "$1" > /dev/null 2>&1; }

case ${1:-} in
  library)
    found() { [ -n "${Z3_LIBRARY_PATH_OVERRIDE:-}" ] || pkg-config --exists z3 2> /dev/null; }
    apt='libz3-dev pkg-config' dnf='z3-devel pkgconf-pkg-config' others='z3 pkgconf'
    ;;
  program)
    found() { has z3; }
    apt=z3 dnf=z3 others=z3
    ;;
  *)
    echo "Usage: $0 library|program" >&2
    exit 2
    ;;
esac
found && exit

as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif has sudo; then
    sudo "$@"
  else
    echo "Run this as root, then try again: $*" >&2
    exit 1
  fi
}

echo "The Z3 $1 is missing; installing it." >&2
# The lists of packages are meant to split into words.
# shellcheck disable=SC2086
if has apt-get; then
  # One broken repository fails the update, though the one that has Z3 may be fine.
  as_root apt-get update -qq || true
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 $apt
elif has dnf; then
  as_root dnf install -y $dnf
elif has pacman; then
  as_root pacman -S --needed --noconfirm $others
elif has brew; then
  brew install $others
else
  echo "Found none of apt-get, dnf, pacman and brew. See docs/install.md for other ways." >&2
  exit 1
fi

if ! found; then
  echo "Z3 was installed, but its $1 is still not found. See docs/install.md." >&2
  exit 1
fi
