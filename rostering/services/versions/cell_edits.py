"""From what is asked of cells to the steps that do it, or to the reason why not."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.formats import date_format
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from rostering import languages
from rostering.dates import DAY
from rostering.models import Roster
from rostering.services.common.elsewhere import is_taken
from rostering.services.common.in_force import first_open_day
from rostering.services.problem.problems import Plan
from rostering.services.problem.taken import is_shared, taken_cells, taken_days
from rostering.services.versions.absences import Absent, absent_from
from rostering.services.versions.steps import NO_PIN, Pinned, Step, label_of, place_of
from solver_core import FREE

MAX_CELLS = 5000


@cache
def _free_words() -> set[str]:
    """Cells may be pasted from a sheet that was exported in any language."""
    words = gettext_lazy("off"), gettext_lazy("free"), gettext_lazy("Taken")
    return {
        "",
        FREE,
        "–",
        "—",
        *(it.casefold() for word in words for it in languages.in_each(word)),
    }


@cache
def _leave_words() -> set[str]:
    return {each.casefold() for each in languages.in_each(gettext_lazy("Leave"))}


@dataclass(frozen=True)
class CellEdit:
    nurse: str
    date: dt.date
    seen: str | None = None
    """What the editor saw in the cell. With None, whatever it holds is overwritten."""
    shift: str | None = None
    """What it is to hold, as a spreadsheet may have it: see `Cells.named`. A pin moves with it."""
    pinned: bool | None = None
    role: str | None = None
    """Pins the cell with this role. Pinning with none takes a pinned role away."""


def block(
    nurses: Sequence[str], first: dt.date, rows: Sequence[Sequence[str | None]], **same: Any
) -> list[CellEdit]:
    """The edits of a range: for each nurse a row of shifts from the `first` day on."""
    return [
        CellEdit(nurse, first + day * DAY, None, shift, **same)
        for nurse, row in zip(nurses, rows, strict=True)
        for day, shift in enumerate(row)
    ]


class Cells:
    """A version's cells and pins before an edit."""

    def __init__(self, roster: Roster) -> None:
        self.roster, self.problem = roster, roster.problem
        self._plan = Plan(roster.problem, roster.targets)
        self._open_from = first_open_day(roster.period)
        self._duties = taken_cells(self.problem)
        entered = self._plan.as_entered.pins
        self._pins = {(pin.nurse, pin.date): (pin.shift, pin.role) for pin in reversed(entered)}

    def at(self, nurse: str, date: dt.date) -> str | None:
        if nurse not in self.roster.cells or not self.problem.start <= date <= self.problem.end:
            return None
        return str(self.roster.cells[nurse][(date - self.problem.start).days])

    def fits(self, step: Step) -> bool:
        """Whether a step that was worked out earlier can be taken now."""
        now = self.at(step.nurse, step.date), self._pins.get((step.nurse, step.date), NO_PIN)
        known = {step.after, step.pin_after or FREE}.issubset(self.problem.cells)
        if step.after != FREE and self._why_not_here(step.nurse, step.date):
            return False
        return known and step.date >= self._open_from and now == (step.before, step.old_pin)

    def step(self, cell: CellEdit) -> Step | None:
        """None if the cell is already as asked."""
        before = self.at(cell.nurse, cell.date)
        if before is None:
            text = _("This version has no cell for “%(nurse)s” on %(date)s.")
            raise ValidationError(text % {"nurse": cell.nurse[:50], "date": cell.date})
        if duty := self._duties.get((cell.nurse, cell.date)):
            return self._on_taken_day(cell, before, duty)
        seen = cell.seen or before
        after = seen if cell.shift is None else self.named(cell, cell.shift)
        if before not in (seen, after):
            raise ValidationError(self._conflict(cell, before), code="conflict")
        old = self._pins.get((cell.nurse, cell.date), NO_PIN)
        if (cell.pinned, cell.role, after) == (None, None, before):
            return None
        if after != FREE and (cause := self._why_not_here(cell.nurse, cell.date)):
            raise self._refusal(cell, cause, "taken")
        pin, role = self._new_pin(cell, after, old)
        step = Step(cell.nurse, cell.date, before, after, old[0], pin, old[1], role)
        if step == step.reversed():
            return None
        if cell.date < self._open_from:
            raise self._refusal(cell, _("the day is already past, so it cannot change"), "past")
        return step

    def _on_taken_day(self, cell: CellEdit, before: str, duty: str) -> Step | None:
        """Clearing a range passes over it, but for a shift that an upload put there."""
        is_cleared = cell.shift in (None, duty) or self.named(cell, cell.shift or "") == FREE
        if cell.pinned or cell.role or not is_cleared:
            ward = taken_days(self.roster.targets.get(cell.nurse, {})).get(cell.date, "")
            cause = self._why_not_here(cell.nurse, cell.date)
            cause = cause or _("this draft has the nurse on %s. Bring it up to date first") % ward
            raise self._refusal(cell, cause, "taken")
        if before == duty or cell.shift is None:
            return None
        return Step(cell.nurse, cell.date, before, duty, duty, duty, None, None)

    def _why_not_here(self, nurse: str, date: dt.date) -> str:
        """As the other wards stand now."""
        if not is_shared(self.roster.targets.get(nurse, {})):
            return ""
        if ward := self._absent.taken.get((nurse, date)):
            return _("the nurse is taken on %s") % ward
        if ward := self._absent.away.get((nurse, date)):
            return _("the nurse is lent to %s") % ward
        return _("no loan covers that day") if (nurse, date) in self._absent.away else ""

    def named(self, cell: CellEdit, text: str) -> str:
        """A code, or else a code or a name in any case. Nothing, a dash and "off" are free."""
        if is_taken(text):
            return FREE
        if text in self.problem.cells:
            return text
        word = " ".join(text.split()).casefold()
        codes = [each.id for each in self.problem.shifts if each.id.casefold() == word]
        names = [each.id for each in self.problem.shifts if each.label.casefold() == word]
        if len(found := codes or names) == 1:
            return found[0]
        if found:
            cause = _("“%(text)s” could be more than one shift")
        elif word in _free_words():
            return FREE
        elif word not in _leave_words():
            cause = _("there is no shift “%(text)s”")
        elif (cell.nurse, cell.date) in self._absent.days:
            return FREE
        else:
            cause = _("no leave is booked. Enter it under Requests first")
        raise self._refusal(cell, cause % {"text": Truncator(text.strip()[:100]).chars(40)})

    @cached_property
    def _absent(self) -> Absent:
        return absent_from(self.roster)

    def _new_pin(self, cell: CellEdit, after: str, old: Pinned) -> Pinned:
        if cell.role:
            if cell.pinned is False:
                raise self._refusal(cell, _("a role can only be given with a pin"))
            if not self._has_role(after, cell.role):
                words = {"shift": label_of(self.problem, after), "role": cell.role[:100]}
                raise self._refusal(cell, _("%(shift)s has no role “%(role)s”") % words)
            self._check_able(cell, cell.role)
            return after, cell.role
        if cell.pinned is not None:
            return (after, None) if cell.pinned else NO_PIN
        # A study day exists only through its pin, so the two come and go together.
        usual = self._plan.limits.get(cell.nurse, {}).get(cell.date, ())
        needs_pin = self._by_hand(after) and all(each.only != after for each in usual)
        pin, role = old
        if needs_pin or (pin and not self._by_hand(pin)):
            return after, role if role and self._has_role(after, role) else None
        return NO_PIN

    def _check_able(self, cell: CellEdit, role: str) -> None:
        nurse = self.problem.nurse_by_id[cell.nurse]
        if nurse.supernumerary or role not in nurse.skills:
            cause = _("only a counted nurse with the skill %(role)s can take that role")
            raise self._refusal(cell, cause % {"role": role})

    def _has_role(self, cell: str, role: str) -> bool:
        held = self.problem.shift_by_id[cell].held if cell != FREE else ()
        return any(line.role == role and line.named[0] in held for line in self.problem.cover)

    def _by_hand(self, cell: str) -> bool:
        return cell != FREE and self.problem.shift_by_id[cell].pinned_only

    def _refusal(self, cell: CellEdit, cause: str, code: str | None = None) -> ValidationError:
        place = place_of(self.problem, cell.nurse, cell.date)
        text = _("%(place)s: %(cause)s. Nothing was changed.") % {"place": place, "cause": cause}
        return ValidationError(text, code=code)

    def _conflict(self, cell: CellEdit, now: str) -> str:
        authors = (
            each.created_by
            for each in self.roster.edits.select_related("created_by").reverse()[:200]
            if any(Step.read(change)[:2] == (cell.nurse, cell.date) for change in each.changes)
        )
        text = _(
            "%(who)s has just changed %(nurse)s on %(date)s to %(shift)s. "
            "Your change was not made. Make it again to replace theirs."
        )
        return text % {
            "who": next(authors, None) or _("Someone"),
            "nurse": self.problem.nurse_by_id[cell.nurse].label,
            "date": date_format(cell.date),
            "shift": label_of(self.problem, now),
        }
