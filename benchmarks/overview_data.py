"""A made-up hospital for `benchmarks.overview`. Django must be set up before this is imported."""

from typing import Any

from django.db import transaction
from django.db.models import Model

from benchmarks import accounts_data
from rostering.models import Hospital, Nurse, Period, Request, Roster, User, Ward


@transaction.atomic
def add_hospital(wards: int, nurses: int, periods: int) -> Hospital:
    """Copies of one ward's rosters. Each gives the leave to other nurses, which leaves gaps."""
    first = accounts_data.add_ward(User.objects.create_user("manager"), nurses, periods).period.ward
    hospital = Hospital.objects.create(name="Made up")
    leave = list(Request.objects.filter(nurse__ward=first))
    rosters = list(Roster.objects.published().select_related("period"))
    for roster in rosters:
        # So that some shifts have someone to spare, and there are moves to find.
        for line in roster.problem_data["cover"]:
            line["min"] = line.get("min", 0) * 3 // 4
    staff, contract = list(first.nurses.all()), first.contracts.get()
    place = {nurse.pk: at for at, nurse in enumerate(staff)}
    for number in range(wards):
        ward = Ward.objects.create(name=f"Ward {number + 1:02}", hospital=hospital)
        terms = _copy(contract, ward_id=ward.pk)
        terms.save()
        own = Nurse.objects.bulk_create(
            _copy(each, ward_id=ward.pk, contract_id=terms.pk) for each in staff
        )
        Request.objects.bulk_create(
            _copy(each, nurse_id=own[(place[each.nurse_id] + number) % nurses].pk) for each in leave
        )
        for roster in rosters:
            period = Period.objects.create(
                ward=ward, start=roster.period.start, end=roster.period.end
            )
            _copy(roster, period_id=period.pk).save()
    return hospital


def _copy(row: Model, **fields: Any) -> Any:
    own = {each.attname: getattr(row, each.attname) for each in row._meta.fields}
    return type(row)(**own | {"id": None} | fields)
