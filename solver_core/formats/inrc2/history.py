"""The history file: what each nurse brings into the first week."""

from solver_core import limits
from solver_core.expectations import shown
from solver_core.formats.inrc.tree import Node
from solver_core.formats.inrc2.lines import Lines, fields
from solver_core.formats.inrc2.scenario import NONE, Scenario
from solver_core.phrases import say
from solver_core.terms import FREE

_FIELDS = (
    "shifts",
    "weekends",
    say("last shift"),
    say("days on it"),
    say("days worked"),
    say("days free"),
)


def parse_history(text: str, scenario: Scenario) -> dict[str, tuple[str, ...]]:
    """Each nurse's cells. Her totals are of the weeks so far, and before week 0 there are none."""
    lines = Lines(text)
    lines.heading("HISTORY")
    week, name = fields(lines.take(say("the week and the scenario")), "week", "scenario")
    scenario.check_name(name)
    if week.as_whole(limits.MAX_DAYS):
        raise week.error(
            say("this is the history before week %(week)s; expected that of week 0", week=week.text)
        )
    heading = lines.coming or name
    lines.heading("NURSE_HISTORY")
    found: dict[str, tuple[str, ...]] = {}
    while lines.coming:
        line = lines.take(say("a nurse"))
        nurse, shifts, weekends, last, *runs = fields(line, "nurse", *_FIELDS)
        if nurse.among(scenario.nurses, "nurse") in found:
            raise line.error(say("nurse %(nurse)s is listed twice", nurse=shown(nurse.text)))
        for total in (shifts, weekends):
            total.as_whole(limits.MAX_COUNT)
        found[nurse.text] = _cells(scenario, last, runs)
    for missing in scenario.nurses:
        if missing not in found:
            raise heading.error(
                say("NURSE_HISTORY has no line for nurse %(missing)s", missing=shown(missing))
            )
    return found


def _cells(scenario: Scenario, last: Node, runs: list[Node]) -> tuple[str, ...]:
    """Days with these runs, after one earlier day that ends each of them."""
    on_it, worked, free = (run.as_whole(limits.MAX_HISTORY - 1) for run in runs)
    shift = last.keyword((NONE,), "shift", scenario.shifts)
    if shift == NONE and not on_it and not worked:
        return (next(iter(scenario.shifts)), *[FREE] * free) if free else ()
    others = [each for each in scenario.shifts if each != shift]
    if shift == NONE or free or not 0 < on_it <= worked or (on_it < worked and not others):
        raise last.error(
            say(
                "the last shift %(shift)s does not go with %(on_it)s days on it, %(worked)s days "
                "worked and %(free)s days free",
                shift=shown(shift),
                on_it=on_it,
                worked=worked,
                free=free,
            )
        )
    others.sort(key=lambda other: (other, shift) in scenario.forbidden)
    return (FREE, *others[:1] * (worked - on_it), *[shift] * on_it)
