"""A small ward to try the site on. The ward and everyone in it are made up."""

import calendar
import datetime as dt
import random

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import get_random_string

import solver_core
from rostering.models import User, Ward
from rostering.services.importing import import_problem

MANAGER = "demo-manager"
NAMES = [
    "Amara Okafor",
    "Ben Lindqvist",
    "Carmen Ruiz",
    "Dev Raman",
    "Elin Morgan",
    "Farah Haddad",
    "Grace Mensah",
    "Hugo Martin",
    "Ines Duarte",
    "Jonas Weber",
    "Keiko Mori",
    "Liam Byrne",
    "Maya Novak",
    "Noor Rahimi",
    "Oskar Nowak",
    "Priya Nair",
]
FULL_TIME = 11


@transaction.atomic
def install_demo() -> list[tuple[str, str, str]]:
    """Adds the ward unless it is there. Returns each login's role, name and new password."""
    manager, _ = User.objects.get_or_create(
        username=MANAGER, defaults={"first_name": "Demo", "last_name": "Manager"}
    )
    password = get_random_string(14)
    manager.set_password(password)
    manager.save()
    if not Ward.objects.filter(is_demo=True, memberships__user=manager).exists():
        start = (timezone.localdate().replace(day=1) + dt.timedelta(days=31)).replace(day=1)
        period = import_problem(demo_problem(start), manager, name="Linden Ward")
        Ward.objects.filter(pk=period.ward_id).update(is_demo=True)
    return [("Manager", MANAGER, password)]


def demo_problem(start: dt.date) -> solver_core.Problem:
    days = calendar.monthrange(start.year, start.month)[1]
    return solver_core.problem_from_dict(
        {
            "format": "wardplan/1",
            "start": start.isoformat(),
            "end": start.replace(day=days).isoformat(),
            "time_zone": "Europe/London",
            "open_shift_weight": 1000,
            "shifts": [
                {"id": "E", "name": "Early", "start": "07:00", "end": "15:00", "paid_minutes": 450},
                {"id": "L", "name": "Late", "start": "13:30", "end": "21:30", "paid_minutes": 450},
                {"id": "N", "name": "Night", "start": "21:00", "end": "07:30", "paid_minutes": 600},
            ],
            "cover": [
                {"shift": "E", "min": 3, "max": 5, "preferred": 4, "under_weight": 5},
                {"shift": "L", "min": 3, "max": 4},
                {"shift": "N", "min": 2, "max": 2},
                {"shift": "E", "skill": "Senior", "min": 1},
            ],
            "contracts": [_contract("Full time", 37.5, days), _contract("Part time", 24, days)],
            "nurses": [
                {
                    "id": f"n{index + 1}",
                    "name": name,
                    "contract": "Full time" if index < FULL_TIME else "Part time",
                    "skills": [] if index % 3 else ["Senior"],
                }
                for index, name in enumerate(NAMES)
            ],
            "requests": _requests(start),
        }
    )


def _contract(name: str, hours: float, days: int) -> dict[str, object]:
    minutes = round(hours * 60 * days / 7)
    rules = [
        {"rule": "min_rest", "limit": 660, "weight": "hard"},
        {"rule": "max_work_run", "limit": 5, "weight": "hard"},
        {"rule": "free_days_after_nights", "limit": 2, "weight": "hard"},
        {"rule": "max_minutes", "limit": minutes + 450, "weight": 10},
        {"rule": "min_minutes", "limit": minutes - 450, "weight": 10},
        {"rule": "min_work_run", "limit": 2, "weight": 5},
        {"rule": "min_free_run", "limit": 2, "weight": 5},
        {"rule": "complete_weekend", "weight": 10},
        {"rule": "max_weekends", "limit": 2, "weight": 10},
        {"rule": "fair_share", "of": "nights", "target": round(hours / 9, 1), "weight": 3},
    ]
    return {"id": name, "name": name, "rules": rules}


def _requests(start: dt.date) -> list[dict[str, object]]:
    def day(offset: int) -> str:
        return (start + dt.timedelta(days=offset)).isoformat()

    chance = random.Random(1)
    wishes: list[dict[str, object]] = [
        {"nurse": f"n{index + 1}", "kind": "day_off", "date": day(offset), "weight": 10}
        for index in range(len(NAMES))
        for offset in chance.sample(range(28), 2)
    ]
    leave = {"kind": "leave", "paid_minutes": 321}
    return [
        *wishes,
        {"nurse": "n3", "date": day(7), "until": day(13), **leave},
        {"nurse": "n8", "date": day(17), "until": day(23), **leave},
    ]
