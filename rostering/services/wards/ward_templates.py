"""New wards, empty or with the shifts, cover and contracts that most wards start from."""

import datetime as dt
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from rostering.colours import NIGHT_COLOUR
from rostering.models import Contract, Role, Rule, Skill, User, Ward
from rostering.services.common import audit
from rostering.services.common.importance import HIGH, LOW, MEDIUM, OPEN_SHIFTS
from rostering.services.wards import lawful_contracts, public_holidays
from rostering.services.wards.countries import CUSTOMS
from solver_core import HARD, RULES
from solver_core.toolkit import WEEKDAYS

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


_Rules = tuple[tuple[str, dict[str, Any]], ...]


class _Shift(NamedTuple):
    code: "StrOrPromise"
    name: "StrOrPromise"
    start: str
    end: str
    paid_minutes: int
    colour: str
    # Least, ideal and most nurses, on weekdays and at weekends. None for a study day.
    cover: tuple[tuple[int, int, int], tuple[int, int, int]] | None = None
    # Nights have a fair share of their own.
    unpopular: bool = False

    def at(self, start: str, end: str, paid_minutes: int, **others: Any) -> "_Shift":
        return self._replace(start=start, end=end, paid_minutes=paid_minutes, **others)


@dataclass(frozen=True)
class Template:
    title: "StrOrPromise"
    text: "StrOrPromise"
    shifts: tuple[_Shift, ...] = ()
    contracts: dict[str, tuple["StrOrPromise", int]] = field(default_factory=dict)
    """Code to name and minutes a week."""
    rules: _Rules = ()
    """What wards usually ask for. The country's law comes on top."""
    country: str = ""


# Rules name the night by its code, which is therefore the same in every language.
_E, _L = pgettext_lazy("code of Early", "E"), pgettext_lazy("code of Late", "L")
_D, _S = pgettext_lazy("code of Day", "D"), pgettext_lazy("code of Study day", "S")
_EARLY = _Shift(_E, _("Early"), "07:00", "15:00", 450, "#fde9a9", ((3, 4, 5), (3, 3, 4)))
_LATE = _Shift(_L, _("Late"), "13:30", "21:30", 450, "#bfe3f7", ((2, 3, 4), (2, 3, 4)), True)
_NIGHT = _Shift("N", _("Night"), "21:00", "07:30", 600, NIGHT_COLOUR, ((2, 2, 3), (2, 2, 3)))
_DAY = _EARLY._replace(code=_D, name=_("Day"))
_STUDY_DAY = _Shift(_S, _("Study day"), "09:00", "17:00", 450, "#c8ebcf")

_COMMON_RULES: _Rules = (
    ("min_rest", {"limit": 11 * 60, "weight": HARD}),
    ("free_days_after_nights", {"limit": 2, "weight": HARD}),
    ("no_night_before_leave", {"weight": HIGH}),
    ("skill", {"weight": HARD}),
    ("min_work_run", {"limit": 2, "shifts": ("N",), "weight": MEDIUM}),
    ("min_free_run", {"limit": 2, "weight": LOW}),
    ("complete_weekend", {"weight": MEDIUM}),
    ("max_weekend_run", {"limit": 2, "weight": MEDIUM}),
    ("no_night_before_free_weekend", {"weight": LOW}),
)
_THREE_SHIFT_RULES: _Rules = (
    ("max_work_run", {"limit": 6, "weight": HARD}),
    ("max_work_run", {"limit": 4, "shifts": ("N",), "weight": HARD}),
    *_COMMON_RULES,
    ("max_work_run", {"limit": 5, "weight": MEDIUM}),
    ("min_work_run", {"limit": 2, "weight": LOW}),
)
_LONG_SHIFT_RULES: _Rules = (
    ("max_work_run", {"limit": 4, "weight": HARD}),
    *_COMMON_RULES,
    ("max_work_run", {"limit": 3, "weight": HIGH}),
)
_48_HOURS: _Rules = (("max_minutes_per_week", {"limit": 48 * 60, "weight": HARD}),)


def _contracts(full: float, part: float) -> dict[str, tuple["StrOrPromise", int]]:
    return {"full": (_("Full time"), round(full * 60)), "part": (_("Part time"), round(part * 60))}


TEMPLATES = {
    "three-shifts": Template(
        _("Three shifts"),
        _("Early, late and night, with cover for a ward of about 16 nurses."),
        (_EARLY, _LATE, _NIGHT, _STUDY_DAY),
        _contracts(37.5, 22.5),
        (*_48_HOURS, *_THREE_SHIFT_RULES),
    ),
    "long-shifts": Template(
        _("Two long shifts"),
        _("A long day and a night of 12½ hours, with cover for a ward of about 16 nurses."),
        (
            _DAY.at("07:00", "19:30", 690, name=_("Long day")),
            _NIGHT.at("19:00", "07:30", 690),
            _STUDY_DAY,
        ),
        _contracts(37.5, 23),
        (*_48_HOURS, *_LONG_SHIFT_RULES),
    ),
    "us-twelve-hours": Template(
        _("Three twelves a week"),
        _("Days and nights of 12 paid hours, with cover for a unit of about 16 nurses."),
        (
            _DAY.at("07:00", "19:30", 720),
            _NIGHT.at("19:00", "07:30", 720),
            _STUDY_DAY.at("08:00", "16:30", 480, name=_("Education day")),
        ),
        _contracts(36, 24),
        (*_48_HOURS, *_LONG_SHIFT_RULES),
        Ward.Country.US,
    ),
    "de-three-shifts": Template(
        _("Three shifts"),
        _("Früh, Spät and Nacht on 38.5 hours a week, with cover for a ward of about 16 nurses."),
        (
            _EARLY.at("06:00", "14:12", 462, code="F", name="Frühdienst"),
            _LATE.at("13:30", "21:42", 462, code="S", name="Spätdienst"),
            _NIGHT.at("21:00", "06:30", 525, name="Nachtdienst"),
            _STUDY_DAY.at("08:00", "16:12", 462, code="FB", name="Fortbildung"),
        ),
        _contracts(38.5, 23.1),
        _THREE_SHIFT_RULES,
        Ward.Country.DE,
    ),
    "nl-three-shifts": Template(
        _("Three shifts"),
        _("Dag, Avond and Nacht on 36 hours a week, with cover for a ward of about 16 nurses."),
        (
            _DAY.at("07:00", "15:30", 480, code="D", name="Dagdienst"),
            _LATE.at("15:00", "23:30", 480, code="A", name="Avonddienst"),
            _NIGHT.at("23:00", "07:30", 480, name="Nachtdienst"),
            _STUDY_DAY.at("08:30", "17:00", 480, code="S", name="Scholing"),
        ),
        _contracts(36, 24),
        (
            ("max_work_run", {"limit": 4, "shifts": ("N",), "weight": HARD}),
            *_COMMON_RULES,
            ("min_work_run", {"limit": 2, "weight": LOW}),
        ),
        Ward.Country.NL,
    ),
    "br-12x36": Template(
        _("12 × 36"),
        _("Twelve hours on and 36 off, with cover for a ward of about 16 nurses."),
        (
            _DAY.at("07:00", "19:00", 720, code="D", name="Diurno"),
            _NIGHT.at("19:00", "07:00", 720, name="Noturno"),
            _STUDY_DAY.at("08:00", "14:00", 360, code="T", name="Treinamento"),
        ),
        _contracts(36, 24),
        # Nobody works two days in a row, so the usual wishes on runs and weekends cannot be met.
        (
            ("no_night_before_leave", {"weight": HIGH}),
            ("skill", {"weight": HARD}),
            ("max_weekend_run", {"limit": 3, "weight": LOW}),
        ),
        Ward.Country.BR,
    ),
    "empty": Template(_("From nothing"), _("Add your own shifts, cover and contracts.")),
}


def templates_for(country: str) -> dict[str, Template]:
    """A country's own, or else those of no country, and last the empty one."""
    own = country if any(each.country == country for each in TEMPLATES.values()) else ""
    return {key: each for key, each in TEMPLATES.items() if each.country == own or not each.shifts}


@transaction.atomic
def create_ward(
    manager: User,
    name: str,
    template: str = "empty",
    *,
    time_zone: str = "",
    country: str = "",
    region: str = "",
) -> Ward:
    """A ward without staff, from one of `TEMPLATES`. Raises `ValidationError`.

    A country, by default the template's, brings its customs, its holidays and its law.
    """
    chosen = TEMPLATES[template]
    country = country or chosen.country
    if region and not country:
        raise ValidationError({"region": gettext("Choose a country first.")})
    ward = Ward(
        name=name,
        country=country,
        open_shift_weight=OPEN_SHIFTS.medium,
        whole_days_off=bool(chosen.shifts),
        **(CUSTOMS[country].settings if country in CUSTOMS else {}),
    )
    ward.time_zone = time_zone or ward.time_zone
    ward.full_clean()
    ward.save()
    ward.memberships.create(user=manager, role=Role.MANAGER)
    if chosen.shifts:
        senior = ward.skills.create(name=gettext("Senior"))
        for shift in chosen.shifts:
            _add_shift(ward, shift, senior)
    for code, (title, minutes) in chosen.contracts.items():
        contract = Contract.objects.create(
            ward=ward,
            code=code,
            name=str(title),
            minutes_per_week=minutes,
            fair_nights_weight=LOW,
            fair_weekends_weight=MEDIUM,
            fair_holidays_weight=LOW,
            fair_shifts_weight=LOW,
        )
        rules = (RULES[kind](**fields) for kind, fields in chosen.rules)
        Rule.objects.bulk_create(Rule.from_solver(rule, contract) for rule in rules)
    Rule.objects.bulk_create(lawful_contracts.missing_rules(ward))
    text = gettext("Created the ward: %(template)s") % {"template": chosen.title}
    audit.record(manager, ward, "added", text)
    if country:
        region = region or public_holidays.usual_region(country)
        dates = public_holidays.still_to_add(ward, country, region)
        public_holidays.add_offered(ward, manager, country=country, region=region, dates=dates)
    return ward


def _add_shift(ward: Ward, shift: _Shift, senior: Skill) -> None:
    stored = ward.shifts.create(
        code=str(shift.code),
        name=str(shift.name),
        start=dt.time.fromisoformat(shift.start),
        end=dt.time.fromisoformat(shift.end),
        paid_minutes=shift.paid_minutes,
        colour=shift.colour,
        pinned_only=not shift.cover,
        unpopular=shift.unpopular,
    )
    if not shift.cover:
        return
    for days, (least, ideal, most) in zip((WEEKDAYS[:5], WEEKDAYS[5:]), shift.cover, strict=True):
        ward.cover.create(
            shift=stored,
            days=list(days),
            minimum=least,
            preferred=ideal,
            maximum=most,
            under_weight=MEDIUM,
            over_weight=LOW,
        )
    # A wish and not a minimum, so that a ward that has marked no seniors yet has no open shifts.
    ward.cover.create(shift=stored, skill=senior, preferred=1, under_weight=HIGH)
