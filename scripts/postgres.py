"""A throwaway PostgreSQL server for tests, on a socket in a temporary folder.

    python scripts/postgres.py COMMAND...

runs the command with DATABASE_URL set to it.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote


def find_pg_ctl() -> str | None:
    """Debian keeps it off the PATH."""
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"))
    return shutil.which("pg_ctl") or (str(installed[-1]) if installed else None)


class Server:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        self._control("init", "-o", "--no-sync -A trust -U wardplan -E UTF8 --no-locale")

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://wardplan@{quote(str(self._folder), safe='')}/{database}"

    def start(self) -> None:
        # Autovacuum sees the tests' tables as empty, and the plans made from that take minutes.
        options = f"-h '' -k {self._folder} -c fsync=off -c autovacuum=off -c jit=off"
        self._control("start", "-l", "log", "-o", options)

    def stop(self) -> None:
        """As in a crash: the next start recovers from the write-ahead log."""
        if (self._folder / "data/postmaster.pid").exists():
            self._control("stop", "-m", "immediate")

    def _control(self, *arguments: str) -> None:
        command = [find_pg_ctl() or "pg_ctl", "--silent", "-D", "data", *arguments]
        subprocess.run(command, cwd=self._folder, user=self._user, check=True)


@contextmanager
def running() -> Iterator[Server]:
    with tempfile.TemporaryDirectory(prefix="wardplan-pg-") as folder:
        server = Server(Path(folder))
        try:
            server.start()
            yield server
        finally:
            server.stop()


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with running() as postgres:
        status = subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": postgres.url()})
    sys.exit(status)
