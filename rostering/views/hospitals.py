"""A hospital's wards and its staffing office."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from rostering.forms.base import errors_on
from rostering.forms.hidden import cleaned
from rostering.forms.hospitals import NameForm, NewHospitalForm, UserChoiceForm, WardChoiceForm
from rostering.models import Hospital, Link, Ward
from rostering.navigation import TABS
from rostering.services.accounts import invitations
from rostering.services.common import links
from rostering.services.common.access import load, load_hospital, managed_ward_ids, may_add_wards
from rostering.services.common.in_force import today
from rostering.services.hospital import hospitals
from rostering.services.wards import sharing
from rostering.views.base import SignedIn, refusal_shown
from rostering.views.form_pages import bind, confirm_page, get_or_post
from rostering.views.hospital_pages import hospital_form, hospital_page


@require_safe
def front(request: SignedIn, pk: int) -> HttpResponse:
    return redirect(TABS["hospital"][0][1], load_hospital(request.user, pk).pk)


@get_or_post
def new(request: SignedIn) -> HttpResponse:
    if not may_add_wards(request.user):
        raise PermissionDenied
    if not hospitals.may_start(request.user):
        return redirect("home")
    own = hospitals.linkable_wards(request.user)
    form = bind(NewHospitalForm, request, among={"wards": own}, initial={"wards": own})
    if form.is_valid():
        with errors_on(form):
            hospital = hospitals.start(request.user, **form.cleaned_data)
            messages.success(request, _("The wards are linked, and you are in the office."))
            return redirect("hospital-wards", hospital.pk)
    context = {"title": _("Link wards as a hospital"), "lede": _what_linking_does()}
    context |= {"submit": _("Link the wards"), "back": reverse("home")}
    return render(request, "components/form_page.html", context | {"form": form})


def _what_linking_does() -> str:
    return _(
        "Linked wards can lend each other staff. The staffing office and the other managers see "
        "who is short and who is free, but never why someone is absent."
    )


@require_safe
def wards(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk)
    current = Q(nurses__last_day=None) | Q(nurses__last_day__gte=today(hospital.first_ward))
    counted = hospital.wards.annotate(own_staff=Count("nurses", current & Q(nurses__home=None)))
    managed = managed_ward_ids(request.user)
    return hospital_page(
        request,
        "hospital/wards.html",
        hospital,
        title=_("Wards and office"),
        wards=counted.order_by("is_pool", "name"),
        managed=set(managed),
        office=hospital.office.order_by("username"),
        invited=links.live().filter(hospital=hospital),
    )


def _back(hospital: Hospital) -> str:
    return reverse("hospital-wards", args=[hospital.pk])


@get_or_post
def rename(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk, office=True)
    form = bind(NameForm, request, initial={"name": hospital.name})
    return hospital_form(
        request,
        hospital,
        form,
        lambda: hospitals.rename(Hospital.objects.get(pk=pk), form.cleaned_data["name"]),
        title=_("Rename the hospital"),
        back=_back(hospital),
    )


@get_or_post
def add_pool(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk, office=True)
    form = bind(NameForm, request, initial={"name": _("Float pool")})
    return hospital_form(
        request,
        hospital,
        form,
        lambda: hospitals.add_pool(hospital, request.user, form.cleaned_data["name"]),
        title=_("Add a pool"),
        lede=_("A home for nurses who work on several wards. You become its manager."),
        submit=_("Add the pool"),
        done=_("The pool is added. Open it to enter its contracts and staff."),
        back=_back(hospital),
    )


@get_or_post
def add_ward(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk, office=True)
    own = hospitals.linkable_wards(request.user)
    form = bind(WardChoiceForm, request, among={"ward": own})
    return hospital_form(
        request,
        hospital,
        form,
        lambda: hospitals.add_ward(hospital, form.cleaned_data["ward"], request.user),
        template="hospital/add.html",
        title=_("Add a ward"),
        lede=_("A ward joins only when one of its managers agrees."),
        submit=_("Add"),
        any_to_choose=own.exists(),
        kind=Link.Kind.WARD,
        back=_back(hospital),
    )


@get_or_post
def add_to_office(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk, office=True)
    managers = hospitals.candidates(hospital)
    form = bind(UserChoiceForm, request, among={"user": managers})
    return hospital_form(
        request,
        hospital,
        form,
        lambda: hospitals.appoint(hospital, form.cleaned_data["user"], request.user),
        template="hospital/add.html",
        title=_("Add someone to the office"),
        lede=_("The office sees all wards together, and can lend any ward's staff."),
        submit=_("Add"),
        any_to_choose=managers.exists(),
        kind=Link.Kind.OFFICE,
        back=_back(hospital),
    )


@require_POST
def remove_from_office(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk, office=True)
    with refusal_shown(request):
        user = cleaned(UserChoiceForm(data=request.POST, among={"user": hospital.office.all()}))
        hospitals.dismiss(hospital, user["user"], request.user)
        if user["user"] == request.user:
            return redirect("home")
    return redirect(_back(hospital))


@require_POST
def invite(request: SignedIn, pk: int) -> HttpResponse:
    hospital = load_hospital(request.user, pk, office=True)
    kind = Link.Kind.WARD if request.POST.get("kind") == Link.Kind.WARD else Link.Kind.OFFICE
    with refusal_shown(request):
        name = cleaned(NameForm(data=request.POST))["name"]
        place = invitations.invite_to_hospital(hospital, request.user, kind=kind, name=name)
        return hospital_page(
            request,
            "hospital/link.html",
            hospital,
            title=_("A link for %(name)s") % {"name": name},
            address=links.full_address(request, place),
            days=invitations.LIFE.days,
        )
    return redirect(_back(hospital))


@require_POST
def cancel_invitation(request: SignedIn, pk: int) -> HttpResponse:
    link = get_object_or_404(Link, pk=pk)
    hospital = load_hospital(request.user, link.hospital_id or 0, office=True)
    link.delete()
    return redirect(_back(hospital))


@get_or_post
def join(request: SignedIn, secret: str) -> HttpResponse:
    link = links.find(secret, Link.Kind.WARD)
    if link is None:
        return render(request, "accounts/spent.html", status=404)
    own = hospitals.linkable_wards(request.user)
    form = bind(WardChoiceForm, request, among={"ward": own})
    if form.is_valid():
        with errors_on(form):
            return redirect(_back(hospitals.join(secret, form.cleaned_data["ward"], request.user)))
    none = _("This link is for the manager of a ward that is in no hospital yet.")
    context = {
        "title": _("Add your ward to %(name)s?") % {"name": link.hospital},
        "text": _what_linking_does(),
        "blockers": [] if own else [none],
        "submit": _("Add the ward"),
    }
    rest = {"form": form, "tone": "primary", "back": reverse("home")}
    return render(request, "components/confirm_page.html", context | rest)


@get_or_post
def leave(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    if ward.hospital is None:
        raise Http404
    return confirm_page(
        request,
        ward,
        lambda: hospitals.remove_ward(ward, request.user),
        title=_("Take %(ward)s out of %(name)s?") % {"ward": ward, "name": ward.hospital},
        text=_("The ward keeps all that it has. To join again, it needs the office's invitation."),
        blockers=sharing.why_not_leave(ward),
        submit=_("Leave the hospital"),
        back=_back(ward.hospital),
        then=lambda _nothing: ward.get_absolute_url(),
        done=_("The ward has left the hospital."),
        ward_tab="ward-settings",
    )


urlpatterns = [
    path("hospitals/new/", new, name="hospital-new"),
    path("hospitals/join/<slug:secret>/", join, name="hospital-join"),
    path("hospitals/<int:pk>/", front, name="hospital"),
    path("hospitals/<int:pk>/wards/", wards, name="hospital-wards"),
    path("hospitals/<int:pk>/wards/name/", rename, name="hospital-rename"),
    path("hospitals/<int:pk>/wards/add/", add_ward, name="hospital-ward-add"),
    path("hospitals/<int:pk>/wards/pool/", add_pool, name="hospital-pool-add"),
    path("hospitals/<int:pk>/wards/invite/", invite, name="hospital-invite"),
    path("hospitals/<int:pk>/wards/office/add/", add_to_office, name="office-add"),
    path("hospitals/<int:pk>/wards/office/remove/", remove_from_office, name="office-remove"),
    path("hospital-invitations/<int:pk>/cancel/", cancel_invitation, name="hospital-invite-cancel"),
    path("wards/<int:pk>/settings/leave-hospital/", leave, name="ward-unlink"),
]
