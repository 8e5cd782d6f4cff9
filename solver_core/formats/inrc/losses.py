"""What an export to INRC drops or approximates, in a manager's words."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from solver_core.cover import line_label
from solver_core.formats.inrc.fitting import HARD_WEIGHT, fit_rules, is_plain
from solver_core.formats.inrc.names import Ids, one_line, without_separators
from solver_core.formats.inrc.vocabulary import WEEKENDS
from solver_core.phrases import grouped, joined, say
from solver_core.problem import Contract, Nurse, Problem
from solver_core.rules import Rule
from solver_core.terms import HARD, Shift
from solver_core.wording import weekday

_OPEN_EDGED = ("min_work_run", "min_free_run", "min_weekend_run")


def inrc_losses(problem: Problem, format: str = "xml") -> list[str]:
    """One sentence for each kind of loss; none for a problem that came from an INRC file."""
    return [
        *_rules(problem),
        *_cover(problem),
        *_requests(problem),
        *_period(problem),
        *_shifts(problem),
        *_ids(problem),
        *_names(problem, format),
    ]


def _some(names: Iterable[str]) -> str:
    distinct = list(
        dict.fromkeys(name if one_line(name) == name else one_line(name) for name in names)
    )
    if len(distinct) > 5:
        return say(
            "%(names)s and %(number)s more",
            names=joined(", ", distinct[:4]),
            number=len(distinct) - 4,
        )
    return joined(", ", distinct)


def _rules(problem: Problem) -> Iterator[str]:
    owners: dict[tuple[str, str], list[str]] = defaultdict(list)
    affected: dict[tuple[str, str], set[Rule]] = defaultdict(set)

    def note(changes: Iterable[tuple[Rule, str]], owner: str) -> None:
        for rule, change in changes:
            owners[rule.name, change].append(owner)
            affected[rule.name, change].add(rule)

    shared = {each.id: fit_rules(each.rules, problem.shifts).changes for each in problem.contracts}
    for contract in problem.contracts:
        note(shared[contract.id], say("contract %(name)s", name=contract.name or contract.id))
        if tuple(contract.weekend) not in WEEKENDS.values():
            name, days = (
                one_line(contract.name or contract.id),
                joined(", ", map(weekday, contract.weekend)),
            )
            yield say(
                "The weekend of contract %(name)s (%(days)s) becomes Saturday and Sunday.",
                name=name,
                days=days,
            )
    for nurse in problem.nurses:
        if nurse.rules:
            rules = (*nurse.rules, *problem.contract_by_id[nurse.contract].rules)
            known = set(shared[nurse.contract])
            changes = fit_rules(rules, problem.shifts).changes
            note((each for each in changes if each not in known), nurse.label)
    labels = {shift.id: one_line(shift.label) for shift in problem.shifts}
    for key, names in owners.items():
        wordings = {rule.describe(labels) for rule in affected[key]}
        wording = wordings.pop() if len(wordings) == 1 else affected[key].pop().title
        yield say(
            "The rule “%(rule)s” (%(names)s) %(change)s.",
            rule=wording,
            names=_some(names),
            change=key[1],
        )


def _cover(problem: Problem) -> Iterator[str]:
    label = {shift.id: shift.label for shift in problem.shifts}
    plain = [line for line in problem.cover if is_plain(line)]
    if ranges := _some(label[line.named[0]] for line in plain if line.min != line.max):
        yield (
            say(
                "Cover ranges (%(ranges)s) become exact numbers: the preferred number, or else "
                "the minimum.",
                ranges=ranges,
            )
        )
    weighted = (
        line
        for line in plain
        if line.min == line.max
        and line.preferred not in (None, line.min)
        and (line.under_weight or line.over_weight)
    )
    if shifts := _some(label[line.named[0]] for line in weighted):
        yield say(
            "Preferred cover that differs from the exact number (%(shifts)s) is left out.",
            shifts=shifts,
        )
    if skills := _some(line.skill for line in problem.cover if line.skill):
        yield say("Cover by skill (%(skills)s) is left out.", skills=skills)
    if names := _some(line_label(problem, line) for line in problem.cover if line.named[1:]):
        yield say("Cover that counts several shifts together (%(names)s) is left out.", names=names)
    named = [line.role for line in problem.cover] + [pin.role for pin in problem.pins]
    if roles := _some(filter(None, named)):
        yield say("Roles (%(roles)s) are left out, with the cover that they ask for.", roles=roles)
    if names := _some(line.name for line in plain if line.name):
        yield say("The names of cover lines (%(names)s) are left out.", names=names)
    if who := _some(nurse.label for nurse in problem.nurses if nurse.supernumerary):
        yield say("Supernumerary nurses (%(who)s) count towards cover.", who=who)
    if problem.open_shift_weight is not None:
        yield say("Shifts can no longer stay open: all cover must be met.")


def _requests(problem: Problem) -> Iterator[str]:
    def nurses(ids: Iterable[str]) -> str:
        return _some(problem.nurse_by_id[each].label for each in ids)

    start, end = problem.start, problem.end
    current = [each for each in problem.requests if each.date <= end and each.last >= start]
    if who := nurses(each.nurse for each in current if each.kind == "leave" and not each.times):
        yield say(
            "Leave (%(who)s) becomes unpaid requests for days off that weigh %(hard_weight)s "
            "and can be refused.",
            who=who,
            hard_weight=grouped(HARD_WEIGHT),
        )
    if who := nurses(each.nurse for each in problem.requests if each.times):
        yield say(
            "Part of a day off (%(who)s) becomes unpaid requests against the shifts in it.", who=who
        )
    if who := nurses(r.nurse for r in current if r.kind != "leave" and r.weight == HARD):
        yield say(
            "Hard requests (%(who)s) become requests that weigh %(hard_weight)s and can be "
            "refused.",
            who=who,
            hard_weight=grouped(HARD_WEIGHT),
        )
    if who := nurses(r.nurse for r in problem.requests if r.date < start or r.last > end):
        yield say("Requests and leave for days outside the period (%(who)s) are left out.", who=who)
    if who := nurses(pin.nurse for pin in problem.pins):
        yield say(
            "Pins (%(who)s) become requests that weigh %(hard_weight)s and can be refused.",
            who=who,
            hard_weight=grouped(HARD_WEIGHT),
        )
    if who := nurses(nurse for pair in problem.pairs for nurse in pair.nurses):
        yield say("Pairs who work together or apart (%(who)s) are left out.", who=who)


def _period(problem: Problem) -> Iterator[str]:
    if who := _some(nurse.label for nurse in problem.nurses if nurse.history):
        yield say("The shifts worked before the period (%(who)s) are left out.", who=who)
    if who := _some(nurse.label for nurse in problem.nurses if nurse.following):
        yield say("The shifts that follow the period (%(who)s) are left out.", who=who)
    if problem.edges == "open" and any(
        rule.name in _OPEN_EDGED for nurse in problem.nurses for rule in problem.rules_of(nurse)
    ):
        yield say("A run at the start or end of the period is judged as if it went no further.")
    if problem.baseline is not None:
        yield say("The roster to stay close to is left out.")
    if problem.holidays or any(each.holidays for each in problem.contracts):
        yield say("Public holidays are left out.")
    if problem.week_start != "Monday":
        yield say(
            "The first day of the week (%(week_start)s) is left out.",
            week_start=weekday(problem.week_start),
        )
    elif any(each.week_start for each in problem.contracts):
        yield say("The contracts' first days of the week are left out.")
    if problem.time_zone != "UTC":
        yield say("The time zone (%(time_zone)s) is left out.", time_zone=problem.time_zone)


def _shifts(problem: Problem) -> Iterator[str]:
    def shifts(test: Callable[[Shift], bool]) -> str:
        return _some(shift.label for shift in problem.shifts if test(shift))

    if names := shifts(lambda s: s.minutes != Shift(id=s.id, start=s.start, end=s.end).minutes):
        yield say(
            "Paid hours that differ from a shift's length (%(names)s) are left out.", names=names
        )
    if names := shifts(lambda shift: shift.is_night != shift.ends_next_day):
        yield say(
            "A shift is a night only if it ends on the next day, which changes %(names)s.",
            names=names,
        )
    if names := shifts(lambda shift: shift.standby):
        yield say("Standby (%(names)s) becomes ordinary work.", names=names)
    if names := shifts(lambda shift: bool(shift.parts)):
        yield (
            say(
                "Combined duties (%(names)s) become shifts of their own, which no longer count as"
                " their parts for cover, rules or requests.",
                names=names,
            )
        )
    if names := shifts(lambda shift: shift.needs_pin):
        yield say(
            "Duties that only a pin assigns (%(names)s) become shifts with cover on those days.",
            names=names,
        )


def _ids(problem: Problem) -> Iterator[str]:
    ids = Ids(problem)
    kinds = (ids.shifts, ids.contracts, ids.nurses, ids.skills)
    pairs = (pair for kind in kinds for pair in kind.items())
    if changes := _some(
        say("“%(own)s” to “%(inrc)s”", own=own, inrc=inrc) for own, inrc in pairs if own != inrc
    ):
        yield say(
            "Ids and skills that INRC cannot spell are changed: %(changes)s.", changes=changes
        )


def _names(problem: Problem, format: str) -> Iterator[str]:
    named: list[Problem | Shift | Contract | Nurse]
    named = [problem, *problem.shifts, *problem.contracts, *problem.nurses]
    names = [each.name for each in named]
    if changed := _some(f"“{name}”" for name in names if one_line(name) != name.strip()):
        yield say(
            "Line breaks and control characters in names become spaces: %(changed)s.",
            changed=changed,
        )
    split = (f"“{name}”" for name in names if without_separators(name) != name.strip())
    if format == "txt" and (changed := _some(split)):
        yield say("Commas and semicolons in names become spaces: %(changed)s.", changed=changed)
