"""Personal data: the page that describes it, exports, erasure and retention."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from rostering.downloads import attachment
from rostering.forms.base import errors_on
from rostering.forms.privacy import EraseForm, RetentionForm
from rostering.models import AuditEntry, Nurse, User
from rostering.services.common import access
from rostering.services.privacy import consequences, erasing, export, notes, retention, statement
from rostering.services.privacy.person import Person
from rostering.services.privacy.traces import Traces
from rostering.views.base import SignedIn, page
from rostering.views.form_pages import bind, get_or_post


def _download(request: HttpRequest, found: export.Export) -> HttpResponse:
    name = f"personal-data-{timezone.localdate()}"
    if request.POST.get("format") == "json":
        return attachment(found.as_json(), "application/json", f"{name}.json")
    text = render_to_string("privacy/export.html", {"export": found})
    return attachment(text.encode(), "text/html; charset=utf-8", f"{name}.html")


@get_or_post
def personal_data(request: SignedIn) -> HttpResponse:
    if request.method == "POST":
        return _download(request, export.for_herself(request.user))
    context = {
        "paragraphs": statement.paragraphs(),
        "recipients": statement.recipients(),
        "out_of_reach": consequences.out_of_reach(),
    }
    return render(request, "privacy/statement.html", context)


@get_or_post
def export_nurse(request: SignedIn, pk: int) -> HttpResponse:
    nurse = access.load(request.user, Nurse, pk)
    if request.method == "POST":
        with timezone.override(nurse.ward.zone):
            return _download(request, export.for_manager(nurse, request.user))
    return page(request, "privacy/nurse.html", nurse, nurse=nurse, ward_tab="staff")


@get_or_post
def export_account(request: SignedIn, pk: int) -> HttpResponse:
    access.require_administrator(request.user)
    user = get_object_or_404(User, pk=pk)
    if request.method == "POST":
        return _download(request, export.for_administrator(user, request.user))
    return render(request, "privacy/account.html", {"account": user})


@get_or_post
def erase_nurse(request: SignedIn, pk: int) -> HttpResponse:
    nurse = access.load(request.user, Nurse, pk)
    back, then = reverse("nurse-data", args=[pk]), reverse("staff", args=[nurse.ward_id])
    return _erase(
        request,
        Person.of_nurse(nurse),
        then,
        lambda **context: page(request, _ERASE, nurse, back=back, ward_tab="staff", **context),
    )


@get_or_post
def erase_deleted(request: SignedIn, pk: int) -> HttpResponse:
    """A nurse who was deleted is still named in the activity."""
    entry = access.load(request.user, AuditEntry.objects.filter(action="nurse.deleted"), pk)
    back = reverse("activity", args=[entry.ward_id])
    return _erase(
        request,
        Person.of_deleted(entry),
        back,
        lambda **context: page(request, _ERASE, entry, back=back, ward_tab="activity", **context),
    )


@get_or_post
def erase_account(request: SignedIn, pk: int) -> HttpResponse:
    access.require_administrator(request.user)
    back = reverse("site-account-data", args=[pk])
    return _erase(
        request,
        Person(accounts=[get_object_or_404(User, pk=pk)]),
        reverse("site-accounts"),
        lambda **context: render(request, _ERASE, {"back": back, **context}),
    )


_ERASE = "privacy/erase.html"


def _erase(
    request: SignedIn, person: Person, then: str, show: Callable[..., HttpResponse]
) -> HttpResponse:
    name = str(person).partition(" (closed ")[0]
    context: dict[str, Any] = {"title": _("Erase %(name)s?") % {"name": name}}
    if blockers := erasing.blockers(person, request.user):
        return show(blockers=blockers, **context)
    traces, readable = Traces(person), access.managed_ward_ids(request.user)
    mentions = [each for each in notes.mentions(traces) if each.ward_id in readable]
    form = bind(EraseForm, request, name=name, mentions=mentions)
    if form.is_valid():
        with errors_on(form):
            # Only what this manager may read is hers to decide.
            keys = {each.key for each in mentions}
            decided = {what: chosen & keys for what, chosen in form.decisions().items()}
            erasing.erase(person, request.user, **decided)
            messages.success(request, _("The person is erased."))
            return redirect(then)
    context["consequences"] = consequences.consequences(traces)
    return show(form=form, out_of_reach=consequences.out_of_reach(), **context)


@get_or_post
def set_retention(request: SignedIn) -> HttpResponse:
    access.require_administrator(request.user)
    form, effects = bind(RetentionForm, request, initial=retention.periods()), []
    if form.is_valid():
        if form.has_been_seen():
            retention.set_periods(form.months, request.user)
            messages.success(request, _("The retention periods are saved."))
            return redirect("site-retention")
        months = form.months.items()
        effects = [(retention.rule(*each), retention.count_expired(*each)) for each in months]
    return render(request, "privacy/retention.html", {"form": form, "effects": effects})


urlpatterns = [
    path("account/data/", personal_data, name="personal-data"),
    path("nurses/<int:pk>/data/", export_nurse, name="nurse-data"),
    path("nurses/<int:pk>/erase/", erase_nurse, name="nurse-erase"),
    path("activity/<int:pk>/erase/", erase_deleted, name="deleted-nurse-erase"),
    path("site/accounts/<int:pk>/data/", export_account, name="site-account-data"),
    path("site/accounts/<int:pk>/erase/", erase_account, name="site-account-erase"),
    path("site/retention/", set_retention, name="site-retention"),
]
