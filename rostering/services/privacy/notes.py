"""Notes that people typed about others, and that name the person to be erased."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import F, Q, Value

from rostering.models import Roster
from rostering.services.privacy.register import Holds, Table, tables_holding
from rostering.services.privacy.traces import Traces


class Mention(NamedTuple):
    table: Table
    pk: int
    field: str
    ward_id: int | None
    text: str
    is_sure: bool
    """Otherwise the words could as well mean someone or something else."""

    @property
    def key(self) -> str:
        return f"{self.table.name}.{self.pk}.{self.field}"


def mentions(traces: Traces) -> list[Mention]:
    return [
        each
        for table, fields in tables_holding(Holds.TYPED)
        for field in fields
        for each in _in_field(traces, table, field)
    ]


def _in_field(traces: Traces, table: Table, field: str) -> Iterator[Mention]:
    person, path = traces.person, table.ward_path
    rows = table.rows.exclude(**{field: ""}).exclude(pk__in=person.rows_in(table))
    if table.model is Roster and field == "note":
        rows = rows.exclude(written_by_the_program())
    if path:
        rows = rows.filter(**{f"{path}__in": person.wards})
    own = {ward.pk for ward in person.own_wards}
    for pk, text, ward in rows.values_list("pk", field, F(path) if path else Value(0)):
        names = traces.on(ward)
        # Where she never worked, a first name alone is somebody else's.
        found = names.in_note(text) if ward in own or not ward else names.in_sentence(text)
        if found is not False:
            yield Mention(table, pk, field, ward or None, text, bool(found))


def written_by_the_program() -> Q:
    """Rosters whose note is a sentence on a swap."""
    return Q(source=Roster.Source.SWAPPED)
