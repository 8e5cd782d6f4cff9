"""What the frame of a page, and a nurse's pages, need to know."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django import template
from django.db.models import Count, Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from rostering.models import Hospital, Notice, Nurse, Role, User, Ward
from rostering.models.prepared import prepared
from rostering.navigation import OF_HOURS
from rostering.services.common import access
from rostering.services.display import schedule
from rostering.services.display.duties import Duty
from rostering.services.time_account.in_use import keeps_hours

register = template.Library()
register.filter(schedule.day_name)
register.filter(schedule.shift_name)

NURSE_TABS = [
    (_("Shifts"), "my-shifts"),
    (_("Ward"), "team-roster"),
    (_("Requests"), "my-requests"),
    (_("Swaps"), "my-swaps"),
    (_("Hours"), "my-hours"),
    (_("Calendar"), "my-calendar"),
]


@prepared
def _memberships(user: int) -> QuerySet[Any]:
    on_staff = Nurse.objects.filter(ward=OuterRef("ward"), user=OuterRef("user"))
    return (
        access.MEMBERSHIPS.filter(user=user)
        .annotate(rostered=Exists(on_staff), keeps_hours=keeps_hours(OuterRef("ward")))
        .order_by("ward__name", "ward_id")
    )


@prepared
def _unread_by_ward(user: int) -> QuerySet[Notice, tuple[int, int]]:
    unread = Notice.objects.filter(user=user, read_at=None)
    return unread.values_list("ward").annotate(Count("pk")).order_by()


@dataclass(frozen=True)
class Visitor:
    """Someone signed in, as they stand to the page's ward."""

    ward: Ward | None
    """On a page about no ward, a nurse keeps the tabs of their first."""
    manages: bool
    rostered: bool
    keeps_hours: bool
    manages_any: bool
    other_wards: list[Ward]
    offices: Iterable[Hospital]
    unread: int
    in_office: bool
    """Of the page's hospital."""

    @property
    def tabs(self) -> list[tuple[object, str, str]]:
        if self.ward is None:
            return []
        shown = (tab for tab in NURSE_TABS if self.rostered or tab[1] == "team-roster")
        return [
            (label, route, reverse(route, args=[self.ward.pk]))
            for label, route in shown
            if self.keeps_hours or route not in OF_HOURS
        ]


@register.simple_tag
def visitor(user: object, ward: Ward | None, hospital: Hospital | None = None) -> Visitor | None:
    if not isinstance(user, User):
        return None
    every = access.current(_memberships(user.pk))
    unread = dict(_unread_by_ward(user.pk))
    manages_any = user.is_superuser or any(each.role == Role.MANAGER for each in every)
    if ward:
        here = next((each for each in every if each.ward_id == ward.pk), None)
    else:
        here = every[0] if every and not manages_any else None
    return Visitor(
        ward=here.ward if here else None,
        manages=bool(here and here.role == Role.MANAGER),
        rostered=bool(here and here.rostered),
        keeps_hours=bool(here and here.keeps_hours),
        manages_any=manages_any,
        other_wards=[each.ward for each in every if each != here],
        offices=user.offices.all()
        if any(each.ward.hospital_id for each in every) or not every
        else (),
        unread=sum(unread.get(each.ward_id, 0) for each in every),
        in_office=bool(hospital and access.in_office(user, hospital)),
    )


@register.filter
def colleagues(duty: Duty, nurse: Nurse) -> list[str]:
    return [name for code, name in duty.names.items() if code != (duty.nurse or nurse.code)]
