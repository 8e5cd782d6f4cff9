"""From a problem's cover and pairs to groups of nurses and their linking constraints."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from solver_core.cover import Need, needs, open_shift_weight, pair_weight, plain_shifts
from solver_core.errors import TooLarge
from solver_core.paths.compiled import INF, Floats, Ints
from solver_core.phrases import grouped, say
from solver_core.problem import Nurse, Problem, Subject
from solver_core.roles import Post, posts
from solver_core.search.kernels.linking import BREAKPOINTS, LEVEL, SLOPE, Linking, Roles
from solver_core.terms import HARD, Weight

_MOST_PAIR_CONSTRAINTS = 1_000_000
"""Pairs times days times shifts. Each constraint takes some hundred bytes in each thread."""
_MOST_EDGES = 4_000_000
"""From pools to roles. Each takes some hundred bytes to build. A ward has tens of thousands."""


class _Limit(NamedTuple):
    """A cost for each unit by which an activity is above (`side` 1) or below (-1) `at`."""

    constraint: int
    at: int
    side: int
    weight: Weight


class _Group(NamedTuple):
    """The signs of its nurses, and the first constraint of each cell that it counts."""

    signs: Mapping[int, int]
    slots: dict[str, int]
    is_pooled: bool


class _Groups:
    """Gives each count of nurses on some cells its constraints.

    A cell has one slot in a group. So counts of the same nurses share a group while their cells
    are disjoint, and one that overlaps the others starts a further group.
    """

    def __init__(self, problem: Problem, own: Sequence[Sequence[str]]) -> None:
        self.own, self.days = own, len(problem.dates)
        self.every: list[_Group] = []
        self.constraints = self.days
        """The first count stands for all that is not counted."""
        self._of_kind: dict[Hashable, list[_Group]] = defaultdict(list)

    def count(
        self,
        kind: Hashable,
        signs: Mapping[int, int],
        cells: frozenset[str],
        is_pooled: bool = False,
    ) -> range:
        """A constraint for each day. Counts of one `kind` have the same signs."""
        first = self.constraints
        free = (each for each in self._of_kind[kind] if each.slots.keys().isdisjoint(cells))
        if (group := next(free, None)) is None:
            group = _Group(signs, {}, is_pooled)
            self._of_kind[kind].append(group)
            self.every.append(group)
        group.slots.update(dict.fromkeys(cells, first))
        self.constraints += self.days
        return range(first, self.constraints)

    def cells_of(self, nurses: Sequence[int]) -> set[str]:
        return set().union(*{self.own[nurse] for nurse in nurses})

    def by_nurse(self) -> list[list[_Group]]:
        found: list[list[_Group]] = [[] for _ in self.own]
        for group in self.every:
            for nurse in group.signs:
                found[nurse].append(group)
        return found


def build_linking(problem: Problem, own: Sequence[Sequence[str]], hard_weight: float) -> Linking:
    """`own` has each nurse's cells."""
    groups, in_force = _Groups(problem, own), needs(problem)
    contested = _contested(problem, own, posts(problem, in_force))
    counts = _count_cover(problem, groups, in_force, {post.shift for post in contested})
    limits = [
        limit
        for need in in_force
        for limit in _cover_limits(problem, need, counts[need.line.subject][need.day])
    ]
    edges = [
        (pool, counts[post.needs[role].line.subject][post.day])
        for pool, post, role in islice(_pools(problem, groups, contested), _MOST_EDGES + 1)
    ]
    if len(edges) > _MOST_EDGES:
        raise TooLarge(
            say("the nurses have over %(limit)s choices of roles", limit=grouped(_MOST_EDGES))
        )
    of_pairs = [*islice(_pair_limits(problem, groups), _MOST_PAIR_CONSTRAINTS + 1)]
    if len(of_pairs) > _MOST_PAIR_CONSTRAINTS:
        raise TooLarge(
            say("pairs are judged on over %(limit)s shifts", limit=grouped(_MOST_PAIR_CONSTRAINTS))
        )
    limits += of_pairs
    pieces, lower, upper, costed = _costs(groups.constraints, limits, hard_weight)

    by_nurse = groups.by_nurse()
    members = [
        (nurse, group, slots)
        for nurse, theirs in enumerate(by_nurse)
        for group in theirs
        if any(slots := [group.slots.get(cell, 0) for cell in own[nurse]])
    ]
    return Linking(
        first=np.searchsorted([nurse for nurse, _, _ in members], np.arange(len(own) + 1)),
        at=np.cumsum([0, *(len(slots) for _, _, slots in members)])[:-1],
        sign=np.array([group.signs[nurse] for nurse, group, _ in members], np.int64),
        slot=np.array([slot for _, _, slots in members for slot in slots], np.int64),
        is_pooled=np.array([group.is_pooled for _, group, _ in members], np.uint8),
        settled=np.zeros(groups.constraints),
        pieces=pieces,
        lower=lower,
        upper=upper,
        costed=np.array(costed, np.int64),
        nurse_class=_classes(by_nurse),
        roles=roles_graph(groups.constraints, edges),
    )


def _classes(by_nurse: Sequence[Sequence[_Group]]) -> Ints:
    known: dict[Hashable, int] = {}
    signs = (
        tuple((id(group), group.signs[nurse]) for group in groups)
        for nurse, groups in enumerate(by_nurse)
    )
    return np.array([known.setdefault(each, len(known)) for each in signs], np.int64)


def _contested(problem: Problem, own: Sequence[Sequence[str]], every: Sequence[Post]) -> list[Post]:
    """The posts of the shifts on which a role is ever more than a count of a skill."""
    able: dict[str, list[Nurse]] = defaultdict(list)
    for nurse, cells in zip(problem.nurses, own if every else (), strict=False):
        for cell in cells:
            able[cell].append(nurse)
    choices = {
        (post.shift, frozenset(post.needs), bool(post.pinned)): post for post in every
    }.values()
    shifts = {
        post.shift
        for post in choices
        if post.pinned
        or any(len(post.roles_of(nurse)) > 1 for cell in post.cells for nurse in able[cell])
    }
    return [post for post in every if post.shift in shifts]


def cover_constraints(problem: Problem) -> dict[Subject, range]:
    """For each subject of cover its constraints, by day. They come first, as `needs` meets them."""
    days, subjects = len(problem.dates), dict.fromkeys(need.line.subject for need in needs(problem))
    return {each: range(at * days, (at + 1) * days) for at, each in enumerate(subjects, 1)}


def _count_cover(
    problem: Problem, groups: _Groups, in_force: Sequence[Need], contested: set[str]
) -> dict[Hashable, range]:
    """The constraints of each subject. Those of contested roles count nobody themselves."""
    signs: dict[Hashable, dict[int, int]] = defaultdict(dict)
    for index, nurse in enumerate(problem.nurses):
        for skill in () if nurse.supernumerary else (None, *nurse.skills):
            signs[skill][index] = 1
    counts: dict[Hashable, range] = {}
    for need in in_force:
        line = need.line
        if line.subject not in counts:
            is_contested = line.role and line.named[0] in contested
            kind = ("role",) if is_contested else line.skill or line.role
            counts[line.subject] = groups.count(kind, signs[kind], need.cells)
    return counts


def _cover_limits(problem: Problem, need: Need, constraint: int) -> Iterator[_Limit]:
    line = need.line
    if line.min:
        yield _Limit(constraint, line.min, -1, open_shift_weight(problem))
    if line.max is not None:
        yield _Limit(constraint, line.max, 1, HARD)
    if line.preferred is not None:
        yield _Limit(constraint, line.preferred, -1, line.under_weight)
        yield _Limit(constraint, line.preferred, 1, line.over_weight)


def _pools(
    problem: Problem, groups: _Groups, contested: Sequence[Post]
) -> Iterator[tuple[int, Post, str]]:
    """Each pool's constraint, with each role that it can take on that post."""
    roles = {role for post in contested for role in post.needs}
    pins: dict[str, set[Hashable]] = defaultdict(set)
    for pin in problem.pins:
        if pin.role:
            pins[pin.nurse].add((pin.date, pin.shift, pin.role))
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for index, nurse in enumerate(problem.nurses):
        if not nurse.supernumerary and (own := roles.intersection(nurse.skills)):
            alike[frozenset(own), frozenset(pins[nurse.id])].append(index)
    for kind, members in alike.items():
        signs, cells = dict.fromkeys(members, 1), groups.cells_of(members)
        counts: dict[str, range] = {}
        for post in (post for post in contested if not cells.isdisjoint(post.cells)):
            for role in post.roles_of(problem.nurses[members[0]]):
                if post.shift not in counts:
                    counts[post.shift] = groups.count(kind, signs, post.cells, is_pooled=True)
                yield counts[post.shift][post.day], post, role


def roles_graph(constraints: int, edges: Sequence[tuple[int, int]] | Ints) -> Roles:
    """From each edge's pool and role."""
    pools, roles = np.array(edges, np.int64).reshape(-1, 2).T
    ends = np.concatenate([pools, roles])
    order = np.argsort(ends, kind="stable")
    return Roles(
        first=np.searchsorted(ends[order], np.arange(constraints + 1 if len(pools) else 0)),
        edge=np.tile(np.arange(len(edges)), 2)[order],
        other=np.concatenate([roles, pools])[order],
        pools=np.unique(pools),
        roles=np.unique(roles),
    )


def _pair_limits(problem: Problem, groups: _Groups) -> Iterator[_Limit]:
    """Apart: the two make at most 1. Together: the first less the others makes at most 0.

    Neither can be broken on a shift that the first can never work.
    """
    shifts = plain_shifts(problem).values()
    place = {nurse: index for index, nurse in enumerate(problem.nurse_by_id)}
    for index, pair in enumerate(problem.pairs):
        apart, weight = pair.kind == "apart", pair_weight(problem, pair)
        first, *others = (place[nurse] for nurse in pair.nurses)
        signs = dict.fromkeys(others, 1 if apart else -1) | {first: 1}
        own = groups.cells_of([first])
        for cells in (cells for cells in shifts if not own.isdisjoint(cells)):
            for constraint in groups.count(index, signs, cells):
                yield _Limit(constraint, int(apart), 1, weight)


def _costs(
    constraints: int, limits: Sequence[_Limit], hard_weight: float
) -> tuple[Floats, Floats, Floats, list[int]]:
    """`pieces`, `lower`, `upper` and `costed`."""
    pieces = np.zeros((constraints, LEVEL + 1))
    lower, upper = np.full(constraints, -INF), np.full(constraints, INF)
    jumps: dict[int, dict[int, float]] = {}
    for constraint, at, side, weight in limits:
        if weight == 0:
            continue
        if weight == HARD:
            (upper if side > 0 else lower)[constraint] = at
        slope = hard_weight if weight == HARD else weight
        jump = jumps.setdefault(constraint, {})
        jump[at] = jump.get(at, 0) + slope
        if side < 0:
            pieces[constraint, SLOPE] -= slope
            pieces[constraint, LEVEL] += slope * at
    for constraint, jump in jumps.items():
        breakpoints = sorted(jump.items())
        breakpoints += [(breakpoints[-1][0], 0)] * (BREAKPOINTS - len(breakpoints))
        for place, (at, slope) in enumerate(breakpoints):
            pieces[constraint, place] = at
            pieces[constraint, SLOPE + place + 1] = pieces[constraint, SLOPE + place] + slope
    return pieces, lower, upper, sorted(jumps)
