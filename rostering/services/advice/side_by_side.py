"""A solved scenario beside the ward as it is, in a manager's figures and words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rostering.formats import restyled
from rostering.models import Roster, Run, Scenario
from rostering.services.advice.scenarios import has_moved, side
from rostering.services.common.hours import format_hours
from rostering.services.display.comparison import Comparison, compare
from rostering.services.display.cover_rows import nurses_missing
from rostering.services.display.headline import Headline, headline_from
from rostering.services.display.table import Row, Table, table_of
from rostering.services.solving import outcomes
from solver_core import FREE


class Effect(NamedTuple):
    tone: str
    """`success` for better, `warning` for worse, and `info` for neither."""
    text: str


class Share(NamedTuple):
    """What a nurse has in a roster."""

    minutes: int
    nights: int
    weekends: int
    refused: int
    """Days with a refused request."""
    penalty: int

    @classmethod
    def of(cls, row: Row) -> "Share":
        refused, totals = sum("refused" in marks for marks in row.marks), row.totals
        return cls(totals.minutes, totals.nights, totals.weekends, refused, row.penalty)


class NurseEffect(NamedTuple):
    code: str
    name: str
    before: Share | None
    after: Share | None

    @property
    def figures(self) -> list[tuple[str, str]]:
        """Each before and after, as text. Empty for the side that the nurse is not on."""
        old, new = (
            [format_hours(each.minutes), *map(str, each[1:])] if each else [""] * len(Share._fields)
            for each in (self.before, self.after)
        )
        return list(zip(old, new, strict=True))


@dataclass(frozen=True)
class SideBySide:
    scenario: Scenario
    run: Run

    @cached_property
    def is_stale(self) -> bool:
        is_open = not (self.scenario.adopted_at or self.run.is_active)
        return is_open and has_moved(self.scenario.period, self.run.input["present"])

    @cached_property
    def rosters(self) -> dict[str, Roster]:
        """Unsaved, for the sides that have one."""
        return {
            name: Roster(period=self.scenario.period, cells=cells, **self.run.input["shown"][name])
            for name in ("before", "after")
            if (cells := side(self.run, name).get("cells"))
        }

    @cached_property
    def comparison(self) -> Comparison | None:
        both = self.rosters
        return compare(both["before"], both["after"]) if len(both) > 1 else None

    @cached_property
    def tables(self) -> dict[str, Table]:
        if self.comparison:
            return {"before": self.comparison.before, "after": self.comparison.after}
        return {name: table_of(roster) for name, roster in self.rosters.items()}

    @cached_property
    def headlines(self) -> dict[str, Headline]:
        return {name: headline_from(table) for name, table in self.tables.items()}

    @property
    def columns(self) -> list[Headline]:
        return list(self.headlines.values())

    @property
    def effects(self) -> list[Effect]:
        if not self.comparison:
            return []
        before, after = self.headlines.values()
        kinds = {each["kind"] for each in self.scenario.changes}
        still_open = open_as_asked_now(*self.rosters.values()) if kinds == {"cover"} else None
        return effects(before, after, still_open)

    @property
    def proved(self) -> list[int] | None:
        return (self.run.answer or {}).get("proved")

    @property
    def proof(self) -> str:
        return proof(self.proved)

    @property
    def nurses(self) -> list[NurseEffect]:
        """Those for whom anything differs, from who gains most to who loses most."""
        if not self.comparison:
            return []
        old, new = ({row.nurse.id: row for row in it.rows} for it in self.tables.values())
        found = [
            NurseEffect(code, row.nurse.label, *(_share(rows.get(code)) for rows in (old, new)))
            for code, row in (old | new).items()
        ]
        return sorted((it for it in found if it.before != it.after), key=_loss)

    @property
    def causes(self) -> list[str]:
        return [restyled(each["text"]) for each in side(self.run, "after").get("causes", ())]

    @property
    def notice(self) -> outcomes.Outcome | None:
        """Why there is no comparison, if there is none."""
        if self.run.is_active or self.run.error:
            return standing(self.run, _("Solving the ward as it is, and then with your changes."))
        if side(self.run, "after").get("status") == "infeasible":
            text = _("These cannot all hold.")
            return outcomes.Outcome("error", _("No roster is possible with these changes"), text)
        if "after" not in self.rosters:
            text = _("That does not mean there is none. Solve again with more time.")
            return outcomes.Outcome("warning", _("No roster was found in the time"), text)
        if "before" not in self.rosters:
            text = _("As things are, none was found.")
            return outcomes.Outcome("success", _("With these changes there is a roster"), text)
        return None


def standing(run: Run, doing: str) -> outcomes.Outcome:
    """For a run that is waiting, working or has failed."""
    if run.state == Run.State.RUNNING:
        return outcomes.Outcome("info", _("Working"), doing)
    return outcomes.describe(run)


def _share(row: Row | None) -> Share | None:
    return Share.of(row) if row else None


def _loss(nurse: NurseEffect) -> tuple[bool, int]:
    if nurse.before and nurse.after:
        return True, nurse.after.penalty - nurse.before.penalty
    return False, 0


def open_as_asked_now(before: Roster, after: Roster) -> int:
    """The shifts that the later roster leaves open, by the cover of the earlier."""
    free = [FREE] * len(before.problem.dates)
    cells = {code: after.cells.get(code, free) for code in before.cells}
    return nurses_missing(
        table_of(Roster(period=before.period, cells=cells, **before.snapshot())).cover
    )


def effects(before: Headline, after: Headline, still_open: int | None = None) -> list[Effect]:
    """What happens to open shifts, requests and hours. The penalty is left out: asking for less
    lowers it without making anything better.
    """
    refused = [each.requests_made - each.requests_granted for each in (before, after)]
    counts: list[tuple[str, int, int, Callable[[int], str]]] = [
        (_("Open shifts"), before.open_shifts, after.open_shifts, str),
        (_("Musts broken"), before.broken, after.broken, str),
        (_("Requests refused"), refused[0], refused[1], str),
        (_("Unused hours"), before.unused_minutes, after.unused_minutes, format_hours),
        (_("Extra hours"), before.extra_minutes, after.extra_minutes, format_hours),
        (_("Bank hours"), before.bank_minutes, after.bank_minutes, format_hours),
    ]
    found = [
        Effect("success" if new < old else "warning", f"{title}: {shown(old)} → {shown(new)}")
        for title, old, new, shown in counts
        if old != new
    ]
    if still_open is not None and still_open > after.open_shifts:
        if after.open_shifts < before.open_shifts <= still_open:
            found[0] = found[0]._replace(tone="info")
        text = ngettext(
            "By today's cover, %d shift would be open",
            "By today's cover, %d shifts would be open",
            still_open,
        )
        found.append(Effect("warning", text % still_open))
    return found or [Effect("info", _("Open shifts, requests and hours stay as they are"))]


def proof(proved: Sequence[int] | None) -> str:
    """Only what the two bounds prove of the best possible penalty."""
    if not proved:
        return ""
    least, most = proved
    if least == most == 0:
        return _("Proved: the best possible penalty stays the same.")
    if least == most:
        falls = _("Proved: the best possible penalty falls by %d.")
        return (
            falls % least
            if least > 0
            else _("Proved: the best possible penalty rises by %d.") % -least
        )
    if least > 0:
        text = _(
            "Proved: the best possible penalty falls by at least %(least)d and at most %(most)d."
        )
        return text % {"least": least, "most": most}
    if most < 0:
        text = _(
            "Proved: the best possible penalty rises by at least %(least)d and at most %(most)d."
        )
        return text % {"least": -most, "most": -least}
    if most == 0:
        return _("Proved: the best possible penalty does not fall.")
    text = _("The best possible penalty falls by at most %d. That it falls at all is not proved.")
    return text % most


def side_by_side(scenario: Scenario) -> SideBySide | None:
    return SideBySide(scenario, scenario.run) if scenario.run else None
