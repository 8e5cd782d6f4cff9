"""Markdown tables."""

from collections.abc import Iterable, Sequence


def print_table(header: str, rows: Iterable[Sequence[object]]) -> None:
    """`header` has commas between its names. A table with no rows is left out."""
    names = header.split(",")
    if rows := list(rows):
        for cells in (names, ["---"] * len(names), *rows):
            print("|", " | ".join("" if cell is None else str(cell) for cell in cells), "|")
        print()
