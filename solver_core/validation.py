"""What must hold of a problem or a roster, whether it came from a file, a database or code.

An error's place is the path of keys in the ward file, such as `nurses[2].rules[0].limit`.
"""

import datetime as dt
import zoneinfo
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, get_args

from solver_core import limits
from solver_core.errors import InputError
from solver_core.expectations import (
    each,
    expect_all_among,
    expect_among,
    expect_date,
    expect_flag,
    expect_id,
    expect_list,
    expect_name,
    expect_weight,
    expect_whole,
    shown,
    unexpected,
)
from solver_core.phrases import grouped, say
from solver_core.problem import (
    Contract,
    CoverLine,
    Nurse,
    Pair,
    Pin,
    Problem,
    Request,
    RequestKind,
    Roster,
)
from solver_core.rule_checks import RuleChecks
from solver_core.rules import RULES, Rule
from solver_core.rules.onward import Onward, goes_onward
from solver_core.terms import ANY_SHIFT, FREE, HARD, NO_TIME, WEEKDAYS, Shift

_REQUEST_KINDS = get_args(RequestKind)
_WAIVABLE = (*RULES, *_REQUEST_KINDS, "pair")


def validate(problem: Problem) -> None:
    """Raise `InputError` for the first thing that is malformed, unknown or past a limit."""
    expect_name(problem.name)
    check_period(problem.start, problem.end, "end")
    _check_settings(problem)
    _check_identified(problem.shifts, "shifts", limits.MAX_SHIFTS)
    _check_identified(problem.contracts, "contracts", limits.MAX_CONTRACTS)
    _check_identified(problem.nurses, "nurses", limits.MAX_NURSES)
    each(problem.shifts, "shifts", _check_shift)
    parts = _Parts(problem)
    each(problem.shifts, "shifts", parts.parts_of_duty)
    each(problem.shifts, "shifts", _check_paid_sum)
    each(problem.contracts, "contracts", parts.contract)
    each(problem.nurses, "nurses", parts.nurse)
    _check_list(problem.cover, "cover", limits.MAX_COVER_LINES, parts.cover_line)
    _check_cover_days(problem)
    _check_list(problem.requests, "requests", limits.MAX_REQUESTS, parts.request)
    _check_requested_days(problem)
    _check_list(problem.pins, "pins", limits.MAX_PINS, parts.pin)
    _check_list(problem.pairs, "pairs", limits.MAX_PAIRS, parts.pair)
    if problem.baseline is not None:
        expect_weight(problem.baseline.weight, "baseline.weight")
        _check_rows(problem, problem.baseline.rows, "baseline.rows")


def validate_roster(problem: Problem, roster: Roster) -> None:
    """Raise `InputError` unless each nurse has one known cell for each day."""
    _check_rows(problem, roster, "rows")
    for nurse in problem.nurses:
        if nurse.id not in roster:
            raise InputError(say("nurse %(nurse)s has no row", nurse=shown(nurse.id)), "rows")


def check_period(start: dt.date, end: dt.date, place: str) -> None:
    expect_date(start, "start")
    expect_date(end, "end")
    days = (end - start).days + 1
    if days < 1:
        raise InputError(
            say("the period ends on %(end)s, before it starts on %(start)s", end=end, start=start),
            place,
        )
    if days > limits.MAX_DAYS:
        raise InputError(
            say(
                "%(days)s days are more than the limit of %(limit)s",
                days=grouped(days),
                limit=limits.MAX_DAYS,
            ),
            place,
        )
    if start.year < limits.FIRST_YEAR or end.year > limits.LAST_YEAR:
        found = start if start.year < limits.FIRST_YEAR else end
        raise unexpected(
            say(
                "a period in %(first_year)s to %(last_year)s",
                first_year=limits.FIRST_YEAR,
                last_year=limits.LAST_YEAR,
            ),
            found,
            place,
        )


def _check_settings(problem: Problem) -> None:
    expect_id(problem.time_zone, "time_zone")
    try:
        zoneinfo.ZoneInfo(problem.time_zone)
    except (KeyError, ValueError, OSError):
        zone = problem.time_zone
        raise unexpected(say('a time zone such as "Europe/Berlin"'), zone, "time_zone") from None
    expect_among(problem.week_start, "week_start", WEEKDAYS, "weekday")
    expect_among(problem.edges, "edges", ("open", "closed"), "kind of edges")
    _check_list(problem.holidays, "holidays", limits.MAX_DATES, expect_date)
    if problem.open_shift_weight is not None:
        expect_whole(problem.open_shift_weight, "open_shift_weight", limits.MAX_WEIGHT)


def check_rule_count(count: int, place: str) -> None:
    """Readers call this too, before they spend time on making the rules."""
    if count > limits.MAX_RULES_IN_ALL:
        cause = say(
            "the ward has more than the limit of %(limit)s rules",
            limit=grouped(limits.MAX_RULES_IN_ALL),
        )
        raise InputError(cause, place)


def _check_cover_days(problem: Problem) -> None:
    days = len({line.subject for line in problem.cover}) * len(problem.dates)
    if days > limits.MAX_COVER_DAYS:
        cause = say(
            "%(days)s days of cover, for each shift and skill, are more than the limit of "
            "%(limit)s",
            days=grouped(days),
            limit=grouped(limits.MAX_COVER_DAYS),
        )
        raise InputError(cause, "cover")


def _check_requested_days(problem: Problem) -> None:
    spans = (
        min(each.until, problem.end) - max(each.date, problem.start)
        for each in problem.requests
        if each.until is not None
    )
    days = len(problem.requests) + sum(max(span.days, 0) for span in spans)
    if days > limits.MAX_REQUESTED_DAYS:
        cause = say(
            "%(days)s requested days are more than the limit of %(limit)s",
            days=grouped(days),
            limit=grouped(limits.MAX_REQUESTED_DAYS),
        )
        raise InputError(cause, "requests")


def _check_list(items: Sequence[Any], place: str, most: int, check: Callable[[Any], None]) -> None:
    expect_list(items, place, most)
    each(items, place, check)


def _check_identified(items: Sequence[Shift | Contract | Nurse], place: str, most: int) -> None:
    seen: set[str] = set()

    def check(item: Shift | Contract | Nurse) -> None:
        expect_id(item.id, "id")
        expect_name(item.name)
        if item.id in seen:
            raise InputError(say("%(item)s is used twice", item=shown(item.id)), "id")
        seen.add(item.id)

    expect_list(items, place, most, least=1)
    each(items, place, check)


def _check_shift(shift: Shift) -> None:
    if shift.id in (FREE, ANY_SHIFT):
        raise InputError(say('"-" means a free day and "*" any shift; choose another id'), "id")
    expect_list(shift.parts, "parts", limits.MAX_SHIFTS)
    expect_flag(shift.standby, "standby")
    shift = shift.as_given()
    if shift.parts:
        _check_nothing_beside_parts(shift)
    for place, time in () if shift.parts else (("start", shift.start), ("end", shift.end)):
        if time == NO_TIME:
            raise InputError(say('the key "%(key)s" is missing', key=place))
        _check_time(time, place)
    if shift.paid_minutes is not None:
        expect_whole(shift.paid_minutes, "paid_minutes", limits.MAX_PAID_MINUTES)
    if shift.night is not None:
        expect_flag(shift.night, "night")
    expect_flag(shift.pinned_only, "pinned_only")
    _check_list(shift.skills, "skills", limits.MAX_SKILLS, expect_id)


def _check_nothing_beside_parts(duty: Shift) -> None:
    bare = Shift(id=duty.id)
    for key in ("start", "end", "night", "skills", "standby"):
        if getattr(duty, key) not in (getattr(bare, key), []):
            raise InputError(
                say('a combined duty takes "%(key)s" from its parts; leave it out', key=key), key
            )


def _check_paid_sum(shift: Shift) -> None:
    if shift.minutes > limits.MAX_PAID_MINUTES:
        cause = say(
            "%(minutes)s paid minutes are more than the limit of %(limit)s",
            minutes=grouped(shift.minutes),
            limit=grouped(limits.MAX_PAID_MINUTES),
        )
        raise InputError(cause, "parts")


def _check_distinct(names: Sequence[str], place: str) -> None:
    seen: set[str] = set()
    for index, name in enumerate(names):
        if name in seen:
            raise InputError(say("%(name)s is named twice", name=shown(name)), f"{place}[{index}]")
        seen.add(name)


def _check_role_line(line: CoverLine) -> None:
    expect_id(line.role, "role")
    if len(line.named) > 1:
        raise InputError(say("a role is on one shift; give each shift a line of its own"), "shifts")
    if line.skill is not None:
        raise InputError(say('expected "skill" or "role", found both'))
    if line.max is not None or line.over_weight:
        key = "over_weight" if line.max is None else "max"
        raise InputError(say('a role takes only "min", "preferred" and "under_weight"'), key)


def _check_time(time: object, place: str) -> None:
    if not isinstance(time, dt.time) or time.tzinfo is not None:
        raise unexpected(say("a time of day without a zone"), time, place)


def _check_request_times(request: Request) -> None:
    for place, time in (("from", request.from_time), ("to", request.to_time)):
        if time is None:
            raise InputError(
                say('the key "%(key)s" is missing; "from" and "to" go together', key=place)
            )
        _check_time(time, place)
    if request.kind not in ("day_off", "leave"):
        raise InputError(say("a %(kind)s request takes no times", kind=request.kind), "from")


def _check_onward(rule: Rule, days: int) -> None:
    if not isinstance(rule, Onward):
        return
    if not days:
        raise InputError(
            say('this is only for a rule of a nurse who has "following" days'), "following"
        )
    expect_whole(rule.following, "following", days, 1)
    if not goes_onward(rule):
        raise InputError(say("a total for the period cannot go on after it"), "following")


def _check_weekend(weekend: Sequence[str]) -> None:
    expect_list(weekend, "weekend", 6, least=1)
    expect_all_among(weekend, "weekend", WEEKDAYS, "weekday", 6)
    first = WEEKDAYS.index(weekend[0])
    if any(day != WEEKDAYS[(first + step) % 7] for step, day in enumerate(weekend)):
        cause = say(
            "expected consecutive weekdays in order, found %(weekend)s", weekend=", ".join(weekend)
        )
        raise InputError(cause, "weekend")


def _check_rows(problem: Problem, rows: Roster, place: str) -> None:
    if not isinstance(rows, Mapping):
        raise unexpected(say("an object with a row for each nurse's id"), rows, place)
    cells, days = dict.fromkeys(problem.cells), len(problem.dates)
    for nurse, row in rows.items():
        expect_among(nurse, place, problem.nurse_by_id, "nurse")
        if isinstance(row, list | tuple) and len(row) != days:
            cause = say(
                "expected %(days)s cells, one for each day, found %(count)s",
                days=days,
                count=grouped(len(row)),
            )
            raise InputError(cause, f"{place}.{nurse}")
        expect_all_among(row, f"{place}.{nurse}", cells, "shift", days)


class _Parts:
    """Checks of the parts that refer to the problem's shifts, contracts and nurses."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.shifts = problem.shift_by_id
        self.nurses = problem.nurse_by_id
        self.cells: Collection[str] = dict.fromkeys(problem.cells)
        self.rule = RuleChecks(problem).rule
        self.rule_count = 0
        self.pinned_roles: dict[tuple[str, dt.date], str] = {}

    def parts_of_duty(self, duty: Shift) -> None:
        expect_all_among(duty.parts, "parts", self.shifts, "shift", limits.MAX_SHIFTS)
        _check_distinct(duty.parts, "parts")
        for index, part in enumerate(duty.parts):
            if self.shifts[part].parts:
                cause = say(
                    "%(part)s is itself combined; a part must be a plain shift", part=shown(part)
                )
                raise InputError(cause, f"parts[{index}]")
        if len(duty.parts) == 1:
            raise InputError(say("expected at least two shifts, found one"), "parts")

    def contract(self, contract: Contract) -> None:
        _check_weekend(contract.weekend)
        if contract.week_start is not None:
            expect_among(contract.week_start, "week_start", WEEKDAYS, "weekday")
        if contract.holidays is not None:
            _check_list(contract.holidays, "holidays", limits.MAX_DATES, expect_date)
        self.rules(contract.rules)
        each(contract.rules, "rules", partial(_check_onward, days=0))

    def nurse(self, nurse: Nurse) -> None:
        expect_among(nurse.contract, "contract", self.problem.contract_by_id, "contract")
        _check_list(nurse.skills, "skills", limits.MAX_SKILLS, expect_id)
        expect_all_among(nurse.history, "history", self.cells, "shift", limits.MAX_HISTORY)
        expect_all_among(nurse.waive, "waive", _WAIVABLE, "rule", limits.MAX_RULES)
        expect_flag(nurse.supernumerary, "supernumerary")
        expect_all_among(nurse.following, "following", self.cells, "shift", limits.MAX_HISTORY)
        self.rules(nurse.rules)
        each(nurse.rules, "rules", partial(_check_onward, days=len(nurse.following)))

    def rules(self, rules: Sequence[Rule]) -> None:
        _check_list(rules, "rules", limits.MAX_RULES, self.rule)
        self.rule_count += len(rules)
        check_rule_count(self.rule_count, "rules")

    def cover_line(self, line: CoverLine) -> None:
        expect_name(line.name)
        expect_all_among(line.shifts, "shifts", self.shifts, "shift", limits.MAX_SHIFTS)
        if not line.shifts:
            expect_among(line.shift, "shift", self.shifts, "shift")
        elif line.shift != "":
            raise InputError(say('expected "shift" or "shifts", found both'))
        _check_distinct(line.shifts, "shifts")
        if line.role is not None:
            _check_role_line(line)
        expect_all_among(line.days, "days", WEEKDAYS, "weekday", len(WEEKDAYS))
        _check_list(line.dates, "dates", limits.MAX_DATES, expect_date)
        if line.skill is not None:
            expect_id(line.skill, "skill")
        expect_whole(line.min, "min", limits.MAX_COUNT)
        if line.max is not None:
            expect_whole(line.max, "max", limits.MAX_COUNT)
            if line.max < line.min:
                raise unexpected(say("at least the min of %(min)s", min=line.min), line.max, "max")
        if line.preferred is not None:
            expect_whole(line.preferred, "preferred", limits.MAX_COUNT)
        expect_whole(line.under_weight, "under_weight", limits.MAX_WEIGHT)
        expect_whole(line.over_weight, "over_weight", limits.MAX_WEIGHT)

    def request(self, request: Request) -> None:
        expect_among(request.nurse, "nurse", self.nurses, "nurse")
        expect_among(request.kind, "kind", _REQUEST_KINDS, "kind of request")
        expect_date(request.date, "date")
        if request.until is not None:
            expect_date(request.until, "until")
            if request.until < request.date:
                raise unexpected(
                    say("%(date)s or later", date=request.date), request.until, "until"
                )
        if request.kind in ("shift_off", "shift_on"):
            if request.shift is None:
                raise InputError(say('a %(kind)s request needs the key "shift"', kind=request.kind))
            expect_among(request.shift, "shift", self.shifts, "shift")
        elif request.shift is not None:
            raise InputError(say("a %(kind)s request takes no shift", kind=request.kind), "shift")
        expect_weight(request.weight)
        expect_whole(request.paid_minutes, "paid_minutes", limits.MAX_PAID_MINUTES)
        if request.kind == "leave" and request.weight != HARD:
            raise InputError(say("leave is always hard; a wish to be free is a day_off"), "weight")
        if request.kind != "leave" and request.paid_minutes:
            raise InputError(say("only leave is paid"), "paid_minutes")
        if request.from_time is not None or request.to_time is not None:
            _check_request_times(request)

    def pin(self, pin: Pin) -> None:
        expect_among(pin.nurse, "nurse", self.nurses, "nurse")
        expect_among(pin.shift, "shift", self.cells, "shift")
        expect_date(pin.date, "date")
        start, end = self.problem.start, self.problem.end
        if not start <= pin.date <= end:
            raise InputError(
                say(
                    "%(date)s is outside the period %(start)s to %(end)s",
                    date=pin.date,
                    start=start,
                    end=end,
                ),
                "date",
            )
        if pin.role is not None:
            self.pinned_role(pin, pin.role)

    def pinned_role(self, pin: Pin, role: str) -> None:
        expect_id(role, "role")
        if pin.shift == FREE:
            raise InputError(say("a free day has no role"), "role")
        nurse = self.nurses[pin.nurse]
        if nurse.supernumerary:
            raise InputError(
                say("%(nurse)s is supernumerary, and takes no role", nurse=shown(nurse.id)), "role"
            )
        if role not in nurse.skills:
            raise InputError(
                say(
                    "%(nurse)s does not have the skill %(skill)s",
                    nurse=shown(nurse.id),
                    skill=shown(role),
                ),
                "role",
            )
        if (other := self.pinned_roles.setdefault((pin.nurse, pin.date), role)) != role:
            cause = say(
                "%(nurse)s is already pinned to the role %(other)s that day",
                nurse=shown(pin.nurse),
                other=shown(other),
            )
            raise InputError(cause, "role")

    def pair(self, pair: Pair) -> None:
        expect_all_among(pair.nurses, "nurses", self.nurses, "nurse", limits.MAX_NURSES)
        expect_among(pair.kind, "kind", ("apart", "together"), "kind of pair")
        if len(set(pair.nurses)) < 2:
            raise InputError(say("expected two different nurses"), "nurses")
        _check_distinct(pair.nurses, "nurses")
        if pair.kind == "apart" and len(pair.nurses) > 2:
            raise InputError(say('only a "together" pair may have more than two nurses'), "nurses")
        expect_weight(pair.weight)
