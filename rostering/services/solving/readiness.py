"""Checks before solving. Each finding points at the form that can put it right."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver_core
from rostering.formats import restyled
from rostering.models import Period
from rostering.models.staff import DAY_MINUTES
from rostering.services.common.in_force import first_open_day, today
from rostering.services.problem.availability import Availability
from rostering.services.problem.contracted_hours import Reach
from rostering.services.problem.demand import wanted_minutes
from rostering.services.problem.inputs import Inputs, load_inputs
from rostering.services.problem.problems import Plan, plan_from
from rostering.services.requests.request_lists import undecided_leave
from rostering.services.solving.remedies import (
    MOST_NURSES,
    Finding,
    explain,
    link,
    offer_links,
    pattern_links,
)
from rostering.services.versions import agency
from rostering.services.versions.next_period import next_roster
from solver_core import InputError
from solver_core.toolkit import bound_to_stay_open, needs, timelines, wording

SURPLUS = 1.15
"""Contracted hours beyond this multiple of the ideal cover are worth a word."""
PATTERN_MISFIT = 1.1
"""A pattern may miss a month's hours by this multiple and a long shift, by how its weeks fall."""
MOST_CAUSES = 5
_ORDER = ("error", "warning", "info")


@dataclass(frozen=True)
class Readiness:
    findings: list[Finding]
    """The gravest first."""
    solvable: bool
    """False if the ward is not yet a problem that the solver can be given."""


def check_period(period: Period) -> Readiness:
    inputs = load_inputs(period)
    if inputs.ward.is_pool and not inputs.cover:
        text = _("A pool has no roster of its own. Its nurses are rostered on the other wards.")
        return Readiness([Finding("info", text, [])], False)
    if missing := list(_missing(inputs)):
        return Readiness(missing, bool(inputs.shifts and inputs.nurses))
    plan = plan_from(inputs)
    try:
        solver_core.validate(plan.problem)
    except InputError as error:
        links = [link(_("Contracts"), "contracts", period.ward_id)]
        return Readiness([Finding("error", restyled(error), links)], False)
    checks: tuple[Callable[[Plan, Inputs], Iterator[Finding]], ...]
    checks = (_counting, _skills, _hours, _pattern_hours, _offers)
    checks += (_undecided, _history, _next_period, _deadline)
    found = (finding for check in checks for finding in check(plan, inputs))
    return Readiness(sorted(found, key=lambda each: _ORDER.index(each.tone)), True)


def _missing(inputs: Inputs) -> Iterator[Finding]:
    ward = inputs.ward.pk
    if not inputs.shifts:
        yield Finding(
            "error", _("The ward has no shifts."), [link(_("Add shifts"), "shifts", ward)]
        )
    elif not inputs.cover:
        text = _("No shift asks for any nurses.")
        yield Finding("error", text, [link(_("Set the cover"), "cover", ward)])
    if not inputs.contracts:
        text = _("The ward has no contracts.")
        yield Finding("error", text, [link(_("Add a contract"), "contracts", ward)])
    if not inputs.nurses:
        text = _("Nobody is employed on the ward in this period.")
        yield Finding("error", text, [link(_("Add staff"), "staff", ward)])
    elif all(nurse.supernumerary for nurse in inputs.nurses):
        text = _("The ward has only students in this period, and the cover does not count them.")
        yield Finding("error", text, [link(_("Add staff"), "staff", ward)])


def _counting(plan: Plan, inputs: Inputs) -> Iterator[Finding]:
    period = inputs.period
    # Once days are past, the solver is given them as they were, whatever they lacked.
    if first_open_day(period) == period.start:
        causes = solver_core.check(agency.less_agency(plan.problem, agency.booked(period)))
        yield from explain(period, map(asdict, causes[:MOST_CAUSES]))
    for cause in bound_to_stay_open(plan.problem):
        text = _("%(cause)s Expect open shifts.") % {"cause": restyled(cause.text)}
        yield Finding("warning", text, [link(_("Cover"), "cover", period.ward_id)])


def _skills(plan: Plan, inputs: Inputs) -> Iterator[Finding]:
    problem, ward = plan.problem, inputs.ward.pk
    counted = [nurse for nurse in problem.nurses if not nurse.supernumerary]
    lines = {need.line for need in needs(problem) if need.runs}
    asked = {line.skill or line.role or "" for line in lines if line.min or line.preferred}
    staff, cover = link(_("Staff"), "staff", ward), link(_("Cover"), "cover", ward)
    for skill in sorted(asked - {"", *(skill for nurse in counted for skill in nurse.skills)}):
        text = _("The cover asks for %(skill)s, which nobody has.")
        if any(skill in nurse.skills for nurse in problem.nurses):
            text = _("The cover asks for %(skill)s, which only students have. They do not count.")
        yield Finding("warning", text % {"skill": skill}, [staff, cover])
    running = {code for line in lines if line.skill is None for code in line.named}
    for shift in inputs.shifts:
        duty = problem.shift_by_id[shift.code]
        if duty.needs_pin:
            continue
        if not running.issuperset(part.id for part in duty.plain):
            # A combined duty's part has the finding.
            if not duty.parts:
                text = _("%(shift)s has no cover in this period, so nobody will work it.")
                yield Finding("info", text % {"shift": shift}, [cover])
        elif not any(set(duty.skills) <= set(nurse.skills) for nurse in counted):
            text = _("Nobody has the skills for %(shift)s: %(skills)s.")
            text %= {"shift": shift, "skills": ", ".join(duty.skills)}
            yield Finding("warning", text, [staff, link(shift, "shift-edit", shift.pk)])


def _hours(plan: Plan, inputs: Inputs) -> Iterator[Finding]:
    problem, ward = plan.problem, inputs.ward.pk
    bank = {nurse.code for nurse in inputs.own_nurses if inputs.contract_of(nurse).is_bank}
    students = {nurse.id for nurse in problem.nurses if nurse.supernumerary}
    staff = (nurse for nurse in problem.nurses if nurse.id not in {*bank, *students, *inputs.homes})
    due = [plan.targets.get(nurse.id, {}).get("due_minutes") for nurse in staff]
    if None in due or not due:
        return
    students |= inputs.homes.keys()
    rows = (line for line in timelines(problem) if line.nurse.id not in students)
    leave = sum(line.credited(line.period) for line in rows)
    duties = sum(
        shift.minutes
        for pin in problem.pins
        if pin.nurse not in students and pin.shift != solver_core.FREE
        for shift in _uncovered(problem.shift_by_id[pin.shift])
    )
    have = max(0, sum(filter(None, due)) - leave - duties)
    least, ideal = wanted_minutes(problem, least=True), wanted_minutes(problem, longest=True)
    if have < least:
        tone, need = "warning", least
        text = _(
            "The cover needs at least %(need)d hours, and after leave the contracts give "
            "%(have)d. Expect overtime or open shifts."
        )
        text += " " + _("Bank staff fill in on the days that they offer.") if bank else ""
        text += " " + _("Guests from other wards are not in these hours.") if inputs.homes else ""
    elif have > SURPLUS * ideal:
        tone, need = "info", ideal
        text = _(
            "The contracts give %(have)d hours after leave, and the cover asks for %(need)d. "
            "Expect fuller shifts, or nurses short of their hours."
        )
    else:
        return
    links = [link(_("Cover"), "cover", ward), link(_("Staff"), "staff", ward)]
    yield Finding(tone, text % {"need": round(need / 60), "have": round(have / 60)}, links)


def _uncovered(duty: solver_core.Shift) -> list[solver_core.Shift]:
    """What of a pinned duty serves no cover, such as a study day."""
    return [part for part in duty.plain if part.pinned_only]


def _pattern_hours(plan: Plan, inputs: Inputs) -> Iterator[Finding]:
    """Hours that a pattern puts out of reach cost no points, so they are named here."""
    for nurse, line in zip(inputs.nurses, timelines(plan.problem), strict=True):
        due = plan.targets.get(nurse.code, {}).get("due_minutes")
        if due is None or nurse.code not in plan.limits:
            continue
        reach = Reach(Availability(line, plan.targets))
        if due > PATTERN_MISFIT * reach.most + DAY_MINUTES // 2:
            hours = reach.most
            text = _("The working pattern of %(nurse)s has room for %(hours)d of %(due)d hours.")
        elif reach.least > PATTERN_MISFIT * due + DAY_MINUTES // 2:
            hours = reach.least
            text = _("The working pattern gives %(nurse)s %(hours)d hours, and %(due)d are due.")
        else:
            continue
        text %= {"nurse": nurse, "hours": round(hours / 60), "due": round(due / 60)}
        links = pattern_links(inputs.members.get(nurse.pk, []), inputs.period.dates)
        yield Finding("warning", text, [*links, link(nurse, "nurse-edit", nurse.pk)])


def _offers(plan: Plan, inputs: Inputs) -> Iterator[Finding]:
    silent = [
        nurse
        for nurse, line in zip(inputs.nurses, timelines(plan.problem), strict=True)
        if inputs.contract_of(nurse).is_bank
        and nurse.code in plan.limits
        and not any(Availability(line, plan.targets).possible)
    ]
    if silent:
        text = ngettext(
            "%(names)s is bank staff and has offered no days in this period, so gets no shifts.",
            "%(names)s are bank staff and have offered no days in this period, so get no shifts.",
            len(silent),
        )
        links = offer_links(silent[:MOST_NURSES], inputs.period.start)
        names = restyled(wording.some_nurses(map(str, silent)))
        yield Finding("info", text % {"names": names}, links)


def _undecided(plan: Plan, inputs: Inputs) -> Iterator[Finding]:
    period = inputs.period
    if count := undecided_leave(period).count():
        text = ngettext(
            "%(count)d request for leave is undecided. The solver ignores it until you approve it.",
            "%(count)d requests for leave are undecided. The solver ignores them until you "
            "approve them.",
            count,
        )
        links = [link(_("Decide"), "period-requests", period.pk)]
        yield Finding("warning", text % {"count": count}, links)


def _history(plan: Plan, inputs: Inputs) -> Iterator[Finding]:
    period, known = inputs.period, plan.problem.nurse_by_id
    if inputs.ward.edges == inputs.ward.Edges.CLOSED:
        return
    stayed = (
        nurse for nurse in inputs.own_nurses if (nurse.first_day or dt.date.min) < period.start
    )
    if not (count := sum(not known[nurse.code].history for nurse in stayed)):
        return
    links = [link(_("History"), "period-history", period.pk)]
    before = inputs.ward.periods.filter(end=period.start - dt.timedelta(days=1)).first()
    if before and not any(roster.period == before for roster in inputs.earlier):
        text = _("%(period)s is not published yet, so this roster cannot follow on from it.")
        links.insert(0, link(before, "period", before.pk))
    else:
        text = ngettext(
            "The last shifts of %(count)d nurse are not known, so rest at the start of the "
            "period cannot be checked.",
            "The last shifts of %(count)d nurses are not known, so rest at the start of the "
            "period cannot be checked.",
            count,
        )
    yield Finding("warning", text % {"count": count, "period": before}, links)


def _next_period(plan: Plan, inputs: Inputs) -> Iterator[Finding]:
    if roster := next_roster(inputs.period):
        text = _("%(period)s is already published. The solver keeps every must across the two.")
        links = [link(roster.period, "roster", roster.pk)]
        yield Finding("info", text % {"period": roster.period}, links)


def _deadline(plan: Plan, inputs: Inputs) -> Iterator[Finding]:
    period = inputs.period
    if (
        period.deadline
        and period.deadline >= today(inputs.ward)
        and not period.rosters.published().exists()
    ):
        text = _("Nurses can still send requests, until %(date)s.")
        links = [link(_("Change the deadline"), "period-edit", period.pk)]
        yield Finding("info", text % {"date": date_format(period.deadline)}, links)
