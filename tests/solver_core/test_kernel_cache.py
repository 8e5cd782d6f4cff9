import os
import runpy
import tempfile

import numba
import pytest

from solver_core.kernel_cache import KernelCache


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Runs a tiny kernel as a new process would, and says whether it had to be compiled."""
    source = tmp_path / "install" / "tiny.py"
    source.parent.mkdir()
    source.write_text("def tiny(x):\n    return x + 1234567\n")
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")

    def run():
        function = runpy.run_path(str(source), run_name=__name__.partition(".")[0])["tiny"]
        kernel = numba.njit(function)
        kernel._cache = KernelCache(function)
        assert kernel(1) == 1234568
        return not kernel.stats.cache_hits

    return run


@pytest.fixture
def homeless(tmp_path, monkeypatch):
    """Files stand where the folders would be made, which stops root too."""
    (tmp_path / "home").touch()
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path / f"wardplan-kernels-{os.getuid()}"


def other_number(content):
    return content.replace((1234567).to_bytes(4, "little"), (7654321).to_bytes(4, "little"))


DAMAGE = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "garbage": lambda content: content[::-1],
}


@pytest.mark.parametrize(
    ("kind", "damage"),
    [
        *(
            pytest.param(kind, damage, id=f"{kind} {name}")
            for kind in ("nbi", "nbc")
            for name, damage in DAMAGE.items()
        ),
        ("nbc", other_number),
    ],
)
def test_a_damaged_file_is_compiled_again_once(compiles, tmp_path, kind, damage):
    assert compiles()
    (file,) = tmp_path.rglob(f"*.{kind}")
    file.write_bytes(damage(file.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_a_file_that_can_be_neither_read_nor_written_costs_only_time(compiles, tmp_path):
    compiles()
    (index,) = tmp_path.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert compiles()


def test_with_no_home_a_read_only_install_uses_a_private_folder(compiles, homeless, tmp_path):
    (tmp_path / "install" / "__pycache__").touch()
    assert [compiles(), compiles()] == [True, False]
    assert list(homeless.rglob("*.nbc"))
    homeless.chmod(0o777)
    assert [compiles(), compiles()] == [True, True]
