# Sourced from the project's root. `prepare_venv FILE` makes .venv and installs FILE into it,
# once for each state of the requirements.
prepare_venv() {
    if [ ! -x .venv/bin/pip ]; then
        python="${PYTHON:-python3}"
        if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
            echo "Wardplan needs Python 3.11 or later. Set PYTHON to its path." >&2
            exit 1
        fi
        "$python" -m venv .venv
    fi
    stamp=".venv/installed-$1"
    if ! cat requirements.txt "$1" | cmp -s - "$stamp"; then
        echo "Installing $1 into .venv ..." >&2
        .venv/bin/python -m pip install --quiet --disable-pip-version-check -r "$1"
        .venv/bin/python -m pip install --quiet --disable-pip-version-check --no-deps -e .
        cat requirements.txt "$1" > "$stamp"
    fi
}
