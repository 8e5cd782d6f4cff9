"""One person: her rows on every ward, and her accounts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from rostering.models import AuditEntry, Membership, Merger, Nurse, Role, User, Ward
from rostering.services.privacy.register import TABLES, Table


@dataclass(frozen=True)
class Person:
    nurses: Sequence[Nurse] = ()
    """Her row at home comes first."""
    accounts: Sequence[User] = ()
    shared_accounts: Sequence[User] = ()
    """Hers too, but they also serve wards or offices that are not in question."""
    is_deleted: bool = False
    """Her row is gone, and `nurses` has what the audit trail knows of it."""

    @classmethod
    def of_nurse(cls, nurse: Nurse) -> "Person":
        home = Nurse.objects.select_related("ward").get(pk=nurse.person_id)
        rows = [home, *home.guests.select_related("ward")]
        before_linking = Merger.objects.filter(guest__in=rows).values("login")
        own = Q(nurses__in=rows) | Q(former_nurses__nurse__in=rows) | Q(pk__in=before_linking)
        logins = list(User.objects.filter(own).distinct())
        shared = [each for each in logins if _serves_more(each, rows)]
        return cls(rows, [each for each in logins if each not in shared], shared)

    @classmethod
    def of_deleted(cls, entry: AuditEntry) -> "Person":
        """From the entry that says that a nurse was deleted."""
        row = Nurse(pk=entry.subject_id, ward=entry.ward, name=entry.subject_name)
        return cls([row], is_deleted=True)

    @classmethod
    def of_account(cls, user: User) -> "Person":
        """With every nurse that she is or was."""
        homes = nurses_of(user).values("pk")
        rows = Nurse.objects.filter(Q(pk__in=homes) | Q(home__in=homes)).select_related("ward")
        return cls(sorted(rows, key=lambda row: bool(row.home_id)), [user])

    def __str__(self) -> str:
        return str((self.nurses or self.accounts)[0])

    @property
    def nurse_ids(self) -> list[int]:
        return [each.pk for each in self.nurses]

    @property
    def logins(self) -> list[User]:
        return [*self.accounts, *self.shared_accounts]

    @property
    def number(self) -> int:
        return (self.nurses or self.accounts)[0].pk

    @property
    def pseudonym(self) -> str:
        text = _("Former nurse %(number)d") if self.nurses else _("Former user %(number)d")
        return text % {"number": self.number}

    @property
    def has_pseudonym(self) -> bool:
        """In any language. An erased row can be given a name again."""
        return bool(self.nurses[0].erased_at) and str(self).endswith(f" {self.number}")

    @property
    def new_code(self) -> str:
        return f"erased-{self.number}"

    @cached_property
    def own_wards(self) -> list[Ward]:
        """Where she was on the staff, or did something with an account that is hers alone."""
        acted = AuditEntry.objects.filter(actor__in=self.accounts).values("ward")
        member = Membership.objects.filter(user__in=self.accounts).values("ward")
        others = Ward.objects.filter(Q(pk__in=acted) | Q(pk__in=member))
        return list(dict.fromkeys([*(each.ward for each in self.nurses), *others]))

    @cached_property
    def wards(self) -> list[Ward]:
        """All that could have her name: the others of a hospital get notices and joint runs."""
        hospitals = {each.hospital_id for each in self.own_wards} - {None}
        offers = Q(periods__shift_offers__nurse__in=self.nurse_ids)
        near = Ward.objects.filter(Q(hospital__in=hospitals) | offers).distinct()
        return list(dict.fromkeys([*self.own_wards, *near]))

    def rows_in(self, table: Table) -> QuerySet[Any]:
        """Those that are about her."""
        accounts = [each.pk for each in self.accounts]
        about = Q(pk__in=[])
        for paths, keys in ((table.nurse, self.nurse_ids), (table.user, accounts)):
            for path in paths:
                about |= Q(pk__in=table.rows.filter(**{f"{path}__in": keys}).values("pk"))
        return table.rows.filter(about)

    @cached_property
    def keys(self) -> frozenset[tuple[str, int]]:
        """The model's name and the id of every row about her, as the audit trail has them."""
        tables = (each for each in TABLES if each.nurse or each.user)
        stored = ((it.name, pk) for it in tables for pk in self.rows_in(it).values_list("pk"))
        return frozenset(
            [*((name, pk) for name, (pk,) in stored), *(("nurse", pk) for pk in self.nurse_ids)]
        )

    def is_subject_of(self, entry: AuditEntry) -> bool:
        return (entry.action.partition(".")[0], entry.subject_id) in self.keys


def nurses_of(user: User) -> QuerySet[Nurse]:
    """The rows whose login this is, or was."""
    own = Q(user=user) | Q(former_logins__user=user) | Q(merger__login=user)
    return Nurse.objects.filter(own).distinct()


def as_staff(rows: Sequence[Nurse]) -> Q:
    """The memberships that come with these rows: any at home, and a nurse's elsewhere."""
    return Q(ward=rows[0].ward) | Q(ward__in=[each.ward for each in rows], role=Role.NURSE)


def _serves_more(user: User, rows: Sequence[Nurse]) -> bool:
    return (
        user.is_superuser
        or user.is_staff
        or user.offices.exists()
        or user.memberships.exclude(as_staff(rows)).exists()
        or nurses_of(user).exclude(pk__in=[each.pk for each in rows]).exists()
    )
