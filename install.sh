#!/bin/sh
# Installs hygrothermal into .venv, with the system packages that it needs. `make install` runs this.
# PYTHON names the interpreter to use; EXTRA_PACKAGES names more Debian packages to install.
set -eu
cd "$(dirname "$0")"

# Installs those of the named Debian packages that are missing, or prints the line that would.
ensure_packages() {
    command -v dpkg-query >/dev/null || return 0
    missing=""
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    if [ "$(id -u)" = 0 ]; then
        as_root="env"
    elif sudo -n true 2>/dev/null; then
        as_root="sudo env"
    else
        echo "Some system packages are missing. Run this line, then make again:" >&2
        echo "  sudo apt-get update && sudo apt-get install -y$missing" >&2
        exit 1
    fi
    echo "Installing system packages:$missing"
    $as_root apt-get update -qq
    # shellcheck disable=SC2086
    $as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
}

# Prints the path of a Python >= 3.12.
find_python() {
    for candidate in ${PYTHON:-} .venv/bin/python python3.12 python3.13 python3 python3.14 \
        "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.1[2-9]*/bin/python /usr/bin/python3 /opt/conda/bin/python; do
        "$candidate" -c 'import sys; assert sys.version_info >= (3, 12); print(sys.executable)' 2>/dev/null && return 0
    done
    return 1
}

# A C compiler for the forms, the libraries of Gmsh, and EGL for the 3D picture.
# shellcheck disable=SC2086
ensure_packages gcc libc6-dev ca-certificates libglu1-mesa libgl1 libxft2 libxinerama1 libxcursor1 libgomp1 \
    libegl1 libgl1-mesa-dri ${EXTRA_PACKAGES:-}

if ! find_python >/dev/null; then
    ensure_packages python3
fi
if ! python=$(find_python || { uv python install 3.12 >&2 && uv python find 3.12; } 2>/dev/null); then
    echo "hygrothermal needs Python 3.12 or later, and none was found (Debian 12 has 3.11, Debian 13 has 3.13)." >&2
    echo "Install one, for example with 'pyenv install 3.12', or name one: make install PYTHON=/path/to/python" >&2
    exit 1
fi
case $(readlink -f "$python") in
    /usr/bin/python3.*)
        name=$(basename "$(readlink -f "$python")")
        ensure_packages "$name-venv" "$name-dev"
        ;;
esac

if [ "$python" != "$PWD/.venv/bin/python" ]; then
    "$python" -m venv --clear .venv
fi
[ -x .venv/bin/uv ] || .venv/bin/python -m pip install --quiet uv
echo "Installing Python packages into .venv"
# uv is much the faster, but only pip knows a mirror that is set in pip's own configuration.
.venv/bin/uv pip install --quiet --python .venv/bin/python --compile-bytecode -r requirements.lock -e . ||
    .venv/bin/python -m pip install --quiet -r requirements.lock -e .
.venv/bin/python -m compileall -q hygrothermal
echo "Installed: .venv/bin/hygrothermal and .venv/bin/mpirun"
