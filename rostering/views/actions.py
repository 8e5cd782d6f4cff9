"""For buttons that post something and lead on to another page."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from solver_core import InputError


def cleaned(form: forms.Form) -> dict[str, Any]:
    """The data of a form that has no fields on show, and so no place for its errors."""
    if not form.is_valid():
        errors = form.errors.items()
        raise ValidationError([f"{form[name].label}: {found[0]}" for name, found in errors])
    return form.cleaned_data


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    except InputError as error:
        messages.error(request, str(error))
