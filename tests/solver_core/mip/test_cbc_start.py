import pulp
import pytest

from solver_core import InputError, read_problem, solve
from tests.solver_core.formats.samples import WILLOW


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        (b"\xcf\xfa\xed\xfe for another processor", "Exec format error"),
        (b"#!/bin/sh\necho 'libz is missing' >&2; exit 127", "libz is missing"),
    ],
)
@pytest.mark.parametrize("method", ["mip", "vnd"])
def test_a_cbc_that_cannot_start_says_so(monkeypatch, tmp_path, program, reason, method):
    (cbc := tmp_path / "cbc").write_bytes(program)
    cbc.chmod(0o755)
    monkeypatch.setattr(pulp.apis.coin_api, "pulp_cbc_path", str(cbc))
    with pytest.raises(InputError, match=rf"CBC cannot start .*\({reason}\); choose HiGHS"):
        solve(read_problem(WILLOW / "instance.xml"), method=method, backend="cbc", workers=2)
