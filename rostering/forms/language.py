"""The choice of a language."""

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class LanguageForm(forms.Form):
    language = forms.ChoiceField(
        label=_("Language"),
        choices=[("", _("As my browser is set")), *settings.LANGUAGES],
        required=False,
        help_text=_(
            "For your pages, notices, mail and calendar. German and Portuguese are "
            "model-translated: a language model wrote them, and they may have mistakes."
        ),
    )
