"""A made-up hospital with a pool on the site, and the two ways to roster it."""

import datetime as dt
import random
from collections.abc import Sequence
from typing import Any

from django.utils import timezone

import solver_core
from rostering import tasks
from rostering.models import Hospital, Loan, Period, Run, User
from rostering.services.changes.publishing import publish
from rostering.services.display.headline import headline_of
from rostering.services.files.importing import import_problem
from rostering.services.problem.problems import valid_plan
from rostering.services.solving import runs
from rostering.services.together import handing_out, joint_runs
from rostering.services.versions.rosters import fitted

DAYS = 28
SHIFT_MINUTES = 690
SHIFTS_A_NURSE = 13
STAFF = (13, 14, 15, 16)
"""A ward's least cover needs 13 nurses who take no leave, and its best cover 15."""
WARDS_A_POOL_NURSE = 3
_TIMES = {"D": ("07:00", "19:30"), "N": ("19:00", "07:30")}
_RULES = [
    {"rule": "min_rest", "limit": 660, "weight": "hard"},
    {"rule": "max_work_run", "limit": 4, "weight": "hard"},
    {"rule": "free_days_after_nights", "limit": 2, "weight": "hard"},
    {"rule": "max_minutes_per_week", "limit": 2880, "weight": "hard"},
    {"rule": "max_minutes", "limit": SHIFTS_A_NURSE * SHIFT_MINUTES, "weight": "hard"},
    {"rule": "max_work_run", "limit": 3, "weight": 8},
    {"rule": "complete_weekend", "weight": 10},
]


def _ward(name: str, staff: int, start: dt.date, rng: random.Random) -> dict[str, Any]:
    codes, requests = [f"n{number}" for number in range(staff)], list[dict[str, Any]]()
    for code in codes:
        first = start + dt.timedelta(7 * rng.randrange(DAYS // 7))
        if rng.random() < 0.5:
            week = {"date": str(first), "until": str(first + dt.timedelta(6))}
            requests.append({"nurse": code, "kind": "leave", "paid_minutes": 320, **week})
        for day in rng.sample(range(DAYS), 2):
            date = str(start + dt.timedelta(day))
            requests.append({"nurse": code, "kind": "day_off", "date": date, "weight": 10})
    return {
        "format": "wardplan/1",
        "name": name,
        "start": str(start),
        "end": str(start + dt.timedelta(DAYS - 1)),
        "open_shift_weight": 1000,
        "shifts": [
            {"id": code, "start": begins, "end": ends, "paid_minutes": SHIFT_MINUTES}
            for code, (begins, ends) in _TIMES.items()
        ],
        "cover": [
            {"shift": "D", "min": 3, "preferred": 4, "max": 4, "under_weight": 20},
            {"shift": "N", "min": 3, "max": 3},
        ],
        "contracts": [{"id": "full", "rules": _RULES}],
        "nurses": [{"id": code, "contract": "full"} for code in codes],
        "requests": requests,
    }


def add_hospital(wards: int, pool: int, seed: int) -> tuple[Hospital, list[Period]]:
    """The same for the same seed, from the Monday after next."""
    rng, today = random.Random(seed), timezone.localdate()
    start = today + dt.timedelta(14 - today.weekday())
    hospital = Hospital.objects.create(name="Made-up hospital")
    manager = User.objects.create_user(f"manager-{hospital.pk}")
    files = [_ward(f"Ward {at + 1}", rng.choice(STAFF), start, rng) for at in range(wards)]
    files.append(_ward("Pool", pool, start, rng) | {"cover": []})
    *periods, of_pool = (import_problem(solver_core.problem_from_dict(it), manager) for it in files)
    for period in (*periods, of_pool):
        period.ward.hospital, period.ward.is_pool = hospital, period == of_pool
        period.ward.save(update_fields=["hospital", "is_pool"])
    for nurse in of_pool.ward.nurses.all():
        for host in rng.sample([each.ward for each in periods], min(wards, WARDS_A_POOL_NURSE)):
            guest = host.nurses.create(
                home=nurse, code=f"pool-{nurse.code}", contract=host.contracts.get(), position=99
            )
            guest.loans.create(kind=Loan.Kind.SHARED, first_day=start)
    return hospital, periods


def _worked_off(run: Run, periods: Sequence[Period]) -> Run:
    tasks.solve_run(run.pk)
    for period in periods:
        publish(period.rosters.get(), None)
    return Run.of_any_kind.get(pk=run.pk)


def in_turn(hospital: Hospital, periods: Sequence[Period], seconds: int) -> list[Run]:
    return [_worked_off(runs.start_run(each, None, time_limit=seconds), [each]) for each in periods]


def together(hospital: Hospital, periods: Sequence[Period], seconds: int) -> list[Run]:
    run = joint_runs.start(hospital, periods, None, time_limit=seconds * len(periods))
    return [_worked_off(run, periods)]


def figures(periods: Sequence[Period]) -> tuple[list[int], int, int]:
    """Each ward's open shifts, and in all the penalty and the pool's minutes.

    Each roster is scored with what all the others have published, whichever came first.
    """
    rosters = [period.rosters.get() for period in periods]
    problems = [valid_plan(period).problem for period in periods]
    scores = (solver_core.score(p, fitted(it, p)) for it, p in zip(rosters, problems, strict=True))
    gaps = [headline_of(each).open_shifts for each in rosters]
    return gaps, sum(it.penalty for it in scores), sum(map(handing_out.guest_minutes, rosters))
