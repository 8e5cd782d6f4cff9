"""The foot of the table: whom each line of cover has on each day, against what it needs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import solver_core
from rostering.formats import restyled
from rostering.services.versions import agency
from solver_core import CoverLine, Problem, RoleTaken
from solver_core.toolkit import Need, wording


@dataclass(frozen=True)
class CoverCell:
    staffed: int
    need: Need
    agency: int = 0
    """Outside staff, who come on top of `staffed`."""

    @property
    def missing(self) -> int:
        return max(0, self.need.line.min - self.staffed - self.agency)

    @property
    def wanted(self) -> int:
        line = self.need.line
        return line.min or line.preferred or 0

    @property
    def state(self) -> str:
        line = self.need.line
        if self.missing:
            return "open"
        if line.max is not None and self.staffed > line.max:
            return "over"
        if self.agency:
            return "agency"
        return "thin" if self.staffed < (line.preferred or 0) and line.under_weight else "met"


@dataclass(frozen=True)
class CoverRow:
    line: CoverLine
    """The first of those that count the same nurses."""
    label: str
    """Its time of day, or its shifts."""
    cells: list[CoverCell | None]
    parts: list["CoverRow"] = field(default_factory=list)
    """The rows for skills and roles on the same shifts."""

    @cached_property
    def skill(self) -> str | None:
        """Or role."""
        return self.line.skill or self.line.role

    @property
    def title(self) -> str:
        return f"{self.label} ({self.skill})" if self.skill else self.label


def cover_rows(
    problem: Problem,
    needs: Iterable[Need],
    cells: solver_core.Roster,
    roles: Iterable[RoleTaken],
    booked: agency.Booked,
) -> list[CoverRow]:
    """By time of day. A row for a skill or role is part of the row for anyone, if there is one."""
    place = {shift.id: index for index, shift in enumerate(problem.shifts)}
    in_role = Counter((each.date, each.shift, each.role) for each in roles)
    counts: dict[tuple[str | None, bool], list[Counter[str]]] = {}
    rows: dict[object, CoverRow] = {}
    for need in needs:
        line = need.line
        if (row := rows.get(subject := line.subject)) is None:
            shifts = restyled(wording.either(problem.shift_by_id[it].label for it in line.named))
            row = rows[subject] = CoverRow(line, line.name or shifts, [None] * len(problem.dates))
        if line.role:
            count = in_role[need.date, line.named[0], line.role]
        else:
            if (who := (line.skill, need.runs)) not in counts:
                counted = [cells[each.id] for each in problem.nurses if need.counts(each)]
                counts[who] = [Counter(day) for day in zip(*counted, strict=True)]
            count = sum(counts[who][need.day][cell] for cell in need.cells) if counts[who] else 0
        if need.runs or count:
            row.cells[need.day] = CoverCell(count, need, agency.towards(need, booked))

    def order(row: CoverRow) -> tuple[list[int], bool, str]:
        return sorted(place[each] for each in row.line.named), bool(row.line.role), row.skill or ""

    main: list[CoverRow] = []
    for row in sorted(rows.values(), key=order):
        whole = rows.get((frozenset(row.line.named), None, None))
        (whole.parts if whole and row.skill else main).append(row)
    return main


def with_parts(rows: Iterable[CoverRow]) -> list[CoverRow]:
    return [each for row in rows for each in (row, *row.parts)]


def nurses_missing(rows: Sequence[CoverRow]) -> int:
    """One nurse can fill a place in several lines at once, but takes only one role."""
    by_day: dict[int, Counter[frozenset[str]]] = defaultdict(Counter)
    in_roles: Counter[tuple[int, frozenset[str]]] = Counter()
    for row in with_parts(rows):
        shifts = frozenset(row.line.named)
        for day, cell in enumerate(row.cells):
            if cell and (missing := cell.missing):
                if row.line.role:
                    in_roles[day, shifts] += missing
                by_day[day][shifts] = max(by_day[day][shifts], missing, in_roles[day, shifts])
    return sum(map(_to_fill, by_day.values()))


def _to_fill(short: Counter[frozenset[str]]) -> int:
    """Nurses go to the shift that counts towards the most lines, as a long day does."""
    nurses = 0
    while short:
        ((best, _lines),) = Counter(each for line in short for each in sorted(line)).most_common(1)
        helped = [line for line in short if best in line]
        added = min(short[line] for line in helped)
        short -= Counter(dict.fromkeys(helped, added))
        nurses += added
    return nurses
