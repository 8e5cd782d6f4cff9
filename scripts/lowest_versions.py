"""Runs tests on the lowest version of each library that Wardplan declares.

    python scripts/lowest_versions.py [PYTEST ARGUMENT ...]

The libraries go into a temporary virtualenv, with the newest test tools that fit them. Use
the oldest Python that Wardplan supports. With no argument, it runs a few tests for each library.
"""

import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TELLING = (
    "tests/roster_site/test_cli.py",
    "tests/roster_site/test_environment.py",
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
    with tempfile.TemporaryDirectory(prefix="wardplan-lowest-") as name:
        folder = Path(name)
        venv.create(folder / "venv", with_pip=True)
        python, pins = folder / "venv/bin/python", folder / "lowest.txt"
        # Kernels from another numba must not take the place of the checkout's own.
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "kernels")}

        def run(*words: object) -> None:
            command = [str(python), "-m", *map(str, words)]
            subprocess.run(command, cwd=ROOT, env=environment, check=True)

        pins.write_text("\n".join(lowest()))
        print(*lowest())
        try:
            run(
                "pip",
                "install",
                "--quiet",
                "--no-compile",
                "-r",
                "requirements-dev.txt",
                "-r",
                pins,
            )
            run("pytest", "-q", *(sys.argv[1:] or TELLING))
        except subprocess.CalledProcessError as error:
            return error.returncode
    return 0


def lowest() -> list[str]:
    """Exact pins, so that a lower bound that cannot be installed with the others is an error."""
    declared = (ROOT / "requirements.txt").read_text()
    bounds = re.findall(r"^([\w.-]+)(?:\[.*\])?>=([\d.]+)", declared, re.MULTILINE)
    return [f"{name}=={version}" for name, version in bounds]


if __name__ == "__main__":
    sys.exit(main())
