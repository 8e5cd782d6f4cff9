import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

pytest.register_assert_rewrite("tests.fixtures")
pytest_plugins = [
    f"tests.fixtures.{each.stem}" for each in sorted(ROOT.glob("tests/fixtures/*.py"))
]


@pytest.fixture(scope="session")
def shared() -> Path:
    """The folder of benchmark instances and ward files, which is not part of the repository."""
    path = Path(os.environ.get("WARDPLAN_TEST_DATA", ROOT.parent / "shared")).resolve()
    if not (path / "inrc2010").is_dir():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"No test data in {path}: set WARDPLAN_TEST_DATA")
    return path
