"""Shifts that are short of nurses, and why each nurse did not take them."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from solver_core import wording
from solver_core.cover import Need, counted_nurses, line_label
from solver_core.phrases import joined, say, say_count
from solver_core.problem import Nurse, Problem, Roster
from solver_core.rescoring import Effect, Rescorer
from solver_core.terms import FREE

# In the order in which a manager wants to hear them.
ReasonKind: TypeAlias = Literal[
    "available",
    "leave",
    "rest",
    "hours",
    "booked",
    "rule",
    "cost",
    "other_role",
    "other_shift",
    "skill",
    "supernumerary",
]

_KINDS: dict[str, ReasonKind] = {
    "skill": "skill",
    **dict.fromkeys(("min_rest", "free_days_after_nights", "max_work_run", "min_free_run"), "rest"),
    "min_weekly_rest": "rest",
    **dict.fromkeys(("max_minutes", "max_minutes_per_week", "max_assignments"), "hours"),
    **dict.fromkeys(("pin", "day_off", "shift_off", "change"), "booked"),
}
_MOST_NAMED = 3


@dataclass(frozen=True)
class Reason:
    nurse: str
    kind: ReasonKind
    text: str

    def __str__(self) -> str:
        return str(self.text)


@dataclass(frozen=True, kw_only=True)
class OpenShift:
    date: dt.date
    shift: str
    """The first of `shifts`."""
    shifts: tuple[str, ...] = ()
    """All that the line names. A nurse on any of them would count."""
    skill: str | None
    role: str | None = None
    missing: int
    text: str
    """The shortage and a summary of the reasons."""
    reasons: tuple[Reason, ...]
    """One for each nurse who does not count towards this cover, grouped by kind."""


def open_shifts(problem: Problem, roster: Roster) -> list[OpenShift]:
    """Every cover line that is below its minimum, by day and shift."""
    rescorer = Rescorer(problem, roster)
    return [
        _explained(rescorer, need, missing)
        for today in rescorer.needs.values()
        for need in today
        if (missing := need.line.min - rescorer.staffed(need)) > 0
    ]


def _explained(rescorer: Rescorer, need: Need, missing: int) -> OpenShift:
    problem, line = rescorer.problem, need.line
    counted = set(rescorer.staffing(need.day).counted(need))
    others = (nurse for nurse in problem.nurses if nurse.id not in counted)
    order = get_args(ReasonKind)
    reasons = sorted(
        (_reason(rescorer, need, n) for n in others), key=lambda r: order.index(r.kind)
    )
    nurses = counted_nurses(missing, line.skill, line.role)
    shift = line_label(problem, line)
    text = say(
        "%(shift)s on %(date)s is short of %(nurses)s: %(reasons)s.",
        shift=shift,
        date=wording.day(need.date),
        nurses=nurses,
        reasons=_summary(problem, reasons),
    )
    return OpenShift(
        date=need.date,
        shift=line.named[0],
        shifts=line.named,
        skill=line.skill,
        role=line.role,
        missing=missing,
        text=text,
        reasons=tuple(reasons),
    )


def _reason(rescorer: Rescorer, need: Need, nurse: Nurse) -> Reason:
    line, cell = rescorer.lines[nurse.id], rescorer.roster[nurse.id][need.day]
    if nurse.supernumerary:
        return Reason(
            nurse.id, "supernumerary", say("%(nurse)s is supernumerary.", nurse=nurse.label)
        )
    if not need.counts(nurse):
        skill = need.line.skill or need.line.role
        return Reason(
            nurse.id,
            "skill",
            say("%(nurse)s lacks the skill %(skill)s.", nurse=nurse.label, skill=skill),
        )
    if cell in need.cells:
        return Reason(
            nurse.id, "other_role", say("%(nurse)s has another role on it.", nurse=nurse.label)
        )
    if not (ways := _ways_in(rescorer.problem, need, cell)):
        return Reason(
            nurse.id,
            "other_shift",
            say("%(nurse)s works %(shift)s that day.", nurse=nurse.label, shift=line.label(cell)),
        )
    if line.first + need.day in line.leave:
        return Reason(nurse.id, "leave", say("%(nurse)s is on leave.", nurse=nurse.label))
    effects = (rescorer.effect({(nurse.id, need.date): way}) for way in ways)
    effect = min(effects, key=lambda e: (sum(each.hard for each in e.breaks), e.penalty_change))
    kind = _kind(effect, may_stay_open=rescorer.problem.open_shift_weight is not None)
    text = joined("", (_clause(kind, nurse.label, 1), "."))
    if effect.breaks:
        text = joined(
            " ", (text, say("With this shift: %(sentence)s", sentence=effect.breaks[0].text))
        )
    return Reason(nurse.id, kind, text)


def _ways_in(problem: Problem, need: Need, cell: str) -> Sequence[str]:
    """The line's shifts for a free nurse, and for another the duties that add one to their own."""
    if cell == FREE:
        return need.line.named
    own = set(problem.shift_by_id[cell].plain)
    return [each.id for each in problem.shifts if each.id in need.cells and own < set(each.plain)]


def _kind(effect: Effect, may_stay_open: bool) -> ReasonKind:
    if not effect.breaks or not (worst := effect.breaks[0]).hard:
        return "cost" if may_stay_open and effect.penalty_change > 0 else "available"
    return _KINDS.get(worst.rule, "rule")


def _summary(problem: Problem, reasons: list[Reason]) -> str:
    parts = []
    for kind, count in Counter(reason.kind for reason in reasons).items():
        names = (problem.nurse_by_id[each.nurse].label for each in reasons if each.kind == kind)
        who = wording.listing(names) if count <= _MOST_NAMED else wording.nurses(count)
        parts.append(_clause(kind, who, count))
    return joined("; ", parts) or say("every nurse is already on it")


def _clause(kind: ReasonKind, who: str, count: int) -> str:
    match kind:
        case "available":
            # Translators: %(who)s is a name, several names, or such as "5 nurses".
            return say_count("%(who)s could take it", "%(who)s could take it", count, who=who)
        case "leave":
            return say_count("%(who)s is on leave", "%(who)s are on leave", count, who=who)
        case "rest":
            return say_count("%(who)s must rest", "%(who)s must rest", count, who=who)
        case "hours":
            return say_count(
                "%(who)s has no hours or shifts left",
                "%(who)s have no hours or shifts left",
                count,
                who=who,
            )
        case "booked":
            return say_count(
                "%(who)s has a pin or a firm request",
                "%(who)s have a pin or a firm request",
                count,
                who=who,
            )
        case "rule":
            return say_count(
                "%(who)s would break a hard rule", "%(who)s would break a hard rule", count, who=who
            )
        case "cost":
            return say_count(
                "%(who)s would cost more than the open shift",
                "%(who)s would cost more than the open shift",
                count,
                who=who,
            )
        case "other_role":
            return say_count(
                "%(who)s has another role on it", "%(who)s have other roles on it", count, who=who
            )
        case "other_shift":
            return say_count(
                "%(who)s is on another shift", "%(who)s are on other shifts", count, who=who
            )
        case "skill":
            return say_count("%(who)s lacks the skill", "%(who)s lack the skill", count, who=who)
        case "supernumerary":
            return say_count(
                "%(who)s is supernumerary", "%(who)s are supernumerary", count, who=who
            )
