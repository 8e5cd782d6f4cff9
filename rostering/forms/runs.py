from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

import solver_core

TIME_LIMITS = [
    (10, _("10 seconds")),
    (30, _("30 seconds")),
    (60, _("1 minute")),
    (300, _("5 minutes")),
    (900, _("15 minutes")),
    (3600, _("1 hour")),
]


def _methods() -> list[tuple[str, Any]]:
    named = {"auto": _("Automatic (recommended)")}
    return [(method, named.get(method, method.capitalize())) for method in solver_core.METHODS]


class SolveForm(forms.Form):
    time_limit = forms.TypedChoiceField(
        label=_("Time limit"),
        choices=TIME_LIMITS,
        coerce=int,
        initial=60,
        help_text=_("It ends sooner if the roster is proved the best possible."),
    )
    method = forms.ChoiceField(label=_("Method"), choices=_methods, initial="auto")
    seed = forms.IntegerField(
        label=_("Seed"),
        min_value=0,
        max_value=2**31 - 1,
        initial=0,
        help_text=_("Another number may give another roster that is as good."),
    )
