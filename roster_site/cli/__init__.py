"""The `wardplan` command.

Each command imports what it needs when it runs, so that those on files never load Django and a
short solve does not wait for libraries that it will not use.
"""

import errno
import io
import os
import sys
import time
from collections.abc import Sequence
from typing import NoReturn

from roster_site.cli.arguments import SITE_COMMANDS, parse_arguments
from roster_site.cli.messages import notify

BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def run() -> NoReturn:
    """The command as a process of its own."""
    if sys.argv[1:] and sys.argv[1] in SITE_COMMANDS:
        sys.exit(main())
    # No matrix here is large, and idle BLAS threads would spin while the kernels load.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status = main()
    # All is written. Python would now wait for HiGHS, which cannot be interrupted everywhere.
    sys.stderr.flush()
    os._exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    started = time.monotonic()
    words = list(sys.argv[1:] if argv is None else argv)
    if words and words[0] in SITE_COMMANDS:
        from roster_site import server

        return server.main(words[0], words[1:])
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show
    try:
        status = _run(words, started)
        sys.stdout.flush()
    except KeyboardInterrupt:
        notify("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more at exit, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        notify("wardplan: the output cannot be written: the disk is full")
        return BAD_INPUT
    return status


def _run(words: list[str], started: float) -> int:
    from roster_site.cli import commands
    from solver_core import InputError

    try:
        arguments = parse_arguments(words)
    except SystemExit as finished:
        return int(finished.code or 0)
    arguments.started = started
    try:
        return commands.COMMANDS[arguments.command](arguments)
    except InputError as error:
        notify(f"wardplan: {error}")
        return BAD_INPUT
