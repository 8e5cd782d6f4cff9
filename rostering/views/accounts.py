"""The ways in: signing in, the first account, an invitation, and a forgotten password."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from rostering import sessions
from rostering.forms.accounts import ForgottenForm, NewAccountForm, NewPasswordForm, SignInForm
from rostering.models import Link, SignIn, User
from rostering.services.accounts import accounts, invitations, passwords, throttle
from rostering.services.common import mail
from rostering.views import entering, single_sign_on
from rostering.views.form_pages import get_or_post


class SignInPage(LoginView):
    template_name = "accounts/login.html"
    form_class = SignInForm
    extra_context = {"has_accounts": lambda: User.objects.exists()}

    def post(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        sessions.note_choice(request, "stay" in request.POST)
        if single_sign_on.is_chosen(request):
            return single_sign_on.leave(request, "sign-in")
        if not settings.PASSWORDS:
            return redirect("login")
        return super().post(request, *args, **options)

    def form_valid(self, form: Any) -> HttpResponse:
        onward = entering.asked_for(self.request)
        return entering.enter(self.request, form.get_user(), SignIn.Way.PASSWORD, onward)

    def form_invalid(self, form: Any) -> HttpResponse:
        # A try during a lock costs nothing, so recording those would let anyone fill the disk.
        if form.non_field_errors() and (left := throttle.tries_left(self.request)) >= 0:
            user = User.objects.filter(username=form.cleaned_data["username"]).first()
            outcome = SignIn.Outcome.FAILED if left else SignIn.Outcome.LOCKED
            entering.note(self.request, user, SignIn.Way.PASSWORD, outcome)
        return super().form_invalid(form)


@login_not_required
@get_or_post
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not accounts.opens_setup(token):
        raise Http404
    if single_sign_on.is_chosen(request):
        return single_sign_on.leave(request, "set-up", token)
    form = NewAccountForm(request.POST or None)
    if settings.PASSWORDS and form.is_valid():
        user = accounts.claim_install(token, form.save(commit=False))
        return entering.enter(request, user, SignIn.Way.LINK, reverse("home"))
    return render(request, "accounts/setup.html", {"form": form})


@login_not_required
@sensitive_post_parameters()
@get_or_post
def join(request: HttpRequest, secret: str) -> HttpResponse:
    link = invitations.find(secret)
    if link is None:
        return _spent(request)
    if single_sign_on.is_chosen(request):
        return single_sign_on.leave(request, "invitation", secret)
    form = NewAccountForm(request.POST or None, initial=_known_details(link))
    user = request.user if isinstance(request.user, User) else None
    if request.method == "POST" and (user or (settings.PASSWORDS and form.is_valid())):
        user = user or form.save(commit=False)
        try:
            invitations.accept(secret, user)
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        else:
            if request.user.is_authenticated:
                return redirect(entering.after_joining(link))
            return entering.enter(request, user, SignIn.Way.LINK, entering.after_joining(link))
    return render(request, "accounts/join.html", {"form": form, "link": link})


def _known_details(link: Link) -> dict[str, str]:
    first, _space, last = mail.one_line(link.name).partition(" ")
    email = link.email or (link.nurse.email if link.nurse else "")
    return {"first_name": first[:150], "last_name": last[:150], "email": email}


@login_not_required
@get_or_post
def forgotten(request: HttpRequest) -> HttpResponse:
    if not settings.PASSWORDS:
        raise Http404
    form = ForgottenForm(request.POST or None)
    if mail.is_set_up() and form.is_valid():
        passwords.mail_reset(form.cleaned_data["email"])
        messages.success(request, _("If an account has that address, a link is on its way."))
        return redirect("login")
    return render(request, "accounts/forgotten.html", {"form": form, "by_mail": mail.is_set_up()})


@login_not_required
@sensitive_post_parameters()
@get_or_post
def reset(request: HttpRequest, secret: str) -> HttpResponse:
    link = passwords.find_reset(secret)
    if link is None:
        return _spent(request)
    if link.user and not accounts.is_local(link.user):
        if single_sign_on.is_chosen(request):
            return single_sign_on.leave(request, "link", secret)
        return render(request, "accounts/connect_by_link.html", {"link": link})
    form = NewPasswordForm(link.user, request.POST or None)
    if form.is_valid():
        try:
            user = passwords.reset(secret, form.cleaned_data["new_password1"])
        except ValidationError:
            return _spent(request)
        messages.success(request, _("Your new password is saved."))
        return entering.enter(request, user, SignIn.Way.LINK, reverse("home"))
    return render(request, "accounts/reset.html", {"form": form, "link": link})


def _spent(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/spent.html", status=404)


urlpatterns = [
    path("login/", SignInPage.as_view(), name="login"),
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("setup/<slug:token>/", setup, name="setup"),
    path("join/<slug:secret>/", join, name="join"),
    path("reset/", forgotten, name="password-forgotten"),
    path("reset/<slug:secret>/", reset, name="password-reset"),
]
