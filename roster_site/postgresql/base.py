"""Django's PostgreSQL engine, which here gives up on a server that has stopped answering.

TCP's timeouts notice a host that has gone. A frozen server or proxy still acknowledges every
packet, and a plain time limit would cut short a long migration or a wait for a lock. So after
some silence, a second connection asks the server whether it is at work on the query.
"""

import os
import socket
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

import psycopg
from django.db.backends.postgresql import base
from psycopg.abc import PQGen
from psycopg.errors import ConnectionTimeout

SILENCE_SECONDS = 5.0
REST_SECONDS = 5.0
"""After a timeout, a process fails at once for this long, so that requests do not pile up."""
_IS_IDLE = """SELECT 1 FROM pg_stat_activity
    WHERE pid = %s AND state LIKE 'idle%%' AND state_change < now() - make_interval(secs => %s)"""


class _Watched(psycopg.Connection[Any]):
    is_lost: Callable[[], bool]
    was_cut = False

    def wait(self, gen: PQGen[Any], *args: Any, **kwargs: Any) -> Any:
        return super().wait(self._watching(gen), *args, **kwargs)

    def _watching(self, steps: PQGen[Any]) -> PQGen[Any]:
        """psycopg sends in what the socket is ready for: several times a second, if nothing."""
        heard = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                ready = yield wanted
                if ready:
                    heard = time.monotonic()
                elif time.monotonic() > heard + SILENCE_SECONDS:
                    self._cut_if_lost()
                    heard = time.monotonic()
                wanted = steps.send(ready)
        except StopIteration as finished:
            return finished.value

    def _cut_if_lost(self) -> None:
        """psycopg then fails as it does for any broken connection."""
        if self.is_lost():
            self.was_cut = True
            with suppress(OSError), socket.socket(fileno=os.dup(self.fileno())) as line:
                line.shutdown(socket.SHUT_RDWR)


class DatabaseWrapper(base.DatabaseWrapper):
    _resting_until = 0.0

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        if time.monotonic() < DatabaseWrapper._resting_until:
            raise ConnectionTimeout("the server did not answer a moment ago")
        try:
            connection = super().get_new_connection(conn_params)
        except ConnectionTimeout:
            self._rest()
            raise
        pid = connection.info.backend_pid
        # Django has no setting for the class of a connection.
        connection.__class__ = _Watched
        connection.is_lost = lambda: self._is_lost(conn_params, pid)
        return connection

    def _is_lost(self, conn_params: dict[str, Any], pid: int) -> bool:
        probe = None
        try:
            with closing(_Watched.connect(**conn_params, autocommit=True)) as probe:
                probe.is_lost = lambda: True
                return bool(probe.execute(_IS_IDLE, [pid, SILENCE_SECONDS]).fetchone())
        except psycopg.Error as error:
            # A refusal, as of one connection too many, is an answer.
            silent = isinstance(error, ConnectionTimeout) or (probe is not None and probe.was_cut)
            if silent:
                self._rest()
            return silent

    def _rest(self) -> None:
        DatabaseWrapper._resting_until = time.monotonic() + REST_SECONDS
