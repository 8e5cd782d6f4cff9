"""A published roster never changes, so what follows from it is worked out once."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

from rostering.models import Roster

Value = TypeVar("Value")


class PublishedCache(Generic[Value]):
    """Holds the values used last, in this process. Nobody may change a value."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._values: OrderedDict[Hashable, Value] = OrderedDict()
        self._lock = threading.Lock()

    def get_all(
        self,
        rosters: Sequence[Roster],
        work_out: Callable[..., Value],
        arguments: Callable[[Roster], tuple[Hashable, ...]] = lambda _roster: (),
    ) -> list[Value]:
        """`work_out(roster, *arguments(roster))` for each. The rosters may be light ones: those
        that have to be worked out are read whole, in one query.
        """
        # After a restore, an id can belong to another roster. An erasure changes a nurse's code.
        keys = {it.pk: (it.pk, (it.created_at, it.redacted_at), *arguments(it)) for it in rosters}
        with self._lock:
            found = {pk: self._values[key] for pk, key in keys.items() if key in self._values}
        missing = [each for each in rosters if each.pk not in found]
        _read_whole(missing)
        found |= {each.pk: work_out(each, *keys[each.pk][2:]) for each in missing}
        with self._lock:
            for pk, key in keys.items():
                self._values[key] = found[pk]
                self._values.move_to_end(key)
            while len(self._values) > self._most:
                self._values.popitem(last=False)
        return [found[pk] for pk in keys]


def _read_whole(rosters: Sequence[Roster]) -> None:
    """In place, so that the next cache to be given the same rosters need not read them again."""
    if light := {each.pk: each for each in rosters if each.get_deferred_fields()}:
        names = {name for each in light.values() for name in each.get_deferred_fields()}
        for fields in Roster.objects.filter(pk__in=light).values("id", *names):
            vars(light[fields["id"]]).update(fields)
