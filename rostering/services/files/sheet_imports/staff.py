"""A staff list. A row adds a nurse or updates one; an empty cell changes nothing."""

import copy
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from rostering.models import Contract, Nurse, Rule, Skill, User, Ward
from rostering.models.staff import WEEK_MINUTES
from rostering.services.common import audit
from rostering.services.common.hours import format_hours, parse_hours
from rostering.services.files.sheet_imports import headings
from rostering.services.files.sheet_imports.base import Line, TableImport
from rostering.services.files.sheet_imports.headings import Column, squeeze
from rostering.services.files.sheet_imports.people import (
    Directory,
    name_in,
    name_key,
    number_in,
    number_key,
)
from rostering.services.files.sheet_imports.table import Record
from rostering.services.files.spreadsheets import DateReader, Question, fold
from rostering.services.terms import leave_hours
from rostering.services.terms.changing_terms import When, date_the_change
from rostering.services.wards.contracts import save_contract
from rostering.services.wards.lawful_contracts import missing_rules
from rostering.services.wards.shifts import save_skill
from rostering.services.wards.staff import current_staff, grade_named
from rostering.services.wards.ward_parts import check_count, free_codes
from solver_core.toolkit import limits

_FIELDS = (
    "name",
    "staff_number",
    "email",
    "phone",
    "supernumerary",
    "contract_id",
    "grade_id",
    "minutes_per_week",
    "first_day",
    "last_day",
)
_TERMS = frozenset({"contract_id", "grade_id", "minutes_per_week"})
_USUAL_FULL_TIMES = (35 * 60, 36 * 60, 37 * 60 + 30, 38 * 60 + 30, 39 * 60, 40 * 60)
_YES = {"x", "y", "yes", "1", "true", "✓", "✔", "ja", "oui", "si", "sim"}
_NO = {"", "n", "no", "0", "false", "none", "na", "nein", "non", "nao"}
_STUDENT = re.compile(
    r"\b(student(in)?|supernumerary|trainee|azubi|auszubildender?|leerling"
    r"|estagiari[oa]|estudante)\b"
)
_PER_WEEK = re.compile(r" ?(/ ?(w|wk|week)|(per|a) week|p/?w)\Z", re.IGNORECASE)
_BY_HOURS, _NEW_BANK = "hours", "bank"


class StaffImport(TableImport):
    date_fields = ("first_day", "last_day")
    max_rows = limits.MAX_NURSES
    topic = "staff"

    def __init__(self, ward: Ward, user: User | None) -> None:
        super().__init__(ward, user)
        own = ward.contracts.exclude(code=Contract.OF_GUESTS)
        self.contracts = {str(contract.pk): contract for contract in own}
        self.contract_names = {key: str(each) for key, each in self.contracts.items()}
        if not any(contract.is_bank for contract in self.contracts.values()):
            self.contract_names[_NEW_BANK] = _("A new one, for bank or per diem staff")
        self.ticks = {f"skill:{skill.pk}": skill for skill in ward.skills.all()}
        self.columns = headings.STAFF | {
            key: Column(_("Has the skill %s") % skill, skill.name)
            for key, skill in self.ticks.items()
        }

    def headings(self) -> list[str]:
        shown = (
            "name",
            "staff_number",
            "contract",
            "hours",
            "grade",
            "skills",
            "email",
            "phone",
            *self.date_fields,
        )
        return [str(self.columns[name].label) for name in shown]

    def missing(self, fields: set[str]) -> Iterator[str]:
        if not fields & {"name", "first_name", "last_name"}:
            yield _("Choose the column that holds the names.")

    def apply(self, records: list[Record], dates: DateReader) -> list[Line]:
        stored = self.ward.nurses.select_related("contract", "grade").prefetch_related("skills")
        self.directory, self.dates = Directory(stored), dates
        self.skills = {squeeze(skill.name): skill for skill in self.ticks.values()}
        self._grade = cache(partial(grade_named, self.ward))
        self.grades = {fold(grade.name) for grade in self.ward.grades.all()}
        self._places = self.preview.table.places if self.preview.table else []
        self._bank = cache(self._new_bank_contract)
        self.rows_of: dict[tuple[str, object], int] = {}
        self.retermed: set[Nurse] = set()
        self.accepted: list[tuple[Nurse, list[Skill]]] = []
        lines = [self._line(record) for record in records]
        self._save()
        if current_staff(self.ward).count() > limits.MAX_NURSES:
            self.preview.faults.append(_("A ward has %d nurses at most.") % limits.MAX_NURSES)
        return lines

    def _line(self, record: Record) -> Line:
        line = Line(record.row.number, [name_in(record), number_in(record)])
        with line.checking():
            if record.fault or not name_in(record):
                raise ValidationError(record.fault or _("It has no name."))
            old = self.directory.find(record)
            if record.lone and not old and not self._is_a_nurse(name_in(record)):
                line.outcome, line.changes = _("Left out"), False
                return line
            if old and old.home_id:
                line.outcome, line.changes = (
                    _("A guest, whose home ward keeps their details"),
                    False,
                )
                return line
            if not old and not name_key(name_in(record)):
                raise ValidationError(_("It has no name."))
            self._refuse_repeat(record, old)
            nurse = copy.copy(old) if old else Nurse(ward=self.ward)
            had = list(old.skills.all()) if old else []
            skills = [each for each in self._fill(nurse, record, line) if each not in had]
            if not line.errors:
                _validate(nurse)
                changed = [
                    name for name in _FIELDS if old and getattr(old, name) != getattr(nurse, name)
                ]
                if not _TERMS.isdisjoint(changed):
                    self.retermed.add(nurse)
                line.changes = bool(not old or changed or skills)
                line.outcome = (
                    _("New") if not old else _("Updated") if line.changes else _("Unchanged")
                )
                line.cells = self._cells(nurse, had + skills, record)
                if old and old.name != nurse.name:
                    line.cells[0] = _("%(new)s (was %(old)s)") % {"new": nurse, "old": old}
                if line.changes:
                    self.accepted.append((nurse, skills))
        return line

    def _is_a_nurse(self, name: str) -> bool:
        choices = {"yes": _("Yes, add this nurse"), "no": _("No, leave the row out")}
        text = _("“%s” stands alone in its row. Is it a nurse?") % name[:100]
        return self.meaning("nurse", name, text, choices) == "yes"

    def _refuse_repeat(self, record: Record, old: Nurse | None) -> None:
        """Two rows may share a name only if each has a staff number of its own."""
        name, number = name_key(name_in(record)), number_key(number_in(record))
        own = [("number", number) if number else ("bare name", name), ("nurse", old or object())]
        for key in (*own, ("bare name" if number else "name", name)):
            if key in self.rows_of:
                message = _("Row %d is the same nurse. Namesakes each need a staff number.")
                raise ValidationError(message % self.rows_of[key])
        self.rows_of |= dict.fromkeys((*own, ("name", name)), record.row.number)

    def _fill(self, nurse: Nurse, record: Record, line: Line) -> list[Skill]:
        """Writes the row's values into the nurse, and returns the skills that it names."""
        if name_key(str(nurse)) != name_key(name_in(record)):
            nurse.name = name_in(record)
        if number_key(nurse.staff_number) != number_key(number_in(record)):
            nurse.staff_number = number_in(record) or nurse.staff_number
        nurse.email = record("email").removeprefix("mailto:") or nurse.email
        nurse.phone = record("phone").removeprefix("tel:").partition("; ")[0] or nurse.phone
        with line.checking():
            nurse.supernumerary = _is_student(record, nurse.supernumerary)
        for name in (each for each in self.date_fields if record(each)):
            with line.checking(self.columns[name].label):
                setattr(nurse, name, self.dates.read(record(name)))
        with line.checking():
            minutes = self._minutes(record)
            nurse.contract = self._contract(nurse, record, minutes)
            if minutes is not None and minutes != nurse.weekly_minutes:
                nurse.minutes_per_week = (
                    None if minutes == nurse.contract.minutes_per_week else minutes
                )
        with line.checking(self.columns["grade"].label):
            nurse.grade = (
                self._grade(self._grade_name(record("grade"))) if record("grade") else nurse.grade
            )
        with line.checking(self.columns["skills"].label):
            return list(dict.fromkeys(self._skills(record)))
        return []

    def _grade_name(self, text: str) -> str:
        """A 5 under “Band” is Band 5, unless the ward already has a grade called 5."""
        heading = next((each.heading for each in self._places if each.field == "grade"), "")
        word = re.search(r"band|grade|level", heading, re.IGNORECASE)
        if word and re.fullmatch(r"\d\d?[a-z]?", fold(text)) and fold(text) not in self.grades:
            return f"{word[0].capitalize()} {text}"
        return text

    def _minutes(self, record: Record) -> int | None:
        if text := record("hours"):
            minutes = parse_hours(_PER_WEEK.sub("", text))
        elif text := record("fte"):
            minutes = self._share_of_full_time(text)
        else:
            return None
        if not 0 <= minutes <= WEEK_MINUTES:
            raise ValidationError(_("“%s” cannot be the hours of a week.") % text)
        return minutes

    def _full_time(self) -> int:
        """That of the longest contract, unless the manager says that the list means another.

        American hospitals count shares of 40 hours, so that three shifts of 12 are 0.9.
        """
        longest = max(contract.minutes_per_week or 0 for contract in self.contracts.values())
        if not longest:
            raise ValidationError(_("No contract says how many hours full time is."))
        choices = {str(each): format_hours(each) for each in sorted({longest, *_USUAL_FULL_TIMES})}
        question = Question(
            "full-time", _("How many hours a week is full time in this list?"), choices
        )
        usual = 40 * 60 if self.ward.country == Ward.Country.US else longest
        return int(self.asker.ask(question, str(usual)) or usual)

    def _share_of_full_time(self, text: str) -> int:
        full = self._full_time()
        plain = unicodedata.normalize("NFKC", text[:40]).replace("\u2044", "/")
        fraction = re.fullmatch(r"(\d\d?) ?/ ?([1-9]\d?)(?: etatu)?", plain, re.IGNORECASE)
        if fraction and int(fraction[1]) <= int(fraction[2]):
            return round(full * int(fraction[1]) / int(fraction[2]))
        if number := re.fullmatch(r"(\d{1,3}(?:[.,]\d+)?|[.,]\d+) ?(%?)", text):
            share = float(number[1].replace(",", "."))
            share /= 100 if number[2] or share >= 5 else 1
            if share <= 1.5:
                return round(full * share)
        raise ValidationError(
            _("“%s” is not a share of full time, such as 0.8, 4/5 or 80%%.") % text[:40]
        )

    def _contract(self, nurse: Nurse, record: Record, minutes: int | None) -> Contract:
        contracts, word = self.contracts.values(), record("contract")
        choices, timed = self.contract_names, [each for each in contracts if each.minutes_per_week]
        if word:
            key = squeeze(word)
            fits = [each for each in contracts if key == squeeze(str(each))]
            fits = fits or [each for each in contracts if key == squeeze(each.code)]
            if len(fits) == 1:
                return fits[0]
            # A word such as "Permanent" says nothing of the hours.
            choices = choices | ({_BY_HOURS: _("Go by each nurse's hours")} if timed else {})
            text = _("Which contract is “%s”?") % word[:100]
            if (answer := self.meaning("contract", word, text, choices)) != _BY_HOURS:
                return self.contracts.get(answer) or self._bank(word)
        if nurse.pk:
            return nurse.contract
        if minutes is not None and timed:
            return min(timed, key=lambda each: _distance(each.minutes_per_week or 0, minutes))
        if len(contracts) == 1:
            return next(iter(contracts))
        text = _("Which contract do nurses get whose row names none?")
        answer = self.meaning("contract", "", text, self.contract_names)
        return self.contracts.get(answer) or self._bank(_("Bank"))

    def _new_bank_contract(self, word: str) -> Contract:
        """Named as in the sheet, so that the next import finds it. It has the musts and the law."""
        name = word[: limits.MAX_NAME]
        if bank := self.ward.contracts.filter(name__iexact=name, is_bank=True).first():
            return bank
        first = next(iter(self.contracts.values()))
        bank = Contract(ward=self.ward, name=name, is_bank=True)
        save_contract(bank, self.user, rules_of=first).rules.exclude(weight=None).delete()
        Rule.objects.bulk_create(it for it in missing_rules(self.ward) if it.contract == bank)
        note = _("The contract “%(new)s” is added for bank staff, with the musts of “%(first)s”.")
        self.preview.notes.append(note % {"new": bank, "first": first})
        return bank

    def _skills(self, record: Record) -> Iterator[Skill]:
        yield from (skill for key, skill in self.ticks.items() if _is_ticked(record(key), skill))
        ticked = [
            place.heading
            for place, cell in zip(self._places, record.row.cells, strict=False)
            if place.field == "ticks" and _is_ticked(cell, place.heading)
        ]
        if not all(ticked):
            raise ValidationError(_("A column of ticks needs the skill's name as its heading."))
        text = record("skills")
        names = [text] if squeeze(text) in self.skills else re.split(r"[,;|]| [/+&] ", text)
        roles = (each for each in record("role").split(";") if not _STUDENT.search(fold(each)))
        named = [*map(str.strip, (*ticked, *roles, *names))]
        # Before any is saved, since saving a thousand takes seconds.
        check_count(len({*map(squeeze, named), *self.skills}.difference(_NO)), limits.MAX_SKILLS)
        for name in named:
            if (key := squeeze(name)) not in _NO:
                if key not in self.skills:
                    self.skills[key] = save_skill(Skill(ward=self.ward, name=name), self.user)
                yield self.skills[key]

    def _cells(self, nurse: Nurse, skills: list[Skill], record: Record) -> list[Any]:
        minutes, known = nurse.weekly_minutes, self.ticks.values()
        hours = "" if minutes is None else format_hours(minutes)
        if record("fte") and not record("hours"):
            share = {
                "hours": hours,
                "share": record("fte"),
                "full": format_hours(self._full_time()),
            }
            hours = _("%(hours)s (%(share)s of %(full)s)") % share
        return [
            _("%s (student)") % nurse if nurse.supernumerary else str(nurse),
            nurse.staff_number,
            nurse.contract,
            hours,
            nurse.grade or "",
            ", ".join(str(each) if each in known else _("%s (new)") % each for each in skills),
            nurse.email,
            nurse.phone,
            nurse.first_day or "",
            nurse.last_day or "",
        ]

    def _save(self) -> None:
        nurses = [nurse for nurse, _skills in self.accepted]
        new, old = [each for each in nurses if not each.pk], [each for each in nurses if each.pk]
        for nurse, code in zip(new, free_codes(self.ward.nurses.all(), "n"), strict=False):
            nurse.code = code
        changed = [
            (nurse, date_the_change(nurse, When())) for nurse in old if nurse in self.retermed
        ]
        Nurse.objects.bulk_update(old, _FIELDS, batch_size=100)
        if days := next((days for _nurse, days in changed if days), None):
            leave_hours.refresh(self.ward, [nurse for nurse, _days in changed], *days)
        Nurse.objects.bulk_create(new)
        link = Nurse.skills.through
        link.objects.bulk_create(
            link(nurse_id=nurse.pk, skill_id=skill.pk)
            for nurse, skills in self.accepted
            for skill in skills
        )
        text = _("Imported staff: %(new)d new, %(old)d updated") % {
            "new": len(new),
            "old": len(old),
        }
        names = {"added": list(map(str, new)), "updated": list(map(str, old))}
        audit.record(self.user, self.ward, "staff_imported", text, **names)


def _is_ticked(cell: str, heading: object) -> bool:
    if (tick := squeeze(cell)) not in _YES | _NO:
        raise ValidationError(_("Write yes or no under %s.") % heading)
    return tick in _YES


def _is_student(record: Record, was: bool) -> bool:
    if not record("student"):
        return was or bool(_STUDENT.search(fold(f"{record('role')} {record('grade')}")))
    tick = squeeze(record("student"))
    if tick not in _YES | _NO and not _STUDENT.search(tick):
        raise ValidationError(_("Write yes or no for whether this is a student."))
    return tick not in _NO


def _distance(contracted: int, minutes: int) -> tuple[int, int]:
    """Halfway between full time and part time is part time."""
    return abs(contracted - minutes), contracted


def _validate(nurse: Nurse) -> None:
    try:
        nurse.clean_fields(exclude=["ward", "contract", "grade", "user", "code"])
        nurse.clean()
    except ValidationError as error:
        label = {each.name: capfirst(each.verbose_name) for each in Nurse._meta.fields}
        faults = error.message_dict.items()
        raise ValidationError([f"{label[name]}: {texts[0]}" for name, texts in faults]) from error
