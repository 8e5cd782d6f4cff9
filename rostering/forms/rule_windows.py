"""The stretch that a limit is counted over, asked for as a manager would say it."""

import datetime as dt
from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from rostering.formats import restyled
from rostering.forms.base import DateField
from solver_core.toolkit import MaxMinutes, MinMinutes, Windowed, limits

KEYS = ("window", "step", "anchor")
"""The rule's parameters that these fields stand for."""
_SPANS = {
    "week": _("In each week"),
    "any": _("In any few days in a row"),
    "fixed": _("In each fortnight or pay period"),
    "weeks": _("In any few weeks in a row"),
    "average": _("A week, on average over several weeks"),
    "period": _("In each period"),
}
_NEEDS = {"any": "span_days", "fixed": "span_weeks", "weeks": "span_weeks", "average": "span_weeks"}


class Span(NamedTuple):
    """`kind` is one of `_SPANS`, or `kept` for windows from a file that none of them fits."""

    kind: str
    days: int = 7
    since: dt.date | None = None

    @classmethod
    def of(cls, rule: Windowed) -> "Span":
        days, step = rule.length, rule.step or rule.length
        if not days:
            return cls("period")
        if step == 1:
            return cls("any", days)
        if days % 7 == 0 and step == days:
            return cls("fixed", days, rule.anchor) if rule.anchor or days > 7 else cls("week")
        if rule.weeks_running and not _is_hours(rule):
            return cls("weeks", days)
        is_average = isinstance(rule, MaxMinutes | MinMinutes) and rule.weekly_average is not None
        return cls("average", days) if is_average else cls("kept")

    @property
    def times(self) -> int:
        """How many times the limit that is typed goes into the rule's."""
        return self.days // 7 if self.kind == "average" else 1

    @property
    def parameters(self) -> dict[str, Any]:
        step = {"any": 1, "weeks": 7, "average": 7}.get(self.kind)
        values = (self.days, step, self.since and self.since.isoformat())
        given = {key: value for key, value in zip(KEYS, values, strict=True) if value}
        return {} if self.kind == "period" else given


def _is_hours(rule: Windowed) -> bool:
    return isinstance(rule, MaxMinutes | MinMinutes)


def span_fields(rule: Windowed) -> dict[str, forms.Field]:
    """The page shows only those that the choice needs."""
    span = Span.of(rule)
    unfit = {"weeks" if _is_hours(rule) else "average", "period" if rule.usual_window else ""}
    choices: list[tuple[str, Any]] = [each for each in _SPANS.items() if each[0] not in unfit]
    if span.kind == "kept":
        choices.insert(0, ("kept", capfirst(restyled(rule.where()))))
    return {
        "span": forms.ChoiceField(label=_("Counted"), choices=choices, initial=span.kind),
        "span_days": forms.IntegerField(
            label=_("Days in a row"),
            min_value=2,
            max_value=limits.MAX_DAYS,
            initial=span.days if span.kind == "any" else 7,
            required=False,
        ),
        "span_weeks": forms.IntegerField(
            label=_("Weeks"),
            min_value=1,
            max_value=limits.MAX_DAYS // 7,
            initial=span.days // 7 if _NEEDS.get(span.kind) == "span_weeks" else 2,
            required=False,
        ),
        "span_since": DateField(
            label=_("One of them starts on"),
            initial=span.since,
            required=False,
            help_text=_("Past or to come. If empty, they go on from the ward's first period."),
        ),
    }


def chosen_span(data: Mapping[str, Any]) -> Span:
    """Raises `ValidationError` if the number that the choice needs is missing."""
    kind = data["span"]
    if (name := _NEEDS.get(kind)) is None:
        return Span(kind)
    if not data[name]:
        raise forms.ValidationError({name: _("Say how many.")})
    days = data[name] * (7 if name == "span_weeks" else 1)
    return Span(kind, days, data["span_since"] if kind == "fixed" else None)
