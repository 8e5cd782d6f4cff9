"""A manager's pages for who can sign in to the ward."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from rostering.forms.accounts import InvitationForm, ManagerInvitationForm
from rostering.models import Link, Membership, Nurse, Role, Ward
from rostering.services.accounts import invitations, passwords, people
from rostering.services.common import access, mail
from rostering.services.common.access import load
from rostering.services.common.in_force import today
from rostering.services.common.links import full_address
from rostering.views.base import SignedIn, page, refusal_shown
from rostering.views.form_pages import confirm_page, get_or_post


@require_safe
def ward_people(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    members = list(access.MEMBERSHIPS.filter(ward=ward).select_related("user").order_by("pk"))
    by_user = {member.user_id: member for member in members}
    invited = list(invitations.waiting(ward))
    by_nurse = {link.nurse_id: link for link in invited}
    nurses = list(ward.nurses.filter(home=None))
    rostered = {nurse.user_id for nurse in nurses}
    return page(
        request,
        "people/list.html",
        ward,
        staff=[(n, by_user.get(n.user_id or 0), by_nurse.get(n.pk)) for n in nurses],
        others=[m for m in members if m.role == Role.MANAGER or m.user_id not in rostered],
        ended=[member for member in members if access.has_ended(member)],
        invited_managers=[link for link in invited if link.kind == Link.Kind.MANAGER],
        uninvited=invitations.uninvited(ward).count(),
        may_renew=any(link.nurse_id for link in invited),
        overdue=[m for m in access.current(members) if access.is_past_last_day(m)],
        sends_mail=mail.is_set_up(),
        stuck=ward.outbox.exclude(error="").order_by("-pk"),
    )


@get_or_post
def nurse_account(request: SignedIn, pk: int) -> HttpResponse:
    nurse = load(request.user, Nurse, pk)
    if membership := nurse.ward.memberships.filter(user=nurse.user_id or 0).first():
        return redirect("member", membership.pk)
    posted = request.method == "POST"
    form = InvitationForm(request.POST if posted else None, initial={"email": nurse.email})
    if form.is_valid():
        with refusal_shown(request):
            link = invitations.invite_nurse(nurse, request.user, **form.cleaned_data)
            return _invited(request, nurse.ward, str(nurse), link)
    return page(
        request,
        "people/invite_nurse.html",
        nurse,
        nurse=nurse,
        form=form,
        invitation=invitations.waiting(nurse.ward).filter(nurse=nurse).first(),
        may_be_me=not nurse.ward.nurses.filter(user=request.user).exists(),
    )


@get_or_post
def invite_manager(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    form = ManagerInvitationForm(request.POST or None)
    if form.is_valid():
        with refusal_shown(request):
            link = invitations.invite_manager(ward, request.user, **form.cleaned_data)
            return _invited(request, ward, form.cleaned_data["name"], link)
    return page(request, "people/invite_manager.html", ward, form=form)


def _invited(request: SignedIn, ward: Ward, name: str, link: str | None) -> HttpResponse:
    if link is None:
        messages.success(request, _("The invitation for %(name)s is on its way.") % {"name": name})
        return redirect("ward-people", ward.pk)
    address, days = full_address(request, link), invitations.LIFE.days
    return page(request, "people/link.html", ward, name=name, address=address, days=days)


@require_POST
def invite_all(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    with refusal_shown(request):
        made = invitations.invite_all(ward, request.user, again="again" in request.POST)
        slips = [(nurse, full_address(request, link)) for nurse, link in made.items() if link]
        if count := len(made) - len(slips):
            text = ngettext(
                "Emailed %(count)d invitation.", "Emailed %(count)d invitations.", count
            )
            messages.success(request, text % {"count": count})
        if slips:
            until = today(ward) + invitations.LIFE
            return page(request, "people/slips.html", ward, slips=slips, until=until)
        if not made:
            messages.info(request, _("Everyone has a login or an invitation."))
    return redirect("ward-people", ward.pk)


@require_POST
def cancel_invitation(request: SignedIn, pk: int) -> HttpResponse:
    link = load(request.user, Link.objects.filter(kind__in=invitations.KINDS), pk)
    invitations.cancel(link, request.user)
    messages.success(request, _("The invitation no longer works."))
    return redirect("ward-people", link.ward_id)


@require_POST
def this_is_me(request: SignedIn, pk: int) -> HttpResponse:
    nurse = load(request.user, Nurse, pk)
    with refusal_shown(request):
        invitations.give_login(nurse, request.user, request.user)
        messages.success(request, _("Your own shifts are now under “My shifts”."))
    return redirect("ward-people", nurse.ward_id)


@require_POST
def unlink(request: SignedIn, pk: int) -> HttpResponse:
    nurse = load(request.user, Nurse, pk)
    people.take_login(nurse, request.user)
    messages.success(request, _("%(name)s has no login now.") % {"name": nurse})
    return redirect("ward-people", nurse.ward_id)


@require_safe
def member(request: SignedIn, pk: int) -> HttpResponse:
    membership = load(request.user, Membership, pk)
    return page(
        request,
        "people/member.html",
        membership,
        member=membership,
        nurse=membership.ward.nurses.filter(user=membership.user).first(),
        has_left=access.has_left_ward(membership.user, membership.ward),
        may_reset=passwords.may_reset(request.user, membership.user),
    )


@require_POST
def set_role(request: SignedIn, pk: int) -> HttpResponse:
    membership = load(request.user, Membership, pk)
    with refusal_shown(request):
        people.set_role(membership, request.POST.get("role", ""), request.user)
        messages.success(request, _("The role is changed."))
    if not access.manages(request.user, membership.ward):
        return redirect("home")
    return redirect("member", pk)


@require_POST
def reset_link(request: SignedIn, pk: int) -> HttpResponse:
    membership = load(request.user, Membership, pk)
    with refusal_shown(request):
        address = full_address(request, passwords.hand_out_reset(membership, request.user))
        return page(request, "people/link.html", membership, name=membership.user, address=address)
    return redirect("member", pk)


@get_or_post
def deactivate(request: SignedIn, pk: int) -> HttpResponse:
    membership = load(request.user, Membership, pk)
    name, oneself = {"name": str(membership.user)}, membership.user == request.user
    after = reverse("home") if oneself else reverse("ward-people", args=[membership.ward_id])
    return confirm_page(
        request,
        membership,
        lambda: people.deactivate(membership, request.user),
        title=_("Deactivate %(name)s?") % name,
        text=_("To let them back in later, invite them again."),
        consequences=[
            _("They can no longer see this ward, and its calendar link and open swaps end."),
            _("If they are in no other ward, they are signed out and their API tokens end."),
            _("Their shifts stay. To end those, give them a last day under Staff."),
        ],
        submit=_("Deactivate"),
        ward_tab="ward-people",
        back=reverse("member", args=[pk]),
        done=_("%(name)s no longer has access.") % name,
        then=lambda nothing: after,
    )


urlpatterns = [
    path("wards/<int:pk>/people/", ward_people, name="ward-people"),
    path("wards/<int:pk>/people/invite/", invite_manager, name="manager-invite"),
    path("wards/<int:pk>/people/invite-all/", invite_all, name="staff-invite"),
    path("invitations/<int:pk>/cancel/", cancel_invitation, name="invitation-cancel"),
    path("nurses/<int:pk>/account/", nurse_account, name="nurse-account"),
    path("nurses/<int:pk>/account/mine/", this_is_me, name="nurse-account-mine"),
    path("nurses/<int:pk>/account/unlink/", unlink, name="nurse-account-unlink"),
    path("members/<int:pk>/", member, name="member"),
    path("members/<int:pk>/role/", set_role, name="member-role"),
    path("members/<int:pk>/reset/", reset_link, name="member-reset"),
    path("members/<int:pk>/deactivate/", deactivate, name="member-deactivate"),
]
