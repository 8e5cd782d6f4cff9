"""How every form is drawn, and fields that several forms use."""

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.renderers import TemplatesSetting
from django.template.defaultfilters import filesizeformat
from django.utils.translation import gettext as _

from solver_core.limits import MAX_FILE_BYTES


class Renderer(TemplatesSetting):
    form_template_name = "components/form.html"
    field_template_name = "components/field.html"


class DateInput(forms.DateInput):
    """The browser's own date picker, which shows dates in the user's locale."""

    input_type = "date"

    def __init__(self, attrs: dict[str, str] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class LimitedFileField(forms.FileField):
    def validate(self, value: UploadedFile | None) -> None:
        super().validate(value)
        if value and (value.size or 0) > MAX_FILE_BYTES:
            message = _("The file is larger than %(limit)s.")
            raise forms.ValidationError(message % {"limit": filesizeformat(MAX_FILE_BYTES)})
