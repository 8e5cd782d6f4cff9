"""A rule in the ward file: which rule an entry names, and how its own fields are read."""

from collections.abc import Callable
from typing import Any

from solver_core.errors import InputError
from solver_core.expectations import expect_among, noun
from solver_core.formats.clock import parse_date
from solver_core.formats.json_text import with_keys
from solver_core.formats.spelling import Spelling
from solver_core.phrases import say
from solver_core.rules import RULES, Rule
from solver_core.rules.base import LocalRule
from solver_core.rules.onward import onward_kind
from solver_core.rules.totals import Limit
from solver_core.terms import HARD, WEEKDAYS

weekday, weight = Spelling(WEEKDAYS), Spelling([HARD])

_PARAMETERS = [each for rule in RULES.values() for each in rule.parameters()]
_KEYS = Spelling(("rule", "weight", "counted", "following", *(each.name for each in _PARAMETERS)))
_RULE = Spelling(RULES)
_CHOICE = Spelling(choice for each in _PARAMETERS for choice in each.choices)
_NOUNS = {"shifts": "shift", "weekdays": "weekday"}
_LISTS = {
    name: [each for each in rule.parameters() if each.kind in _NOUNS]
    for name, rule in RULES.items()
}
"""The fields in which an empty list would mean all, which nobody who writes one intends."""


def named_rule(data: object) -> tuple[type[Rule], dict[str, Any]]:
    """The rule that an entry names, and the entry's other keys."""
    content = with_keys(data, _KEYS)
    if "rule" not in content:
        raise InputError(say('the key "rule" is missing'))
    name = _RULE(content.pop("rule"))
    expect_among(name, "rule", RULES, "rule")
    for parameter in _LISTS[name]:
        if content.get(parameter.name) == []:
            what = _NOUNS[parameter.kind]
            cause = say(
                "expected at least one %(what)s; leave the key out for all", what=noun(what)
            )
            raise InputError(cause, parameter.name)
    if "following" not in content:
        return RULES[name], content
    if not issubclass(RULES[name], LocalRule | Limit):
        raise InputError(say("a total for the period cannot go on after it"), "following")
    return onward_kind(RULES[name]), content


def _tuples(value: object) -> object:
    """A list, and the lists in it, as a pattern has them."""
    if not isinstance(value, list):
        return value
    return tuple(tuple(each) if isinstance(each, list) else each for each in value)


_BY_KIND: dict[str, Callable[[Any], Any]] = {
    "date": parse_date,
    "weekday": weekday,
    "weekdays": weekday.each,
    "choice": _CHOICE,
}
RULE_READERS = {each.name: _BY_KIND.get(each.kind, _tuples) for each in _PARAMETERS}
RULE_READERS["weight"] = weight
