"""The list of wards and a ward's overview."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from rostering.models import Ward
from rostering.services.access import load, may_add_wards
from rostering.views.base import SignedIn, page


@require_safe
def home(request: SignedIn) -> HttpResponse:
    memberships = (
        request.user.memberships.select_related("ward")
        .annotate(
            nurses=Count("ward__nurses", distinct=True),
            periods=Count("ward__periods", distinct=True),
        )
        .order_by("ward__name", "ward_id")
    )
    context = {"memberships": memberships, "may_add": may_add_wards(request.user)}
    return render(request, "wards/list.html", context)


@require_safe
def overview(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    shifts = list(ward.shifts.all())
    labels = {shift.code: str(shift) for shift in shifts}
    contracts = ward.contracts.annotate(staff=Count("nurses")).order_by("pk")
    periods = ward.periods.annotate(
        versions=Count("rosters"),
        published=Count("rosters", filter=Q(rosters__published_at__isnull=False)),
    )
    return page(
        request,
        "wards/overview.html",
        ward,
        periods=periods.order_by("-start", "-pk"),
        shifts=shifts,
        nurses=ward.nurses.select_related("contract").prefetch_related("skills"),
        contracts=[
            (contract, [(rule, rule.to_solver().describe(labels)) for rule in contract.rules.all()])
            for contract in contracts.prefetch_related("rules")
        ],
    )


urlpatterns = [
    path("", home, name="home"),
    path("wards/<int:pk>/", overview, name="ward"),
]
