"""Work that one thread hands out, and that others help with if they have nothing better to do."""

import queue
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


class Crew:
    def __init__(self) -> None:
        self._waiting: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = (
            queue.SimpleQueue()
        )

    def run(self, tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
        """The caller does whichever tasks nobody else takes."""
        futures: list[Future[Outcome]] = [Future() for _ in tasks]
        for pair in zip(tasks, futures, strict=True):
            self._waiting.put(pair)
        while self.help(0):
            pass
        return [each.result() for each in futures]

    def help(self, seconds: float) -> bool:
        """Wait so long for a task, and say whether there was one."""
        with suppress(queue.Empty):
            task, future = self._waiting.get(timeout=seconds)
            try:
                future.set_result(task())
            except BaseException as error:
                future.set_exception(error)
            return True
        return False
