"""For buttons whose form has no fields on show, and so no place for its errors."""

from typing import Any

from django import forms


def cleaned(form: forms.Form) -> dict[str, Any]:
    """The form's data. Raises `ValidationError`, as a service would."""
    if not form.is_valid():
        errors = form.errors.items()
        raise forms.ValidationError([f"{form[name].label}: {found[0]}" for name, found in errors])
    return form.cleaned_data
