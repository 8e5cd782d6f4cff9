"""Shares time between stages: by their priority, and more to those that have been improving."""

import threading
from collections import defaultdict
from collections.abc import Mapping
from typing import Generic, TypeVar

_FADING = 0.7
_OWN_FADING = 0.9
"""A stage earns a credit for each gain. All credit fades when any stage gains, and a stage's own
with each of its tries, so that only recent gains count."""
_BOOST_A_CREDIT = 2
_MOST_BOOST = 4.0
"""Credit multiplies a stage's priority, but never so far that the others starve."""
_FIRST_GUESS_SECONDS = 1e-3
"""Paid in advance for a stage that has not run yet. It only has to be above zero."""


Name = TypeVar("Name")


class Portfolio(Generic[Name]):
    def __init__(self) -> None:
        self._spent: dict[Name, float] = {}
        self._last: dict[Name, float] = defaultdict(lambda: _FIRST_GUESS_SECONDS)
        self._credit: dict[Name, float] = defaultdict(float)
        self._lock = threading.Lock()

    def choose(self, priorities: Mapping[Name, float]) -> Name:
        """The stage that is furthest behind its share. One of priority 0 is not chosen."""
        with self._lock:
            open_ = [name for name, share in priorities.items() if share > 0]
            now = min((self._spent[name] for name in open_ if name in self._spent), default=0.0)
            for name, share in priorities.items():
                # A stage does not save up time while it cannot run.
                if name not in self._spent or share <= 0:
                    self._spent[name] = max(now, self._spent.get(name, 0.0))
            name = min(open_, key=self._spent.__getitem__)
            # Paid in advance, so that another thread does not choose the same stage meanwhile.
            self._spent[name] += self._last[name]
            return name

    def charge(self, name: Name, priority: float, seconds: float, improved: bool) -> None:
        with self._lock:
            if improved:
                for other in self._credit:
                    self._credit[other] *= _FADING
            self._credit[name] = self._credit[name] * _OWN_FADING + improved
            boost = min(1 + _BOOST_A_CREDIT * self._credit[name], _MOST_BOOST)
            cost = seconds / (priority * boost)
            self._spent[name] += cost - self._last[name]
            self._last[name] = cost
