"""Where each person chooses her language."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from rostering.forms.language import BROWSERS, LanguageForm
from rostering.services.accounts import accounts
from rostering.views.base import SignedIn
from rostering.views.form_pages import get_or_post


@get_or_post
def language(request: SignedIn) -> HttpResponse:
    form = LanguageForm(
        request.POST or None, initial={"language": request.user.language or BROWSERS}
    )
    if form.is_valid():
        accounts.choose_language(request.user, form.cleaned_data["language"])
        return redirect("language")
    return render(request, "accounts/details.html", {"form": form})


urlpatterns = [path("account/language/", language, name="language")]
