"""Staff, leave and rotas from a spreadsheet: choose it, look over the preview, save."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext as _

from rostering.dates import DAY
from rostering.formats import restyled
from rostering.forms.base import errors_on
from rostering.forms.sheets import HistoryForm, RotaForm, SheetForm
from rostering.models import Period, Ward
from rostering.services.common.access import load
from rostering.services.files import files
from rostering.services.files.sheet_imports import (
    HistoryImport,
    LeaveImport,
    Preview,
    RotaImport,
    SheetImport,
    StaffImport,
)
from rostering.views.base import SignedIn, page
from rostering.views.form_pages import bind, get_or_post
from rostering.views.staff import contract_first
from solver_core import InputError


@get_or_post
def staff(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    if not ward.contracts.exists():
        return contract_first(request, ward)
    return _import(request, StaffImport(ward, request.user), "staff/import_staff.html", "staff")


@get_or_post
def leave(request: SignedIn, pk: int) -> HttpResponse:
    job = LeaveImport(load(request.user, Ward, pk), request.user)
    return _import(request, job, "staff/import_leave.html", "ward-requests")


def _import(request: SignedIn, job: SheetImport, template: str, then: str) -> HttpResponse:
    form = bind(SheetForm, request)
    preview = _run(request, job, form)
    if preview and preview.saved:
        messages.success(request, _("Imported. %(summary)s") % {"summary": preview.summary})
        return redirect(then, job.ward.pk)
    shown = {"form": form, "preview": preview, "job": job}
    return page(request, template, job.ward, back=reverse(then, args=[job.ward.pk]), **shown)


@get_or_post
def history(request: SignedIn, pk: int) -> HttpResponse:
    period, form = load(request.user, Period, pk), bind(HistoryForm, request)
    job = HistoryImport(period, request.user, with_balances=form["with_balances"].value())
    preview, back = _run(request, job, form), reverse("period-history", args=[pk])
    if preview and preview.saved:
        messages.success(request, _("Saved the history."))
        return redirect(back)
    shown = {"form": form, "preview": preview, "job": job, "last": period.start - DAY}
    return page(request, "uploads/history.html", period, back=back, **shown)


@get_or_post
def rota(request: SignedIn, pk: int) -> HttpResponse:
    period, form = load(request.user, Period, pk), bind(RotaForm, request)
    name = form.cleaned_data["kept_name"] if form.is_valid() else ""
    if form.is_valid() and form.has_roster_file:
        try:
            source = form.cleaned_data["source"]
            return redirect(files.import_roster(source, name, period, request.user))
        except InputError as error:
            form.add_error("file", restyled(error))
    job = RotaImport(period, request.user, name)
    preview = _run(request, job, form)
    if preview and preview.saved:
        messages.success(request, _("Your rota is now %s.") % job.roster)
        return redirect("roster-review", job.roster.pk)
    shown = {"form": form, "preview": preview, "job": job}
    return page(request, "uploads/roster.html", period, back=period.get_absolute_url(), **shown)


def _run(request: SignedIn, job: SheetImport, form: SheetForm) -> Preview | None:
    preview = None
    if form.is_valid():
        with errors_on(form):
            seen = request.POST.get("save")
            preview = job.run(form.cleaned_data["source"], form.answers(), save_if=seen)
    if preview and not preview.saved and "save" in request.POST:
        messages.warning(request, _("Nothing is saved yet, as the preview has changed."))
    return preview


urlpatterns = [
    path("wards/<int:pk>/staff/import/", staff, name="staff-import"),
    path("wards/<int:pk>/requests/import/", leave, name="leave-import"),
    path("periods/<int:pk>/history/paste/", history, name="period-history-paste"),
    path("periods/<int:pk>/upload/", rota, name="roster-upload"),
]
