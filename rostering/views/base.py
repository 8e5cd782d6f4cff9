"""What the pages share."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django_htmx.middleware import HtmxDetails

from rostering.models import Period, Roster, User, WardPart
from rostering.services.access import ward_of


class SignedIn(HttpRequest):
    """For annotations: a request that has passed the middleware, so has a real user."""

    user: User
    htmx: HtmxDetails


def page(request: HttpRequest, template: str, subject: WardPart, **context: object) -> HttpResponse:
    """Renders a page or a fragment about something in a ward, with times in the ward's zone.

    The template gets `ward`, and `period` and `roster` where the subject is or has one.
    """
    ward = ward_of(subject)
    period = subject if isinstance(subject, Period) else getattr(subject, "period", None)
    roster = subject if isinstance(subject, Roster) else None
    place = {"ward": ward, "period": period, "roster": roster}
    with timezone.override(ward.zone):
        return render(request, template, place | context)
