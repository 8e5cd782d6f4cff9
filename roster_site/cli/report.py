"""A result or a score for people to read. Users' text is never read as markup."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from rich.console import Console
from rich.text import Text

import solver_core
from roster_site.cli.messages import printable
from roster_site.cli.table import roster_table
from solver_core import Problem, Result, Roster, Score, Violation, score
from solver_core.toolkit import bound_to_stay_open, wording

_WIDTH_IN_A_FILE = 160
_MOST_OPEN_SHIFTS = 50


def show_result(problem: Problem, result: Result, stopped: bool) -> None:
    if result.roster is not None:
        _show_roster(problem, result.roster, score(problem, result.roster))
        _show([Text(_verdict(result, stopped), "bold green")])
    elif result.status == "infeasible":
        _show([Text("Infeasible: no roster can keep every hard rule.", "bold red")])
        _show(_sentence(f"- {cause.text}") for cause in result.causes)
    else:
        advice = "It was stopped" if stopped else "Try a longer --time-limit"
        text = f"No roster found in {result.seconds:.1f} s, but there may be one. {advice}."
        _show([Text(text, "bold yellow")])
    _show(Text(f"Warning: {fallback}", "yellow") for fallback in result.fallbacks)
    if result.faults:
        text = "Warning: the solver failed its own check. This is a bug; please report it."
        _show([Text(text, "bold yellow")])
        _show(_sentence(f"- {warning}") for warning in result.faults)


def show_score(problem: Problem, roster: Roster) -> None:
    scored = score(problem, roster)
    _show_roster(problem, roster, scored)
    if scored.feasible:
        _show([Text(f"Penalty {scored.penalty:,}. Every hard rule is kept.", "bold green")])
    else:
        places = sum(each.hard for each in scored.violations)
        broken = "1 place" if places == 1 else f"{places} places"
        text = f"Penalty {scored.penalty:,}. Infeasible: hard rules are broken in {broken}."
        _show([Text(text, "bold red")])


def _verdict(result: Result, stopped: bool) -> str:
    if result.status == "optimal":
        return f"Penalty {result.penalty:,}, proved optimal in {result.seconds:.1f} s."
    ending = "when stopped after" if stopped else "in"
    bound = f" No roster can be below {result.lower_bound:,}." if result.lower_bound else ""
    return f"Penalty {result.penalty:,}, the best found {ending} {result.seconds:.1f} s.{bound}"


def _show_roster(problem: Problem, roster: Roster, scored: Score) -> None:
    console = Console()
    width = console.width if console.is_terminal else _WIDTH_IN_A_FILE
    if problem.name:
        _show([_sentence(problem.name, "bold underline")])
    _show(roster_table(problem, roster, scored, width))
    _show(_roles(problem, scored))
    _show(_penalties(problem, scored))
    _show(_open_shifts(problem, roster, scored))


def _roles(problem: Problem, scored: Score) -> Iterator[Text]:
    if scored.roles:
        yield Text("Roles", "bold")
        for (date, shift), taken in groupby(scored.roles, lambda each: (each.date, each.shift)):
            roles = (
                f"{role}: {', '.join(problem.nurse_by_id[each.nurse].label for each in takers)}"
                for role, takers in groupby(taken, lambda each: each.role)
            )
            label = problem.shift_by_id[shift].label
            yield _sentence(f"- {label} on {wording.day(date)}. {'; '.join(roles)}")
        yield Text()


def _penalties(problem: Problem, scored: Score) -> Iterator[Text]:
    by_nurse: dict[str | None, list[Violation]] = defaultdict(list)
    for violation in scored.violations:
        by_nurse[violation.nurse].append(violation)
    for nurse, violations in by_nurse.items():
        name = "Cover and pairs" if nurse is None else f"Nurse {problem.nurse_by_id[nurse].label}"
        points = sum(violation.penalty for violation in violations)
        yield _sentence(f"{name}: {points:,} {'point' if points == 1 else 'points'}", "bold")
        for each in sorted(violations, key=lambda each: (not each.hard, each.dates[:1])):
            cost = "hard" if each.hard else f"{each.penalty:,}"
            yield _sentence(f"{cost:>7}  {each.text}", "red" if each.hard else "")
    if by_nurse:
        yield Text()


def _open_shifts(problem: Problem, roster: Roster, scored: Score) -> Iterator[Text]:
    count = sum(violation.rule == "open_shift" for violation in scored.violations)
    if count > _MOST_OPEN_SHIFTS:
        yield Text(f"{count:,} shifts are open, too many to give the reasons for each.", "bold")
    elif count:
        yield Text("Open shifts", "bold")
        yield from (
            _sentence(f"- {each.text}") for each in solver_core.open_shifts(problem, roster)
        )
    if count:
        if causes := bound_to_stay_open(problem):
            yield Text("No roster can fill these, as the cover contradicts itself", "bold")
            yield from (_sentence(f"- {cause.text}") for cause in causes)
        yield Text()


def _sentence(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _show(lines: Iterable[Text]) -> None:
    console = Console(soft_wrap=True)
    for line in lines:
        if console.is_terminal:
            console.print(line)
        else:
            print(line.plain)
