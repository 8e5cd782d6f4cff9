"""All that a person has been called, and who else on each ward could be meant."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from django.db.models import Q
from django.utils import dates, translation
from django.utils.translation import gettext_lazy as _

from rostering import languages
from rostering.models import (
    AuditEntry,
    Grade,
    Identity,
    Link,
    Merger,
    Nurse,
    Roster,
    ShiftType,
    Skill,
    User,
    Ward,
)
from rostering.services.privacy.names import Marks, Names, Whose, orders_of
from rostering.services.privacy.person import Person

_DETAILS = ("staff_number", "email", "phone")
_SHORTEST_NUMBER = 5
"""A shorter staff number cannot be told from a count or a year."""
_SAYS_NOTHING = re.compile(r"[^\W\d]?\d{1,4}|.{0,2}|erased-\d+")
"""Codes such as `n17`."""


class Traces:
    """Make it before anything is erased. It reads the old names only once."""

    def __init__(self, person: Person) -> None:
        self.person = person
        self.marks = _marks_of(person)
        self._names = {ward.pk: self._on_ward(ward) for ward in person.wards}
        self.anywhere = self._among(person.wards)
        """For what belongs to several wards, or to none."""

    def on(self, ward_id: int | None) -> Names:
        return self._names.get(ward_id or 0, self.anywhere)

    @cached_property
    def namesakes(self) -> Person:
        """All of them as one, to tell their rows from hers."""
        hers = {order for name in self.marks.names for order in orders_of(name)}
        nurses, users = self._people(self.person.wards)
        same = [each for each in nurses if orders_of(str(each)) & hers]
        logins = {each.user_id for each in same}
        return Person(same, [it for it in users if it.pk in logins or orders_of(str(it)) & hers])

    def whose(self, table: str, pk: int | None) -> Whose:
        return self.by((table, pk) in self.person.keys, (table, pk) in self.namesakes.keys)

    @staticmethod
    def by(is_hers: bool, is_theirs: bool) -> Whose:
        return Whose.UNKNOWN if is_hers == is_theirs else Whose.HERS if is_hers else Whose.THEIRS

    def _on_ward(self, ward: Ward) -> Names:
        return self._among([ward], is_hers=ward in self.person.own_wards)

    def _among(self, wards: Sequence[Ward], *, is_hers: bool = True) -> Names:
        nurses, users = self._people(wards)
        near, marks = _now(nurses, users), self.marks
        if not is_hers:
            # Where she never worked, a name that someone there has is that person's.
            theirs = {order for name in near.names for order in orders_of(name)}
            marks = marks._replace(names={it for it in marks.names if not orders_of(it) & theirs})
        return Names(marks, self.person.pseudonym, near, self._others, self._months)

    def _people(self, wards: Sequence[Ward]) -> tuple[list[Nurse], list[User]]:
        person = self.person
        nurses = Nurse.objects.filter(ward__in=wards).exclude(pk__in=person.nurse_ids)
        acted = AuditEntry.objects.filter(ward__in=wards).values("actor")
        users = User.objects.filter(Q(memberships__ward__in=wards) | Q(pk__in=acted))
        is_left = all(ward in person.own_wards for ward in wards)
        hers = person.logins if is_left else person.accounts
        return list(nurses), list(users.exclude(pk__in=[each.pk for each in hers]).distinct())

    @cached_property
    def _others(self) -> set[str]:
        """Other people's names, now and before, and the words of the wards and the calendar."""
        wards = self.person.wards
        entries = AuditEntry.objects.filter(ward__in=wards).order_by()
        about = entries.filter(action__startswith="nurse.")
        about = about.exclude(subject_id__in=self.person.nurse_ids)
        found = {
            *_now(*self._people(wards)).names,
            *about.values_list("subject_name", flat=True).distinct(),
            *(name for ward in wards for name in (ward.name, str(ward.hospital or ""))),
            *in_every_language(dates.WEEKDAYS.values(), dates.WEEKDAYS_ABBR.values()),
        }
        for model in (ShiftType, Skill, Grade):
            found.update(model.objects.filter(ward__in=wards).values_list("name", flat=True))
        return found

    @cached_property
    def _months(self) -> set[str]:
        return in_every_language(dates.MONTHS.values(), dates.MONTHS_3.values())


def in_every_language(*lists: Iterable[object]) -> set[str]:
    words, found = [word for each in lists for word in each], set[str]()
    for code in (None, *languages.locales().values()):
        with translation.override(code):
            found.update(map(str, words))
    return found


def _now(nurses: Iterable[Nurse], users: Iterable[User]) -> Marks:
    marks = Marks(set(), set(), set())
    for nurse in nurses:
        marks.names.add(str(nurse))
        marks.details.update(getattr(nurse, name) for name in _DETAILS)
        marks.details.add("" if _SAYS_NOTHING.fullmatch(nurse.code) else nurse.code)
    for user in users:
        marks.names.add(str(user))
        marks.details.add(user.email)
        marks.logins.update((user.username, user.username.partition(" (closed ")[0]))
    return marks


def _marks_of(person: Person) -> Marks:
    names, details, logins = _now(person.nurses, person.logins)
    for field, value in _earlier(person):
        (names if field == "name" else details).add(value or "")
    details |= {re.sub(r"\D", "", each) for each in details if re.fullmatch(r"[\d\W]+", each)}
    # A closed account without a full name goes by its username, with a number added.
    names = {each.partition(" (closed ")[0] for each in names}
    stand_ins = {"", person.pseudonym, *in_every_language([_("New nurse")])}
    return Marks(
        {each for each in names - stand_ins if not _is_made_up(each, person)},
        {each for each in details if len(each) >= _SHORTEST_NUMBER or each.isalpha()},
        logins,
    )


def _is_made_up(name: str, person: Person) -> bool:
    """By an earlier erasure, perhaps in another language."""
    return any(row.erased_at for row in person.nurses) and name.endswith(f" {person.number}")


def _earlier(person: Person) -> Iterator[tuple[str, str]]:
    """The fields of a nurse with values that they had."""
    ids = person.nurse_ids
    entries = AuditEntry.objects.filter(ward__in=person.own_wards).order_by()
    for name, details in entries.filter(
        action__startswith="nurse.", subject_id__in=ids
    ).values_list("subject_name", "details"):
        yield "name", name
        for field in ("name", *_DETAILS):
            yield from ((field, each) for each in details.get("changes", {}).get(field, ()))
    requests = [pk for table, pk in person.keys if table == "request"]
    about = entries.filter(action__startswith="request.", subject_id__in=requests)
    yield from (("name", it.rpartition(": ")[0]) for (it,) in about.values_list("subject_name"))
    acted = entries.filter(actor__in=person.logins).values_list("actor_name").distinct()
    yield from (("name", name) for (name,) in acted)
    for merger in Merger.objects.filter(guest__in=ids):
        yield "name", merger.before.get("name", "")
    for link in Link.objects.filter(nurse__in=ids):
        yield from (("name", link.name), ("email", link.email))
    for identity in Identity.objects.filter(user__in=person.accounts):
        yield "email", identity.subject
    for row in person.nurses:
        yield from _as_rostered(row)


def _as_rostered(row: Nurse) -> Iterator[tuple[str, str]]:
    """An import can change a name without a word in the trail, and the trail can expire."""
    rosters = Roster.objects.filter(period__ward=row.ward).order_by()
    for (staff,) in rosters.values_list("problem_data__nurses").iterator(chunk_size=20):
        yield from (("name", it.get("name", "")) for it in staff if it["id"] == row.code)
    for (rules,) in row.ward.periods.values_list("pay_rules"):
        for pk, name, number, _posts in rules.get("people", ()):
            if pk == row.pk:
                yield from (("name", name), ("staff_number", number))
