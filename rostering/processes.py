"""Starting and ending this project's modules as child processes."""

import os
import signal
import subprocess
import sys
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

_ROOT = str(Path(__file__).resolve().parent.parent)


def start_module(
    module: str,
    *arguments: str,
    stdin: int | None = None,
    stdout: int | None = None,
    pass_fds: Collection[int] = (),
) -> subprocess.Popen[str]:
    """Runs `python -m module` in a session of its own, so that Ctrl-C reaches only the parent."""
    path = os.pathsep.join(filter(None, [_ROOT, os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=stdin,
        stdout=stdout,
        pass_fds=pass_fds,
        text=True,
        env={**os.environ, "PYTHONPATH": path},
        start_new_session=True,
    )


def give_way(niceness: int) -> None:
    """Lowers this process's priority. Linux keeps one for each thread, so call it before any."""
    os.nice(niceness)
    # Linux may share the processor out among sessions first, and then weighs a process only
    # against its own session. Other systems have no such file.
    if niceness and os.getsid(0) == os.getpid():
        with suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(niceness))


def end_group(leader: int) -> None:
    """Kills a process that has a session of its own, with everything that it started."""
    # macOS refuses a group whose members have all exited.
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)
