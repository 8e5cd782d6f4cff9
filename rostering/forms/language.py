"""The choice of a language."""

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

BROWSERS = "browser"


class LanguageForm(forms.Form):
    language = forms.TypedChoiceField(
        label=_("Language"),
        choices=[(BROWSERS, _("As my browser is set")), *settings.LANGUAGES],
        coerce=lambda code: "" if code == BROWSERS else code,
        help_text=_(
            "For your pages, notices, mail and calendar. German and Portuguese are "
            "model-translated: a language model wrote them, and they may have mistakes."
        ),
    )
