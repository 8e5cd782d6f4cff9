"""Contracts, nurses and pairs."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from rostering.forms.base import DateField, HoursField, ImportanceField, Section
from rostering.forms.terms import DatedForm, SuggestingInput
from rostering.forms.ward_parts import WEEKDAY_CHOICES, PartForm
from rostering.models import Contract, Nurse, Pair
from rostering.models.staff import DAY_MINUTES, MAX_OPENING_MINUTES, WEEK_MINUTES
from solver_core.toolkit import WEEKDAYS


class ContractForm(DatedForm):
    dated = ("minutes_per_week",)

    minutes_per_week = HoursField(
        label=_("Hours a week"),
        required=False,
        most=WEEK_MINUTES,
        help_text=_("Empty for staff with no set hours."),
    )
    tolerance_minutes = HoursField(
        label=_("Leeway in hours"),
        required=False,
        most=WEEK_MINUTES,
        help_text=_("Over or under, in a period. Empty: one shift."),
    )
    day_minutes = HoursField(
        label=_("Usual day in hours"),
        required=False,
        most=DAY_MINUTES,
        help_text=_("What one day of leave counts as. Empty: the commonest shift."),
    )
    leave_minutes = HoursField(
        label=_("Annual leave in hours a year"),
        required=False,
        most=MAX_OPENING_MINUTES,
        help_text=_("On this contract's hours. Empty: no entitlement is kept."),
    )
    rules_of = forms.ModelChoiceField(
        Contract.objects.all(), label=_("Copy the rules of"), required=False
    )
    over_hours_weight = ImportanceField(label=_("Not going over the hours"), off=True)
    under_hours_weight = ImportanceField(label=_("Not staying under them"), off=True)
    fair_nights_weight = ImportanceField(label=_("Nights"), must=False, off=True)
    fair_weekends_weight = ImportanceField(label=_("Weekends"), must=False, off=True)
    fair_holidays_weight = ImportanceField(label=_("Holidays"), must=False, off=True)
    fair_shifts_weight = ImportanceField(label=_("Unpopular shifts"), must=False, off=True)
    weekend = forms.MultipleChoiceField(
        label=_("Days of the weekend"), choices=WEEKDAY_CHOICES, widget=forms.CheckboxSelectMultiple
    )

    layout = [
        Section("", ["name", "rules_of"]),
        Section(
            _("Hours"),
            [
                "minutes_per_week",
                "terms_from terms_until",
                "is_bank",
                "tolerance_minutes",
                "over_hours_weight under_hours_weight",
            ],
        ),
        Section(_("Leave"), ["day_minutes leave_minutes"]),
        Section(
            _("Fair shares"),
            ["fair_nights_weight fair_weekends_weight fair_holidays_weight", "fair_shifts_weight"],
            text=_("How much it matters that each nurse works a share in line with their hours."),
        ),
        Section(_("Weekend"), ["weekend"], folded=True),
    ]

    class Meta:
        model = Contract
        fields = [
            *("name", "minutes_per_week", "tolerance_minutes", "weekend"),
            *("is_bank", "day_minutes", "leave_minutes", "over_hours_weight", "under_hours_weight"),
            *("fair_nights_weight", "fair_weekends_weight", "fair_holidays_weight"),
            "fair_shifts_weight",
        ]
        labels = {"is_bank": _("Bank staff")}
        help_texts = {
            "is_bank": _("They work only what they have offered, after contracted hours.")
        }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        model = None if self.instance.pk else self.ward.contracts.first()
        if model:
            shared = [name for name in self.fields if name.endswith("_weight") or name == "weekend"]
            self.initial.update(
                {"rules_of": model} | {name: getattr(model, name) for name in shared}
            )
        else:
            del self.fields["rules_of"]
        if not self.ward.shifts.filter(unpopular=True).exists():
            self.instance.fair_shifts_weight = self.initial["fair_shifts_weight"]
            del self.fields["fair_shifts_weight"]

    def clean_weekend(self) -> list[str]:
        """In the order of the weekend itself, which may run past Sunday."""
        days = self.cleaned_data["weekend"]
        opening = (
            at for at, day in enumerate(WEEKDAYS) if day in days and WEEKDAYS[at - 1] not in days
        )
        first = next(opening, 0)
        return [day for day in WEEKDAYS[first:] + WEEKDAYS[:first] if day in days]


class NurseForm(DatedForm):
    dated = ("contract", "minutes_per_week", "grade")

    grade = forms.CharField(
        label=_("Grade"),
        required=False,
        max_length=100,
        widget=SuggestingInput,
        help_text=_("Such as Band 5."),
    )
    minutes_per_week = HoursField(
        label=_("Own hours a week"),
        required=False,
        most=WEEK_MINUTES,
        help_text=_("Only if they differ from the contract's."),
    )
    opening_minutes = HoursField(
        label=_("Hours ahead"), least=-MAX_OPENING_MINUTES, most=MAX_OPENING_MINUTES
    )

    layout = [
        Section("", ["name", "skills", "staff_number email phone"]),
        Section(_("Terms"), ["contract minutes_per_week", "grade", "terms_from terms_until"]),
        Section(
            _("Employment"),
            ["first_day last_day"],
            text=_(
                "Nobody is rostered outside these dates. Earlier rosters stay as they are. "
                "After the last day, their login no longer opens this ward, even as a manager."
            ),
        ),
        Section(_("Student"), ["supernumerary"], folded=True, opened_by="supernumerary"),
        Section(
            _("Opening balances"),
            ["opening_minutes opening_nights", "opening_weekends opening_holidays"],
            folded=True,
            text=_(
                "How far ahead of the contract or a fair share this nurse is before the first "
                "roster made here. Use a minus sign for behind."
            ),
        ),
    ]

    class Meta:
        model = Nurse
        fields = [
            *("name", "contract", "minutes_per_week", "skills", "staff_number", "email"),
            *("phone", "supernumerary", "first_day", "last_day"),
            *("opening_minutes", "opening_nights", "opening_weekends", "opening_holidays"),
        ]
        field_classes = {"first_day": DateField, "last_day": DateField}
        widgets = {"skills": forms.CheckboxSelectMultiple, "phone": forms.TelInput}
        help_texts = {
            "supernumerary": _(
                "For a student or a newcomer, who works on top of the cover and takes no role."
            )
        }
        labels = {
            "contract": _("Contract"),
            "skills": _("Skills"),
            "first_day": _("First day"),
            "last_day": _("Last day"),
        }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if not self.instance.pk:
            self.initial["contract"] = self.ward.contracts.first()
        self.initial["grade"] = str(self.instance.grade or "")
        self.fields["grade"].widget.suggestions = [each.name for each in self.ward.grades.all()]
        for name, field in self.fields.items():
            if name.startswith("opening_"):
                field.required = False
                self.initial[name] = self.initial[name] or None

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        return data | {name: data[name] or 0 for name in data if name.startswith("opening_")}


class PairForm(PartForm):
    weight = ImportanceField()

    layout = [
        Section("", ["first second", "kind", "weight"]),
        Section(
            _("More mentors"),
            ["others"],
            folded=True,
            text=_("Any one of them will do in place of the second nurse."),
            opened_by="others",
        ),
    ]

    class Meta:
        model = Pair
        fields = ["first", "second", "others", "kind", "weight"]
        widgets = {"kind": forms.RadioSelect, "others": forms.CheckboxSelectMultiple}
        labels = {
            "first": _("First nurse"),
            "second": _("Second nurse"),
            "others": _("Other mentors"),
            "kind": _("How they work"),
        }
        help_texts = {
            "first": _("With a mentor, this is the student or newcomer."),
            "second": _("With a student or newcomer, this is the mentor."),
        }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if isinstance(kind := self.fields["kind"], forms.ChoiceField):
            kind.choices = Pair.Kind.choices
