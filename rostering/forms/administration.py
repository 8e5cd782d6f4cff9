from django import forms
from django.utils.translation import gettext_lazy as _


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("Such as a ticket's number. The account's owner can read it."),
        max_length=200,
    )
