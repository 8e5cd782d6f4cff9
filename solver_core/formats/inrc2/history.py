"""The history file: what each nurse brings into the first week."""

from solver_core import limits
from solver_core.expectations import shown
from solver_core.formats.inrc.tree import Node
from solver_core.formats.inrc2.lines import Lines, fields
from solver_core.formats.inrc2.scenario import NONE, Scenario
from solver_core.terms import FREE

_FIELDS = ("shifts", "weekends", "last shift", "days on it", "days worked", "days free")


def parse_history(text: str, scenario: Scenario) -> dict[str, tuple[str, ...]]:
    """Each nurse's cells. Her totals are of the weeks so far, and before week 0 there are none."""
    lines = Lines(text)
    lines.heading("HISTORY")
    week, name = fields(lines.take("the week and the scenario"), "week", "scenario")
    scenario.check_name(name)
    if week.as_whole(limits.MAX_DAYS):
        raise week.error(f"this is the history before week {week.text}; expected that of week 0")
    heading = lines.coming or name
    lines.heading("NURSE_HISTORY")
    found: dict[str, tuple[str, ...]] = {}
    while lines.coming:
        line = lines.take("a nurse")
        nurse, shifts, weekends, last, *runs = fields(line, "nurse", *_FIELDS)
        if nurse.among(scenario.nurses, "nurse") in found:
            raise line.error(f"nurse {shown(nurse.text)} is listed twice")
        for total in (shifts, weekends):
            total.as_whole(limits.MAX_COUNT)
        found[nurse.text] = _cells(scenario, last, runs)
    for missing in scenario.nurses:
        if missing not in found:
            raise heading.error(f"NURSE_HISTORY has no line for nurse {shown(missing)}")
    return found


def _cells(scenario: Scenario, last: Node, runs: list[Node]) -> tuple[str, ...]:
    """Days with these runs, after one earlier day that ends each of them."""
    on_it, worked, free = (run.as_whole(limits.MAX_HISTORY - 1) for run in runs)
    shift = last.keyword((NONE,), "shift", scenario.shifts)
    if shift == NONE and not on_it and not worked:
        return (next(iter(scenario.shifts)), *[FREE] * free) if free else ()
    others = [each for each in scenario.shifts if each != shift]
    if shift == NONE or free or not 0 < on_it <= worked or (on_it < worked and not others):
        runs_said = f"{on_it} days on it, {worked} days worked and {free} days free"
        raise last.error(f"the last shift {shown(shift)} does not go with {runs_said}")
    others.sort(key=lambda other: (other, shift) in scenario.forbidden)
    return (FREE, *others[:1] * (worked - on_it), *[shift] * on_it)
