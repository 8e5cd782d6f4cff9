"""A container's limits, from made-up control groups."""

import math
import os

import pytest

from solver_core import machine, solving

GB = 10**9


@pytest.fixture
def groups(tmp_path, monkeypatch):
    """On a machine with 64 cores and 256 GB."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "sysconf", {"SC_PHYS_PAGES": 256, "SC_PAGE_SIZE": GB}.get)
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return write


@pytest.mark.parametrize(
    ("files", "cores", "gigabytes", "workers"),
    [
        ({}, 64, 256, 16),
        ({"own": "0::/", "cpu.max": "max 100000", "memory.max": "max"}, 64, 256, 16),
        ({"own": "0::/", "cpu.max": "150000 100000"}, 2, 256, 2),
        ({"own": "0::/", "cpu.max": "10000 100000", "memory.max": GB // 10}, 1, 0.1, 1),
        ({"own": "0::/a/b", "a/memory.max": 2 * GB, "a/b/memory.max": 3 * GB}, 64, 2, 4),
        ({"own": "0::/a/b", "a/b/cpu.max": "300000 100000", "c/cpu.max": "1 1"}, 3, 256, 3),
        (
            {
                "own": "4:cpu,cpuacct:/docker/1\n3:memory:/docker/1\n0::/",
                "cpu/cpu.cfs_quota_us": 400_000,
                "cpu/cpu.cfs_period_us": 100_000,
                "memory/memory.limit_in_bytes": 8 * GB,
            },
            *(4, 8, 4),
        ),
        ({"own": "1:cpu:/", "cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 9}, 64, 256, 16),
    ],
)
def test_the_tightest_limit_holds(groups, files, cores, gigabytes, workers):
    groups(files)
    assert machine.usable_cores() == cores
    assert math.isclose(machine.usable_bytes(), gigabytes * GB)
    assert solving._default_workers() == workers
