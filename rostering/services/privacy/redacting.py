"""Taking a person's names out of the rows that stay."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from rostering.models import (
    AuditEntry,
    ClosedStatement,
    Contract,
    Merger,
    Nurse,
    Roster,
    Run,
    SheetAnswer,
    Swap,
    Ward,
)
from rostering.services.common.mail import one_line
from rostering.services.privacy import absences
from rostering.services.privacy.documents import Redactor
from rostering.services.privacy.names import Whose, removed
from rostering.services.privacy.notes import Mention, written_by_the_program
from rostering.services.privacy.register import TABLES, Holds, Table, tables_holding
from rostering.services.privacy.traces import Traces

_QUOTED = re.compile("“(.*)”")
_DOCUMENTS = (Holds.DOCUMENT, Holds.BY_NURSE, Holds.SENTENCE)


class Redaction:
    """`notes` are to be removed, and `spared` have been found to be about someone else."""

    def __init__(
        self, traces: Traces, notes: Collection[Mention], spared: Collection[Mention]
    ) -> None:
        self._traces, self._person = traces, traces.person
        self._notes, self._spared = notes, {one_line(each.text) for each in spared}
        self._labels: dict[int, dict[str, str]] = {ward.pk: {} for ward in self._person.wards}
        self._relabelled: set[tuple[str, int]] = set()

    def carry_out(self) -> None:
        self._relabel()
        self._messages()
        for ward in self._person.wards:
            self._documents(ward)
            self._trail(ward)
            self._payroll(ward)
            self._swap_notes(ward)
            self._sheet_answers(ward)
        for note in self._notes:
            note.table.rows.filter(pk=note.pk).update(**{note.field: removed()})
        self._own_rows()

    def _redactor(self, ward: Ward) -> Redactor:
        person = self._person
        rows = (each for each in person.nurses if each.ward_id == ward.pk and each.code)
        return Redactor(
            self._traces.on(ward.pk),
            person.pseudonym,
            person.new_code,
            {each.code: person.new_code for each in rows},
            frozenset(person.nurse_ids),
            self._labels[ward.pk],
        )

    def _relabel(self) -> None:
        """Contracts and working patterns that were called after her."""
        for table, fields in tables_holding(Holds.LABEL):
            for row in table.rows.filter(ward__in=self._person.own_wards):
                names, is_hers = self._traces.on(row.ward_id), self._is_made_for_her(table, row)
                for field in fields:
                    old = getattr(row, field)
                    if names.in_sentence(old) or (is_hers and names.in_note(old) is not False):
                        code = f"{self._person.new_code}-{row.pk}"
                        new = code if field == "code" else self._label()
                        self._labels[row.ward_id][old] = new
                        self._relabelled.add((table.name, row.pk))
                        table.rows.filter(pk=row.pk).update(**{field: new})

    def _label(self) -> str:
        return _("For %(name)s") % {"name": self._person.pseudonym}

    def _is_made_for_her(self, table: Table, row: Any) -> bool:
        if not isinstance(row, Contract):
            return (table.name, row.pk) in self._person.keys
        holders = Nurse.objects.filter(Q(contract=row) | Q(earlier__contract=row))
        ids = set(holders.values_list("pk", flat=True))
        return bool(ids) and ids <= set(self._person.nurse_ids)

    def _messages(self) -> None:
        """Notices, mail and invitations that name her, or quote a note that goes."""
        ids = self._person.nurse_ids
        swaps = Swap.objects.filter(Q(giver__in=ids) | Q(taker__in=ids))
        typed = [note for both in swaps.values_list("note", "decision_note") for note in both]
        quotes = set(map(one_line, [*typed, *(each.text for each in self._notes)]))
        own = {ward.pk for ward in self._person.own_wards}
        for table, fields in tables_holding(Holds.MESSAGE):
            rows, going = table.rows.filter(Q(ward__in=self._person.wards) | Q(ward=None)), []
            for pk, ward, *texts in list(rows.values_list("pk", "ward", *fields)):
                names, whose = self._traces.on(ward), self._traces.whose(table.name, pk)
                said = [it for text in texts for it in _QUOTED.findall(text)]
                quotes_her = any(
                    (it in quotes and names.in_note(" ".join(texts)) is not False)
                    or (ward in own and it not in self._spared and names.in_note(it))
                    for it in said
                )
                if quotes_her or any(names.in_sentence(text, whose) for text in texts):
                    going.append(pk)
                elif (new := [names.replaced(text, whose) for text in texts]) != texts:
                    rows.filter(pk=pk).update(**dict(zip(fields, new, strict=True)))
            table.rows.filter(pk__in=going).delete()

    def _documents(self, ward: Ward) -> None:
        plain, now = self._redactor(ward), timezone.now()
        for table, fields in tables_holding(*_DOCUMENTS):
            rows = table.rows.filter(**{str(table.ward_path): ward})
            if ward not in self._person.own_wards:
                rows = rows.filter(kind=Run.Kind.JOINT) if table.model is Run else rows.none()
            for row in _one_by_one(rows):
                redactor, new = self._redactor_of(row, plain), {}
                for field in fields:
                    old, holds = getattr(row, field), table.fields[field]
                    redact = redactor.by_nurse if holds is Holds.BY_NURSE else redactor.document
                    value = redactor.sentence(old) if holds is Holds.SENTENCE else redact(old)
                    if value != old:
                        new[field] = value
                if new:
                    stamp = {"redacted_at": now} if table.model is Roster else {}
                    table.rows.filter(pk=row.pk).update(**new, **stamp)

    def _redactor_of(self, row: Any, plain: Redactor) -> Redactor:
        if isinstance(row, Run) and row.kind == Run.Kind.JOINT:
            codes = {str(pk): str(pk) for pk in self._person.nurse_ids}
            return replace(plain, names=self._traces.anywhere, codes=codes, labels={})
        if self._person.is_deleted and isinstance(row, Run | Roster):
            staff = row.problem_data["nurses"]
            found = [it["id"] for it in staff if plain.names.in_sentence(it.get("name", it["id"]))]
            return replace(plain, codes=dict.fromkeys(found[:1], plain.new_code))
        return plain

    def _trail(self, ward: Ward) -> None:
        plain, fields = self._redactor(ward), ["actor_name", "subject_name", "text", "details"]
        changed, about_leave = [], []
        for entry in ward.audit_entries.all().iterator():
            before = [getattr(entry, name) for name in fields]
            self._redact_entry(entry, plain)
            if [getattr(entry, name) for name in fields] != before:
                changed.append(entry)
                if entry.action.startswith("request.") and entry.subject_name != before[1]:
                    about_leave.append(entry)
        for entry in changed:
            entry.save(update_fields=fields)
        absences.forget_in_trail(about_leave)

    def _redact_entry(self, entry: AuditEntry, plain: Redactor) -> None:
        person, table = self._person, entry.action.partition(".")[0]
        is_own_ward = entry.ward_id in {ward.pk for ward in person.own_wards}
        whose = self._traces.whose(table, entry.subject_id)
        if entry.is_edit:
            hers = [each["nurse"] in plain.codes for each in entry.details.get("changes", ())]
            whose = Traces.by(any(hers), not all(hers))
        elif entry.action.startswith("ward.account_"):
            whose = self._traces.whose("user", entry.details.get("user"))
        redactor = plain if whose is plain.whose else replace(plain, whose=whose)
        if is_own_ward and entry.actor_id in [each.pk for each in person.logins]:
            entry.actor_name = person.pseudonym
        elif entry.actor_id is None:
            entry.actor_name = plain.sentence(entry.actor_name)
        if is_own_ward and (new := self._new_subject(entry, table, plain)):
            entry.text = entry.text.replace(entry.subject_name, new, 1)
            entry.subject_name, entry.details = new, {}
        if entry.action == "roster.overridden":
            for note in (each for each in self._notes if each.table.model is Roster):
                entry.text = entry.text.replace(note.text, removed())
        entry.text = redactor.sentence(entry.text)
        entry.subject_name = redactor.sentence(entry.subject_name)
        if table == "nurse" and entry.subject_id in person.nurse_ids:
            entry.subject_name, entry.details = person.pseudonym, {}
        entry.details = redactor.document(entry.details)
        if not entry.is_edit:
            entry.details = _every_string(entry.details, redactor)

    def _new_subject(self, entry: AuditEntry, table: str, plain: Redactor) -> str:
        """For subjects whose names were typed, and so may have only a part of hers."""
        if table == "link":
            return self._person.pseudonym * plain.names.is_short_form(entry.subject_name)
        if table not in ("pattern", "contract"):
            return ""
        found = plain.names.in_note(entry.subject_name)
        is_relabelled = (table, entry.subject_id) in self._relabelled and found is not False
        return self._label() if found or is_relabelled else ""

    def _payroll(self, ward: Ward) -> None:
        """What closing a period has frozen. Its figures stay."""
        person, redactor = self._person, self._redactor(ward)
        for period in ward.periods.exclude(closed_at=None):
            people = period.pay_rules.get("people", [])
            new = [self._paid_person(each, redactor) for each in people]
            if new != people:
                rules = period.pay_rules | {"people": new}
                ward.periods.filter(pk=period.pk).update(pay_rules=rules)
        statements = ClosedStatement.objects.filter(period__ward=ward)
        for statement in _one_by_one(statements):
            is_hers = statement.nurse_id in person.nurse_ids
            lines = [self._line(each, redactor, is_hers) for each in statement.lines]
            if lines != statement.lines:
                statements.filter(pk=statement.pk).update(lines=lines)

    def _paid_person(self, stored: list[Any], redactor: Redactor) -> list[Any]:
        pk, name, number, posts = stored
        if pk in self._person.nurse_ids:
            name, number = self._person.pseudonym, ""
        posts = [[*days, redactor.label(contract), grade] for *days, contract, grade in posts]
        return [pk, name, number, posts]

    def _line(self, line: dict[str, Any], redactor: Redactor, is_hers: bool) -> dict[str, Any]:
        if line["kind"] not in ("extra", "kept"):
            return line
        line, text = dict(line), line.get("text", "")
        if "by" in line:
            line["by"] = redactor.sentence(line["by"])
        is_copy = any(text.startswith(each.text) for each in self._notes)
        is_spared = any(map(text.startswith, self._spared))
        if is_hers:
            line.pop("text", None)
        elif is_copy or (redactor.names.in_note(text) and not is_spared):
            line["text"] = removed()
        return line

    def _swap_notes(self, ward: Ward) -> None:
        redactor = self._redactor(ward)
        rosters = Roster._base_manager.filter(written_by_the_program(), period__ward=ward)
        for pk, note, swap in list(rosters.values_list("pk", "note", "swap")):
            new = replace(redactor, whose=self._traces.whose("swap", swap)).sentence(note)
            if new != note:
                rosters.filter(pk=pk).update(note=new[:500])

    def _sheet_answers(self, ward: Ward) -> None:
        """An import remembers who is meant by a name that it did not know."""
        names, ids = self._traces.on(ward.pk), set(map(str, self._person.nurse_ids))
        for each in SheetAnswer.objects.filter(ward=ward):
            topic, _colon, word = each.key.partition(":")
            if topic == "who" and each.answer.isdecimal():
                goes = each.answer in ids
            else:
                goes = ward in self._person.own_wards and names.in_note(word) is not False
            if goes:
                each.delete()

    def _own_rows(self) -> None:
        person = self._person
        for table in TABLES:
            if table.nurse and (fields := table.holding(Holds.TYPED, Holds.PERSONAL)):
                person.rows_in(table).update(**dict.fromkeys(fields, ""))
        for merger in Merger.objects.filter(guest__in=person.nurse_ids):
            merger.before["name"], merger.login = person.pseudonym, None
            merger.save()
        Nurse.objects.filter(pk__in=person.nurse_ids).update(
            name=person.pseudonym, code=person.new_code, user=None, erased_at=timezone.now()
        )


def _one_by_one(rows: Any) -> Iterator[Any]:
    """They can be large, and are changed on the way, which an open cursor must not see."""
    keys = list(rows.values_list("pk", flat=True))
    for at in range(0, len(keys), 20):
        yield from rows.filter(pk__in=keys[at : at + 20])


def _every_string(value: Any, redactor: Redactor, key: str = "") -> Any:
    if isinstance(value, dict):
        return {name: _every_string(each, redactor, name) for name, each in value.items()}
    if isinstance(value, list):
        return [_every_string(each, redactor, key) for each in value]
    if not isinstance(value, str):
        return value
    new = redactor.sentence(value)
    # An import lists whole names, and may be the only place that knows a former one.
    is_listed = key in ("added", "updated") and redactor.whose is not Whose.THEIRS
    return removed() if is_listed and redactor.names.in_note(new) else new
