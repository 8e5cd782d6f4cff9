"""What keeps the export, the erasure and the page on personal data complete."""

from django.apps import apps
from django.db import models

from rostering.models import Nurse, User
from rostering.services.privacy.register import TABLES, Fate, Holds

TEXT = (
    *(models.CharField, models.TextField, models.JSONField, models.BinaryField),
    *(models.GenericIPAddressField, models.FileField),
)
HINT = "Declare it in rostering/services/privacy/register.py"


def is_text(field):
    """django-q's pickled fields are text too."""
    return isinstance(field, TEXT) or field.get_internal_type() == "TextField"


def test_every_model_is_declared_once():
    stored = [each._meta.label for each in apps.get_models() if not each._meta.proxy]
    assert sorted(each.model._meta.label for each in TABLES) == sorted(stored), HINT


def test_every_text_and_json_field_has_a_treatment():
    for table in TABLES:
        texts = [each for each in table.model._meta.fields if is_text(each)]
        free = {each.name for each in texts if not each.choices}
        assert free <= set(table.fields) <= {each.name for each in texts}, (table.name, HINT)


def test_every_link_to_a_person_says_whom_the_row_is_about_or_who_made_it():
    known = {"nurse.user", "nurse.home", "link.created_by"}
    for table in TABLES:
        meta = table.model._meta
        for field in (*meta.fields, *meta.many_to_many):
            if field.related_model in (Nurse, User) and f"{table.name}.{field.name}" not in known:
                is_author = field.related_model is User and field.null
                is_author = is_author and field.remote_field.on_delete is models.SET_NULL
                assert is_author or field.name in table.nurse + table.user, (field, HINT)


def test_what_is_declared_can_be_done():
    for table in TABLES:
        is_of_people = bool(table.nurse or table.user)
        assert bool(table.title) == is_of_people, table.name
        assert table.topic or not (is_of_people or set(table.fields.values()) - {Holds.FIXED})
        if table.holding(Holds.SECRET, Holds.PERSONAL):
            assert table.fate is not Fate.STAYS or table.nurse, table.name
        if table.holding(Holds.DOCUMENT, Holds.BY_NURSE, Holds.SENTENCE, Holds.LABEL):
            assert table.ward_path, table.name
