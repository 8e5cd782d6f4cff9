"""A week's file: its cover and its requests."""

from itertools import product
from typing import NamedTuple

from solver_core import limits
from solver_core.formats.inrc2.lines import Lines, fields, weekday
from solver_core.formats.inrc2.scenario import ANY, Scenario
from solver_core.phrases import say

_REQUESTS = "SHIFT_OFF_REQUESTS"


class Week(NamedTuple):
    cover: dict[tuple[str, str], list[tuple[int, int]]]
    """By shift and skill: the least and the ideal for each day."""
    requests: list[tuple[str, int, str | None]]
    """Nurse, weekday and shift. No shift means the whole day."""


def parse_week(text: str, scenario: Scenario) -> Week:
    lines = Lines(text)
    lines.heading("WEEK_DATA")
    (name,) = fields(lines.take(say("the scenario")), "scenario")
    scenario.check_name(name)
    heading = lines.coming or name
    lines.heading("REQUIREMENTS")
    cover: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for line in lines.until(_REQUESTS):
        shift, skill, *words = fields(line, "shift", "skill", *("least", "ideal") * 7)
        place = shift.among(scenario.shifts, "shift"), skill.among(scenario.skills, "skill")
        if place in cover:
            raise line.error(say("%(place)s is listed twice", place=" ".join(place)))
        counts = [word.as_whole(limits.MAX_COUNT) for word in words]
        cover[place] = list(zip(counts[::2], counts[1::2], strict=True))
    for place in product(scenario.shifts, scenario.skills):
        if place not in cover:
            raise heading.error(
                say("REQUIREMENTS has no line for %(place)s", place=" ".join(place))
            )
    requests = _requests(lines, scenario)
    lines.end(say("the requests that it counts"))
    return Week(cover, requests)


def _requests(lines: Lines, scenario: Scenario) -> list[tuple[str, int, str | None]]:
    """A worked shift is charged once, however many requests it refuses."""
    asked: dict[tuple[str, int, str | None], None] = {}
    for line in lines.counted(_REQUESTS, limits.MAX_REQUESTS):
        nurse, shift, day = fields(line, "nurse", "shift", "day")
        who = nurse.among(scenario.nurses, "nurse")
        when, what = weekday(day), shift.keyword((ANY,), "shift", scenario.shifts)
        asked[who, when, None if what == ANY else what] = None
    return [each for each in asked if each[2] is None or (*each[:2], None) not in asked]
