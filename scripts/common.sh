# shellcheck shell=bash
# Shared by the scripts: the virtual environment, and the system's packages.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
VENV=$ROOT/.venv
# Cached bytecode, as an installed package has, makes every command start sooner.
unset PYTHONDONTWRITEBYTECODE

fail() {
    echo "$*" >&2
    exit 1
}

# apt_install WHAT PACKAGE...: installs where it can, and otherwise says exactly how.
apt_install() {
    local what=$1 as_root=()
    shift
    command -v apt-get >/dev/null ||
        fail "Please install $what, then run this again. On Debian and Ubuntu that is: $*"
    if [ "$(id -u)" != 0 ]; then
        as_root=(sudo)
        if ! command -v sudo >/dev/null || { [ ! -t 0 ] && ! sudo -n true 2>/dev/null; }; then
            fail "Please install $what, then run this again. As root: apt-get update && apt-get install $*"
        fi
    fi
    echo "Installing $what: $*"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

find_python() {
    local name
    for name in python3 python3.11 python3.12 python3.13; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    fail "Fbio needs Python 3.11 or later, and none is on PATH."
}

# install_python_packages FILE...: makes .venv, and installs each list of pins when it has changed.
install_python_packages() {
    local python pins
    if ! "$VENV/bin/python" -c 'import pip' 2>/dev/null; then
        python=$(find_python)
        "$python" -c 'import ensurepip' 2>/dev/null || apt_install "Python's venv module" python3-venv
        echo "Making a Python environment in $VENV"
        "$python" -m venv --clear "$VENV"
    fi
    export PATH=$VENV/bin:$PATH
    for pins in "$@"; do
        if ! cmp -s "$ROOT/$pins" "$VENV/$pins"; then
            echo "Installing the Python packages of $pins. The first time, this takes a minute or two."
            python -m pip install --quiet --disable-pip-version-check -r "$ROOT/$pins"
            cp "$ROOT/$pins" "$VENV/$pins"
        fi
    done
    # Puts the `fbio` command in .venv/bin, running from this checkout.
    if ! cmp -s "$ROOT/pyproject.toml" "$VENV/pyproject.toml"; then
        python -m pip install --quiet --disable-pip-version-check --no-deps --editable "$ROOT"
        cp "$ROOT/pyproject.toml" "$VENV/pyproject.toml"
    fi
}

install_pdf_libraries() {
    if [ "$(uname)" = Darwin ]; then
        export DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib:/usr/local/lib
        python -c 'import weasyprint' >/dev/null 2>&1 ||
            fail "PDFs need Pango. Install it, then run this again: brew install pango"
        return
    fi
    python -c 'import ctypes, sys; [ctypes.CDLL(name) for name in sys.argv[1:]]' \
        libpango-1.0.so.0 libpangoft2-1.0.so.0 libharfbuzz-subset.so.0 2>/dev/null ||
        apt_install "Pango and HarfBuzz, for PDFs" libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
}

# Everything that the tests and the benchmark use.
install_test_tools() {
    local missing=() office
    install_python_packages requirements.txt requirements-dev.txt
    install_pdf_libraries
    command -v chromium chromium-browser google-chrome >/dev/null || missing+=(chromium)
    command -v pdftotext >/dev/null || missing+=(poppler-utils)
    command -v initdb >/dev/null || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null ||
        missing+=(postgresql)
    # soffice alone proves nothing: Calc is a package of its own.
    office=$(command -v soffice) && compgen -G "$(dirname "$(readlink -f "$office")")/../*/libsclo.*" >/dev/null ||
        missing+=(libreoffice-calc)
    [ ${#missing[@]} = 0 ] || apt_install "what the tests drive" "${missing[@]}"
}
