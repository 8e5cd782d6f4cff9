"""Causes that counting finds: more nurses or shifts are needed than there are."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from solver_core import wording
from solver_core.causes.crowding import Crowding
from solver_core.cover import Need, counted_nurses, line_label
from solver_core.own_cells import hard_in_period, open_shifts_of
from solver_core.phrases import joined, say, say_count
from solver_core.problem import Nurse, Problem
from solver_core.result import Cause
from solver_core.roles import Post
from solver_core.rules.patterns import Skill
from solver_core.rules.totals import MaxAssignments, MaxMinutes
from solver_core.staffing import DayCover, cover_by_day
from solver_core.terms import FREE, HARD
from solver_core.timeline import Timeline, timelines
from solver_core.wishes import wishes

MOST_CAUSES = 5


class _Staff:
    """`open[day]` has the cells that no hard rule or wish keeps the nurse from."""

    def __init__(self, line: Timeline) -> None:
        self.line, self.nurse = line, line.nurse
        shifts = open_shifts_of(line)
        self.open = [shifts | {FREE}] * len(line.period)
        self._bans = [
            rule.tally(line)
            for rule in hard_in_period(line.problem.rules_of(line.nurse))
            if isinstance(rule, MaxAssignments) and rule.limit == 0
        ]
        for tally in self._bans:
            for day in () if shifts.isdisjoint(tally.amounts) else tally.days:
                self.open[day - line.first] = self.open[day - line.first].difference(tally.amounts)
        for wish in wishes(line, shifts):
            if wish.weight == HARD:
                left, cells = self.open[wish.day - line.first], frozenset(wish.cells)
                self.open[wish.day - line.first] = left & cells if wish.wanted else left - cells

    def is_away(self, day: int, cells: frozenset[str]) -> bool:
        return self.open[day].isdisjoint(cells)

    def reason(self, day: int, cell: str) -> str:
        """The name of a hard rule that keeps the nurse from a cell which is not open."""
        day += self.line.first
        for wish in wishes(self.line, {cell}):
            if wish.weight == HARD and wish.day == day and wish.is_refused_by(cell):
                return wish.rule
        is_banned = any(day in each.days and cell in each.amounts for each in self._bans)
        return MaxAssignments.name if is_banned else Skill.name


class _Day:
    """Finds the nurses for some cells without a look at those of other wards."""

    def __init__(self, index: int, staff: Sequence[_Staff]) -> None:
        self.index, self.staff = index, staff

    @cached_property
    def _alike(self) -> dict[str, dict[frozenset[str], list[int]]]:
        """By cell: each set of open cells that has it, with the places of its nurses."""
        places: dict[frozenset[str], list[int]] = defaultdict(list)
        for place, each in enumerate(self.staff):
            places[each.open[self.index]].append(place)
        found: dict[str, dict[frozenset[str], list[int]]] = defaultdict(dict)
        for cells, theirs in places.items():
            for cell in cells:
                found[cell][cells] = theirs
        return found

    def able(self, cells: frozenset[str]) -> list[_Staff]:
        """Those who can hold any of them."""
        alike = {key: places for cell in cells for key, places in self._alike[cell].items()}
        return [self.staff[place] for place in sorted(chain.from_iterable(alike.values()))]


class _Demand(NamedTuple):
    """At least `number` nurses on these cells."""

    label: str
    cells: frozenset[str]
    number: int


def check(problem: Problem) -> tuple[Cause, ...]:
    """The first few reasons why no roster exists, as far as counting shows. It solves nothing."""
    staff = [_Staff(line) for line in timelines(problem)]
    days, crowding = cover_by_day(problem), Crowding(problem)
    must_fill = problem.open_shift_weight is None

    def first_of(day: DayCover) -> Iterator[Cause]:
        today = _Day(day.day, staff)
        short = (
            crowding.causes(day.needs),
            *(_too_few_for_roles(problem, post, today) for post in day.posts.values()),
            _too_few(problem, day.needs, today),
        )
        return islice(chain(*short * must_fill, _too_many(problem, day, staff)), 1)

    found = tuple(islice(chain.from_iterable(map(first_of, days)), MOST_CAUSES))
    return found or (tuple(_too_much_work(problem, days, staff)) if must_fill else ())


def bound_to_stay_open(problem: Problem) -> tuple[Cause, ...]:
    """Where shifts may stay open, the first few that always will, since their lines contradict
    each other. `check` leaves these out, as they do not keep a roster from existing.
    """
    if problem.open_shift_weight is None:
        return ()
    crowding = Crowding(problem)
    found = (cause for day in cover_by_day(problem) for cause in crowding.causes(day.needs))
    return tuple(islice(found, MOST_CAUSES))


def _wanted(problem: Problem, day: Iterable[Need]) -> list[_Demand]:
    """The least number of nurses that these lines need on each set of cells."""
    wanted: dict[frozenset[str], _Demand] = {}
    in_roles: Counter[frozenset[str]] = Counter()
    for need in day:
        line, number = need.line, need.line.min
        if number:
            if line.role:
                number = in_roles[need.cells] = in_roles[need.cells] + number
            known = wanted.get(need.cells) or _Demand(line_label(problem, line), need.cells, 0)
            wanted[need.cells] = known._replace(number=max(known.number, number))
    return [*wanted.values()]


def _disjoint(wanted: Sequence[_Demand]) -> list[_Demand]:
    """Some that no nurse can serve two of, so that their numbers add up."""
    taken: set[str] = set()
    chosen = set()
    for demand in sorted(wanted, key=lambda demand: -demand.number):
        if taken.isdisjoint(demand.cells):
            taken |= demand.cells
            chosen.add(demand)
    return [demand for demand in wanted if demand in chosen]


def _too_few(problem: Problem, needs: Sequence[Need], day: _Day) -> Iterator[Cause]:
    def counts(nurse: Nurse, skill: str | None) -> bool:
        return not nurse.supernumerary and (skill is None or skill in nurse.skills)

    by_skill: dict[str | None, list[Need]] = defaultdict(list, {None: [*needs]})
    for need in needs:
        if skill := need.line.skill or need.line.role:
            by_skill[skill].append(need)
    for skill, theirs in by_skill.items():
        wanted = _wanted(problem, theirs)
        for demands in (_disjoint(wanted), *([each] for each in wanted)) if wanted else ():
            cells = frozenset[str]().union(*(each.cells for each in demands))
            needed = sum(each.number for each in demands)
            there = sum(counts(each.nurse, skill) for each in day.able(cells))
            if needed > there:
                group = (each for each in day.staff if counts(each.nurse, skill))
                away = [each for each in group if each.is_away(day.index, cells)]
                which = wording.listing(each.label for each in demands)
                words = {
                    "date": wording.day_and_year(problem.dates[day.index]),
                    "shifts": which,
                    "nurses": counted_nurses(needed, skill),
                }
                if there:
                    # Translators: the plural goes by the number of shifts that %(shifts)s names.
                    text = say_count(
                        "On %(date)s, %(shifts)s needs %(nurses)s, but only %(able)s can work.",
                        "On %(date)s, %(shifts)s need %(nurses)s, but only %(able)s can work.",
                        len(demands),
                        able=there,
                        **words,
                    )
                else:
                    text = say_count(
                        "On %(date)s, %(shifts)s needs %(nurses)s, but none can work.",
                        "On %(date)s, %(shifts)s need %(nurses)s, but none can work.",
                        len(demands),
                        **words,
                    )
                yield _shortage(problem, day.index, text, away, demands[0].cells)


def _too_few_for_roles(problem: Problem, post: Post, day: _Day) -> Iterator[Cause]:
    """Hall's condition: some roles need more nurses than can take any of them."""
    lines = {role: need.line for role, need in post.needs.items() if need.line.min}
    if len(lines) < 2 and not post.pinned:
        return
    there = [each.nurse for each in day.able(post.cells)]
    takers = post.cast(there)
    short = [role for role, line in lines.items() if len(takers[role]) < line.min][:1]
    if not short:
        return
    roles_of = {each.nurse.id: set(post.roles_of(each.nurse)) for each in day.staff}
    for role in short:
        rivals = (other for other in lines if any(role in roles_of[n] for n in takers[other]))
        short += [other for other in rivals if other not in short]
    able = sum(not roles_of[nurse.id].isdisjoint(short) for nurse in there)
    if sum(lines[role].min for role in short) > able:
        wanted = (line for role, line in lines.items() if role in short)
        words = {
            "date": wording.day_and_year(problem.dates[post.day]),
            "shift": problem.shift_by_id[post.shift].label,
            "nurses": wording.listing(counted_nurses(line.min, None, line.role) for line in wanted),
        }
        if able:
            # Translators: the plural goes by the number of roles that %(nurses)s names.
            text = say_count(
                "On %(date)s, %(shift)s needs %(nurses)s, but only %(able)s can take it.",
                "On %(date)s, %(shift)s needs %(nurses)s, but only %(able)s can take them.",
                len(short),
                able=able,
                **words,
            )
        else:
            text = say_count(
                "On %(date)s, %(shift)s needs %(nurses)s, but none can take it.",
                "On %(date)s, %(shift)s needs %(nurses)s, but none can take them.",
                len(short),
                **words,
            )
        text = joined(" ", (text, say("A nurse takes one role on a shift.")))
        skilled = (each for each in day.staff if not roles_of[each.nurse.id].isdisjoint(short))
        away = [each for each in skilled if each.is_away(post.day, post.cells)]
        yield _shortage(problem, post.day, text, away, post.cells)


def _shortage(
    problem: Problem, day: int, text: str, away: Sequence[_Staff], cells: frozenset[str]
) -> Cause:
    """Adds what keeps each nurse who is away from the first of these cells."""
    date, cell = problem.dates[day], min(cells, key=problem.cells.index)
    reasons: dict[str, list[str]] = defaultdict(list)
    for each in away:
        reasons[each.reason(day, cell)].append(each.nurse.label)
    kept = (_kept_away(rule, wording.some_nurses(names)) for rule, names in reasons.items())
    text = joined(" ", (text, *kept))
    nurses = tuple(each.nurse.id for each in away)
    return Cause(text=text, rules=("cover", *reasons), nurses=nurses, dates=(date,))


def _kept_away(rule: str, names: str) -> str:
    match rule:
        case "leave":
            return say("On leave: %(names)s.", names=names)
        case "pin":
            return say("Pinned to something else: %(names)s.", names=names)
        case "change":
            return say("Held to the baseline: %(names)s.", names=names)
        case Skill.name:
            return say("Without the skills: %(names)s.", names=names)
        case MaxAssignments.name:
            return say("Never given that shift: %(names)s.", names=names)
    return say("Kept away by a request: %(names)s.", names=names)


def _too_many(problem: Problem, day: DayCover, staff: Sequence[_Staff]) -> Iterator[Cause]:
    index = day.day
    bound: dict[str, list[int]] = defaultdict(list)
    for place, each in enumerate(staff):
        if each.open[index] and FREE not in each.open[index]:
            bound[min(each.open[index])].append(place)
    for need in day.needs:
        line = need.line
        if line.max is None:
            continue
        near = (staff[place] for place in sorted(chain(*(bound[cell] for cell in need.cells))))
        held = [each for each in near if each.open[index] <= need.cells and need.counts(each.nurse)]
        if len(held) > line.max:
            names = wording.some_nurses(each.nurse.label for each in held)
            words = {
                "shift": line_label(problem, line),
                "date": wording.day(need.date),
                "names": names,
            }
            if need.runs:
                # Translators: the plural goes by the number of nurses that %(names)s names.
                text = say_count(
                    "%(shift)s on %(date)s allows at most %(nurses)s, but %(names)s must work it.",
                    "%(shift)s on %(date)s allows at most %(nurses)s, but %(names)s must work it.",
                    len(held),
                    nurses=counted_nurses(line.max, line.skill),
                    **words,
                )
            else:
                text = say_count(
                    "%(shift)s on %(date)s does not run, but %(names)s must work it.",
                    "%(shift)s on %(date)s does not run, but %(names)s must work it.",
                    len(held),
                    **words,
                )
            yield Cause(
                text=text,
                rules=("cover", *dict.fromkeys(each.reason(index, FREE) for each in held)),
                nurses=tuple(each.nurse.id for each in held),
                dates=(need.date,),
            )


def _too_much_work(
    problem: Problem, days: Iterable[DayCover], staff: Sequence[_Staff]
) -> Iterator[Cause]:
    wanted = [each for day in days for each in _disjoint(_wanted(problem, day.needs))]
    for kind in (MaxAssignments, MaxMinutes):
        size = {shift.id: shift.minutes if kind is MaxMinutes else 1 for shift in problem.shifts}
        needed = sum(min(size[cell] for cell in cells) * number for _, cells, number in wanted)
        allowed = 0
        for line, free in (
            (each.line, each.open) for each in staff if not each.nurse.supernumerary
        ):
            room = [sum(max((size.get(cell, 0) for cell in day), default=0) for day in free)]
            for rule in problem.rules_of(line.nurse):
                if rule.weight == HARD and isinstance(rule, kind) and not rule.is_windowed:
                    tally = rule.tally(line)
                    counts_all = tally.amounts == size and tally.days == line.period
                    room += [max(0, rule.limit - tally.offset)] if counts_all else []
            allowed += min(room)
        if needed > allowed:
            need, allow = (
                wording.hours(each) if kind is MaxMinutes else wording.shifts(each)
                for each in (needed, allowed)
            )
            text = say(
                "Cover needs %(need)s in the period, but contracts and leave allow %(allow)s.",
                need=need,
                allow=allow,
            )
            yield Cause(text=text, rules=("cover", kind.name))
            return
