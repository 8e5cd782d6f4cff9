"""Contracts, and the rules of a contract or of one nurse."""

import datetime as dt
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

import solver_core as core
from rostering.formats import restyled
from rostering.models import Contract, Nurse, Rule, User, Ward
from rostering.models.base import check_named
from rostering.services.terms import leave_hours
from rostering.services.terms.changing_terms import When
from rostering.services.wards.ward_parts import (
    changing,
    check_own,
    check_room,
    check_text,
    check_unique,
    free_codes,
    refusal,
    store,
    store_with_terms,
)
from solver_core import RULES, InputError, validate
from solver_core.toolkit import limits


class Described(NamedTuple):
    rule: Rule
    text: str


def save_contract(
    contract: Contract,
    user: User | None,
    *,
    rules_of: Contract | None = None,
    when: When | None = None,
) -> Contract:
    """Saves it, and gives it a copy of the rules of `rules_of`.

    Changed hours hold `when` it says, or else from the first unpublished day.
    """
    ward = contract.ward
    with changing(ward):
        contract.code = contract.code or next(free_codes(ward.contracts.all(), "c"))
        check_text(contract, ids=["code"], names=["name"])
        check_named(contract)
        check_room(contract, ward.contracts.all(), limits.MAX_CONTRACTS)
        check_unique(contract, ward.contracts.all(), "name", _("Another contract has this name."))
        check_own(ward, "rules_of", rules_of)
        _check_bank(contract)
        label = _("the contract %(name)s") % {"name": contract}
        if changed := store_with_terms(contract, user, when, label=label):
            leave_hours.refresh(ward, ward.nurses.all(), *changed)
        if rules_of:
            copies = [Rule.from_solver(rule.to_solver(), contract) for rule in rules_of.rules.all()]
            for added in copies[:1]:
                check_room(added, ward.rules.all(), limits.MAX_RULES_IN_ALL - len(copies))
            Rule.objects.bulk_create(copies)
    return contract


def _check_bank(contract: Contract) -> None:
    if contract.is_bank and contract.minutes_per_week is not None:
        raise ValidationError({"is_bank": _("Bank staff have no set hours. Leave those empty.")})


def save_rule(rule: Rule, user: User | None) -> Rule:
    """Errors in the rule's `parameters` are keyed by the parameter's name."""
    ward, owner = rule.ward, owner_of(rule)
    with changing(ward):
        check_own(ward, "contract" if rule.contract else "nurse", owner)
        check_room(rule, owner.rules.all(), limits.MAX_RULES)
        check_room(rule, ward.rules.all(), limits.MAX_RULES_IN_ALL)
        _check_rule(rule)
        store(rule, user, label=rule_label(rule))
    return rule


def add_to_every_contract(rule: Rule, user: User | None) -> None:
    """Gives each of the ward's contracts this rule, unless it has the very same."""
    with changing(rule.ward):
        _check_rule(rule)
        wanted = rule.to_solver()
        for contract in rule.ward.contracts.prefetch_related("rules"):
            if wanted not in (each.to_solver() for each in contract.rules.all()):
                save_rule(Rule.from_solver(wanted, contract), user)


def _check_rule(rule: Rule) -> None:
    if rule.name not in RULES:
        raise ValidationError({"name": _("There is no such rule.")})
    declared = {each.name: each.required for each in RULES[rule.name].parameters()}
    given: Any = rule.parameters
    required = {name for name, needed in declared.items() if needed}
    if not isinstance(given, dict) or not required <= given.keys() <= declared.keys():
        message = _("This rule takes: %(names)s.") % {"names": ", ".join(declared) or "–"}
        raise ValidationError({"parameters": message})
    try:
        validate(_problem_with(rule))
    except InputError as error:
        raise refusal(error.place.rpartition(".")[2].partition("[")[0], error) from error


def _problem_with(rule: Rule) -> core.Problem:
    """The least that the solver's own checks need, to judge this one rule."""
    day, noon = dt.date(2000, 1, 1), dt.time(12)
    shifts = tuple(shift.times for shift in rule.ward.shifts.all())
    return core.Problem(
        start=day,
        end=day,
        shifts=shifts or (core.Shift(id="(none)", start=noon, end=noon),),
        contracts=(core.Contract(id="c", rules=(rule.to_solver(),)),),
        nurses=(core.Nurse(id="n", contract="c"),),
    )


def owner_of(rule: Rule) -> Contract | Nurse:
    if (owner := rule.contract or rule.nurse) and not (rule.contract_id and rule.nurse_id):
        return owner
    raise ValidationError({"contract": _("A rule belongs either to a contract or to a nurse.")})


def shift_labels(ward: Ward) -> dict[str, str]:
    return {shift.code: str(shift) for shift in ward.shifts.all()}


def described(ward: Ward, rules: Iterable[Rule]) -> list[Described]:
    """Each rule with its sentence, the musts first."""
    labels = shift_labels(ward)
    ordered = sorted(rules, key=lambda rule: rule.weight is not None)
    return [Described(rule, rule.to_solver().describe(labels)) for rule in ordered]


def rule_label(rule: Rule) -> str:
    text = restyled(rule.to_solver().describe(shift_labels(rule.ward)))
    return _("the rule “%(text)s” for %(owner)s") % {"text": text, "owner": owner_of(rule)}
