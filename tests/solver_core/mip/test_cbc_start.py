import pulp
import pytest

from solver_core import InputError, solve
from tests.fixtures.random_wards import tight_problem


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        (b"\xcf\xfa\xed\xfe for another processor", "Exec format error"),
        (b"#!/bin/sh\necho 'libz is missing' >&2; exit 127", "libz is missing"),
    ],
)
@pytest.mark.parametrize("method", ["mip", "fix-and-optimize"])
def test_a_cbc_that_cannot_start_says_so(monkeypatch, tmp_path, program, reason, method):
    (cbc := tmp_path / "cbc").write_bytes(program)
    cbc.chmod(0o755)
    monkeypatch.setattr(pulp.apis.coin_api, "pulp_cbc_path", str(cbc))
    with pytest.raises(InputError, match=rf"CBC cannot start .*\({reason}\); choose HiGHS"):
        solve(tight_problem(1, nurses=8, days=14), method=method, backend="cbc", workers=2)
