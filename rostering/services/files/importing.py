"""From a `Problem` to a ward in the database."""

from itertools import cycle

from django.db import transaction
from django.utils.translation import gettext as _

from rostering import models
from rostering.colours import COLOURS, NIGHT_COLOUR
from rostering.models.base import from_weight
from rostering.services.common import audit
from rostering.services.files.new_rows import NewRows, checked
from solver_core import InputError, Problem

Skills = dict[str, models.Skill]
Shifts = dict[str, models.ShiftType]
Nurses = dict[str, models.Nurse]


def import_problem(
    problem: Problem, manager: models.User, *, name: str = "", all_rules: bool = False
) -> models.Period:
    """Makes a new ward with one period. Raises `InputError`, and then saves nothing."""
    _check_pins(problem)
    _check_storable(problem)
    ward = models.Ward(
        name=name or problem.name or _("Imported ward"),
        time_zone=problem.time_zone,
        week_start=problem.week_start,
        edges=problem.edges,
        open_shift_weight=problem.open_shift_weight,
        all_rules=all_rules,
    )
    new = NewRows()
    new.keep("ward", [ward])
    new.keep("holidays", (models.Holiday(ward=ward, date=date) for date in set(problem.holidays)))
    skills = _skills(new, problem, ward)
    shifts = _shifts(new, problem, ward, skills)
    _cover(new, problem, ward, shifts, skills)
    nurses = _staff(new, problem, ward, skills)
    _pairs(new, problem, ward, nurses)
    _requests(new, problem, nurses, shifts)
    _pins(new, problem, nurses, shifts, skills)
    period = _period(new, problem, ward, nurses)
    with transaction.atomic():
        new.store()
        ward.memberships.create(user=manager, role=models.Role.MANAGER)
        audit.record(manager, ward, "imported", _("Created the ward from a file"))
    return period


def _skills(new: NewRows, problem: Problem, ward: models.Ward) -> Skills:
    names = [skill for nurse in problem.nurses for skill in nurse.skills]
    names += [skill for shift in problem.shifts for skill in shift.skills]
    names += [skill for line in problem.cover if (skill := line.skill or line.role)]
    names += [pin.role for pin in problem.pins if pin.role]
    rows = new.keep("skills", (models.Skill(ward=ward, name=name) for name in dict.fromkeys(names)))
    return {skill.name: skill for skill in rows}


def _shifts(new: NewRows, problem: Problem, ward: models.Ward, skills: Skills) -> Shifts:
    day_colours = cycle(colour for colour in COLOURS if colour != NIGHT_COLOUR)
    first_night = next((shift for shift in problem.shifts if shift.is_night), None)
    rows = [
        models.ShiftType(
            ward=ward,
            code=shift.id,
            name=shift.name,
            start=shift.start,
            end=shift.end,
            paid_minutes=shift.paid_minutes,
            night=shift.night,
            pinned_only=shift.pinned_only,
            standby=shift.standby,
            parts=list(shift.parts),
            colour=NIGHT_COLOUR if shift is first_night else next(day_colours),
        )
        for shift in problem.shifts
    ]
    link = models.ShiftType.skills.through
    needs = (
        link(shifttype=row, skill=skills[name])
        for row, shift in zip(new.keep("shifts", rows), problem.shifts, strict=True)
        for name in set(shift.as_given().skills)
    )
    new.add(link, needs)
    return {row.code: row for row in rows}


def _cover(
    new: NewRows, problem: Problem, ward: models.Ward, shifts: Shifts, skills: Skills
) -> None:
    rows = (
        models.CoverLine(
            ward=ward,
            name=line.name,
            shift=shifts[line.named[0]],
            also=list(line.named[1:]),
            skill=skills.get(line.skill or line.role or ""),
            is_role=bool(line.role),
            days=list(line.days),
            dates=[date.isoformat() for date in line.dates],
            minimum=line.min,
            maximum=line.max,
            preferred=line.preferred,
            under_weight=line.under_weight,
            over_weight=line.over_weight,
        )
        for line in problem.cover
    )
    new.add(models.CoverLine, checked("cover", rows))


def _staff(new: NewRows, problem: Problem, ward: models.Ward, skills: Skills) -> Nurses:
    contracts = {
        each.id: models.Contract(
            ward=ward, code=each.id, name=each.name, weekend=list(each.weekend)
        )
        for each in problem.contracts
    }
    new.keep("contracts", contracts.values())
    nurses = {
        each.id: models.Nurse(
            ward=ward,
            code=each.id,
            name=each.name,
            contract=contracts[each.contract],
            supernumerary=each.supernumerary,
        )
        for each in problem.nurses
    }
    new.keep("nurses", nurses.values())
    link = models.Nurse.skills.through
    held = (
        link(nurse=nurses[nurse.id], skill=skills[name])
        for nurse in problem.nurses
        for name in set(nurse.skills)
    )
    new.add(link, held)
    row_for = models.Rule.from_solver
    rules = [row_for(rule, contracts[c.id]) for c in problem.contracts for rule in c.rules]
    rules += [row_for(rule, nurses[n.id]) for n in problem.nurses for rule in n.rules]
    for row in rules:
        row.ward = ward
    new.add(models.Rule, checked("rules", rules))
    return nurses


def _pairs(new: NewRows, problem: Problem, ward: models.Ward, nurses: Nurses) -> None:
    rows = (
        models.Pair(
            ward=ward,
            first=nurses[pair.nurses[0]],
            second=nurses[pair.nurses[1]],
            kind=pair.kind,
            weight=from_weight(pair.weight),
        )
        for pair in problem.pairs
    )
    link = models.Pair.others.through
    others = (
        link(pair=row, nurse=nurses[code])
        for row, pair in zip(new.keep("pairs", rows), problem.pairs, strict=True)
        for code in pair.nurses[2:]
    )
    new.add(link, others)


def _requests(new: NewRows, problem: Problem, nurses: Nurses, shifts: Shifts) -> None:
    rows = (
        models.Request(
            nurse=nurses[request.nurse],
            kind=request.kind,
            date=request.date,
            until=request.last,
            shift=shifts[request.shift] if request.shift else None,
            weight=from_weight(request.weight),
            paid_minutes=request.paid_minutes if request.kind == "leave" else None,
            from_time=request.from_time,
            to_time=request.to_time,
            state=models.Request.State.APPROVED,
        )
        for request in problem.requests
    )
    new.add(models.Request, rows)


def _check_storable(problem: Problem) -> None:
    """The keys that only a run's problem has."""
    for index, contract in enumerate(problem.contracts):
        for key in ("week_start", "holidays"):
            if getattr(contract, key) not in (None, getattr(problem, key)):
                cause = _("on the site, all contracts of a ward share its week and its holidays")
                raise InputError(cause, f"contracts[{index}].{key}")
    for index, nurse in enumerate(problem.nurses):
        if nurse.following:
            cause = _("a ward on the site takes the days after a period from its published rosters")
            raise InputError(cause, f"nurses[{index}].following")


def _check_pins(problem: Problem) -> None:
    cells: dict[tuple[str, object], str] = {}
    roles: dict[tuple[str, object], str] = {}
    for index, pin in enumerate(problem.pins):
        place = pin.nurse, pin.date
        if cells.setdefault(place, pin.shift) != pin.shift or (
            pin.role and roles.setdefault(place, pin.role) != pin.role
        ):
            cause = _("%(nurse)s has two different pins on %(date)s") % vars(pin)
            raise InputError(cause, f"pins[{index}]")


def _pins(new: NewRows, problem: Problem, nurses: Nurses, shifts: Shifts, skills: Skills) -> None:
    roles = {(pin.nurse, pin.date): skills[pin.role] for pin in problem.pins if pin.role}
    cells = {(pin.nurse, pin.date): shifts.get(pin.shift) for pin in problem.pins}
    rows = (
        models.Pin(nurse=nurses[code], date=date, shift=shift, role=roles.get((code, date)))
        for (code, date), shift in cells.items()
    )
    new.add(models.Pin, rows)


def _period(new: NewRows, problem: Problem, ward: models.Ward, nurses: Nurses) -> models.Period:
    baseline = problem.baseline
    period = models.Period(
        ward=ward,
        name=problem.name,
        start=problem.start,
        end=problem.end,
        baseline_weight=from_weight(baseline.weight) if baseline else None,
    )
    new.keep("period", [period])
    rows = baseline.rows if baseline else {}
    own = (
        models.PeriodNurse(
            period=period,
            nurse=nurses[nurse.id],
            history=list(nurse.history) or None,
            waive=list(nurse.waive),
            baseline=list(rows.get(nurse.id, ())) or None,
        )
        for nurse in problem.nurses
        if nurse.history or nurse.waive or nurse.id in rows
    )
    new.add(models.PeriodNurse, own)
    return period
