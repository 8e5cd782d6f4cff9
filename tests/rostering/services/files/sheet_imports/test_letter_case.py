import pytest

from rostering.services.files.sheet_imports import LeaveImport, RotaImport, StaffImport
from rostering.services.files.spreadsheets import is_spreadsheet
from tests.fixtures.sheets import confirmed, grid_of

pytestmark = [pytest.mark.any_database, pytest.mark.parametrize("case", [str.lower, str.upper])]


def test_a_rota(week, case):
    by_nurse = "Name,Mon 1 Mar,Tue 2 Mar,Wed 3 Mar\nIda Voss,Early,off,Night\nTotal,1,0,1"
    assert grid_of(RotaImport(week, None).run(case(by_nurse))) == {"Ida": "E-N----"}
    by_shift = "Shift,Mon 1 Mar,Tue 2 Mar,Wed 3 Mar\nEarly,Ida Voss and Jon Brekke,,Kim Adler"
    expected = {"Ida": "E------", "Jon": "E------", "Kim": "--E----"}
    assert grid_of(RotaImport(week, None).run(case(by_shift))) == expected


def test_leave_and_staff(week, case):
    leave = "Name;Dates;Type;Status\nIda Voss;2 March 2027 to 4 March 2027;Annual leave;Approved"
    assert confirmed(LeaveImport(week.ward, None), case(leave)).saved
    booked = week.ward.nurses.get(code="n1").requests.get()
    assert (booked.date.day, booked.until.day) == (2, 4)
    staff = "Name;FTE;Student\nEwa Lis;1/2 etatu;Yes\nOla Bak;1;No"
    assert confirmed(StaffImport(week.ward, None), case(staff)).saved
    ewa = week.ward.nurses.get(name__iexact="Ewa Lis")
    assert ewa.supernumerary
    assert 15 * 60 < ewa.minutes_per_week <= 20 * 60


def test_a_solution_with_tabs_is_no_spreadsheet(case):
    for text in ("Solution = willow;\n\tAssignments = 0;", "Solution\r\n0\trowan"):
        assert not is_spreadsheet(case(text).encode(), "roster.txt")
