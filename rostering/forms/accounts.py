from typing import Any

from django.contrib.auth.forms import UserCreationForm
from django.utils.translation import gettext_lazy as _

from rostering.models import User


class FirstAccountForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["first_name", "last_name", "username"]
        help_texts = {"username": _("What you will sign in with. An email address is fine.")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["username"].widget.attrs.pop("autofocus", None)
        self.fields["password1"].help_text = _("At least 8 characters, and not a common password.")
        self.fields["password2"].help_text = ""
