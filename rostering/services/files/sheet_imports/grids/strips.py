"""A sheet as its rows or as its columns, so that dates down are read like dates across."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from rostering.services.files.spreadsheets import Row, address, too_long
from rostering.services.files.spreadsheets.rows import MAX_CELLS


class Spot(NamedTuple):
    text: str = ""
    colour: str = ""
    number: int = 0
    column: int = 0
    spread: bool = False
    """Whether it is a further column of a merged cell."""

    @property
    def address(self) -> str:
        return address(self.number, self.column)


BLANK = Spot()
_spot = partial(tuple.__new__, Spot)
Strip = dict[int, Spot]
"""A row by column, or a column by row number, in order and without what is blank."""
Strips = dict[int, Strip]


def across(rows: Sequence[Row]) -> Strips:
    if sum(len(row.spread) for row in rows) > 2 * MAX_CELLS:
        raise too_long()
    strips = {}
    for row in rows:
        if not (row.spread or row.colours):
            # The same as below, in a third of the time.
            number, cells = row.number, enumerate(row.cells)
            strips[number] = {at: _spot((it, "", number, at, False)) for at, it in cells if it}
            continue
        filled = (at for at, text in enumerate(row.cells) if text)
        strips[row.number] = {
            at: Spot(row.shown(at), row.colours.get(at, ""), row.number, at, at in row.spread)
            for at in sorted({*filled, *row.spread, *row.colours})
        }
    return strips


def turned(strips: Strips) -> Strips:
    columns: Strips = defaultdict(dict)
    for number, strip in strips.items():
        for at, spot in strip.items():
            columns[at][number] = spot
    return dict(sorted(columns.items()))


def texts_between(strip: Strip, first: int, stop: int, most: int = 8) -> tuple[str, ...]:
    """The last few that differ."""
    texts = []
    for at, spot in strip.items():
        if at >= stop:
            break
        if at >= first and spot.text:
            texts.append(spot.text[:200])
    return tuple(dict.fromkeys(texts))[-most:]
