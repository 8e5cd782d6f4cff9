"""What sets the kinds of run apart. They share the queue, the heartbeats, rescue and stopping."""

from dataclasses import dataclass

from rostering.models import Run

QUICK, LONG = "repair", "solve"
"""The lanes. Waiting tasks hold these names, so they stay as they are."""


@dataclass(frozen=True)
class Kind:
    """Functions go by their dotted names: one runs in another process, one in a higher layer."""

    lane: str
    work: str = "rostering.jobs.job.solve"
    """Takes a `Job`, in the child process."""
    ending: str = ""
    """Takes the run, once, however it ended: in the transaction that ends it, with its period
    locked. Without one, the run only keeps its result or its answer."""
    preparation: str = ""
    """For an ending that computes much. Takes the run before that transaction, for which other
    changes wait. What it gives is the ending's second argument."""


_ADD_DRAFT = "rostering.services.solving.runs.add_draft"

KINDS: dict[str, Kind] = {
    Run.Kind.SOLVE: Kind(LONG, ending=_ADD_DRAFT),
    Run.Kind.REPAIR: Kind(QUICK, ending=_ADD_DRAFT),
    # Questions.
    Run.Kind.WHY_NOT: Kind(QUICK, work="rostering.jobs.why_not.answer"),
    # On a copy of the ward.
    Run.Kind.WHAT_IF: Kind(LONG, work="rostering.jobs.what_if.compare"),
    Run.Kind.SUGGEST: Kind(
        LONG,
        work="rostering.jobs.what_if.find_suggestions",
        ending="rostering.services.advice.suggestions.describe_found",
    ),
    # Of several wards.
    Run.Kind.JOINT: Kind(
        LONG,
        ending="rostering.services.together.handing_out.hand_out",
        preparation="rostering.services.together.handing_out.prepare",
    ),
}


def in_lane(lane: str) -> list[str]:
    return [name for name, kind in KINDS.items() if kind.lane == lane]
