"""From many things that cannot all hold to a few."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def shrink(
    items: Sequence[Item], impossible: Callable[[list[Item]], bool], go_on: Callable[[], bool]
) -> list[Item]:
    """Drop ever smaller blocks, keeping each drop after which the rest is still proved impossible.

    What is left cannot hold whenever this is cut short, and has nothing spare if it is not.
    """
    kept = list(items)
    block = len(kept)
    while block > 0:
        block = min(-(-block // 2), len(kept))
        start = 0
        while start < len(kept) and go_on():
            rest = kept[:start] + kept[start + block :]
            if impossible(rest):
                kept = rest
            else:
                start += block
        block -= block == 1
    return kept
