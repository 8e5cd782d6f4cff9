"""Signing in and out, and the first account."""

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_http_methods

from rostering.forms.accounts import FirstAccountForm
from rostering.models import User
from rostering.services import accounts


@login_not_required
@require_http_methods(["GET", "POST"])
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not accounts.opens_setup(token):
        raise Http404
    form = FirstAccountForm(request.POST or None)
    if form.is_valid():
        login(request, accounts.claim_install(token, form.save(commit=False)))
        return redirect("home")
    return render(request, "accounts/setup.html", {"form": form})


sign_in = LoginView.as_view(
    template_name="accounts/login.html",
    extra_context={"has_accounts": lambda: User.objects.exists()},
)

urlpatterns = [
    path("login/", sign_in, name="login"),
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("setup/<slug:token>/", setup, name="setup"),
]
