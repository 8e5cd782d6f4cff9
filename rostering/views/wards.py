"""The list of wards, a new ward, and a ward's overview and settings."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from rostering.forms.base import errors_on
from rostering.forms.wards import DeleteWardForm, NewWardForm, WardForm
from rostering.models import Ward
from rostering.services.common.access import (
    hospitals_of,
    is_administrator,
    load,
    may_add_wards,
    ward_ids,
)
from rostering.services.common.in_force import today
from rostering.services.display.schedule import Schedule
from rostering.services.hospital import hospitals
from rostering.services.overview import checklist
from rostering.services.overview.attention import attention
from rostering.services.wards import cover, wards
from rostering.services.wards.staff import current_staff
from rostering.services.wards.ward_templates import create_ward
from rostering.views.base import SignedIn, nurses_go_to_their_shifts, page
from rostering.views.form_pages import bind, confirm_page, edits_a, form_page, get_or_post


@require_safe
def home(request: SignedIn) -> HttpResponse:
    if is_administrator(request.user) and not (
        may_add_wards(request.user) or ward_ids(request.user) or request.user.offices.exists()
    ):
        return redirect("site-accounts")
    hospital = None if may_add_wards(request.user) else request.user.offices.first()
    return redirect(hospital) if hospital else _own_wards(request)


@nurses_go_to_their_shifts
def _own_wards(request: SignedIn) -> HttpResponse:
    memberships = (
        request.user.memberships.filter(ward__in=ward_ids(request.user))
        .select_related("ward")
        .annotate(
            nurses=Count("ward__nurses", distinct=True),
            periods=Count("ward__periods", distinct=True),
        )
        .order_by("ward__name", "ward_id")
    )
    context = {
        "memberships": memberships,
        "may_add": may_add_wards(request.user),
        "hospitals": hospitals_of(request.user),
        "may_link": hospitals.may_start(request.user),
    }
    return render(request, "wards/list.html", context)


@get_or_post
def new(request: SignedIn) -> HttpResponse:
    if not may_add_wards(request.user):
        raise PermissionDenied
    form = bind(NewWardForm, request, initial=request.GET.dict())
    if form.is_valid():
        with errors_on(form):
            ward = create_ward(request.user, **form.cleaned_data)
            messages.success(request, _("The ward is created. The list below shows what is next."))
            return redirect(ward)
    context = {"title": _("New ward"), "submit": _("Create ward"), "back": reverse("home")}
    return render(request, "wards/new.html", context | {"form": form})


@require_safe
def overview(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    weeks, steps = cover.weeks(ward), checklist.steps(ward)
    hours, now = cover.weekly_hours(ward, weeks), today(ward)
    schedule = Schedule(ward, now, now)
    return page(
        request,
        "wards/overview.html",
        ward,
        steps=steps,
        steps_done=sum(step.done for step in steps),
        next_step=checklist.next_step(steps),
        attention=attention(ward, hours, weeks),
        periods=checklist.periods_at_hand(ward),
        today=now,
        current=next(iter(schedule.rosters), None),
        duties=schedule.duties(now),
        hours=hours,
        staff=current_staff(ward).count(),
        shifts=ward.shifts.all(),
    )


@edits_a(Ward)
def settings(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    form = bind(WardForm, request, instance=ward)
    return form_page(
        request,
        ward,
        form,
        lambda: wards.save_ward(form.instance, request.user),
        edits=True,
        template="wards/settings.html",
        title=_("Settings"),
        back=ward.get_absolute_url(),
        done=_("The settings are saved."),
    )


@get_or_post
def delete(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    form = bind(DeleteWardForm, request)
    return confirm_page(
        request,
        ward,
        lambda: wards.delete_ward(ward, request.user, name=form.cleaned_data["name"]),
        form=form,
        title=_("Delete %(name)s?") % {"name": ward},
        text=_("This cannot be undone. All of this goes with the ward:"),
        submit=_("Delete the ward"),
        back=reverse("ward-settings", args=[pk]),
        then=lambda _nothing: reverse("home"),
        done=_("%(name)s is deleted.") % {"name": ward},
        **vars(wards.effect_of_deleting_ward(ward, request.user)),
    )


urlpatterns = [
    path("", home, name="home"),
    path("wards/new/", new, name="ward-new"),
    path("wards/<int:pk>/", overview, name="ward"),
    path("wards/<int:pk>/settings/", settings, name="ward-settings"),
    path("wards/<int:pk>/settings/delete/", delete, name="ward-delete"),
]
