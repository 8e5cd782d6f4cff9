"""A why-not's answer in words: all of it for a manager, and for a nurse without her colleagues."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rostering.formats import restyled
from rostering.models import Request, Run
from rostering.services.advice.why_not import moves_of
from rostering.services.problem.sentences import Sentences
from rostering.services.solving import outcomes, queue
from rostering.services.versions.steps import label_of
from solver_core import RULES, Violation
from solver_core.toolkit import Rescorer


@dataclass(frozen=True)
class Change:
    nurse: str
    name: str
    date: dt.date
    before: str
    after: str
    before_name: str
    after_name: str


@dataclass(frozen=True)
class Worse:
    name: str
    """Of the nurse. Cover and pairs have none."""
    violation: Violation


@dataclass(frozen=True)
class Told:
    run: Run
    status: str
    """`working`, `possible`, `forbidden`, `unknown` or `failed`."""
    tone: str
    title: str
    text: str
    changes: Sequence[Change] = ()
    worse: Sequence[Worse] = ()
    penalty_change: int = 0
    at_least: int | None = None
    causes: Sequence[dict[str, Any]] = ()
    reasons: Sequence[str] = ()
    """What a nurse is told in place of her colleagues' changes, and of the causes."""

    @property
    def subject(self) -> str:
        return str(self.run.input["subject"])

    @property
    def violations(self) -> list[Violation]:
        return [each.violation for each in self.worse]

    @property
    def points_saved(self) -> int:
        return -self.penalty_change


def for_manager(run: Run) -> Told:
    if run.is_active:
        # With every worker gone, nobody else would notice that the run has died.
        queue.reap()
        if run.state == Run.State.QUEUED and (waiting := outcomes.describe(run)).tone == "warning":
            return Told(run, "working", waiting.tone, waiting.title, waiting.text)
        return Told(run, "working", "info", _("Working it out"), _("This takes a few seconds."))
    if run.answer is None:
        return Told(run, "failed", "error", _("There is no answer"), run.error)
    causes = run.answer["causes"]
    if run.answer["status"] == "forbidden":
        text = _("No change to the days that are left does it and keeps these musts.")
        return Told(run, "forbidden", "error", _("It cannot be done"), text, causes=causes)
    if not run.answer["changes"]:
        text = _("Time ran out. That does not mean that there is none.")
        return Told(run, "unknown", "warning", _("No way was found"), text, causes=causes)
    return _possible(run, run.answer)


def _possible(run: Run, answer: dict[str, Any]) -> Told:
    problem, cells = run.problem, run.cells or {}
    names = {nurse.id: nurse.label for nurse in problem.nurses}
    changes = [
        Change(
            **each | {"date": dt.date.fromisoformat(each["date"])},
            name=names[each["nurse"]],
            before_name=label_of(problem, each["before"]),
            after_name=label_of(problem, each["after"]),
        )
        for each in answer["changes"]
    ]
    asker = run.input["goal"].get("nurse")
    changes.sort(key=lambda each: (each.nurse != asker, each.name, each.date))
    found = (
        Violation(**each | {"dates": tuple(map(dt.date.fromisoformat, each["dates"]))})
        for each in answer["worse"]
    )
    rows = cells | Rescorer(problem, cells).moved(moves_of(run))
    worse = Sentences(problem, run.targets).of(found, rows)
    opens, breaks = any(v.rule == "open_shift" for v in worse), any(v.hard for v in worse)
    title = ngettext("%(count)d change would do it", "%(count)d changes would do it", len(changes))
    return Told(
        run,
        "possible",
        "warning" if opens or breaks else "success",
        title % {"count": len(changes)},
        _catch(opens, breaks, bool(answer["causes"])) or _size(len(changes), answer["at_least"]),
        changes,
        [Worse(names.get(each.nurse or "", ""), each) for each in worse],
        answer["penalty_change"],
        answer["at_least"],
        answer["causes"],
    )


def _catch(opens: bool, breaks: bool, is_proved: bool) -> str:
    if breaks:
        return _("But a must that is already broken would get worse.")
    if opens and is_proved:
        return _("But a shift would be left open. There is no way without that.")
    return _("But a shift would be left open. No other way was found in time.") if opens else ""


def _size(cells: int, at_least: int | None) -> str:
    clean = _("No must is broken and no shift is opened.")
    if cells == 1:
        return clean
    if at_least == cells:
        return f"{clean} {_('It cannot be done with fewer.')}"
    if at_least and at_least > 1:
        return f"{clean} {_('It takes at least %(count)d.') % {'count': at_least}}"
    return f"{clean} {_('There may be a way with fewer.')}"


def for_nurse(run: Run) -> Told:
    """Built anew from her own cells, her own rules and fixed sentences, so nothing slips in."""
    full, code = for_manager(run), run.input["goal"]["nurse"]
    told = Told(run, full.status, full.tone, full.title, full.text)
    if full.status == "failed":
        return replace(told, text=_("Something went wrong. Try again later."))
    if full.status == "forbidden":
        text = _("It would break something that the ward must keep to.")
        reasons = dict.fromkeys(_own_cause(each, code) for each in full.causes)
        return replace(told, text=text, reasons=[*reasons])
    if full.status != "possible":
        return told
    return replace(
        told,
        tone="info",
        title=_("It would be possible, with changes"),
        text=_("Only your manager can change the roster."),
        changes=[each for each in full.changes if each.nurse == code],
        worse=[each for each in full.worse if each.violation.nurse == code],
        reasons=[*dict.fromkeys(_for_others(full, code))],
    )


def _for_others(full: Told, code: str) -> Iterator[str]:
    if count := len({each.nurse for each in full.changes} - {code}):
        text = ngettext(
            "The shifts of %(count)d colleague would change.",
            "The shifts of %(count)d colleagues would change.",
            count,
        )
        yield text % {"count": count}
    for each in (worse.violation for worse in full.worse if worse.violation.nurse != code):
        if each.rule == "open_shift":
            yield _("A shift would be left without enough nurses.")
        elif each.rule == "cover":
            yield _("A shift would not have the number of nurses that the ward aims for.")
        else:
            yield _("The roster would be worse for someone else.")


def _own_cause(cause: dict[str, Any], code: str) -> str:
    rules = set(cause["rules"])
    if [*cause["nurses"]] != [code] or not rules or rules & {"cover", "open_shift", "pair"}:
        return _("The ward could not staff its shifts within the rules.")
    titles = [f"“{restyled(RULES[name].title)}”" for name in cause["rules"] if name in RULES]
    if rules & {"pin", Request.Kind.LEAVE} or not titles:
        titles.append(_("days that are already settled for you"))
    return _("It does not go together with: %(musts)s.") % {"musts": "; ".join(titles)}
