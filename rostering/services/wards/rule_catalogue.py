"""The rules on offer, grouped and explained for a manager."""

from typing import TYPE_CHECKING, Any, NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from rostering.formats import restyled
from rostering.models import Contract, Nurse, Rule, Ward
from rostering.services.common.importance import MEDIUM
from solver_core import RULES
from solver_core.toolkit import ANY_SHIFT

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

_REST, _HOURS, _WEEKENDS, _SHIFTS = _("Rest"), _("Hours"), _("Weekends"), _("Numbers of shifts")
_GROUPS = {
    _REST: {
        "min_rest": _("From the end of one shift to the start of the next."),
        "min_weekly_rest": _("One long, unbroken rest in each week, such as 35 hours."),
        "no_night_before_leave": _("So that leave does not start with the end of a shift."),
        "free_days_after_nights": _("Days off after the last night of a series."),
    },
    _HOURS: {
        "max_minutes_per_week": _("In each of the ward's weeks, paid leave included."),
        "max_minutes": _("A fixed ceiling for each period, on top of the contract's hours a week."),
        "min_minutes": _("A fixed floor for each period, on top of the contract's hours a week."),
    },
    _("Days in a row"): {
        "max_work_run": _("Of any shift, or of some, such as nights."),
        "min_work_run": _("Avoids single working days or single nights."),
        "max_free_run": _("Avoids long gaps. Leave is not counted."),
        "min_free_run": _("Keeps days off together."),
    },
    _WEEKENDS: {
        "complete_weekend": _("A weekend is worked whole or not at all."),
        "identical_weekend": _("No change of shift within a weekend."),
        "max_weekends": _("Weekends worked in one period."),
        "max_weekends_in_four": _("In any four weekends, also across periods."),
        "max_weekend_run": _("Weekends worked one after the other."),
        "min_weekend_run": _("Keeps worked weekends together."),
        "no_night_before_free_weekend": _("So that a free weekend is really free."),
    },
    _SHIFTS: {
        "max_assignments": _("In each period, of any shift or of some. A limit of 0 means never."),
        "min_assignments": _("In each period, of any shift or of some."),
        "fair_share": _("A fixed number to aim at, in place of a share worked out by the site."),
    },
    _("Shifts and patterns"): {
        "unwanted_pattern": _(
            "Shifts or free days in a sequence, such as a late and then an early."
        ),
        "skill": _("Only shifts that the nurse has all the skills for."),
    },
}
_USUAL: dict[str, dict[str, Any]] = {
    "min_rest": {"limit": 11 * 60},
    "min_weekly_rest": {"limit": 35 * 60},
    "skill": {},
}


class Offer(NamedTuple):
    rule: str
    title: "StrOrPromise"
    text: "StrOrPromise"
    parameters: dict[str, Any] | None = None
    """Given for a rule that usually has these, and usually is a must."""
    fixed: tuple[str, ...] = ()
    """Parameters that the offer's title already settles."""
    extra: tuple[str, ...] = ()
    """Advanced parameters to ask for, besides those that it starts with."""
    is_wish: bool = False
    """It is usually not a must, although it has usual parameters."""

    def start(self, owner: Contract | Nurse) -> Rule:
        rule = Rule(ward=owner.ward, name=self.rule, parameters=dict(self.parameters or {}))
        rule.weight = MEDIUM if self.parameters is None or self.is_wish else None
        setattr(rule, "nurse" if isinstance(owner, Nurse) else "contract", owner)
        return rule


def offer_for(name: str) -> Offer:
    texts = (group[name] for group in _GROUPS.values() if name in group)
    return Offer(name, restyled(RULES[name].title), next(texts, ""), _USUAL.get(name))


def catalogue(owner: Contract | Nurse) -> dict[str, dict[str, Offer]]:
    """Every rule by group and key. One that is in no group yet comes last."""
    groups = {str(title): list(group) for title, group in _GROUPS.items()}
    listed = {name for names in groups.values() for name in names}
    if rest := [name for name in RULES if name not in listed]:
        groups[gettext("Other")] = rest
    offers = {title: {name: offer_for(name) for name in names} for title, names in groups.items()}
    for title, more in _variants(owner.ward).items():
        offers[str(title)] |= more
    if isinstance(owner, Nurse):
        return {gettext("Common restrictions"): _restrictions(owner.ward)} | offers
    return offers


def _variants(ward: Ward) -> dict["StrOrPromise", dict[str, Offer]]:
    """The rules with a window, weekdays or chosen shifts, which their plain forms leave out."""
    is_night = {shift.code: shift.times.is_night for shift in ward.shifts.all()}
    nights = [code for code in is_night if is_night[code]]
    others = [code for code in is_night if nights and code not in nights]
    return {
        _REST: {
            "rest-after-nights": Offer(
                "min_rest",
                _("Hours of rest after nights"),
                _("Such as 46 hours before the next day shift. Or after other shifts."),
                {"limit": 46 * 60, "after": nights, "before": others},
                extra=("after",),
            ),
            "rest-in-any-days": Offer(
                "min_weekly_rest",
                _("Unbroken rest in any 7 days"),
                _("Wherever the days start. Or in any 14, or in each fortnight."),
                {"limit": 35 * 60, "window": 7, "step": 1},
            ),
        },
        _HOURS: {
            "hours-in-any-days": Offer(
                "max_minutes",
                _("Most hours in any 7 days"),
                _("Such as 48, wherever the days start. Or in any other number of days."),
                {"limit": 48 * 60, "window": 7, "step": 1},
            ),
            "hours-in-fortnight": Offer(
                "max_minutes",
                _("Most hours in each pay fortnight"),
                _("Such as 80, from a date that you give. Or in any other number of weeks."),
                {"limit": 80 * 60, "window": 14},
            ),
            "average-hours": Offer(
                "max_minutes",
                _("Most hours a week, on average"),
                _("Such as 48 over 17 weeks. Earlier rosters and paid leave count."),
                {"limit": 48 * 60 * 17, "window": 7 * 17, "step": 7},
            ),
            "fewest-hours-in-week": Offer(
                "min_minutes",
                _("Fewest hours in each week"),
                _("Spreads the hours over the period. Or in each fortnight, or on average."),
                {"limit": 24 * 60, "window": 7},
                is_wish=True,
            ),
        },
        _WEEKENDS: {
            "one-weekend-in-three": Offer(
                "max_weekends",
                _("One weekend in three"),
                _("Or any other numbers, also across periods."),
                {"limit": 1, "window": 3},
                is_wish=True,
            ),
        },
        _SHIFTS: {
            "shifts-in-week": Offer(
                "max_assignments",
                _("Most shifts in each week"),
                _("Such as 4 long days. Or in any 7 days, or in each fortnight."),
                {"limit": 4, "window": 7},
                extra=("days",),
            ),
            "fewest-shifts-in-week": Offer(
                "min_assignments",
                _("Fewest shifts in each week"),
                _("Such as 3, less one for each day of leave. Or in each fortnight."),
                {"limit": 3, "window": 7},
                extra=("days",),
                is_wish=True,
            ),
            "shifts-on-weekdays": Offer(
                "max_assignments",
                _("Most shifts on a weekday"),
                _("Such as at most 2 Mondays in each period."),
                {"limit": 2, "days": ["Monday"]},
                is_wish=True,
            ),
            "share-of-shifts": Offer(
                "fair_share",
                _("Fair share of a shift or a weekday"),
                _("A number to aim at in each period, such as 2 Friday lates."),
                {"of": "shifts", "target": 2},
                is_wish=True,
            ),
        },
    }


def _restrictions(ward: Ward) -> dict[str, Offer]:
    offers = {}
    if nights := [shift.code for shift in ward.shifts.all() if shift.times.is_night]:
        offers["no-nights"] = Offer(
            "max_assignments",
            _("No nights"),
            _("Or any other shift."),
            {"limit": 0, "shifts": nights},
        )
    offers["no-weekends"] = Offer(
        "max_weekends", _("No weekends"), _("Or only a few in a period."), {"limit": 0}
    )
    offers["fixed-day-off"] = Offer(
        "unwanted_pattern",
        _("A fixed day off"),
        _("No shift on the weekday that you choose."),
        {"pattern": [ANY_SHIFT], "starts": "Monday"},
        fixed=("pattern",),
    )
    return offers
