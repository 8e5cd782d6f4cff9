"""JSON as text: strict parsing, and a layout that people can read and compare."""

import json
from typing import Any

from solver_core import limits
from solver_core.errors import InputError
from solver_core.expectations import shown, unexpected
from solver_core.formats.spelling import Spelling
from solver_core.phrases import say


class _Repeated(dict[str, Any]):
    """An object with a key given twice. It is refused by its reader, who knows its place."""

    key: str


class _Crowded(dict[str, Any]):
    """An object with so many keys that it is only built if it is read, once the parser is gone."""

    LEAST = 100_000
    pairs: list[tuple[str, Any]]


def parse_json(text: str) -> Any:
    if (
        text.count("{") + text.count("[") > limits.MAX_FILE_ITEMS
        or text.count(":") > limits.MAX_JSON_KEYS
        or text.count(",") > limits.MAX_JSON_VALUES
    ):
        raise InputError(say("the file has more entries than any ward within the limits"))
    try:
        return json.loads(text, object_pairs_hook=_object, parse_float=_number)
    except json.JSONDecodeError as error:
        raise InputError(
            _cause(error),
            say("line %(lineno)s, column %(colno)s", lineno=error.lineno, colno=error.colno),
        ) from None
    except RecursionError:
        raise InputError(say("lists and objects are nested too deeply")) from None
    except ValueError:
        raise InputError(say("a number has too many digits")) from None


def expect_object(value: object, place: str = "") -> dict[str, Any]:
    if not isinstance(value, dict):
        raise unexpected(say("an object"), value, place)
    if isinstance(value, _Crowded):
        value = _built(value.pairs)
    if isinstance(value, _Repeated):
        raise _twice(value.key, place)
    return value


def with_keys(value: object, spelling: Spelling) -> dict[str, Any]:
    """A copy of an object, with the keys that `spelling` knows as it spells them."""
    found = dict(expect_object(value))
    for key in [key for key in found if spelling(key) != key]:
        if spelling(key) in found:
            raise _twice(spelling(key))
        found[spelling(key)] = found.pop(key)
    return found


def _twice(key: str, place: str = "") -> InputError:
    return InputError(say("the key %(key)s is given twice", key=shown(key)), place)


def dump_json(data: dict[str, Any]) -> str:
    return _laid_out(data, "") + "\n"


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after or error.msg.startswith("Unterminated"):
        return say("the file is cut short")
    if after.startswith(("//", "/*", "#")):
        return say("not valid JSON: comments are not allowed")
    if before.endswith(",") and after[0] in "]}":
        return say("not valid JSON: remove the comma before %(after)s", after=after[0])
    return say(
        "not valid JSON: %(fault)s", fault=error.msg[0].lower() + error.msg[1:].removesuffix(" at")
    )


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) < _Crowded.LEAST:
        return found if len(found := dict(pairs)) == len(pairs) else _built(pairs)
    crowded = _Crowded()
    crowded.pairs = pairs
    return crowded


def _built(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) == len(pairs):
        return found
    repeated = _Repeated()
    for key, value in pairs:
        if key in repeated:
            repeated.key = key
        repeated[key] = value
    return repeated


def _number(text: str) -> float:
    """Spreadsheets and data frames write 5 as 5.0."""
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 1e18 else number


def _laid_out(value: Any, indent: str) -> str:
    """A line for each shift, rule, request and row."""
    inner = indent + "  "
    if isinstance(value, list) and value and isinstance(value[0], dict):
        lines = (inner + _laid_out(item, inner) for item in value)
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    if isinstance(value, dict) and (not indent or _is_long(value)):
        lines = (f"{inner}{_flat(key)}: {_laid_out(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return _flat(value)


def _is_long(value: dict[str, Any]) -> bool:
    if "rules" in value or "rows" in value:
        return True
    return bool(value) and all(isinstance(item, list) for item in value.values())


_flat = json.JSONEncoder(ensure_ascii=False).encode
