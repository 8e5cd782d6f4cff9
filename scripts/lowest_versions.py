"""Runs tests on the lowest version of each library that Wardplan declares.

    python scripts/lowest_versions.py [PYTEST ARGUMENT ...]

The libraries go into a temporary virtualenv, by uv, with the newest test tools that fit them. Use
the oldest Python that Wardplan supports. With no argument, it runs a few tests for each library.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LINTERS = ("django-stubs", "import-linter", "mypy", "ruff")
TELLING = (
    "tests/roster_site/test_cli.py",
    "tests/roster_site/test_environment.py",
    "tests/rostering/api/test_contract.py::test_the_schema_is_valid_and_has_no_warnings",
    "tests/rostering/api/test_conventions.py",
    "tests/rostering/services/files/test_roster_sheets.py",
    "tests/rostering/services/files/test_spreadsheets.py",
    "tests/rostering/views/test_calendar.py",
    "tests/rostering/views/test_countries.py",
    "tests/rostering/views/test_signing_in.py",
    "tests/rostering/views/test_single_sign_on.py",
    "tests/solver_core/mip/test_backends.py",
    "tests/solver_core/test_kernel_cache.py",
    "tests/solver_core/test_solving.py",
)


def main() -> int:
    if not shutil.which("uv"):
        sys.exit("This needs uv: pip install uv")
    with tempfile.TemporaryDirectory(prefix="wardplan-lowest-") as name:
        folder = Path(name)
        python = folder / "venv/bin/python"
        # Kernels from another numba must not take the place of the checkout's own.
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "kernels")}
        print(*lowest(), flush=True)
        for command in (
            ["uv", "venv", "-q", "--python", sys.executable, folder / "venv"],
            [
                "uv",
                "pip",
                "install",
                "-q",
                "--python",
                python,
                "-r",
                "requirements.txt",
                *lowest(),
                *tools(),
            ],
            [python, "-m", "pytest", "-q", "--nomigrations", *(sys.argv[1:] or TELLING)],
        ):
            if status := subprocess.call([*map(str, command)], cwd=ROOT, env=environment):
                return status
    return 0


def tools() -> list[str]:
    """Without the linters, which need newer libraries than the site does."""
    lines = (ROOT / "requirements-dev.txt").read_text().splitlines()
    return [line for line in lines if line[:1].isalpha() and not line.startswith(LINTERS)]


def lowest() -> list[str]:
    """Exact pins, so that a lower bound that cannot be installed with the others is an error."""
    declared = (ROOT / "requirements.txt").read_text()
    bounds = re.findall(r"^([\w.-]+)(?:\[.*\])?>=([\d.]+)", declared, re.MULTILINE)
    return [f"{name}=={version}" for name, version in bounds]


if __name__ == "__main__":
    sys.exit(main())
