"""Getting a `solver_process` for a run: a fork of the worker's `warm_solver`, or else a new one."""

import os
import socket
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, ClassVar, NamedTuple

from rostering.processes import end_group, start_module

ANSWER_SECONDS = 10


class Child(NamedTuple):
    pid: int
    stdin: IO[str]
    stdout: IO[str]


class Door:
    """Where tasks ask for a fork. A worker opens one before it forks the processes that ask.

    A request is three descriptors: the child's input and output, and a leash. The child's number
    comes back on the leash, and the child is killed when the leash closes.
    """

    of_this_worker: ClassVar["Door | None"] = None

    def __init__(self) -> None:
        self.outside, self.inside = socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.inside.setblocking(False)
        Door.of_this_worker = self

    def has_new_keeper(self) -> bool:
        with suppress(BlockingIOError):
            return bool(self.outside.recv(16, socket.MSG_DONTWAIT))
        return False

    def turn_away(self) -> None:
        """While no warm solver answers. Their leashes close, and they start their own."""
        with suppress(BlockingIOError):
            while self.inside.recv(1):
                pass


@contextmanager
def solver_child() -> Iterator[Child]:
    """It is killed at the end of the block, with everything that it started."""
    stack = ExitStack()
    try:
        child = _forked(stack) or _started(stack)
        stack.callback(end_group, child.pid)
        yield child
    finally:
        with suppress(BrokenPipeError):
            stack.close()


def _forked(stack: ExitStack) -> Child | None:
    if (door := Door.of_this_worker) is None:
        return None
    leash, far_end = socket.socketpair()
    stack.enter_context(leash).settimeout(ANSWER_SECONDS)
    (its_input, to_it), (from_it, its_output) = os.pipe(), os.pipe()
    stdin = stack.enter_context(os.fdopen(to_it, "w"))
    stdout = stack.enter_context(os.fdopen(from_it))
    with far_end, os.fdopen(its_input) as reading, os.fdopen(its_output, "w") as writing:
        socket.send_fds(door.outside, [b"?"], [it.fileno() for it in (reading, writing, far_end)])
    with suppress(OSError):
        if pid := leash.recv(16):
            return Child(int(pid), stdin, stdout)
    return None


def _started(stack: ExitStack) -> Child:
    pipe = subprocess.PIPE
    child = stack.enter_context(start_module("rostering.solver_process", stdin=pipe, stdout=pipe))
    assert child.stdin and child.stdout
    return Child(child.pid, child.stdin, child.stdout)
