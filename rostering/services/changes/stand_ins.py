"""Who could take a shift of someone absent, with what a manager needs before she rings them."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils import timezone
from django.utils.translation import gettext as _

import solver_core
from rostering.formats import restyled
from rostering.models import Roster
from rostering.services.changes import places
from rostering.services.common.roles import roles_of
from rostering.services.problem.absences import Absences
from rostering.services.problem.day_limits import Targets
from rostering.services.problem.sentences import OFFER, PATTERN, Sentences
from rostering.services.problem.totals import Totals, totals_by_nurse
from rostering.services.versions.next_period import NextPeriod
from solver_core import FREE, Problem, Shift, StandIn, Violation
from solver_core.toolkit import Rescorer, line_label

SHORTLIST = 5


@dataclass(frozen=True)
class Gap:
    """A shift still to come whose nurse is on leave."""

    nurse: solver_core.Nurse
    date: dt.date
    shift: Shift
    roles: Sequence[str] = ()


@dataclass(frozen=True)
class Offer:
    nurse: solver_core.Nurse
    gives_up: Shift | None
    duty: Shift | None
    """The combined duty on which the nurse keeps her own shift too."""
    effect: StandIn
    cost: int
    """The change in penalty, but for the absent nurse's own row, which no choice alters."""
    leaves_short: list[str]
    """The roles and the lines of cover that would lack someone all the same."""
    leaves_alone: list[Violation]
    """The pairs that the absence has broken and this stand-in does not mend."""
    handovers: list[tuple[str, solver_core.Nurse]]
    """The roles that would pass on, and to whom."""
    phone: str
    worked_minutes: int
    """On the period's days before this one."""
    totals: Totals
    """Of the period, without this shift."""

    @property
    def can_come(self) -> bool:
        return self.effect.feasible and not self.leaves_short


def shortlisted(offers: list[Offer]) -> tuple[list[Offer], list[Offer]]:
    """The few to ring first, and the rest."""
    few = sum(offer.can_come for offer in offers[:SHORTLIST])
    return offers[:few], offers[few:]


class Search:
    """In `cells`, which are those of `version` as the ward's `problem` has them now."""

    def __init__(
        self, version: Roster, problem: Problem, cells: solver_core.Roster, targets: Targets
    ) -> None:
        self._period, self._problem, self._cells = version.period, problem, cells
        self._rescorer, self._roles = Rescorer(problem, cells), roles_of(version)
        self._sentences, self._next = Sentences(problem, targets), NextPeriod(self._period)
        self._totals = totals_by_nurse(problem, cells, targets)
        self._phones = dict(self._period.staff.values_list("code", "phone"))
        self._away = Absences(problem)

    def offers(self, gap: Gap) -> list[Offer]:
        """Best first. Nobody who is on leave, or would have to give up a shift that has begun."""
        found = solver_core.stand_ins(self._problem, self._cells, gap.nurse.id, gap.date)
        absence = self._rescorer.row_effect({(gap.nurse.id, gap.date): FREE}).penalty_change
        lost = self._rescorer.ward_effect({(gap.nurse.id, gap.date): FREE}).breaks
        alone = [each for each in lost if each.rule == "pair"]
        offers = [
            self._offer(each, gap, each.penalty_change - absence, alone)
            for each in found
            if not self._away.rules_out(each.nurse, gap.date, each.duty or gap.shift.id)
            and not self._is_too_late(each, gap)
        ]
        return sorted(offers, key=lambda offer: _rank(offer, gap))

    def _is_too_late(self, stand_in: StandIn, gap: Gap) -> bool:
        """Someone on call is there to be called in."""
        own = self._problem.shift_by_id.get(stand_in.current)
        if own is None or stand_in.duty or not own.has_work:
            return False
        return own.instants(gap.date, self._period.ward.zone)[0] <= timezone.now()

    def _offer(self, stand_in: StandIn, gap: Gap, cost: int, alone: list[Violation]) -> Offer:
        problem, code, cell = self._problem, stand_in.nurse, stand_in.duty or gap.shift.id
        moves = {(gap.nurse.id, gap.date): FREE, (code, gap.date): cell}
        shifts, nurses = problem.shift_by_id, problem.nurse_by_id
        short = places.left_short(self._rescorer, moves)
        passed = places.handovers(self._rescorer, moves, self._roles)
        earlier = zip(problem.dates, self._cells[code], strict=True)
        breaks = self._breaks(stand_in, gap.date, cell)
        return Offer(
            nurse=nurses[code],
            gives_up=None if stand_in.duty else shifts.get(stand_in.current),
            duty=shifts.get(stand_in.duty or FREE),
            effect=replace(stand_in, breaks=tuple(it for it in breaks if it not in alone)),
            cost=cost,
            leaves_short=[
                n.line.role or n.line.skill or restyled(line_label(problem, n.line)) for n in short
            ],
            leaves_alone=[each for each in breaks if each in alone],
            handovers=[(each.role, nurses[each.nurse]) for each in passed],
            phone=self._phones.get(code, ""),
            worked_minutes=sum(
                shifts[had].minutes
                for date, had in earlier
                if date < gap.date and had != FREE and not self._away.rules_out(code, date, had)
            ),
            totals=self._totals[code],
        )

    def _breaks(self, stand_in: StandIn, date: dt.date, cell: str) -> tuple[Violation, ...]:
        """With those in the next period, and in the site's words."""
        nurse = stand_in.nurse
        rows = self._rescorer.moved({(nurse, date): cell})
        before = self._next.broken(self._problem, {nurse: list(self._cells[nurse])})
        later = (each for each in self._next.broken(self._problem, rows) if each not in before)
        breaks = self._sentences.of((*later, *stand_in.breaks), rows)
        return tuple(map(_with_what_choosing_does, breaks))


def _rank(offer: Offer, gap: Gap) -> tuple[bool, ...]:
    """Bank staff who would have to be asked follow those who need not be."""
    return (
        not offer.can_come,
        not offer.effect.feasible,
        bool(offer.leaves_alone),
        not set(gap.roles) <= set(offer.nurse.skills),
        any(each.rule == OFFER for each in offer.effect.breaks),
    )


def _with_what_choosing_does(violation: Violation) -> Violation:
    if violation.rule == OFFER:
        text = _(
            "Bank staff, and has not offered this shift. Ask first: choosing enters the offer."
        )
        return replace(violation, hard=False, text=text)
    if violation.rule == PATTERN and violation.hard:
        text = _("Choosing pins the day as an exception.")
        return replace(violation, text=f"{restyled(violation.text)} {text}")
    return violation
