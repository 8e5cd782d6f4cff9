"""A nurse's swaps, give-aways and claims."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from rostering.forms.nurses import ClaimForm, ExchangeForm, GiveAwayForm
from rostering.models import Nurse, Role, Swap
from rostering.services.changes import swaps
from rostering.services.changes.swap_notices import summaries
from rostering.services.changes.swap_options import Options, colleagues_of, open_shifts
from rostering.services.changes.swap_steps import with_people
from rostering.services.common.access import load, own_nurse
from rostering.services.common.in_force import today
from rostering.services.display.duties import Duty
from rostering.services.display.schedule import Schedule
from rostering.views.base import SignedIn, asked_date, page, refusal_shown
from rostering.views.form_pages import bind, form_page, get_or_post

EARLIER_SHOWN = 20


@require_safe
def swap_list(request: SignedIn, pk: int) -> HttpResponse:
    nurse = own_nurse(request.user, pk)
    own, schedule = swaps.of_nurse(nurse), Schedule(nurse.ward, today(nurse.ward))
    under_way = list(swaps.under_way(own, nurse.ward))
    earlier = list(own.exclude(pk__in=[swap.pk for swap in under_way])[:EARLIER_SHOWN])
    said = summaries([*under_way, *earlier])
    asked = {swap.date for swap in under_way if swap.giver is None}
    return page(
        request,
        "nurse/swaps.html",
        nurse,
        nurse=nurse,
        under_way=[(swap, said[swap.pk]) for swap in under_way],
        earlier=[(swap, said[swap.pk]) for swap in earlier],
        open_shifts=[
            row for row in open_shifts(nurse, schedule.rosters) if row[0].date not in asked
        ],
        duties=[
            duty for duty in schedule.duties_of(nurse) if not (duty.has_begun or duty.is_absent)
        ],
    )


@get_or_post
def offer(request: SignedIn, pk: int) -> HttpResponse:
    """Giving the shift away, or with `?with=` swapping it for one of that colleague's."""
    nurse = own_nurse(request.user, pk)
    date = asked_date(request, today(nurse.ward))
    duty = next(Schedule(nurse.ward, date, date).duties_of(nurse), None)
    with refusal_shown(request):
        if duty is None or duty.has_begun:
            raise ValidationError(_("You have no shift to offer on that day."))
        draw = _exchange if "with" in request.GET else _give_away
        return draw(request, nurse, duty, Options(duty.roster.period))
    return redirect("my-swaps", pk)


def _give_away(request: SignedIn, nurse: Nurse, duty: Duty, options: Options) -> HttpResponse:
    possible = options.give_aways(nurse, duty.date)
    form = bind(GiveAwayForm, request, possible=possible)
    return form_page(
        request,
        nurse,
        form,
        lambda: swaps.offer(options.period, nurse, duty.date, **form.cleaned_data),
        back=reverse("my-swaps", args=[nurse.ward_id]),
        done=_("Your offer is sent. The shift is yours until a manager approves."),
        template="nurse/offer.html",
        duty=duty,
        possible=possible,
        partners=options.partners(nurse, duty.date),
        obstacles=options.own_obstacles(nurse, duty.date),
    )


def _exchange(request: SignedIn, nurse: Nurse, duty: Duty, options: Options) -> HttpResponse:
    chosen = request.GET["with"]
    if not chosen.isdecimal() or len(chosen) > 18:
        raise Http404
    taker = get_object_or_404(colleagues_of(nurse), pk=int(chosen))
    possible = list(options.exchanges(nurse, duty.date, taker))
    form = bind(ExchangeForm, request, possible=possible, rules=options)
    return form_page(
        request,
        nurse,
        form,
        lambda: swaps.offer(options.period, nurse, duty.date, [taker], **form.cleaned_data),
        back=reverse("my-swaps", args=[nurse.ward_id]),
        done=_("Your swap is proposed. The shift is yours until a manager approves."),
        template="nurse/exchange.html",
        duty=duty,
        taker=taker,
        possible=possible,
    )


@require_POST
def claim(request: SignedIn, pk: int) -> HttpResponse:
    nurse, form = own_nurse(request.user, pk), ClaimForm(request.POST)
    with refusal_shown(request):
        if not form.is_valid():
            raise ValidationError(_("This shift is not open any more."))
        period = swaps.published_period(nurse.ward, form.cleaned_data["date"])
        swaps.claim(period, nurse, **form.cleaned_data)
        messages.success(request, _("You have asked for the shift. Now a manager decides."))
    return redirect("my-swaps", pk)


def _own_swap(request: SignedIn, pk: int) -> Swap:
    own = with_people().filter(Q(giver__user=request.user) | Q(taker__user=request.user))
    return load(request.user, own, pk, Role.NURSE)


@require_POST
def answer(request: SignedIn, pk: int, *, accept: bool) -> HttpResponse:
    swap = _own_swap(request, pk)
    with refusal_shown(request):
        swaps.answer(swap, request.user, accept=accept)
        said = _("You accepted. Now a manager decides.") if accept else _("You declined.")
        messages.success(request, said)
    return redirect("my-swaps", swap.period.ward_id)


@require_POST
def withdraw(request: SignedIn, pk: int) -> HttpResponse:
    swap = _own_swap(request, pk)
    with refusal_shown(request):
        swaps.withdraw(swap, request.user)
        messages.success(request, _("It is withdrawn."))
    return redirect("my-swaps", swap.period.ward_id)


urlpatterns = [
    path("wards/<int:pk>/my/swaps/", swap_list, name="my-swaps"),
    path("wards/<int:pk>/my/swaps/offer/", offer, name="swap-offer"),
    path("wards/<int:pk>/my/swaps/claim/", claim, name="swap-claim"),
    path("swaps/<int:pk>/accept/", answer, {"accept": True}, name="swap-accept"),
    path("swaps/<int:pk>/decline/", answer, {"accept": False}, name="swap-decline"),
    path("swaps/<int:pk>/withdraw/", withdraw, name="swap-withdraw"),
]
