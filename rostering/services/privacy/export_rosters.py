"""One person's part of what a ward stores for all its nurses together."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from django.db.models import Q
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.models import Nurse, Roster, RosterEdit, Run, Scenario
from rostering.services.common.elsewhere import is_taken
from rostering.services.common.in_force import today
from rostering.services.display.statements import title_of
from rostering.services.privacy.person import Person
from rostering.services.privacy.sections import Section, Worded
from rostering.services.privacy.topics import Topic
from rostering.services.time_account.lines import Line
from solver_core import FREE

Row = dict[str, Any]


def from_rosters(person: Person, planning: Collection[int]) -> Iterator[Section]:
    """On the wards in `planning`, what is not published is left out until its period is over."""
    labels = {
        "ward": _("Ward"),
        "period": _("Period"),
        "kind": _("Kind"),
        "version": _("Version"),
        "at": _("When"),
        "published_at": _("Published"),
        "name": _("Name"),
        "staff_number": _("Staff number"),
        "date": _("Date"),
        "text": _("What"),
        "before": _("Before"),
        "after": _("After"),
        "minutes": _("Minutes"),
        "note": _("Note"),
        "by": _("By"),
        "shifts": _("Shifts"),
        "roles": _("Roles"),
        "terms": _("Terms"),
        "targets": _("Aimed at"),
    }
    for key, title, topic, read in (
        ("roster", _("Shifts in each version"), Topic.ROSTERS, _versions),
        ("rosteredit", _("Edits"), Topic.DRAFTS, _edits),
        ("run", _("Solver runs"), Topic.DRAFTS, _runs),
        ("scenario", _("Scenarios"), Topic.DRAFTS, _scenarios),
        ("statement_line", _("Lines of closed statements"), Topic.HOURS, _lines),
        ("payroll", _("As given to payroll"), Topic.HOURS, _payroll),
    ):
        rows = [
            {"ward": str(nurse.ward)} | row
            for nurse in person.nurses
            for row in read(nurse, today(nurse.ward) if nurse.ward_id in planning else dt.date.max)
        ]
        yield Section(key, title, topic, labels, rows)


def _shifts(start: dt.date, cells: Sequence[str]) -> Worded:
    days = {
        start + dt.timedelta(day): _("Another ward") if is_taken(cell) else cell
        for day, cell in enumerate(cells)
        if cell != FREE
    }
    words = ", ".join(f"{date_format(day, 'MONTH_DAY_FORMAT')}: {it}" for day, it in days.items())
    return Worded({str(day): cell for day, cell in days.items()}, words)


def _versions(nurse: Nurse, before: dt.date) -> Iterator[Row]:
    shown = Q(published_at__isnull=False) | Q(period__end__lt=before)
    rosters = Roster.objects.filter(shown, period__ward=nurse.ward).select_related("period")
    for roster in rosters.order_by("period__start", "number").iterator(chunk_size=20):
        if nurse.code in roster.cells:
            data = roster.problem_data
            terms = next(each for each in data["nurses"] if each["id"] == nurse.code)
            yield {
                "period": str(roster.period),
                "version": roster.number,
                "published_at": roster.published_at,
                "name": terms.get("name", ""),
                "shifts": _shifts(dt.date.fromisoformat(data["start"]), roster.cells[nurse.code]),
                "roles": [each for each in roster.roles if each["nurse"] == nurse.code],
                # The solver's own terms say nothing to a reader that the other sections do not.
                "terms": Worded(terms, ""),
                "targets": Worded(roster.targets.get(nurse.code, {}), ""),
            }


def _edits(nurse: Nurse, before: dt.date) -> Iterator[Row]:
    shown = Q(roster__published_at__isnull=False) | Q(roster__period__end__lt=before)
    edits = RosterEdit.objects.filter(shown, roster__period__ward=nurse.ward).order_by("pk")
    for at, version, changes in edits.values_list("created_at", "roster__number", "changes"):
        for each in (it for it in changes if it["nurse"] == nurse.code):
            cells = {"before": each["before"], "after": each["after"]}
            yield {
                "version": version,
                "at": at,
                "date": dt.date.fromisoformat(each["date"]),
            } | cells


def _runs(nurse: Nurse, before: dt.date) -> Iterator[Row]:
    """A joint run's shifts are in the draft that it gave."""
    shown = Q(period__end__lt=before) | Q(input__own=True, created_by=nurse.user_id or 0)
    runs = Run.of_any_kind.filter(shown, period__ward=nurse.ward).exclude(kind=Run.Kind.JOINT)
    runs = runs.select_related("period").defer("problem_data", "progress", "input")
    for run in runs.order_by("pk").iterator(chunk_size=20):
        cells, said = (run.cells or {}).get(nurse.code), [*_about(nurse, [run.causes, run.answer])]
        if cells or said:
            row = {"period": str(run.period), "kind": Worded(run.kind, run.get_kind_display())}
            row |= {"at": run.created_at, "text": said}  # type: ignore[dict-item]
            if cells and run.period.end < before:
                row["shifts"] = _shifts(run.period.start, cells)
            yield row


def _about(nurse: Nurse, value: Any) -> Iterator[str]:
    """The sentences of an answer that are about her alone."""
    if isinstance(value, dict):
        named = value.get("nurses") or [value.get("nurse")]
        if "text" in value and named in ([nurse.code], [nurse.pk]):
            yield value["text"]
        value = list(value.values())
    for each in value if isinstance(value, list) else ():
        yield from _about(nurse, each)


def _scenarios(nurse: Nurse, before: dt.date) -> Iterator[Row]:
    scenarios = Scenario.objects.filter(period__ward=nurse.ward, period__end__lt=before)
    for each in scenarios.select_related("period").order_by("pk"):
        for text in _about(nurse, each.changes):
            yield {"period": str(each.period), "at": each.created_at, "text": text}


def _lines(nurse: Nurse, _before: dt.date) -> Iterator[Row]:
    for statement in nurse.statements.order_by("period__start"):
        for line in map(Line.read, statement.lines):
            row = {"date": line.date, "kind": Worded(line.kind, ""), "text": title_of(line)}
            note = line.text if line.kind in ("extra", "kept") else ""
            yield row | {"minutes": line.minutes, "note": note, "by": line.by}


def _payroll(nurse: Nurse, _before: dt.date) -> Iterator[Row]:
    for period in nurse.ward.periods.exclude(closed_at=None).order_by("start"):
        for pk, name, number, posts in period.pay_rules.get("people", ()):
            if pk == nurse.pk:
                yield {"period": str(period), "name": name, "staff_number": number, "terms": posts}
