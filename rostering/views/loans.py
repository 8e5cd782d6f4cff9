"""Shared staff: loans, guests, and people who were entered twice."""

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from rostering.forms.hospitals import GuestForm, LoanForm, NewLoanForm, PairForm, SamePersonForm
from rostering.models import Hospital, Loan, Merger, Nurse
from rostering.services.common.access import load, load_hospital
from rostering.services.common.in_force import today
from rostering.services.hospital import duplicates, guests, loans
from rostering.views.base import SignedIn
from rostering.views.form_pages import bind, form_page, get_or_post
from rostering.views.hospital_pages import hospital_form, hospital_page

PAST_SHOWN = 50
CONFIRM = "components/confirm_page.html"


def _back(hospital: Hospital) -> str:
    return reverse("hospital-loans", args=[hospital.pk])


@require_safe
def listing(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk)
    seen, now = loans.seen_by(request.user, hospital), today(hospital.first_ward)
    return hospital_page(
        request,
        "hospital/loans.html",
        hospital,
        title=_("Shared staff"),
        loans=seen.exclude(last_day__lt=now).order_by("guest__name", "first_day", "pk"),
        past=seen.filter(last_day__lt=now).order_by("-last_day")[:PAST_SHOWN],
        may_link=loans.wards_in_hand(request.user, hospital).count() > 1,
        likely=len(duplicates.likely_pairs(request.user, hospital)),
    )


@get_or_post
def add(request: SignedIn, pk: int) -> HttpResponse:
    """`?ward=` narrows it to one ward's staff. `nurse`, `host` and the days fill the form in."""
    hospital, asked = load_hospital(request.user, pk), request.GET
    nurses, hosts = loans.lendable(request.user, hospital), hospital.wards.filter(is_pool=False)
    own = list(loans.wards_in_hand(request.user, hospital))
    home = next((it for it in own if len(own) == 1 or str(it.pk) == asked.get("ward")), None)
    if home:
        nurses, hosts = nurses.filter(ward=home), hosts.exclude(pk=home.pk)
    kind = Loan.Kind.SHARED if home and home.is_pool else Loan.Kind.LENT
    initial = {"first_day": today(hospital.first_ward), "kind": kind, **asked.dict()}
    initial["hosts"] = asked.getlist("host") or (hosts if len(hosts) == 1 else [])
    form = bind(NewLoanForm, request, among={"nurse": nurses, "hosts": hosts}, initial=initial)
    return hospital_form(
        request,
        hospital,
        form,
        lambda: loans.lend(user=request.user, **form.cleaned_data),
        title=_("Lend a nurse"),
        lede=_("Terms, leave and hours stay with the home ward."),
        submit=_("Lend"),
        done=_("Done. The other ward can roster the nurse on these days, and has been told."),
        back=_back(hospital),
    )


def _hospital_of(request: SignedIn, guest: Nurse) -> Hospital:
    return load_hospital(request.user, guest.ward.hospital_id or 0)


def _loan(request: SignedIn, pk: int) -> tuple[Loan, Hospital]:
    hospital = _hospital_of(request, get_object_or_404(Loan, pk=pk).guest)
    return get_object_or_404(loans.seen_by(request.user, hospital), pk=pk), hospital


@get_or_post
def edit(request: SignedIn, pk: int) -> HttpResponse:
    loan, hospital = _loan(request, pk)
    form = bind(LoanForm, request, initial=forms.model_to_dict(loan))
    return hospital_form(
        request,
        hospital,
        form,
        lambda: loans.change(loan, request.user, **form.cleaned_data),
        title=_("%(name)s on %(host)s") % {"name": loan.guest, "host": loan.guest.ward},
        done=_("Saved."),
        back=_back(hospital),
        hospital_tab="hospital-loans",
    )


@get_or_post
def end(request: SignedIn, pk: int) -> HttpResponse:
    loan, hospital = _loan(request, pk)
    names = {"name": loan.guest, "host": loan.guest.ward}
    return hospital_form(
        request,
        hospital,
        bind(forms.Form, request),
        lambda: loans.end(loan, request.user),
        template=CONFIRM,
        title=_("End the loan of %(name)s to %(host)s?") % names,
        text=_("From today, %(host)s can no longer roster the nurse. Past days stay on record.")
        % names,
        submit=_("End the loan"),
        done=_("The loan is ended."),
        back=_back(hospital),
        hospital_tab="hospital-loans",
    )


@get_or_post
def guest(request: SignedIn, pk: int) -> HttpResponse:
    nurse = load(request.user, Nurse.objects.exclude(home=None), pk, guest=True)
    among = {"skills": nurse.ward.skills.all()}
    form = bind(GuestForm, request, among=among, initial={"skills": nurse.skills.all()})
    return form_page(
        request,
        nurse,
        form,
        lambda: guests.set_skills(nurse, request.user, form.cleaned_data["skills"]),
        template="staff/guest.html",
        title=str(nurse),
        guest=nurse,
        done=_("Saved."),
        back=reverse("staff", args=[nurse.ward_id]),
        ward_tab="staff",
    )


@require_safe
def pairs(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk)
    return hospital_page(
        request,
        "hospital/duplicates.html",
        hospital,
        title=_("Entered on two wards"),
        pairs=duplicates.likely_pairs(request.user, hospital),
        mergers=duplicates.mergers(request.user, hospital),
        form=_pair_form(request, hospital, None),
    )


def _pair_form(request: SignedIn, hospital: Hospital, data: object) -> PairForm:
    nurses = loans.lendable(request.user, hospital)
    return PairForm(data=data, among={"home": nurses, "other": nurses})


@get_or_post
def link(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk)
    back, pair = (
        reverse("hospital-duplicates", args=[pk]),
        _pair_form(request, hospital, request.GET),
    )
    if not pair.is_valid():
        messages.error(request, _("Choose two nurses who are not linked yet."))
        return redirect(back)
    return hospital_form(
        request,
        hospital,
        bind(SamePersonForm, request),
        lambda: duplicates.link(user=request.user, **pair.cleaned_data),
        template="hospital/link_pair.html",
        title=_("Link these two as one person?"),
        preview=duplicates.preview(user=request.user, **pair.cleaned_data),
        rows=pair.cleaned_data.values(),
        done=_("They are one person now."),
        back=back,
    )


@get_or_post
def unlink(request: SignedIn, pk: int) -> HttpResponse:
    hospital = _hospital_of(request, get_object_or_404(Merger, pk=pk).guest)
    merger = duplicates.mergers(request.user, hospital).filter(pk=pk).first()
    if merger is None:
        raise PermissionDenied
    return hospital_form(
        request,
        hospital,
        bind(forms.Form, request),
        lambda: duplicates.unlink(merger, request.user),
        template=CONFIRM,
        title=_("Make %(name)s two people again?") % {"name": merger},
        text=_(
            "The leave and the login that moved go back. Leave entered since stays on the home "
            "ward. Nothing stops the two wards from booking the same day any more."
        ),
        submit=_("Undo the link"),
        done=_("The link is undone."),
        back=reverse("hospital-duplicates", args=[hospital.pk]),
        hospital_tab="hospital-loans",
    )


urlpatterns = [
    path("hospitals/<int:pk>/staff/", listing, name="hospital-loans"),
    path("hospitals/<int:pk>/staff/lend/", add, name="hospital-loan-add"),
    path("hospitals/<int:pk>/staff/duplicates/", pairs, name="hospital-duplicates"),
    path("hospitals/<int:pk>/staff/duplicates/link/", link, name="hospital-duplicate-link"),
    path("loans/<int:pk>/", edit, name="loan-edit"),
    path("loans/<int:pk>/end/", end, name="loan-end"),
    path("guests/<int:pk>/", guest, name="guest-edit"),
    path("mergers/<int:pk>/undo/", unlink, name="merger-undo"),
]
