"""Erasing a person: what stands in the way, what it will do, and doing all of it or nothing."""

import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _

from rostering.models import Nurse, Period, Roster, Run, Token, User, Ward
from rostering.services.accounts import people
from rostering.services.common import access, audit
from rostering.services.common.in_force import today
from rostering.services.privacy import absences, leftovers
from rostering.services.privacy.notes import mentions
from rostering.services.privacy.person import Person, as_staff
from rostering.services.privacy.redacting import Redaction
from rostering.services.privacy.register import TABLES, Fate
from rostering.services.privacy.traces import Traces
from rostering.services.problem.problems import build_plan

log = logging.getLogger(__name__)


def blockers(person: Person, actor: User | None) -> list[str]:
    found = list(_as_nurse(person) if person.nurses else _as_account(person))
    if actor in person.logins:
        found.append(_("You cannot erase yourself. Ask someone else to."))
    joint = Q(kind=Run.Kind.JOINT, period__ward__in=person.wards)
    if Run.of_any_kind.active().filter(Q(period__ward__in=person.own_wards) | joint).exists():
        found.append(_("The solver is working with this person's data. Wait until it is done."))
    return found


def _as_nurse(person: Person) -> Iterator[str]:
    nurse = person.nurses[0]
    if not (person.is_deleted or access.has_left(nurse)):
        yield _("Only someone who has left can be erased. Enter a last day that has passed.")
    erased = nurse.ward.audit_entries.filter(action="nurse.erased", subject_id=nurse.pk)
    if erased.exists() if person.is_deleted else person.has_pseudonym:
        yield _("This person has been erased.")
    if any(each.user in person.logins for each in access.managers([nurse.ward])):
        yield _("This person still manages the ward. Deactivate them under Logins first.")


def _as_account(person: Person) -> Iterator[str]:
    user = person.accounts[0]
    if user.is_superuser:
        yield _("The first account cannot be erased. Its owner can empty its name and address.")
    elif user.is_active:
        yield _("Close the account first.")
    if wards := list(Ward.objects.filter(nurses__in=Person.of_account(user).nurses).distinct()):
        text = _("This is the login of a nurse. A manager of %(wards)s erases the two together.")
        yield text % {"wards": ", ".join(map(str, wards))}


def erase(
    person: Person,
    actor: User | None,
    *,
    remove: Collection[str] = (),
    spare: Collection[str] = (),
) -> None:
    """Notes that surely name her go, and doubtful ones stay, but for the keys given here."""
    with transaction.atomic():
        person = _locked(person)
        if found := blockers(person, actor):
            raise ValidationError(found)
        leftovers.overwrite_what_is_deleted()
        traces = Traces(person)
        notes = mentions(traces)
        going = [it for it in notes if it.key in remove or (it.is_sure and it.key not in spare)]
        stored = [] if person.is_deleted else person.nurses
        with absences.balances_kept(stored), _drafts_kept_fresh(stored):
            for row in stored:
                absences.forget(row, absences.ALL)
                people.lapse_swaps(row)
            Redaction(traces, going, [it for it in notes if it not in going]).carry_out()
            leftovers.clear(traces)
            _part_from_shared_accounts(person)
            _delete_rows(person)
        _record(person, actor)
        transaction.on_commit(leftovers.compact)


def _locked(person: Person) -> Person:
    """Nobody edits, publishes or starts a run meanwhile. Gives the person as she is by now."""
    for ward in sorted(person.wards, key=lambda each: each.pk):
        people.lock(ward)
    periods = Period.objects.filter(ward__in=person.wards).order_by("pk")
    list(periods.select_for_update().values_list("pk"))
    list(Nurse.objects.select_for_update().filter(pk__in=person.nurse_ids))
    if person.is_deleted:
        return person
    if person.nurses:
        return Person.of_nurse(person.nurses[0])
    if user := User.objects.select_for_update().filter(pk=person.number).first():
        return Person(accounts=[user])
    raise ValidationError(_("This person has been erased."))


@contextmanager
def _drafts_kept_fresh(nurses: Collection[Nurse]) -> Iterator[None]:
    """A draft that had the ward as it was has the ward as it is."""
    versions = Roster.objects.filter(period=OuterRef("pk"))
    periods = [
        period.pk
        for nurse in nurses
        for period in nurse.ward.periods.filter(
            Q(end__gte=today(nurse.ward)) | ~Exists(versions.published()), Exists(versions.drafts())
        )
    ]
    before = list(map(_digest, periods))
    yield
    for period, old in zip(periods, before, strict=True):
        new = _digest(period)
        for model in (Roster, Run):
            model._base_manager.filter(period=period, inputs_digest=old).update(inputs_digest=new)


def _digest(period_id: int) -> str:
    return str(build_plan(Period.objects.get(pk=period_id)).snapshot()["inputs_digest"])


def _part_from_shared_accounts(person: Person) -> None:
    """Such an account stays, but nothing on her wards leads to it any more."""
    for user in person.shared_accounts:
        wards = [each.ward for each in person.nurses]
        user.memberships.filter(as_staff(person.nurses)).delete()
        left = [ward for ward in wards if not ward.memberships.filter(user=user).exists()]
        user.notices.filter(ward__in=left).delete()
        Token.objects.filter(user=user, nurse__ward__in=left).delete()
        for table in (each for each in TABLES if each.ward_path):
            rows = table.rows.filter(**{f"{table.ward_path}__in": left})
            for field in table.authors():
                own = rows.filter(**{field: user})
                own.delete() if table.fate is Fate.GOES else own.update(**{field: None})


def _delete_rows(person: Person) -> None:
    """Accounts go last: the other rows are found by them."""
    for table in sorted(TABLES, key=lambda each: each.model is User):
        if table.fate is Fate.GOES:
            person.rows_in(table).delete()
        elif table.fate is Fate.CLEARED:
            table.rows.delete()


def _record(person: Person, actor: User | None) -> None:
    text = _("Erased the personal data of %(name)s") % {"name": person.pseudonym}
    for nurse in person.nurses:
        row = Nurse(pk=nurse.pk, ward=nurse.ward, name=person.pseudonym)
        audit.record(actor, row, "erased", text)
    # After a restore, this says whom to erase again.
    kind = "Nurse" if person.nurses else "Account"
    by = f"user {actor.pk}" if actor else "retention"
    transaction.on_commit(lambda: log.warning("%s %d was erased by %s", kind, person.number, by))
