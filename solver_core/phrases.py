"""English text that remembers how it was put together, so that a reader can have it translated.

The solver knows no language but English, and nothing of its readers. So its results can be cached,
stored and shared between threads, and are translated only as they are shown.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Final

# The forms that are no message. A reader writes their `value` in her own way.
DAY: Final = "@day"
TIME: Final = "@time"
NUMBER: Final = "@number"
GROUPED: Final = "@grouped"
JOINED: Final = "@joined"


class Phrase(str):
    """`form` is a message with named placeholders, or its singular and plural, which go by the
    value `count`. Values may be phrases. Any operation on a phrase gives a plain string.
    """

    __slots__ = ("form", "values")
    form: str | tuple[str, str]
    values: Mapping[str, Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return phrase, (str(self), self.form, self.values)

    def but(self, **values: object) -> "Phrase":
        """The same message, which has no plural, with some other values."""
        return say(str(self.form), **{**self.values, **values})


def phrase(english: str, form: str | tuple[str, str], values: Mapping[str, Any]) -> Phrase:
    made = Phrase(english)
    made.form, made.values = form, values
    return made


def say(form: str, /, **values: object) -> Phrase:
    """Give `form` as a literal, or it will not reach the catalogues."""
    made = Phrase(form % values)
    made.form, made.values = form, values
    return made


def say_count(one: str, many: str, count: float, /, **values: object) -> Phrase:
    values["count"] = count if type(count) is int else number(count)
    made = Phrase((one if count == 1 else many) % values)
    made.form, made.values = (one, many), values
    return made


def joined(separator: str, items: Iterable[str]) -> Phrase:
    every = [*items]
    return phrase(separator.join(every), JOINED, {"separator": separator, "value": every})


def number(value: float) -> int | Phrase:
    """With a decimal point, if it is not whole."""
    return int(value) if value == int(value) else phrase(f"{value:g}", NUMBER, {"value": value})


def grouped(value: float) -> Phrase:
    """With its thousands set apart."""
    return phrase(f"{value:,}", GROUPED, {"value": value})


def packed(value: Any) -> Any:
    """For JSON, with each phrase inside as an object that `unpacked` makes a phrase again."""
    if isinstance(value, Phrase):
        return {"@english": str(value), "form": value.form, "values": packed(value.values)}
    if isinstance(value, Mapping):
        return {key: packed(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [packed(each) for each in value]
    return value if value is None or isinstance(value, str | int | float) else str(value)


def unpacked(found: dict[str, Any]) -> Any:
    """An `object_hook` for reading JSON."""
    if found.keys() != {"@english", "form", "values"} or not isinstance(found["values"], dict):
        return found
    form = found["form"]
    form = form if isinstance(form, str) else (form[0], form[1])
    return phrase(found["@english"], form, found["values"])
