"""Forms about leave: part of a day, its hours, what is carried over, and caps."""

import datetime as dt
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from rostering.forms.base import HoursField, Section, Sectioned, TimeInput
from rostering.forms.ward_parts import PartForm
from rostering.models import LeaveCap, Request
from rostering.models.staff import DAY_MINUTES, MAX_OPENING_MINUTES
from rostering.services.requests.request_checks import check_within_employment


def hours_field() -> HoursField:
    return HoursField(
        label=_("Hours in all"),
        required=False,
        most=Request.MAX_DAYS * DAY_MINUTES,
        help_text=_("Empty: as proposed."),
    )


class PartOfDayForm(Sectioned, forms.Form):
    """For a form that can enter leave or time off. The page hides these for anything else."""

    part = forms.ChoiceField(
        label=_("How much of each day"),
        required=False,
        choices=[
            ("", _("The whole day")),
            ("morning", _("The morning, until 12:00")),
            ("afternoon", _("The afternoon, from 12:00")),
            ("times", _("Between two times")),
        ],
    )
    from_time = forms.TimeField(label=_("From"), required=False, widget=TimeInput)
    to_time = forms.TimeField(label=_("To"), required=False, widget=TimeInput)

    def times(self) -> dict[str, dt.time | None]:
        data, names = self.cleaned_data, ("from_time", "to_time")
        if data["part"] != "times":
            return dict(zip(names, Request.HALVES.get(data["part"], ()), strict=False))
        if missing := [name for name in names if data[name] is None]:
            raise forms.ValidationError(dict.fromkeys(missing, _("Enter a time.")))
        return {name: data[name] for name in names}

    def checked_leave(self, **fields: Any) -> dict[str, Any]:
        """The fields for booking leave, with the part of the day."""
        data = self.cleaned_data
        fields |= {name: data[name] for name in ("date", "until", "note")} | self.times()
        fields["kind"] = Request.Kind.LEAVE
        check_within_employment(Request(**fields))
        return fields


class LeaveHoursForm(forms.Form):
    given_minutes = hours_field()


class CarriedForm(forms.Form):
    minutes = HoursField(
        label=_("Hours carried over"),
        least=-MAX_OPENING_MINUTES,
        most=MAX_OPENING_MINUTES,
        help_text=_("Use a minus sign for leave of this year that is not booked here."),
    )


class CapForm(PartForm):
    layout = [Section("", ["grade", "most span"])]

    class Meta:
        model = LeaveCap
        fields = ["grade", "most", "span"]
        labels = {"grade": _("Grade")}

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        grade: Any = self.fields["grade"]
        grade.empty_label = _("All staff")
