"""Deleting a part of a ward's set-up, and saying beforehand what depends on it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from rostering.formats import restyled
from rostering.models import Contract, Nurse, Role, Roster, Rule, Run, ShiftType, Skill, User
from rostering.services.common import access, audit
from rostering.services.common.in_force import today
from rostering.services.wards import combined_duties
from rostering.services.wards.contracts import rule_label, shift_labels
from rostering.services.wards.shifts import (
    cover_naming,
    offers_naming,
    patterns_naming,
    periods_using,
    rules_naming,
    without_shift,
)
from rostering.services.wards.staff import pairs_of
from rostering.services.wards.ward_parts import changing, store

_MOST_NAMED = 6


@dataclass
class Effect:
    blockers: list[str] = field(default_factory=list)
    """What has to be undone first."""
    consequences: list[str] = field(default_factory=list)
    """What goes with it."""

    def block(self, text: str, dependents: Iterable[object]) -> None:
        self.blockers += _naming(text, dependents)

    def warn(self, text: str, dependents: Iterable[object]) -> None:
        self.consequences += _naming(text, dependents)


def _naming(text: str, dependents: Iterable[object]) -> list[str]:
    names = list(dict.fromkeys(map(str, dependents)))
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [_("and %d more") % (len(names) - _MOST_NAMED + 1)]
    return [text % ", ".join(names)] if names else []


def delete(part: Any, user: User | None) -> None:
    """Deletes any part of the set-up, such as a shift, a rule or a nurse, if it may go."""
    with changing(part.ward):
        if blockers := effect_of_deleting(part).blockers:
            raise ValidationError(blockers)
        what = rule_label(part) if isinstance(part, Rule) else f"{part._meta.verbose_name} {part}"
        audit.record(user, part, "deleted", _("Deleted %(what)s") % {"what": what})
        if isinstance(part, Nurse) and part.user:
            # Without her last day, a manager who has left would be let back in.
            roles = Role.values if access.has_left_ward(part.user, part.ward) else [Role.NURSE]
            part.ward.memberships.filter(user=part.user, role__in=roles).delete()
        if isinstance(part, Nurse):
            _leave_pairs_to_other_mentors(part)
        if isinstance(part, ShiftType):
            _take_out_of_rules(part, user)
        part.delete()
        if isinstance(part, Nurse):
            part.ward.patterns.filter(members=None).delete()


def _take_out_of_rules(shift: ShiftType, user: User | None) -> None:
    for rule in rules_naming(shift):
        if parameters := without_shift(rule, shift.code):
            rule.parameters = parameters
            store(rule, user, label=rule_label(rule))
        else:
            delete(rule, user)


def _leave_pairs_to_other_mentors(nurse: Nurse) -> None:
    for pair in nurse.pairs_as_second.all():
        if mentor := pair.others.first():
            pair.second = mentor
            pair.save(update_fields=["second"])
            pair.others.remove(mentor)


@singledispatch
def effect_of_deleting(part: object) -> Effect:
    return Effect()


@effect_of_deleting.register
def _of_shift(shift: ShiftType) -> Effect:
    effect = Effect()
    effect.block(
        _("It is in the rosters or history of %s. To stop using it, clear its cover instead."),
        periods_using(shift),
    )
    effect.block(
        _("It is a part of %s. Change or delete those duties."), combined_duties.holding(shift)
    )
    effect.block(
        _("It counts for the cover of %s. Take it out there, or delete that cover."),
        (line.subject_name for line in cover_naming(shift)),
    )
    labels = shift_labels(shift.ward)
    going: list[str] = []
    staying: list[str] = []
    for rule in rules_naming(shift):
        text = f"“{restyled(rule.to_solver().describe(labels))}”"
        (staying if without_shift(rule, shift.code) else going).append(text)
    effect.warn(_("Rules that depend on it are deleted: %s."), going)
    effect.warn(_("It is taken out of these rules: %s."), staying)
    effect.block(
        _("There are requests for it or against it, by %s."),
        (each.nurse for each in shift.requests.select_related("nurse")),
    )
    effect.block(
        _("It is pinned for %s. Remove those pins."),
        (each.nurse for each in shift.pins.select_related("nurse")),
    )
    effect.block(_("It is in the working patterns %s. Change those."), patterns_naming(shift))
    effect.block(
        _("It is among the offers of %s. Change those offers."),
        (each.nurse for each in offers_naming(shift) if each.date >= today(shift.ward)),
    )
    effect.block(_("Agency staff are booked for it: %s."), shift.agency_fills.all())
    if shift.cover.exists():
        effect.consequences.append(_("Its cover is deleted with it."))
    return effect


@effect_of_deleting.register
def _of_skill(skill: Skill) -> Effect:
    effect = Effect()
    effect.block(
        _("The cover of %s asks for it. Clear that cover."),
        (line.subject_name for line in skill.cover.select_related("shift")),
    )
    effect.block(_("Everyone on %s needs it. Change those shifts."), skill.shifts.all())
    effect.block(
        _("Agency staff with it are booked: %s."), skill.agency_fills.select_related("shift")
    )
    effect.warn(_("It is taken from %s."), skill.nurses.all())
    effect.warn(
        _("It is the role in pins of %s. They stay pinned to the shift."),
        (pin.nurse for pin in skill.pins.select_related("nurse")),
    )
    return effect


@effect_of_deleting.register
def _of_contract(contract: Contract) -> Effect:
    effect = Effect()
    effect.block(_("It is the contract of %s. Give them another first."), contract.nurses.all())
    effect.block(
        _("It is in the earlier terms of %s, and so stays on record."),
        (each.nurse for each in contract.earlier_terms.select_related("nurse")),
    )
    if contract.rules.exists():
        effect.consequences.append(_("Its rules are deleted with it."))
    return effect


@effect_of_deleting.register
def _of_nurse(nurse: Nurse) -> Effect:
    effect, ward = Effect(), nurse.ward
    # Not a `has_key` lookup, which takes a code such as "0" for a position in a list.
    rosters = Roster.objects.filter(period__ward=ward).values_list("period", "cells")
    periods = {pk for pk, cells in rosters.iterator() if nurse.code in cells}
    effect.block(
        _("This nurse is on the roster for %s, and so stays on record. Enter a last day instead."),
        ward.periods.filter(pk__in=periods),
    )
    effect.block(
        _("This nurse is a guest on %s. End those loans, or enter a last day instead."),
        (guest.ward for guest in nurse.guests.select_related("ward")),
    )
    if not periods and nurse.statements.exists():
        effect.blockers.append(
            _("This nurse has hours in a closed period, and so stays on record.")
        )
    if Run.objects.active().filter(period__ward=ward).exists():
        effect.blockers.append(_("A roster is being solved with this nurse on it."))
    if nurse.requests.exists() or nurse.pins.exists():
        effect.consequences.append(_("Their requests, leave and pinned days are deleted too."))
    effect.warn(
        _("They are taken off the working patterns %s. One that nobody else follows is deleted."),
        ward.patterns.filter(members__nurse=nurse),
    )
    if nurse.offers.exists():
        effect.consequences.append(_("The days that they have offered are deleted too."))
    pairs = pairs_of(nurse)
    shared = [pair for pair in pairs if pair.first != nurse and len(pair.partners) > 1]
    effect.warn(
        _("Their pair with %s is deleted too."),
        (
            pair.second if pair.first == nurse else pair.first
            for pair in pairs
            if pair not in shared
        ),
    )
    effect.warn(_("They stop being one of the mentors of %s."), (pair.first for pair in shared))
    if nurse.user_id:
        effect.consequences.append(_("They can no longer open this ward as a nurse."))
    return effect
