import gc
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
WARM_UP = "import solver_core; solver_core.warm_up(lambda: print('Compiling the solver, once.'))"

# A claim that fails the solver's own check raises, here and in every process that a test starts.
os.environ["WARDPLAN_STRICT_CLAIMS"] = "1"

# Without cached bytecode, every process that a test starts would compile the project again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# Tests make many short-lived objects beside a large heap, which the collector walks too often.
gc.set_threshold(20_000, 20, 20)

pytest.register_assert_rewrite("tests.fixtures")
pytest_plugins = [
    f"tests.fixtures.{each.stem}" for each in sorted(ROOT.glob("tests/fixtures/*.py"))
]


def pytest_sessionstart(session):
    """Compiles the solver before parallel processes start, or each would do it."""
    if session.config.getoption("numprocesses", None):
        subprocess.run([sys.executable, "-c", WARM_UP], cwd=ROOT, check=True)


def pytest_collection_finish():
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker(
            "django_db"
        ):
            item.add_marker("database")
        if "browser" in item.fixturenames:
            item.add_marker("browser")
