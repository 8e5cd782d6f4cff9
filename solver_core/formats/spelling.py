"""Names from a fixed list are read in any letter case. The ids that a file defines are not."""

from collections.abc import Iterable
from typing import Any


class Spelling:
    """Gives the list's own spelling. Any other value stays as it is, for a check to refuse."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {name.lower(): name for name in names}

    def __call__(self, value: Any) -> Any:
        return self._names.get(value.lower(), value) if isinstance(value, str) else value

    def each(self, values: object) -> object:
        return tuple(map(self, values)) if isinstance(values, list | tuple) else values
