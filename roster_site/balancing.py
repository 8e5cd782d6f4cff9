"""Sharing connections evenly among the web processes, which all accept from one socket.

A connection stays with the process that took it. Left to chance, one of two often gets two thirds
of them, and its visitors wait twice as long.
"""

import multiprocessing
import time
from typing import Any

PATIENCE_SECONDS = 0.05
"""How long a connection is left for a process with fewer, which may be stuck or dead."""
_PAUSE_SECONDS = 0.001


class Balance:
    """Made before the processes fork. Each then joins it under its own number."""

    def __init__(self, processes: int) -> None:
        self._connections = multiprocessing.RawArray("i", processes)

    def join(self, server: Any, number: int) -> None:
        """Takes a waitress server, whose loop calls `readable` on every turn."""
        readable, accept = server.readable, server.handle_accept
        left: tuple[float, int] | None = None

        def note_connections() -> bool:
            self._connections[number] = len(server.active_channels)
            return bool(readable())

        def accept_or_leave() -> None:
            nonlocal left
            fewest = min(self._connections)
            # The wait begins afresh whenever the process with the fewest shows a sign of life.
            if left is None or left[1] != fewest:
                left = time.monotonic(), fewest
            if self._connections[number] == fewest or time.monotonic() > left[0] + PATIENCE_SECONDS:
                left = None
                accept()
            else:
                time.sleep(_PAUSE_SECONDS)

        server.readable, server.handle_accept = note_connections, accept_or_leave
