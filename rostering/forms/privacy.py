"""Confirming an erasure, and setting retention periods."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from rostering.models import Retention
from rostering.services.privacy.names import words_of
from rostering.services.privacy.notes import Mention

Kind = Retention.Kind


class EraseForm(forms.Form):
    notes = forms.MultipleChoiceField(
        label=gettext_lazy("Notes to remove"),
        help_text=gettext_lazy("Each may name this person. A ticked note is removed whole."),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    # A note that was written after the page was drawn has been neither ticked nor unticked.
    shown = forms.CharField(widget=forms.HiddenInput, required=False)
    name = forms.CharField(widget=forms.TextInput(attrs={"autocomplete": "off"}))

    def __init__(self, *, name: str, mentions: Sequence[Mention] = (), **options: Any) -> None:
        super().__init__(**options)
        self._name = name
        self.fields["name"].label = _("To confirm, type %(name)s") % {"name": name}
        self.fields["notes"].choices = [(it.key, it.text) for it in mentions]  # type: ignore[attr-defined]
        self.initial["notes"] = [each.key for each in mentions if each.is_sure]
        self.initial["shown"] = " ".join(each.key for each in mentions)
        if not mentions:
            del self.fields["notes"], self.fields["shown"]

    def clean_name(self) -> str:
        typed: str = self.cleaned_data["name"]
        if words_of(typed) != words_of(self._name):
            raise forms.ValidationError(_("This is not the person's name."))
        return typed

    def decisions(self) -> dict[str, set[str]]:
        """As `erase` takes them."""
        ticked = set(self.cleaned_data.get("notes", ()))
        return {"remove": ticked, "spare": set(self.cleaned_data.get("shown", "").split()) - ticked}


class RetentionForm(forms.Form):
    HELP = {
        Kind.NOTICES: gettext_lazy("Read or not."),
        Kind.SIGN_INS: gettext_lazy("With their network addresses."),
        Kind.ACTIVITY: gettext_lazy("The record of who changed what."),
        Kind.DRAFTS: gettext_lazy("From the end of their period. Published rosters stay."),
        Kind.REASONS: gettext_lazy(
            "From the last day. Sickness and parental leave become other leave, also in reports "
            "and payroll files. Hours and balances stay as they are."
        ),
        Kind.LEAVERS: gettext_lazy(
            "From a nurse's last day, or a closed account's last sign-in. They are erased."
        ),
    }
    # The periods whose effect has been shown.
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for kind in Kind:
            self.fields[kind.value] = forms.IntegerField(
                label=kind.label,
                help_text=self.HELP[kind],
                min_value=1,
                max_value=Retention.MAX_MONTHS,
                required=False,
                widget=forms.NumberInput(attrs={"class": "short"}),
            )

    @property
    def months(self) -> dict[str, int]:
        return {kind: count for kind in Kind.values if (count := self.cleaned_data[kind])}

    def has_been_seen(self) -> bool:
        """Whether these very numbers have been shown with their effect. From now on they have."""
        stamp = " ".join(f"{kind}={count}" for kind, count in self.months.items())
        self.data = {**dict(self.data.items()), "seen": stamp}
        return bool(self.cleaned_data["seen"] == stamp)
