"""Storing the solver's sentences so that each later reader can have them translated."""

import json
from functools import partial
from typing import Any

from django.db import models

from solver_core.toolkit import phrases


class _Encoder(json.JSONEncoder):
    def encode(self, value: Any) -> str:
        return super().encode(phrases.packed(value))


class PhrasesField(models.JSONField):
    """JSON in which a phrase stays a phrase. To a reader who does not ask, that is English text."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.encoder = _Encoder
        self.decoder: Any = partial(json.JSONDecoder, object_hook=phrases.unpacked)

    def deconstruct(self) -> Any:
        """To migrations it is plain JSON, as it is to the database."""
        name, _path, args, options = super().deconstruct()
        del options["encoder"], options["decoder"]
        return name, "django.db.models.JSONField", args, options
