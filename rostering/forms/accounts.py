"""Forms for accounts, passwords and invitations."""

from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from rostering.models import User
from rostering.services.accounts import accounts, throttle, usernames
from rostering.services.common import mail

PASSWORD_HELP = _("At least 8 characters, and not a common password.")
EMAIL_HELP = _("For notices, and in case you forget your password.")


def _is_own_password(request: HttpRequest, password: str) -> bool:
    """An open session must not be a way to guess it, so the throttle counts here too."""
    name = request.user.get_username()
    return bool(password and throttle.check_password(request, name, password))


class SignInForm(auth_forms.AuthenticationForm):
    error_messages = auth_forms.AuthenticationForm.error_messages | {
        "invalid_login": _("The username or the password is wrong.")
    }

    def clean_username(self) -> str:
        return usernames.as_stored(self.cleaned_data["username"])

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            assert self.request
            name, password = self.cleaned_data["username"], self.cleaned_data["password"]
            self.user_cache = throttle.check_password(self.request, name, password)
            if self.user_cache is None:
                raise self.get_invalid_login_error()
        return self.cleaned_data


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code"),
        help_text=_("The six digits in your authenticator app, or a recovery code."),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True}),
    )


class OwnPasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, request: HttpRequest, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.request = request

    def clean_password(self) -> str:
        if not _is_own_password(self.request, self.cleaned_data["password"]):
            raise forms.ValidationError(_("That is not your password."))
        return self.cleaned_data["password"]


class NewAuthenticatorForm(OwnPasswordForm):
    code = forms.CharField(
        label=_("Code from the app"),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )


class NewAccountForm(auth_forms.UserCreationForm):
    class Meta:
        model = User
        fields = ["first_name", "last_name", "email", "username"]
        help_texts = {
            "username": _("What you will sign in with. An email address is fine."),
            "email": EMAIL_HELP,
        }
        field_classes = {"username": auth_forms.UsernameField}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["username"].widget.attrs.pop("autofocus", None)
        self.fields["password1"].help_text = PASSWORD_HELP
        self.fields["password2"].help_text = ""

    def clean_username(self) -> str:
        if usernames.alike(self.cleaned_data["username"]):
            raise self.instance.unique_error_message(User, ["username"])
        return self.cleaned_data["username"]


class DetailsForm(forms.ModelForm):
    password = forms.CharField(
        label=_("Your password"),
        help_text=_("Needed to change the email address."),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    class Meta:
        model = User
        fields = ["first_name", "last_name", "email"]
        help_texts = {"email": EMAIL_HELP}

    def __init__(self, *args: Any, request: HttpRequest, **options: Any) -> None:
        super().__init__(*args, **options)
        self.request = request
        if accounts.is_connected(self.instance):
            del self.fields["password"]
            self.fields["email"].help_text = _("For notices.")

    def clean_password(self) -> str:
        # Whoever sets the address can reset the password, so an open session is not enough.
        password = self.cleaned_data["password"]
        if "email" in self.changed_data and not _is_own_password(self.request, password):
            raise forms.ValidationError(_("Enter your password to change the email address."))
        return password


class NewPasswordForm(auth_forms.SetPasswordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["new_password1"].help_text = PASSWORD_HELP
        self.fields["new_password2"].help_text = ""


class ChangePasswordForm(NewPasswordForm, auth_forms.PasswordChangeForm):
    def __init__(self, request: HttpRequest, *args: Any, **options: Any) -> None:
        super().__init__(request.user, *args, **options)
        self.request = request

    def clean_old_password(self) -> str:
        if not _is_own_password(self.request, self.cleaned_data["old_password"]):
            raise forms.ValidationError(_("That is not your password."))
        return self.cleaned_data["old_password"]


class ForgottenForm(forms.Form):
    email = forms.EmailField(
        label=_("Email address"), widget=forms.EmailInput({"autocomplete": "email"})
    )


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What it is for"), max_length=100)


class InvitationForm(forms.Form):
    email = forms.EmailField(
        label=_("Send it to"),
        help_text=_("Leave this empty to get a link that you pass on yourself."),
        required=False,
        max_length=254,
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not mail.is_set_up():
            del self.fields["email"]


class ManagerInvitationForm(InvitationForm):
    name = forms.CharField(label=_("Name"), max_length=150)
    field_order = ["name", "email"]
