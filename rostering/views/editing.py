"""Editing a roster. The table's script posts edits and gets the changed rows back."""

from collections.abc import Callable

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from rostering.formats import restyled
from rostering.forms.editing import EditForm, RevisionForm, SolveAgainForm
from rostering.forms.hidden import cleaned
from rostering.models import Roster
from rostering.services.common.access import load
from rostering.services.display.table import table_of
from rostering.services.solving import runs
from rostering.services.versions import editing, rosters, stale_drafts
from rostering.services.versions.editing import Edited
from rostering.views.base import SignedIn, page, refusal_shown
from rostering.views.form_pages import confirm_page, get_or_post
from solver_core import InputError


@require_POST
def edit(request: SignedIn, pk: int) -> HttpResponse:
    roster, form = load(request.user, Roster.objects.light(), pk), EditForm(request.POST)
    return _answer(
        request,
        roster,
        form,
        lambda: editing.edit(roster, request.user, form.cleaned_data["cells"]),
    )


@require_POST
def undo(request: SignedIn, pk: int) -> HttpResponse:
    roster, form = load(request.user, Roster.objects.light(), pk), RevisionForm(request.POST)
    return _answer(request, roster, form, lambda: editing.undo(roster, request.user))


@require_POST
def redo(request: SignedIn, pk: int) -> HttpResponse:
    roster, form = load(request.user, Roster.objects.light(), pk), RevisionForm(request.POST)
    return _answer(request, roster, form, lambda: editing.redo(roster, request.user))


@require_safe
def changes(request: SignedIn, pk: int) -> HttpResponse:
    """What other managers have done since the page's revision."""
    roster, form = load(request.user, Roster.objects.light(), pk), RevisionForm(request.GET)
    return _answer(request, roster, form, lambda: None)


def _answer(
    request: SignedIn, roster: Roster, form: RevisionForm, act: Callable[[], Edited | None]
) -> HttpResponse:
    try:
        revision = cleaned(form)["revision"]
    except ValidationError as error:
        return JsonResponse({"message": _message(None, error)}, status=400)
    done, refusal = None, None
    try:
        done = act()
    except ValidationError as error:
        refusal = error
    shown = done.roster if done else _as_it_stands(roster, refusal)
    answer: dict[str, object] = {"message": _message(done, refusal)} if done or refusal else {}
    if shown is None:
        answer |= {"leave": roster.period.get_absolute_url()}
    elif shown == roster:
        answer |= _news(request, shown, revision, done)
    else:
        answer |= {"reload": shown.get_absolute_url()}
    return JsonResponse(answer, status=409 if refusal else 200)


def _as_it_stands(roster: Roster, refusal: ValidationError | None) -> Roster | None:
    """The version to show. A clash over a published cell can only be seen in its draft."""
    if refusal is None:
        return roster
    stored = roster.period.rosters.filter(pk=roster.pk).first()
    if stored and stored.is_published and getattr(refusal, "code", None) == "conflict":
        return rosters.working_draft(stored) or stored
    return stored


def _news(
    request: SignedIn, roster: Roster, revision: int, done: Edited | None
) -> dict[str, object]:
    if revision == roster.revision:
        return {"published": roster.is_published}
    if not done:
        # Its cells are still to be read, and must be those of the revision that is reported.
        roster = roster.period.rosters.filter(pk=roster.pk).first() or roster
    touched = editing.edited_since(roster, revision)
    if touched is None:
        return {"reload": roster.get_absolute_url()}
    table = table_of(roster, score=done.score if done else None)
    history = editing.history(roster, request.user)
    rows = [row for row in table.rows if row.nurse.id in touched.nurses]
    parts = {"table": table, "roster": roster, "rows": rows, "dates": touched.dates}
    return {
        "published": roster.is_published,
        "revision": roster.revision,
        "undo": bool(history.to_undo),
        "redo": bool(history.to_redo),
        "html": render_to_string("rosters/_update.html", parts),
    }


def _message(done: Edited | None, refusal: ValidationError | None) -> str:
    return render_to_string("rosters/_message.html", {"done": done, "refusal": refusal})


@require_safe
def lag(request: SignedIn, pk: int) -> HttpResponse:
    roster = load(request.user, Roster, pk)
    return page(request, "rosters/_lag.html", roster, lag=stale_drafts.lag_of(roster))


@require_POST
def refresh(request: SignedIn, pk: int) -> HttpResponse:
    roster = load(request.user, Roster.objects.light(), pk)
    with refusal_shown(request):
        stale_drafts.bring_up_to_date(roster, request.user)
        messages.success(request, _("The draft is up to date, and has been scored again."))
    return redirect(roster)


@require_POST
def solve_again(request: SignedIn, pk: int) -> HttpResponse:
    roster = load(request.user, Roster, pk)
    with refusal_shown(request):
        options = cleaned(SolveAgainForm(request.POST))
        try:
            return redirect(runs.start_run(roster.period, request.user, based_on=roster, **options))
        except InputError as error:
            messages.error(request, restyled(error))
    return redirect(roster)


@get_or_post
def discard(request: SignedIn, pk: int) -> HttpResponse:
    roster = load(request.user, Roster.objects.light(), pk)
    return confirm_page(
        request,
        roster,
        lambda: rosters.discard(roster, request.user),
        title=_("Discard version %(number)d?") % {"number": roster.number},
        text=_("The draft and its edits are gone for good. Pins and other versions stay."),
        blockers=[_("A published version is always kept.")] if roster.is_published else [],
        submit=_("Discard"),
        done=_("The draft has been discarded."),
        back=roster.get_absolute_url(),
        then=lambda _saved: roster.period.get_absolute_url(),
    )


urlpatterns = [
    path("rosters/<int:pk>/edit/", edit, name="roster-edit"),
    path("rosters/<int:pk>/undo/", undo, name="roster-undo"),
    path("rosters/<int:pk>/redo/", redo, name="roster-redo"),
    path("rosters/<int:pk>/changes/", changes, name="roster-changes"),
    path("rosters/<int:pk>/freshness/", lag, name="roster-freshness"),
    path("rosters/<int:pk>/refresh/", refresh, name="roster-refresh"),
    path("rosters/<int:pk>/solve/", solve_again, name="roster-solve"),
    path("rosters/<int:pk>/discard/", discard, name="roster-discard"),
]
