#!/bin/sh
# Usage: make-venv.sh PYTHON FOLDER
set -eu
# Debian's own Python comes without the part that makes virtual environments.
if ! "$1" -c 'import ensurepip' 2>/dev/null && command -v apt-get >/dev/null; then
    sh "$(dirname "$0")/apt-install.sh" "$("$1" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')"
fi
"$1" -m venv "$2"
