"""Which swaps, give-aways and claims are possible, by today's leave and rules."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

import solver_core
from rostering.formats import restyled
from rostering.models import Nurse, Period, Roster, Swap
from rostering.services.changes.places import left_short
from rostering.services.common.elsewhere import own_cell
from rostering.services.common.in_force import in_force, today
from rostering.services.display.schedule import day_name
from rostering.services.problem.problems import Plan, valid_plan
from rostering.services.problem.sentences import OFFER, Sentences
from rostering.services.versions import agency
from rostering.services.versions.next_period import NextPeriod, next_roster
from rostering.services.versions.rosters import fitted
from solver_core import FREE, InputError, Violation
from solver_core.toolkit import Effect, Moves, Rescorer, combined, joined_duty, line_label

RETURN_REACH = dt.timedelta(days=31)
"""How far from the shift a shift in return may be."""


def moves_of(swap: Swap) -> Moves:
    taker, moves = swap.taker.code, {}
    if swap.giver:
        moves[swap.giver.code, swap.date] = FREE
        if swap.return_date:
            moves[taker, swap.return_date] = FREE
            moves[swap.giver.code, swap.return_date] = swap.return_shift
    return moves | {(taker, swap.date): swap.shift}


def _starting_cells(swap: Swap) -> Moves:
    """None for an open shift, which can be added to one that the taker has."""
    if swap.giver is None:
        return {}
    cells = dict.fromkeys(moves_of(swap), FREE) | {(swap.giver.code, swap.date): swap.shift}
    if swap.return_date:
        cells[swap.taker.code, swap.return_date] = swap.return_shift
    return cells


def colleagues_of(giver: Nurse) -> QuerySet[Nurse]:
    """Those who can answer an offer: their account is open, and they have not left."""
    others = giver.ward.nurses.filter(user__is_active=True).exclude(pk=giver.pk)
    return others.exclude(last_day__lt=today(giver.ward)).select_related("user")


def rescorer_of(roster: Roster, problem: solver_core.Problem) -> Rescorer:
    problem = agency.less_agency(problem, agency.booked(roster.period))
    return Rescorer(problem, fitted(roster, problem))


def _current_plan(period: Period) -> Plan:
    try:
        return valid_plan(period)
    except InputError as error:
        # The cause can name anyone, and nurses read this.
        text = _("The ward's set-up has a fault, so swaps cannot be checked until it is mended.")
        raise ValidationError(text) from error


class Options:
    """For a period's roster in force. Raises `ValidationError` if there is none."""

    def __init__(self, period: Period) -> None:
        roster = in_force(period)
        if roster is None:
            raise ValidationError(_("This roster is not published."))
        self.period, self.roster, self.plan = period, roster, _current_plan(period)
        self.rescorer = rescorer_of(roster, self.plan.problem)
        self._next = NextPeriod(period)
        self._sentences = Sentences(self.plan.problem, self.plan.targets)

    def effect(self, swap: Swap) -> Effect:
        """For managers. The swap must not be `outdated`."""
        moves = moves_of(swap)
        later = (rescorer.history_effect(moves) for rescorer in self._following)
        effect = combined(self._in_period(moves), *later, self._into_leave(moves))
        return combined(effect, Effect(0, tuple(self._places_given_up(swap))))

    def _places_given_up(self, swap: Swap) -> Iterator[Violation]:
        """An open shift only costs points, but nurses may not make one of these kinds."""
        problem = self.rescorer.problem
        if len({problem.nurse_by_id[each.code].supernumerary for each in swap.nurses}) > 1:
            text = _("Only one of the two is counted in the numbers.")
            yield Violation(None, "cover", (swap.date,), hard=True, penalty=0, text=text)
        for need in left_short(self.rescorer, moves_of(swap)):
            if need.line.role:
                text = _("%(shift)s on %(date)s would lack a nurse in the role %(role)s.") % {
                    "shift": restyled(line_label(problem, need.line)),
                    "date": day_name(need.date),
                    "role": need.line.role,
                }
                yield Violation(None, "cover", (need.date,), hard=True, penalty=0, text=text)

    def _in_period(self, moves: Moves) -> Effect:
        """By taking part in a swap, bank staff offer the shift that it gives them."""
        change, breaks = self.rescorer.effect(moves)
        breaks = self._sentences.of(breaks, self.rescorer.moved(moves))
        return Effect(change, tuple(each for each in breaks if each.rule != OFFER))

    def _into_leave(self, moves: Moves) -> Effect:
        """For leave that starts the day after the period."""
        problem = self.rescorer.problem
        breaks = (
            each
            for (nurse, date), cell in moves.items()
            if date == problem.end
            for each in self._next.night_into_leave(problem, problem.nurse_by_id[nurse], cell)
        )
        return Effect(0, tuple(breaks))

    def outdated(self, swap: Swap) -> str:
        """Why the swap no longer fits the roster, or nothing. Anyone may read it."""
        if any(self.rescorer.cell(*place) != cell for place, cell in _starting_cells(swap).items()):
            return _("The roster does not have these shifts any more.")
        if not swap.giver and (swap.date, swap.shift) not in self._open_for(swap.taker):
            return _("This shift is not open any more.")
        shifts = [(swap.date, swap.shift), (swap.return_date, swap.return_shift)]
        if any(date and self._has_begun(date, code) for date, code in shifts):
            return _("The shift has already begun.")
        return ""

    def broken(self, swap: Swap) -> list[Violation]:
        """For managers: the musts that the swap would break."""
        return [each for each in self.effect(swap).breaks if each.hard]

    def is_possible(self, swap: Swap) -> bool:
        return not self.outdated(swap) and not self.broken(swap)

    def check(self, swap: Swap, reader: Nurse) -> None:
        """Refuses an impossible swap. The reader learns only what stands in their own way."""
        if reason := self.outdated(swap):
            raise ValidationError(reason)
        if broken := self.broken(swap):
            own = [restyled(each.text) for each in broken if each.nurse == reader.code]
            raise ValidationError([_("The ward's rules do not allow this."), *own])

    def give_aways(self, giver: Nurse, date: dt.date) -> list[Swap]:
        """One unsaved for each colleague who could take the shift for nothing in return."""
        found = (self.proposal(giver, date, taker) for taker in colleagues_of(giver))
        return list(filter(self.is_possible, found))

    def exchanges(self, giver: Nurse, date: dt.date, taker: Nurse) -> Iterator[Swap]:
        """One unsaved for each shift of this colleague's that the giver could take in return."""
        for day in self.rescorer.problem.dates:
            if abs(day - date) <= RETURN_REACH and self.rescorer.cell(taker.code, day) != FREE:
                swap = self.proposal(giver, date, taker, day)
                if (day, swap.return_shift) != (date, swap.shift) and self.is_possible(swap):
                    yield swap

    def partners(self, giver: Nurse, date: dt.date) -> list[Nurse]:
        """The colleagues with whom there is any exchange."""
        return [each for each in colleagues_of(giver) if any(self.exchanges(giver, date, each))]

    def claims(self, taker: Nurse) -> list[Swap]:
        """One unsaved for each open shift that this nurse could take."""
        found = (
            Swap(period=self.period, taker=taker, date=date, shift=shift)
            for date, shift in self._open_for(taker)
        )
        return list(filter(self.is_possible, found))

    def own_obstacles(self, giver: Nurse, date: dt.date) -> list[str]:
        """The giver's own musts that a free day would break, such as a pin."""
        if self.rescorer.cell(giver.code, date) is None:
            return []
        breaks = self._in_period({(giver.code, date): FREE}).breaks
        return [restyled(each.text) for each in breaks if each.hard and each.nurse == giver.code]

    def proposal(
        self, giver: Nurse, date: dt.date, taker: Nurse, return_date: dt.date | None = None
    ) -> Swap:
        """Unsaved and unchecked. Where someone has no shift, it will count as `outdated`."""

        def shift_of(nurse: Nurse, day: dt.date) -> str:
            cell = self.rescorer.cell(nurse.code, day)
            return cell if cell and own_cell(cell) != FREE else ""

        swap = Swap(period=self.period, giver=giver, taker=taker, date=date)
        swap.shift = shift_of(giver, date)
        if return_date:
            swap.return_date, swap.return_shift = return_date, shift_of(taker, return_date)
        return swap

    def _open_for(self, nurse: Nurse) -> dict[tuple[dt.date, str], None]:
        """The cells with which the nurse would fill a place: a shift, or hers with that one."""
        rescorer, problem = self.rescorer, self.rescorer.problem
        found: dict[tuple[dt.date, str], None] = {}
        who = problem.nurse_by_id.get(nurse.code)
        for need in (each for needs in rescorer.needs.values() for each in needs):
            if who and need.counts(who) and rescorer.staffed(need) < need.line.min:
                own = rescorer.roster[who.id][need.day]
                for shift in need.line.named if own not in need.cells else ():
                    if cell := shift if own == FREE else joined_duty(problem, own, shift):
                        found[need.date, cell] = None
        return found

    def _has_begun(self, date: dt.date, code: str) -> bool:
        shift = self.roster.problem.shift_by_id.get(code) or self.rescorer.problem.shift_by_id[code]
        zone = self.period.ward.zone
        return any(part.instants(date, zone)[0] <= timezone.now() for part in shift.plain)

    @cached_property
    def _following(self) -> list[Rescorer]:
        """The next period, if it is published: its first days depend on this one's last."""
        roster = next_roster(self.period)
        return [rescorer_of(roster, _current_plan(roster.period).problem)] if roster else []


def open_shifts(nurse: Nurse, rosters: Iterable[Roster]) -> list[tuple[Swap, solver_core.Shift]]:
    """An unsaved claim for each that the nurse could take in these rosters, with its shift."""
    found = []
    for roster in rosters:
        with suppress(ValidationError):
            options = Options(roster.period)
            shifts = options.rescorer.problem.shift_by_id
            found += [(swap, shifts[swap.shift]) for swap in options.claims(nurse)]
    return found
