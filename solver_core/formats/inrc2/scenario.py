"""The scenario file: what holds in all weeks."""

import datetime as dt
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from solver_core import limits
from solver_core.expectations import noun, shown
from solver_core.formats.inrc.tree import Node
from solver_core.formats.inrc2.lines import Lines, fields, with_list
from solver_core.phrases import grouped, say
from solver_core.problem import Contract, Nurse
from solver_core.rules import RULES, Rule
from solver_core.terms import ANY_SHIFT, FREE, HARD, Shift
from solver_core.validation import check_rule_count

ANY = "Any"
NONE = "None"

_SHIFT_RUN_WEIGHT = 15
_CONTRACT_RULES = {
    "min_assignments": 20,
    "max_assignments": 20,
    "min_work_run": 30,
    "max_work_run": 30,
    "min_free_run": 30,
    "max_free_run": 30,
    "max_weekends": 30,
}
"""With their weights, in the order of a contract's numbers."""
_WEEKEND_WEIGHT = 30
# The files have no times, and no rule of theirs reads any. A ward file needs some.
_STARTS = {"early": 6, "late": 14, "night": 22}
_OTHER_START = 9


class Scenario(NamedTuple):
    name: str
    weeks: int
    skills: Mapping[str, None]
    shifts: Mapping[str, Shift]
    forbidden: frozenset[tuple[str, str]]
    contracts: Mapping[str, Contract]
    nurses: Mapping[str, Nurse]

    def check_name(self, word: Node) -> None:
        if word.text != self.name:
            theirs, ours = shown(word.text), shown(self.name)
            raise word.error(
                say(
                    "this belongs to the scenario %(theirs)s, not to %(ours)s",
                    theirs=theirs,
                    ours=ours,
                )
            )


def parse_scenario(text: str) -> Scenario:
    lines = Lines(text)
    name = lines.heading("SCENARIO", "name")[0].as_id()
    (weeks,) = lines.heading("WEEKS", "count")
    if not weeks.as_whole(limits.MAX_DAYS // 7):
        raise weeks.error(say("WEEKS needs at least 1"))
    skills: dict[str, None] = {}
    for line in lines.counted("SKILLS", limits.MAX_SKILLS, least=1):
        skills[_new(fields(line, "skill")[0], skills, "skill")] = None
    shifts, runs = _shifts(lines)
    days = len(skills) * len(shifts) * 7 * weeks.as_whole(limits.MAX_DAYS)
    if days > limits.MAX_COVER_DAYS:
        cause = say(
            "%(days)s days of cover, for each shift and skill, are more than the limit of "
            "%(limit)s",
            days=grouped(days),
            limit=grouped(limits.MAX_COVER_DAYS),
        )
        raise weeks.error(cause)
    forbidden = dict.fromkeys(_successions(lines, shifts))
    shared = (*runs, *(_rule("unwanted_pattern", HARD, pattern=each) for each in forbidden))
    contracts = _contracts(lines, shared)
    nurses: dict[str, Nurse] = {}
    for line in lines.counted("NURSES", limits.MAX_NURSES, least=1):
        (word, contract), own = with_list(line, "nurse", "contract")
        nurses[word.text] = Nurse(
            id=_new(word, nurses, "nurse"),
            contract=contract.among(contracts, "contract"),
            skills=tuple(dict.fromkeys(skill.among(skills, "skill") for skill in own)),
        )
    lines.end(say("the %(count)s nurses", count=len(nurses)))
    count = weeks.as_whole(limits.MAX_DAYS)
    return Scenario(name, count, skills, shifts, frozenset(forbidden), contracts, nurses)


def _new(word: Node, taken: Mapping[str, object], what: str) -> str:
    if word.as_id() in taken:
        raise word.error(
            say("%(what)s %(word)s is defined twice", what=noun(what), word=shown(word.text))
        )
    return word.text


def _rule(name: str, weight: object, **own: Any) -> Rule:
    values: dict[str, Any] = {"weight": weight, **own}
    return RULES[name](**values)


def _shifts(lines: Lines) -> tuple[dict[str, Shift], list[Rule]]:
    shifts: dict[str, Shift] = {}
    runs = []
    for line in lines.counted("SHIFT_TYPES", limits.MAX_SHIFTS, least=1):
        word, *bounds = fields(line, "shift", say("least in a row"), say("most in a row"))
        name = _new(word, shifts, "shift")
        if name in (ANY, NONE, FREE, ANY_SHIFT):
            raise word.error(
                say(
                    "%(name)s has a meaning of its own and cannot be a shift's id", name=shown(name)
                )
            )
        hour = _STARTS.get(name.lower(), _OTHER_START)
        shifts[name] = Shift(id=name, start=dt.time(hour), end=dt.time((hour + 8) % 24))
        runs += [
            _rule(rule, _SHIFT_RUN_WEIGHT, limit=bound.as_whole(limits.MAX_COUNT), shifts=(name,))
            for rule, bound in zip(("min_work_run", "max_work_run"), bounds, strict=True)
        ]
    return shifts, runs


def _successions(lines: Lines, shifts: Mapping[str, Shift]) -> Iterator[tuple[str, str]]:
    lines.heading("FORBIDDEN_SHIFT_TYPES_SUCCESSIONS")
    listed: dict[str, None] = {}
    for line in lines.until("CONTRACTS"):
        (first,), later = with_list(line, "shift")
        first.among(shifts, "shift")
        listed[_new(first, listed, say("what may not follow"))] = None
        yield from ((first.text, each.among(shifts, "shift")) for each in later)


def _contracts(lines: Lines, shared: tuple[Rule, ...]) -> dict[str, Contract]:
    contracts: dict[str, Contract] = {}
    count = 0
    for line in lines.counted("CONTRACTS", limits.MAX_CONTRACTS, least=1):
        word, *bounds, whole = fields(line, "contract", *_CONTRACT_RULES, "complete_weekend")
        rules = [
            _rule(name, weight, limit=bound.as_whole(limits.MAX_COUNT))
            for (name, weight), bound in zip(_CONTRACT_RULES.items(), bounds, strict=True)
        ]
        if whole.as_flag():
            rules.append(_rule("complete_weekend", _WEEKEND_WEIGHT))
        count += len(rules) + len(shared)
        check_rule_count(count, line.place)
        name = _new(word, contracts, "contract")
        contracts[name] = Contract(id=name, rules=(*rules, *shared))
    return contracts
