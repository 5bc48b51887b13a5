#!/bin/sh
# Installs SWI-Prolog where it is absent, and says so first.
set -eu
if command -v swipl >/dev/null; then
    exit 0
elif command -v apt-get >/dev/null; then
    echo "Arcloom's rule stage needs SWI-Prolog, which is not installed." >&2
    sh "$(dirname "$0")/apt-install.sh" swi-prolog-nox
elif command -v brew >/dev/null; then
    echo "Arcloom's rule stage needs SWI-Prolog, which is not installed. Installing with Homebrew: swi-prolog" >&2
    brew install swi-prolog
else
    echo "Arcloom's rule stage needs SWI-Prolog 9 or later. Install it, put swipl on PATH, and run make again." >&2
    exit 1
fi
