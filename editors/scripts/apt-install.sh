#!/bin/sh
# Usage: apt-install.sh PROGRAM PACKAGE...
# Installs the Debian packages, unless the program is already on the PATH.
set -eu

program=$1
shift
if command -v "$program" > /dev/null; then
  exit
fi
if ! command -v apt-get > /dev/null; then
  echo "Please install $program (on Debian: $*)." >&2
  exit 1
fi

sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
# One broken repository fails the update, though the one with these packages may be fine.
$sudo apt-get update -qq || true
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" > /dev/null
