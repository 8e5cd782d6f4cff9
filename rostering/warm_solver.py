"""A process that keeps the solver loaded, and forks a `solver_process` for each run.

Loading takes longer than most repairs do. This process never sees a job, so nothing passes from
one run to the next. Its argument is the descriptor of a `solver_children.Door`.
"""

import gc
import os
import select
import signal
import socket
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from rostering import solver_process
from rostering.processes import end_group

PRELOADED = ("rostering.jobs.why_not", "rostering.jobs.what_if")


def main() -> None:
    door = socket.socket(fileno=int(sys.argv[1]))
    door.setblocking(False)
    threading.Thread(target=_end_with_input, daemon=True).start()
    solver_process.warm_up()
    for module in PRELOADED:
        import_module(module)
    gc.freeze()
    door.send(b"ready")
    children: dict[socket.socket, int] = {}
    while True:
        for each in select.select([door, *children], [], [])[0]:
            if each is door:
                # The worker may have turned it away first.
                with suppress(BlockingIOError):
                    _fork(door, children)
            else:
                _end(children.pop(each))
                each.close()


def _end_with_input() -> None:
    os.read(0, 1)
    os._exit(0)


def _fork(door: socket.socket, children: dict[socket.socket, int]) -> None:
    its_input, its_output, held = socket.recv_fds(door, 1, 3)[1]
    leash = socket.socket(fileno=held)
    if not (pid := os.fork()):
        os.setsid()
        os.dup2(its_input, 0)
        os.dup2(its_output, 1)
        for each in (door, leash, *children):
            each.close()
    os.close(its_input)
    os.close(its_output)
    if not pid:
        _work()
    children[leash] = pid
    with suppress(OSError):
        leash.send(b"%d" % pid)


def _work() -> NoReturn:
    try:
        solver_process.main()
    except Exception as error:
        # Its text could name a nurse.
        traceback.print_tb(error.__traceback__)
    finally:
        os._exit(0)


def _end(pid: int) -> None:
    """Only now is it reaped, so its number is nobody else's while its task may use that."""
    end_group(pid)
    # It may not have got as far as a session of its own.
    os.kill(pid, signal.SIGKILL)
    os.waitpid(pid, 0)


if __name__ == "__main__":
    main()
