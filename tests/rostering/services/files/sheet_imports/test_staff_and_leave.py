import datetime as dt

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from rostering.models import Request
from rostering.services.files.sheet_imports import LeaveImport, StaffImport
from rostering.services.hospital.guests import guest_on
from rostering.services.wards.lawful_contracts import missing_rules
from rostering.services.wards.ward_templates import create_ward
from tests.fixtures.sheets import book_of

pytestmark = pytest.mark.any_database

STAFF = """Staff of Birch Ward;;
;;
Surname;First name;Staff No.;Hours (per week);Skills;Start date;Locker
Okafor;Amara;007;37,5;senior, Ventilator;14/03/2027;6
Ruiz;Carmen;8;20;;01/04/2027;5
Total;;;57,5
"""


@pytest.fixture
def birch(cast):
    return create_ward(cast.manager, "Birch", "three-shifts")


def save(kind, ward, source, **answers):
    token = kind(ward, None).run(source, answers).token
    return kind(ward, None).run(source, answers, save_if=token)


def errors(preview):
    return {line.number: " ".join(line.errors) for line in preview.wrong}


def test_a_preview_saves_nothing_and_says_what_it_leaves_out(birch):
    preview = StaffImport(birch, None).run(STAFF)
    assert preview.ready
    assert preview.left_out == ["Locker"]
    assert [row.number for row in preview.table.skipped] == [1, 6]
    assert (birch.nurses.count(), birch.skills.count(), birch.audit_entries.count()) == (0, 1, 1)


@pytest.mark.parametrize("name", ["?", "*", "(?)"])
def test_a_name_of_punctuation_alone_adds_nobody(birch, name):
    preview = StaffImport(birch, None).run(f"Name,Staff number,Hours\nAna,1,20\n{name},2,20\n")
    assert errors(preview) == {3: "It has no name."}


def test_staff_are_added_and_then_updated(birch):
    assert save(StaffImport, birch, STAFF).saved
    amara, carmen = birch.nurses.all()
    assert (amara.name, amara.contract.code, amara.minutes_per_week) == (
        "Amara Okafor",
        "full",
        None,
    )
    assert [skill.name for skill in amara.skills.all()] == ["Senior", "Ventilator"]
    assert (carmen.contract.code, carmen.minutes_per_week) == ("part", 1200)
    assert carmen.first_day == dt.date(2027, 4, 1)
    assert save(StaffImport, birch, STAFF).summary == "Unchanged: 2."

    update = "Name,ID,WTE,Senior\nAmara Eze,7,,\nRUIZ Carmen,,0.8,x"
    assert save(StaffImport, birch, update).summary == "Updated: 2."
    amara, carmen = birch.nurses.all()
    assert (amara.name, amara.staff_number, amara.skills.count()) == ("Amara Eze", "007", 2)
    assert (carmen.name, carmen.minutes_per_week, carmen.skills.count()) == ("Carmen Ruiz", 1800, 1)


def test_each_wrong_row_is_named_and_none_is_saved(birch):
    rows = [
        "Ana,30,",
        "Bo,lots,",
        "Cy,30,not an address",
        "ana,30,",
        ",30,",
        "Di,37,5,d@x.org",
        "Ed,200,",
    ]
    preview = save(StaffImport, birch, "\n".join(["Name,Hours,Email", *rows, "MÃ¼ller,30"]))
    found = errors(preview)
    causes = ["lots", "Email", "Row 2", "no name", "more cells", "200", "garbled"]
    assert list(found) == list(range(3, 10))
    assert all(cause in text for cause, text in zip(causes, found.values(), strict=True))
    assert not birch.nurses.exists()


def test_what_a_spreadsheet_spoiled_is_refused(birch):
    found = errors(save(StaffImport, birch, "Name,ID,Hours\n#REF!,1,30\nBo,1.23E+11,30"))
    assert "spreadsheet's error" in found[2]
    assert "lost digits" in found[3]


def test_unknown_words_and_lone_cells_are_asked_about(birch):
    sheet = "Name,Contract,Email\nAna,FT,\nBo,ft,\nPrinted on Monday"
    assert list(save(StaffImport, birch, sheet).questions) == [
        "contract:ft",
        "nurse:printedonmonday",
    ]
    full = birch.contracts.get(code="full")
    answers = {"contract:ft": str(full.pk), "nurse:printedonmonday": "no"}
    assert save(StaffImport, birch, sheet, **answers).saved
    assert [nurse.name for nurse in full.nurses.all()] == ["Ana", "Bo"]


def test_columns_without_headings_can_be_chosen(birch):
    sheet = "Ana\t30\nBo\t37.5"
    assert list(save(StaffImport, birch, sheet).questions) == ["headings"]
    assert save(StaffImport, birch, sheet, headings="0", **{"column:1:": "hours"}).saved
    assert [nurse.minutes_per_week for nurse in birch.nurses.all()] == [1800, None]


@pytest.mark.parametrize(
    ("sheet", "name"),
    [
        ("Name;Vorname\nRuiz;Carmen", "Carmen Ruiz"),
        ("Name;Surname\nCarmen;Ruiz", "Carmen Ruiz"),
        ("Name;Surname\nCarmen Ruiz;Ruiz", "Carmen Ruiz"),
        ("Name\nRuiz, Carmen", "Ruiz, Carmen"),
    ],
)
def test_no_part_of_a_name_is_lost(ward, sheet, name):
    assert save(StaffImport, ward, sheet, headings="1").saved
    assert ward.nurses.last().name == name


def test_only_what_was_previewed_is_saved(birch):
    token = StaffImport(birch, None).run("Name,Hours\nAna,30").token
    assert not StaffImport(birch, None).run("Name,Hours\nAna,20", save_if=token).saved
    assert not birch.nurses.exists()


def test_queries_do_not_grow_with_the_staff(birch):
    def queries(count):
        sheet = "Name,Hours,Skills\n" + "\n".join(f"Nurse {n},30,Senior" for n in range(count))
        with CaptureQueriesContext(connection) as captured:
            assert StaffImport(birch, None).run(sheet).ready
        return len(captured)

    assert queries(2) == queries(40)


def booked(ward):
    leave = Request.objects.filter(nurse__ward=ward, date__gte="2027-04-01", state="approved")
    return [(each.nurse.name, str(each.date), str(each.until), each.reason) for each in leave]


def test_leave_is_booked_once_its_questions_are_answered(ward):
    sheet = (
        "Nurse,From,To,Type,Status\n"
        "Ana,04/05/2027,06/05/2027,A/L,Approved\n"
        "bo,07/05/2027,,TOIL,approved\n"
        "Cy,07/05/2027,,,Rejected"
    )
    assert list(save(LeaveImport, ward, sheet).questions) == ["date_order"]
    answers = {"date_order": "dmy", "reason:toil": "other", "status:rejected": "skip"}
    assert save(LeaveImport, ward, sheet, **answers).saved
    assert booked(ward) == [
        ("Ana", "2027-05-04", "2027-05-06", "annual"),
        ("Bo", "2027-05-07", "2027-05-07", "other"),
    ]
    assert save(LeaveImport, ward, sheet, **answers).summary == "Already booked: 2. Left out: 1."


def test_one_wrong_row_of_leave_keeps_all_out(ward):
    preview = save(
        LeaveImport,
        ward,
        "Name,Start,End,Days\nAna,2027-05-01,2027-05-09\nAna,2027-05-09,2027-05-10\n"
        "Anna,2027-06-01,\nBo,2027-06-02,2027-06-01\nCy,2027-06-01,,5",
    )
    causes = ["clashes", "Did you mean Ana?", "before the first", "Give the last day"]
    assert all(cause in text for cause, text in zip(causes, errors(preview).values(), strict=True))
    assert booked(ward) == []


def test_a_long_list_of_leave_takes_no_more_queries_than_a_short_one(ward, cast):
    def queries(name, count):
        days = (dt.date(2027, 4, 1) + dt.timedelta(day) for day in range(count))
        sheet = "Name,From\n" + "\n".join(f"{name},{day}" for day in days)
        token = LeaveImport(ward, cast.manager).run(sheet).token
        with CaptureQueriesContext(connection) as captured:
            assert LeaveImport(ward, cast.manager).run(sheet, save_if=token).saved
        return len(captured)

    assert queries("Ana", 2) == queries("Bo", 40)
    assert len(booked(ward)) == ward.audit_entries.filter(action="request.added").count() == 42


def test_imported_leave_clears_a_pinned_shift(ward):
    assert save(LeaveImport, ward, "Name,From\nAna,2027-03-01").saved
    assert not ward.nurses.get(code="n1").pins.exists()


def test_a_staff_number_written_as_a_decimal_is_the_same_number(birch):
    assert save(StaffImport, birch, "Name,Staff number,Hours\nAna Ruiz,1234.0,20").saved
    assert birch.nurses.get().staff_number == "1234"
    assert save(LeaveImport, birch, "Staff number,From\n1234.0,2027-03-14").saved
    assert save(LeaveImport, birch, "Staff number;From\n1 234;2027-03-15").saved


def test_a_share_of_full_time_shows_its_hours_and_what_it_is_a_share_of(birch):
    birch.contracts.filter(code="full").update(minutes_per_week=36 * 60)
    source = "Name,FTE\nDana Cole,0.9\n"
    preview = StaffImport(birch, None).run(source)
    assert preview.ready
    assert "32.4 (0.9 of 36)" in preview.lines[0].cells
    assert save(StaffImport, birch, source, **{"full-time": "2400"}).saved
    assert birch.nurses.get().weekly_minutes == 36 * 60


def test_imported_hours_spare_the_published_days(elm):
    elm.publish_week()
    assert save(StaffImport, elm.ward, "Name,Hours,Grade\nIda Voss,30,Band 5\n").saved
    ida = elm.ward.nurses.first()
    [earlier] = ida.earlier.all()
    assert (earlier.until, earlier.minutes_per_week, earlier.grade) == (
        dt.date(2027, 3, 7),
        None,
        None,
    )
    assert (ida.minutes_per_week, ida.grade.name) == (1800, "Band 5")


def test_imported_leave_shows_its_hours_and_keeps_half_days(elm):
    source = (
        "Employee,Leave Type,From,To,Total Days,Half Day Type,Reason,Hours\n"
        "Ida Voss,Annual,2027-03-17,2027-03-17,0.5,Second Half,school play,\n"
        "Jon Brekke,Annual,2027-03-27,2027-03-28,2,N/A,,\n"
        "Jon Brekke,Annual,2027-03-22,2027-03-26,5,N/A,,\n"
        "Ida Voss,Unpaid,2027-04-01,2027-04-02,2,,,11:30\n"
    )
    preview = save(LeaveImport, elm.ward, source)
    assert [line.cells[4] for line in preview.lines] == ["3.75", "0", "37.5", "11.5"]
    half = elm.ida.requests.first()
    assert (half.part_of_day, half.note, half.minutes) == ("afternoon", "school play", 225)
    assert [each.minutes for each in elm.jon.requests.all()] == [0, 2250]


def test_a_half_day_is_never_booked_whole(elm):
    source = "Name,From,To,Days\nIda Voss,2027-03-17,,0.5\nJon Brekke,2027-03-22,2027-03-24,2.5\n"
    preview = LeaveImport(elm.ward, None).run(source)
    assert list(preview.questions) == ["half:2"]
    assert "its own row" in errors(preview)[3]


def test_usual_headings_need_no_asking(birch):
    source = (
        "Name,Role,Contracted hrs,Mobile,Student\n"
        "Ana,Senior,30,07700 900123,\nBo,Student nurse,37.5,,\nCy,HCA,20,,yes"
    )
    preview = save(StaffImport, birch, source)
    assert (preview.saved, preview.new_columns, preview.questions) == (True, [], {})
    assert [(it.weekly_minutes, it.phone, it.supernumerary) for it in birch.nurses.all()] == [
        (1800, "07700 900123", False),
        (2250, "", True),
        (1200, "", True),
    ]


def test_what_a_column_holds_is_remembered_for_that_ward_alone(birch, ward):
    source = "Name,Obligation,Locker\nDee,30,6"
    assert StaffImport(birch, None).run(source).new_columns == ["Obligation", "Locker"]
    assert save(StaffImport, birch, source, **{"column:1:obligation": "hours"}).saved
    again = save(StaffImport, birch, "Locker,Obligation,Name\n7,20,Eve")
    assert (again.new_columns, again.left_out) == ([], ["Locker"])
    assert [nurse.weekly_minutes for nurse in birch.nurses.all()] == [1800, 1200]
    assert StaffImport(ward, None).run(source).new_columns == ["Obligation", "Locker"]


def test_a_table_starts_anywhere_among_notes(birch):
    source = (
        "\n,,Establishment 2027\n\n,,Name,Band,WTE,,Updated in May\n,,Band 6s\n"
        ",,Ana,6,3/4,,Ask HR\n"
        ",,Bo,5,80%\n,,,,,,before changing it\n,,Total,,1.55\n\n,,Key\n,,WTE,whole time\n"
    )
    assert save(StaffImport, birch, source).saved
    assert [(it.name, it.weekly_minutes) for it in birch.nurses.all()] == [
        ("Ana", 1688),
        ("Bo", 1800),
    ]


def test_a_formula_without_a_result_is_refused_where_it_is_read(birch):
    assert "formula in B2" in errors(save(StaffImport, birch, book_of("Name,Hours\nAna,=30+7")))[2]
    assert save(StaffImport, birch, book_of("Name,Hours\nAna,30\nTotal,=SUM(B2)")).saved


def test_an_american_list_brings_its_own_skills_and_its_per_diem_staff(cast):
    unit = create_ward(cast.manager, "Emergency", "us-twelve-hours")
    sheet = "Name,FTE,Contract,Triage\nAna,0.9,Full time,X\nBo,,PRN,-\nCy,,prn,yes"
    assert save(StaffImport, unit, sheet, **{"column:3:triage": "ticks", "contract:prn": "bank"})
    ana, bo, cy = unit.nurses.all()
    assert list(unit.skills.get(name="Triage").nurses.all()) == [ana, cy]
    assert ana.weekly_minutes == 36 * 60
    assert (bo.contract.name, bo.contract.is_bank, cy.contract) == ("PRN", True, bo.contract)
    musts = [rule.to_solver() for rule in ana.contract.rules.filter(weight=None)]
    assert [rule.to_solver() for rule in bo.contract.rules.filter(weight=None)] == musts
    assert not missing_rules(unit)
    assert save(StaffImport, unit, sheet).summary == "Unchanged: 3."
    wrong = StaffImport(unit, None).run(sheet.replace("yes", "soon"))
    assert errors(wrong) == {4: "Skills: Write yes or no under Triage."}


def test_a_wish_to_be_off_is_kept_only_for_days_outside_leave(birch):
    save(StaffImport, birch, "Name,Hours\nAna,30")
    rows = ["Name,From,To,Type", "Ana,2027-03-03,2027-03-05,leave"]
    rows += ["Ana,2027-03-04,,off", "Ana,2027-03-03,,no nights", "Ana,2027-03-05,2027-03-07,off"]
    assert save(LeaveImport, birch, "\n".join(rows)).summary == "New: 2. Already booked: 2."
    wish = Request.objects.filter(nurse__ward=birch).exclude(kind="leave").get()
    assert (wish.date.day, wish.until.day) == (6, 7)


def test_a_bare_number_takes_the_word_for_its_grade_from_the_heading(birch):
    birch.grades.create(name="2")
    save(StaffImport, birch, "Name,Hours,Pay band\nAna,30,8a\nBo,30,Band 5\nCy,30,5\nDi,30,2")
    assert [each.grade.name for each in birch.nurses.all()] == ["Band 8a", "Band 5", "Band 5", "2"]


def test_a_guest_is_left_as_her_home_ward_has_her(birch, ward):
    guest = guest_on(birch, ward.nurses.get(name="Ana"))
    preview = save(StaffImport, birch, "Name,Hours,Phone\nAna,30,123\nIda,30,")
    assert preview.summary == "A guest, whose home ward keeps their details: 1. New: 1."
    guest.refresh_from_db()
    assert (guest.phone, guest.minutes_per_week) == ("", None)


def test_a_row_with_too_many_skills_is_refused_before_any_is_saved(birch):
    sheet = "Name,Skills\nAna," + " / ".join(f"s{number}" for number in range(1001))
    with CaptureQueriesContext(connection) as queries:
        preview = StaffImport(birch, None).run(sheet)
    assert "limit of 1000" in errors(preview)[2]
    assert len(queries) < 100
