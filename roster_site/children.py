"""The processes that `serve` keeps running. None can outlive it, however it ends."""

import logging
import multiprocessing
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess

from django.db import connections

from rostering.processes import start_module

TICK_SECONDS = 0.2
RESTART_SECONDS = 3
"""The least time between two starts, in case a child fails as soon as it begins."""
Process = BaseProcess | subprocess.Popen[str]
log = logging.getLogger(__name__)


class Children:
    """Each watches one pipe, and stops when it closes. This process has no threads: it forks."""

    def __init__(self) -> None:
        self._watched, self._lifeline = os.pipe()
        self._kept: list[_Kept] = []

    def fork(self, name: str, work: Callable[[], None]) -> None:
        """Runs `work` in a copy of this process. `KeyboardInterrupt` tells it to stop."""

        def start() -> Process:
            connections.close_all()
            child = multiprocessing.get_context("fork").Process(target=self._live, args=[work])
            child.start()
            return child

        self._kept.append(_Kept(name, start))

    def spawn(self, name: str, module: str, *arguments: str) -> None:
        """Runs a module, which must stop when its input closes."""
        self._kept.append(
            _Kept(name, lambda: start_module(module, *arguments, stdin=self._watched))
        )

    def keep_running(self) -> None:
        """Replaces any that ends, until this process is interrupted."""
        while True:
            time.sleep(TICK_SECONDS)
            for each in self._kept:
                each.revive()

    def close(self) -> None:
        """Lets each finish what it has in hand."""
        os.close(self._lifeline)
        for each in self._kept:
            while each.status() is None:
                time.sleep(TICK_SECONDS / 10)
        os.close(self._watched)

    def _live(self, work: Callable[[], None]) -> None:
        def stop(*_: object) -> None:
            # Only once, since a second signal would cut short the answers in hand.
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            raise KeyboardInterrupt

        def stop_with_parent() -> None:
            os.read(self._watched, 1)
            signal.pthread_kill(main, signal.SIGTERM)

        with suppress(KeyboardInterrupt):
            os.close(self._lifeline)
            # Ctrl-C reaches the whole group, and is the parent's to act on.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            signal.signal(signal.SIGTERM, stop)
            main = threading.get_ident()
            threading.Thread(target=stop_with_parent, daemon=True).start()
            work()


class _Kept:
    def __init__(self, name: str, start: Callable[[], Process]) -> None:
        self._name, self._start = name, start
        self._process, self._started = start(), time.monotonic()

    def status(self) -> int | None:
        """Nothing while it runs."""
        process = self._process
        return process.exitcode if isinstance(process, BaseProcess) else process.poll()

    def revive(self) -> None:
        if self.status() is None or time.monotonic() < self._started + RESTART_SECONDS:
            return
        log.error("%s ended with status %s. Starting another.", self._name, self.status())
        self._started = time.monotonic()
        try:
            self._process = self._start()
        except OSError:
            # Memory may be short just now, and the others must go on.
            log.exception("%s could not be started", self._name)
