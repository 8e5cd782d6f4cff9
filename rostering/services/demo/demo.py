"""Two wards and a pool to try the site on. They and everyone in them are made up."""

import random
from collections.abc import Callable
from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.crypto import get_random_string

import solver_core
from rostering import languages
from rostering.dates import DAY, month_end
from rostering.models import Nurse, Period, Roster, User, Ward
from rostering.services.changes.publishing import publish
from rostering.services.common.in_force import today
from rostering.services.demo import demo_hospital, demo_patterns, demo_set_up
from rostering.services.demo.demo_swaps import add_swaps
from rostering.services.problem.problems import build_plan
from rostering.services.requests import pins, proposals, requests
from rostering.services.versions.periods import save_period, suggest_period
from rostering.services.versions.rosters import add_version

MANAGER, NURSE, OFFICE = "demo-manager", "demo-nurse", "demo-office"
SOLVE_SECONDS = 5

NOTES = ("Dentist", "School play", "My sister's birthday", "Driving test", "Choir concert")


@languages.english()
def install_demo(say: Callable[[str], None] = lambda text: None) -> list[tuple[str, str, str]]:
    """Adds the wards unless they are there. Returns each login's role, name and new password."""
    manager, manager_password = _login(MANAGER, "Demo Manager")
    nurse, nurse_password = _login(NURSE, demo_set_up.OWN_LOGIN)
    if not Ward.objects.filter(is_demo=True, memberships__user=manager).exists():
        solver_core.warm_up(lambda: say("Compiling the solver, once. This can take two minutes."))
        say("Making up two wards and solving their rosters.")
        _make_wards(manager, nurse)
    logins = [("Manager", MANAGER, manager_password), ("Nurse", NURSE, nurse_password)]
    # A demo that an earlier release made has no hospital.
    if Ward.objects.filter(is_demo=True, hospital__office__username=OFFICE).exists():
        logins.append(("Staffing office", OFFICE, _login(OFFICE, "Demo Office")[1]))
    return logins


def _login(username: str, name: str) -> tuple[User, str]:
    names = dict(zip(("first_name", "last_name"), name.split(), strict=True))
    user, _ = User.objects.get_or_create(username=username, defaults=names)
    password = get_random_string(14)
    user.set_password(password)
    user.is_active = True
    user.save()
    return user, password


@transaction.atomic
def _make_wards(manager: User, login: User) -> None:
    """One transaction, solves and all: nothing is served yet, and Ctrl-C leaves no half ward."""
    ward = _make_ward(manager, login)
    coming, current = ward.periods.order_by("-start")[:2]
    unit = demo_hospital.add_day_unit(manager)
    _solve_and_publish(_same_dates(current, unit, manager), manager, SOLVE_SECONDS / 5)
    office, _ = _login(OFFICE, "Demo Office")
    pool = demo_hospital.link([ward, unit], manager, office, coming.start)
    for each in (unit, pool):
        _same_dates(coming, each, manager)


def _same_dates(period: Period, ward: Ward, manager: User) -> Period:
    dates = {"start": period.start, "end": period.end, "deadline": period.deadline}
    return save_period(Period(ward=ward, **dates), manager)


def _make_ward(manager: User, login: User) -> Ward:
    ward = demo_set_up.new_ward(manager, "Linden Ward", "three-shifts")
    ward.request_allowance, ward.self_rostering = 5, True
    ward.save()
    demo_set_up.add_cover_and_rules(ward, manager)
    staff, now = demo_set_up.add_staff(ward, manager, login), today(ward)
    chance = random.Random(1)
    last_month = (now.replace(day=1) - DAY).replace(day=1)
    demo_patterns.add_patterns(ward, manager, last_month)
    bank_nurse = demo_patterns.add_bank_nurse(ward, manager)
    for start in (last_month, now.replace(day=1)):
        dates = {"start": start, "end": month_end(start), "deadline": start - 21 * DAY}
        period = save_period(Period(ward=ward, **dates), manager)
        _book_leave_and_study(period, staff, manager, chance)
        for nurse in staff:
            with suppress(ValidationError):  # The day may be on leave.
                requests.add_request(
                    nurse, manager, kind="day_off", date=chance.choice(period.dates)
                )
        demo_patterns.add_offers(period, bank_nurse, manager)
        _solve_and_publish(period, manager, SOLVE_SECONDS)
    add_swaps(period, login)
    period = save_period(suggest_period(ward), manager)
    _book_leave_and_study(period, staff, manager, chance)
    demo_patterns.add_offers(period, bank_nurse, manager)
    _send_requests(period, staff, chance)
    _propose_rosters(period)
    return ward


def _book_leave_and_study(
    period: Period, staff: list[Nurse], manager: User, chance: random.Random
) -> None:
    mondays = [date for date in period.dates[:-6] if date.weekday() == 0]
    people = chance.sample(staff, 8)
    for at, nurse in enumerate(people[:5]):
        first = mondays[at % len(mondays)]
        requests.add_request(nurse, manager, kind="leave", date=first, until=first + 6 * DAY)
    study_day = period.ward.shifts.get(pinned_only=True)
    for nurse, monday in zip(people[5:], mondays, strict=False):
        pins.set_pin(nurse, monday + 3 * DAY, study_day, manager)


def _solve_and_publish(period: Period, manager: User, time_limit: float) -> None:
    plan = build_plan(period)
    # On a slow machine the first try can end with no roster.
    for seconds in (time_limit, 12 * SOLVE_SECONDS):
        if cells := solver_core.solve(plan.problem, time_limit=seconds, seed=1).roster:
            draft = add_version(period, cells, plan.snapshot(), Roster.Source.SOLVED, manager)
            publish(draft, manager)
            return


def _send_requests(period: Period, staff: list[Nurse], chance: random.Random) -> None:
    """As if from the nurses' phones. Those that clash are refused, as they would be."""
    early, night = (period.ward.shifts.get(code=code) for code in "EN")
    wishes = [("day_off", None)] * 4 + [("shift_on", early), ("shift_off", night)]
    for at, nurse in enumerate(staff):
        for kind, shift in chance.sample(wishes, chance.randint(1, 3)):
            note = chance.choice(NOTES) if kind == "day_off" and chance.random() < 0.3 else ""
            date = chance.choice(period.dates)
            with suppress(ValidationError):
                requests.submit_request(
                    nurse, nurse.user, kind=kind, date=date, shift=shift, note=note
                )
        if at % 5 == 2:
            first = chance.choice(period.dates[:-4])
            with suppress(ValidationError):
                requests.submit_request(
                    nurse, nurse.user, kind="leave", date=first, until=first + 4 * DAY
                )


def _propose_rosters(period: Period) -> None:
    """Two nurses ask for the same week throughout."""
    for name, week in (("Samuel Adeyemi", "EELLL--"), ("Ines Duarte", "--EEE--")):
        nurse = period.ward.nurses.get(name=name)
        days = {date: week[date.weekday()] for date in period.dates}
        with suppress(ValidationError):  # Late in a month, its requests may have closed.
            proposals.propose(nurse, period, nurse.user, days)
