"""Where to go to change the things that cannot all hold."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from rostering.formats import restyled
from rostering.models import Nurse, PatternMember, Period, Request
from rostering.services.terms.pattern_days import days_of, members_of
from rostering.services.versions.next_period import NextPeriod, next_roster
from solver_core import RULES

MOST_NURSES = 4
"""A cause that names more is about the staff as a whole."""
_IN_THE_GRID = frozenset({*Request.Kind.values, "pin"})
_FROM_HOURS = frozenset({"min_minutes", "max_minutes"})


class Link(NamedTuple):
    label: str
    url: str


class Finding(NamedTuple):
    tone: str
    text: str
    links: Sequence[Link]


def link(label: object, route: str, pk: int, **query: object) -> Link:
    return Link(str(label), reverse(route, args=[pk], query=query or None))


def pattern_links(members: Iterable[PatternMember], dates: Sequence[dt.date]) -> list[Link]:
    """To the first few of these patterns that say something of these days."""
    patterns = dict.fromkeys(
        each.pattern
        for each in members
        if not dict(days_of(each, min(dates), max(dates))).keys().isdisjoint(dates)
    )
    label = _("Working pattern: %s")
    return [link(label % each, "pattern-edit", each.pk) for each in patterns][:MOST_NURSES]


def offer_links(nurses: Iterable[Nurse], date: dt.date) -> list[Link]:
    return [link(_("Offers: %s") % each, "nurse-offers", each.pk, date=date) for each in nurses]


def explain(period: Period, causes: Iterable[Mapping[str, Any]]) -> list[Finding]:
    """Gives each of the solver's causes, as a dictionary, links to the pages that can end it."""
    causes = list(causes)
    if not causes:
        return []
    staff = period.ward.nurses.select_related("contract")
    by_code = {nurse.code: nurse for nurse in staff.prefetch_related("contract__rules")}
    members, found = list(members_of(period.ward)), []
    for cause in causes:
        nurses = [by_code[code] for code in cause["nurses"] if code in by_code]
        links = _links(period, set(cause["rules"]), nurses, cause["dates"])
        text = restyled(cause["text"])
        limits = _limits(period, cause, nurses or by_code.values(), members)
        if limits:
            text += " " + _("Working patterns and bank offers count here as pins and requests.")
        found.append(Finding("error", text, list(dict.fromkeys((*limits, *links)))))
    return [*found, *_what_follows(period, causes)]


def _limits(
    period: Period,
    cause: Mapping[str, Any],
    nurses: Collection[Nurse],
    members: Iterable[PatternMember],
) -> list[Link]:
    """To the patterns and offers that may lie behind the pins and requests of a cause."""
    if not {"pin", "shift_off", "cover", "open_shift"} & set(cause["rules"] or ["cover"]):
        return []
    dates = [dt.date.fromisoformat(str(date)) for date in cause["dates"]] or period.dates
    named = {nurse.pk for nurse in nurses}
    bank = [nurse for nurse in nurses if nurse.contract.is_bank and nurse.is_employed_on(dates[0])]
    patterns = pattern_links((each for each in members if each.nurse_id in named), dates)
    return [*patterns, *offer_links(bank[:MOST_NURSES], dates[0])]


def _what_follows(period: Period, causes: Iterable[Mapping[str, Any]]) -> Iterator[Finding]:
    """The solver knows the nights that `NextPeriod` rules out as requests, which nobody made."""
    days = (date for cause in causes if "shift_off" in cause["rules"] for date in cause["dates"])
    if str(period.end) in map(str, days) and NextPeriod(period).leave_follows:
        text = _(
            "A request against a night on the last day may be one that nobody made. "
            "That night is ruled out if the nurse's leave starts on the next day."
        )
        yield Finding("info", text, [link(_("Periods"), "periods", period.ward_id)])
    if roster := next_roster(period):
        text = _("%(period)s is already published, and the musts go on into its days.")
        links = [link(roster.period, "roster", roster.pk)]
        yield Finding("info", text % {"period": roster.period}, links)


def _links(
    period: Period, rules: set[str], nurses: list[Nurse], dates: Sequence[dt.date | str]
) -> Iterator[Link]:
    ward = period.ward_id
    about_cover = not rules or bool(rules & {"cover", "open_shift"})
    if about_cover:
        yield link(_("Cover"), "cover", ward)
    if about_cover or rules & _IN_THE_GRID:
        cell: dict[str, object] = {"date": str(dates[0])} if dates else {}
        cell |= {"nurse": nurses[0].pk} if len(nurses) == 1 else {}
        yield link(_("Requests and leave"), "period-requests", period.pk, **cell)
    if "pair" in rules:
        yield link(_("Pairs"), "pairs", ward)
    if 0 < len(nurses) <= MOST_NURSES:
        yield from (link(nurse, "nurse-edit", nurse.pk) for nurse in nurses)
    else:
        yield link(_("Staff"), "staff", ward)
    for nurse in nurses:
        contract = nurse.contract
        if rules & {*_FROM_HOURS, *(rule.name for rule in contract.rules.all())}:
            label = _("Contract: %(name)s") % {"name": contract}
            yield link(label, "contract-edit", contract.pk)
    if not nurses and rules & RULES.keys():
        yield link(_("Contracts"), "contracts", ward)
    if any(str(date) < str(period.start) for date in dates):
        yield link(_("History"), "period-history", period.pk)
