"""Causes that involve several nurses: cover and pairs against the nurses' own hard rules."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from solver_core import wording
from solver_core.causes.shrinking import shrink
from solver_core.cover import Need, line_label, needs
from solver_core.phrases import joined, say
from solver_core.problem import Pair, Problem, Subject
from solver_core.result import Cause
from solver_core.rules import TITLES


class _Rules(NamedTuple):
    """Everyone's hard rules of one name."""

    name: str


class _Wishes(NamedTuple):
    """One nurse's hard requests of one kind, their leave, their pins or their baseline."""

    nurse: str
    kind: str


_Item: TypeAlias = Need | Pair | _Rules | _Wishes


def explain_ward(
    hard: Problem, impossible: Callable[[Problem], bool], go_on: Callable[[], bool]
) -> Cause:
    """A few parts of an impossible problem without soft rules that are already impossible."""
    everything = _items(hard)
    kept = shrink(everything, lambda items: impossible(_keeping(hard, items)), go_on)
    cover = [each for each in kept if isinstance(each, Need)]
    pairs = [each for each in kept if isinstance(each, Pair)]
    rules = [each.name for each in kept if isinstance(each, _Rules)]
    wished = [each for each in kept if isinstance(each, _Wishes)]
    parts = [
        *_cover_in_words(hard, cover),
        *(_pair_in_words(hard, pair) for pair in pairs),
        *_wishes_in_words(hard, wished),
        *(say("the rule “%(rule)s”", rule=TITLES[name]) for name in rules),
    ]
    names = (
        ["cover"] * bool(cover) + ["pair"] * bool(pairs) + [each.kind for each in wished] + rules
    )
    nurses = [each.nurse for each in wished] + [nurse for pair in pairs for nurse in pair.nurses]
    return Cause(
        text=say("With these nurses, these cannot all hold: %(parts)s.", parts=joined("; ", parts)),
        rules=tuple(dict.fromkeys(names)),
        nurses=tuple(dict.fromkeys(nurses)),
        dates=tuple(sorted({need.date for need in cover})),
    )


def _items(hard: Problem) -> list[_Item]:
    wished = [_Wishes(request.nurse, request.kind) for request in hard.requests]
    wished += [_Wishes(pin.nurse, "pin") for pin in hard.pins]
    wished += [_Wishes(nurse, "change") for nurse in (hard.baseline.rows if hard.baseline else ())]
    return [
        *(need for need in needs(hard) if need.line.min or need.line.max is not None),
        *hard.pairs,
        *dict.fromkeys(wished),
        *dict.fromkeys(_Rules(rule.name) for nurse in hard.nurses for rule in nurse.rules),
    ]


def _keeping(hard: Problem, items: Sequence[_Item]) -> Problem:
    """The problem with only these parts binding, so that it allows every roster that it did."""
    kept = set(items)
    cover = (
        replace(
            need.line if need in kept else replace(need.line, min=0, max=None), dates=(need.date,)
        )
        for need in needs(hard)
        # A shift that does not run stays without a line, since one would let some nurses on it.
        if need.runs or need not in kept
    )
    nurses = (
        replace(
            nurse,
            rules=tuple(rule for rule in nurse.rules if _Rules(rule.name) in kept),
            waive=nurse.waive if _Wishes(nurse.id, "leave") in kept else ("leave",),
        )
        for nurse in hard.nurses
    )
    # Without its pin, a shift that only pins assign would be ruled out instead of set free.
    pins = (
        pin if _Wishes(pin.nurse, "pin") in kept else replace(pin, role=None)
        for pin in hard.pins
        if _Wishes(pin.nurse, "pin") in kept
        or (pin.shift in hard.shift_by_id and hard.shift_by_id[pin.shift].needs_pin)
    )
    requests = (r for r in hard.requests if r.kind == "leave" or _Wishes(r.nurse, r.kind) in kept)
    baseline = hard.baseline
    if baseline:
        rows = {key: row for key, row in baseline.rows.items() if _Wishes(key, "change") in kept}
        baseline = replace(baseline, rows=rows)
    return replace(
        hard,
        cover=tuple(cover),
        nurses=tuple(nurses),
        requests=tuple(requests),
        pins=tuple(pins),
        pairs=tuple(pair for pair in hard.pairs if pair in kept),
        baseline=baseline,
    )


def _cover_in_words(problem: Problem, cover: Sequence[Need]) -> Iterator[str]:
    groups: dict[Subject, list[Need]] = defaultdict(list)
    for need in cover:
        groups[need.line.subject].append(need)
    for (_, skill, role), each in groups.items():
        shift, when = line_label(problem, each[0].line), wording.days(need.date for need in each)
        if role:
            # Translators: each of these is an entry in the list of what cannot all hold.
            yield say("the role %(role)s on %(shift)s %(when)s", role=role, shift=shift, when=when)
        elif skill:
            yield say(
                "the cover of %(shift)s by nurses with the skill %(skill)s %(when)s",
                shift=shift,
                skill=skill,
                when=when,
            )
        else:
            yield say("the cover of %(shift)s %(when)s", shift=shift, when=when)


def _pair_in_words(problem: Problem, pair: Pair) -> str:
    first, *others = (problem.nurse_by_id[nurse].label for nurse in pair.nurses)
    second = wording.either(others)
    if pair.kind == "apart":
        return say("keeping %(first)s and %(second)s apart", first=first, second=second)
    return say("%(first)s working only with %(second)s", first=first, second=second)


def _wishes_in_words(problem: Problem, wished: Sequence[_Wishes]) -> Iterator[str]:
    names: dict[str, dict[str, str]] = defaultdict(dict)
    for nurse, kind in wished:
        group = kind if kind in ("leave", "pin", "change") else "requests"
        names[group][nurse] = problem.nurse_by_id[nurse].label
    for kind, who in names.items():
        nurses = wording.some_nurses(who.values())
        yield {
            "leave": say("the leave of %(nurses)s", nurses=nurses),
            "pin": say("the pins of %(nurses)s", nurses=nurses),
            "change": say("the baseline of %(nurses)s", nurses=nurses),
            "requests": say("the binding requests of %(nurses)s", nurses=nurses),
        }[kind]
