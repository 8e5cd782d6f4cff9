"""What each change of a scenario does. Trying and adopting both go through here."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.dates import DAY
from rostering.formats import restyled
from rostering.models import Nurse, Period, Rule, Skill, User
from rostering.services.common import importance
from rostering.services.common.hours import format_hours
from rostering.services.common.in_force import first_open_day
from rostering.services.terms.changing_terms import When
from rostering.services.terms.terms import TermsBook
from rostering.services.wards import contracts, deleting
from rostering.services.wards.cover import Need, Subject, week_of
from rostering.services.wards.cover_changes import set_week
from rostering.services.wards.staff import save_nurse
from rostering.services.wards.ward_parts import changing
from solver_core.toolkit import WEEKDAYS, wording

Change: TypeAlias = dict[str, Any]


@contextmanager
def tried(period: Period, changes: Sequence[Change]) -> Iterator[list[Change]]:
    """Inside, the ward is as the changes leave it. Nothing of that is kept."""
    with transaction.atomic():
        yield make(period, changes, None)
        transaction.set_rollback(True)


def make(period: Period, changes: Sequence[Change], user: User | None) -> list[Change]:
    """Makes all of them or none, and gives them back, each with its `text`."""
    made = []
    with changing(period.ward):
        if first_open_day(period) > period.end:
            raise ValidationError(_("This period is over. Try the change on a later one."))
        for change in changes:
            try:
                made.append(change | {"text": KINDS[change["kind"]](period, change, user)})
            except ValidationError as error:
                text = _("“%s” cannot be done:") % change["text"] if "text" in change else ""
                text = " ".join([text, *error.messages]).strip()
                raise ValidationError({"changes": text}) from error
    return made


def own_staff(period: Period) -> QuerySet[Nurse]:
    """Guests' terms are their home wards' to change."""
    staff = period.ward.nurses.filter(home=None)
    return staff.exclude(last_day__lt=first_open_day(period)).exclude(first_day__gt=period.end)


def rule_groups(period: Period) -> list[list[Rule]]:
    """The ward's rules. Those that are the same in several contracts go together."""
    groups = defaultdict(list)
    for rule in period.ward.rules.select_related("contract", "nurse"):
        groups[rule.nurse_id, rule.to_solver()].append(rule)
    return list(groups.values())


def owners(rules: Sequence[Rule]) -> str:
    return ", ".join(dict.fromkeys(str(contracts.owner_of(rule)) for rule in rules))


def _nurse(period: Period, change: Change) -> Nurse:
    if nurse := own_staff(period).filter(pk=change["nurse"]).first():
        return nurse
    raise ValidationError(_("This nurse is not on the ward's own staff in this period."))


def _skill(period: Period, pk: int) -> Skill:
    if skill := period.ward.skills.filter(pk=pk).first():
        return skill
    raise ValidationError(_("The ward has no such skill."))


def _rules(period: Period, change: Change) -> list[Rule]:
    rules = list(period.ward.rules.filter(pk__in=change["rules"]))
    if not rules or len(rules) < len(set(change["rules"])):
        raise ValidationError(_("The ward has no such rule."))
    if len({rule.name for rule in rules}) > 1:
        raise ValidationError(_("Change one kind of rule at a time."))
    return rules


def _since(period: Period) -> dict[str, str]:
    return {"date": date_format(first_open_day(period))}


def _add(period: Period, change: Change, user: User | None) -> str:
    like, ward, first = _nurse(period, change), period.ward, first_open_day(period)
    terms = TermsBook(ward).on(like, first)
    if terms.contract.is_bank:
        raise ValidationError(_("Bank staff work only what they offer. Choose someone else."))
    new = Nurse(
        ward=ward,
        name=change.get("name") or _("New nurse"),
        contract=terms.contract,
        grade_id=terms.grade_id,
        minutes_per_week=terms.own_minutes,
        supernumerary=like.supernumerary,
        first_day=first,
        position=ward.nurses.aggregate(last=Max("position"))["last"],
    )
    skills = list(like.skills.all())
    save_nurse(new, user, skills=skills)
    for rule in like.rules.all():
        contracts.save_rule(Rule.from_solver(rule.to_solver(), new), user)
    words = {"like": like, "what": ", ".join(map(str, [terms.contract, *skills]))}
    text = _("%(name)s joins on %(date)s, like %(like)s (%(what)s)")
    return text % (words | _since(period) | {"name": change.get("name") or _("One more nurse")})


def _remove(period: Period, change: Change, user: User | None) -> str:
    nurse, last = _nurse(period, change), first_open_day(period) - DAY
    nurse.last_day = last
    if nurse.first_day and nurse.first_day > last:
        deleting.delete(nurse, user)
        return _("%(nurse)s does not join, and is deleted") % {"nurse": nurse}
    save_nurse(nurse, user)
    return _("%(nurse)s leaves after %(date)s") % {"nurse": nurse, "date": date_format(last)}


def _hours(period: Period, change: Change, user: User | None) -> str:
    nurse = _nurse(period, change)
    nurse.minutes_per_week = change["minutes_per_week"]
    save_nurse(nurse, user, when=When(first_open_day(period), corrects=True))
    words = {"nurse": nurse, "hours": format_hours(change["minutes_per_week"])}
    return _("%(nurse)s works %(hours)s hours a week from %(date)s") % (words | _since(period))


def _set_skill(period: Period, change: Change, user: User | None) -> str:
    nurse, skill = _nurse(period, change), _skill(period, change["skill"])
    has, skills = change.get("has", True), set(nurse.skills.all())
    save_nurse(nurse, user, skills=skills | {skill} if has else skills - {skill})
    text = _("%(nurse)s gains the skill %(skill)s")
    text = text if has else _("%(nurse)s loses the skill %(skill)s")
    return text % {"nurse": nurse, "skill": skill}


def _cover(period: Period, change: Change, user: User | None) -> str:
    shifts = list(period.ward.shifts.filter(pk__in=change["shifts"]))
    if not shifts or len(shifts) < len(set(change["shifts"])):
        raise ValidationError(_("The ward has no such shift."))
    skill = _skill(period, change["skill"]) if change.get("skill") else None
    week = week_of(Subject.on(shifts, skill, change.get("is_role", False)))
    days = [day for day in WEEKDAYS if day in change["days"]]
    least, ideal = change["minimum"], change.get("preferred")
    needs = {day: _need(week.days.get(day, Need()), least, ideal) for day in days}
    set_week(week.subject, week.days | needs, user)
    named = restyled(wording.listing(map(wording.weekday, days)))
    when = _("every day") if len(days) == len(WEEKDAYS) else named
    had = sorted({week.days.get(day, Need()).minimum for day in days})
    text = _("%(row)s, %(days)s: at least %(least)d")
    text %= {"row": week, "days": when, "least": least}
    text += "" if had == [least] else _(" (now %s)") % restyled(wording.either(map(str, had)))
    return text if ideal is None else text + _(", ideally %d") % ideal


def _need(had: Need, least: int, ideal: int | None) -> Need:
    """A most or an ideal that the new numbers pass goes up with them."""
    if ideal is None and had.preferred is not None:
        ideal = least if had.preferred == had.minimum else max(least, had.preferred)
    if ideal is not None and had.preferred is None:
        had = had._replace(under_weight=importance.MEDIUM)
    most = None if had.maximum is None else max(had.maximum, least, ideal or 0)
    return had._replace(minimum=least, preferred=ideal, maximum=most)


def _words(period: Period, rules: Sequence[Rule]) -> dict[str, str]:
    labels = contracts.shift_labels(period.ward)
    return {"rule": restyled(rules[0].to_solver().describe(labels)), "owners": owners(rules)}


def _limit(period: Period, change: Change, user: User | None) -> str:
    rules = _rules(period, change)
    if "limit" not in rules[0].parameters:
        raise ValidationError(_("This rule has no limit."))
    old = _words(period, rules)["rule"]
    for rule in rules:
        rule.parameters |= {"limit": change["limit"]}
        contracts.save_rule(rule, user)
    return _("“%(rule)s” in place of “%(old)s” (%(owners)s)") % (
        _words(period, rules) | {"old": old}
    )


def _importance(period: Period, change: Change, user: User | None) -> str:
    rules = _rules(period, change)
    for rule in rules:
        rule.weight = change["weight"]
        contracts.save_rule(rule, user)
    words = _words(period, rules) | {"weight": importance.describe(change["weight"])}
    return _("“%(rule)s” gets the importance %(weight)s (%(owners)s)") % words


def _drop(period: Period, change: Change, user: User | None) -> str:
    rules = _rules(period, change)
    text = _("“%(rule)s” is dropped (%(owners)s)") % _words(period, rules)
    for rule in rules:
        deleting.delete(rule, user)
    return text


KINDS: dict[str, Callable[[Period, Change, User | None], str]] = {
    "add": _add,
    "remove": _remove,
    "hours": _hours,
    "skill": _set_skill,
    "cover": _cover,
    "limit": _limit,
    "importance": _importance,
    "drop": _drop,
}
