"""Making a hospital, lending staff, and linking duplicates."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from rostering.forms.base import DateField, Section, Sectioned
from rostering.models import Loan, Nurse, Skill, User, Ward


class _Among(forms.Form):
    """Takes the rows to choose from by the name of each field."""

    def __init__(self, among: dict[str, QuerySet[Any]] | None = None, **options: Any) -> None:
        super().__init__(**options)
        for name, rows in (among or {}).items():
            field = self.fields[name]
            assert isinstance(field, forms.ModelChoiceField)
            field.queryset = rows


class NurseOfWard(forms.ModelChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(Nurse.objects.none(), empty_label=_("Choose"), **options)

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj} ({obj.ward})"


def _wards(**options: Any) -> forms.Field:
    boxes = forms.CheckboxSelectMultiple
    return forms.ModelMultipleChoiceField(Ward.objects.none(), widget=boxes, **options)


class NameForm(_Among):
    name = forms.CharField(label=_("Name"), max_length=500)


class NewHospitalForm(NameForm):
    wards = _wards(label=_("Wards"), help_text=_("You can invite other managers' wards later."))


class WardChoiceForm(_Among):
    ward = forms.ModelChoiceField(Ward.objects.none(), label=_("Your ward"), empty_label=None)


class UserChoiceForm(_Among):
    user = forms.ModelChoiceField(User.objects.none(), label=_("Manager"), empty_label=_("Choose"))


class LoanForm(Sectioned, _Among):
    layout = [Section("", ["nurse", "hosts", "first_day last_day", "kind"])]

    first_day = DateField(label=_("First day"))
    last_day = DateField(
        label=_("Last day"), required=False, help_text=_("Empty: until further notice.")
    )
    kind = forms.ChoiceField(
        label=_("Where they work"), choices=Loan.Kind.choices, widget=forms.RadioSelect
    )


class NewLoanForm(LoanForm):
    nurse = NurseOfWard(label=_("Nurse"))
    hosts = _wards(label=pgettext_lazy("the wards that a nurse is lent to", "To"))


class GuestForm(_Among):
    skills = forms.ModelMultipleChoiceField(
        Skill.objects.none(),
        label=_("Skills on this ward"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_(
            "Those with the same name on the home ward were ticked when the loan was made."
        ),
    )


class PairForm(_Among):
    use_required_attribute = False

    home = NurseOfWard(label=_("On the home ward"))
    other = NurseOfWard(label=_("The same person on another ward"))


class SamePersonForm(forms.Form):
    same = forms.BooleanField(label=_("I have checked that these two are the same person"))


class OpeningForm(forms.Form):
    date = DateField()
    shift = forms.CharField(max_length=100, strip=False)
