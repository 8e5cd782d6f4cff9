"""How a run stands or ended, in a manager's words."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rostering.models import Run
from rostering.services.solving import queue


@dataclass(frozen=True)
class Outcome:
    tone: str
    """One of `info`, `success`, `warning` and `error`."""
    title: str
    text: str


def describe(run: Run) -> Outcome:
    if run.state == Run.State.QUEUED:
        return _waiting(run)
    if run.state == Run.State.RUNNING:
        title = _("Stopping") if run.stop_requested else _("Solving")
        return Outcome("info", title, _("You can close this page. The roster will be saved."))
    if run.state == Run.State.FAILED:
        return Outcome("error", _("The solver failed"), run.error)
    return _ended(run)


def _waiting(run: Run) -> Outcome:
    workers = list(queue.live_workers())
    if not workers:
        text = _(
            "This run will start as soon as there is one. Ask whoever looks after Wardplan to "
            "start it with “wardplan worker”."
        )
        return Outcome("warning", _("No worker is running"), text)
    if not any(worker.ready for worker in workers):
        text = _("After an install or update this takes two minutes. It uses none of your time.")
        return Outcome("info", _("The solver is getting ready"), text)
    if ahead := queue.runs_ahead(run):
        text = ngettext(
            "%(count)d run is ahead of yours.", "%(count)d runs are ahead of yours.", ahead
        )
        return Outcome("info", _("Waiting in the queue"), text % {"count": ahead})
    return Outcome("info", _("Starting"), _("Yours is next."))


def _unproved(run: Run) -> Outcome:
    """After the solver failed its own check."""
    if run.penalty is None:
        text = _("The solver found a fault in its own working. There may still be a roster.")
        return Outcome("warning", _("No roster was found"), text)
    text = _(
        "You can use it: it keeps every hard rule, and its penalty is right. But the solver found "
        "a fault in its own working, so it cannot say whether there is a better one."
    )
    return Outcome("warning", _("A roster was found, but there may be a better one"), text)


def _ended(run: Run) -> Outcome:
    if run.warnings:
        return _unproved(run)
    if run.status == "optimal":
        text = _("No roster for these rules and requests has a lower penalty.")
        return Outcome("success", _("Proved the best possible"), text)
    if run.penalty is not None and not run.lower_bound:
        text = (
            _("Time ran out before the solver could show how far it is from the best possible.")
            if run.method == "auto"
            else _(
                "This method has not shown how far it is from the best possible. Automatic does."
            )
        )
        return Outcome("success", _("A roster was found"), text)
    if run.penalty is not None:
        gap = run.penalty - run.lower_bound
        title = ngettext(
            "At most %(gap)d point from the best possible",
            "At most %(gap)d points from the best possible",
            gap,
        )
        text = _("No roster can score below %(bound)d. More time may narrow the gap.")
        return Outcome("success", title % {"gap": gap}, text % {"bound": run.lower_bound})
    if run.status == "infeasible":
        text = _("These cannot all hold. Change one of them and solve again.")
        return Outcome("error", _("No roster is possible"), text)
    if run.state == Run.State.STOPPED:
        return Outcome("warning", _("Stopped before a roster was found"), _("Nothing has changed."))
    text = _("That does not mean there is none. Solve again with more time.")
    return Outcome("warning", _("Time ran out before a roster was found"), text)
