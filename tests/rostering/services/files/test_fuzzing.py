"""A changed upload is refused with a reason, or else is stored and gives a ward that works."""

import csv
import datetime as dt
import io
import re
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import openpyxl
from django.core.exceptions import ValidationError
from django.db import transaction
from hypothesis import event, given
from hypothesis import strategies as st

from rostering.services.files import files
from rostering.services.files.sheet_imports import (
    HistoryImport,
    LeaveImport,
    RotaImport,
    StaffImport,
)
from rostering.services.files.spreadsheets import read_rows
from rostering.services.problem.problems import build_problem
from solver_core import InputError, dump_problem, parse_problem, score
from tests.fixtures.fuzzing import changed_json, changed_text, fuzzing
from tests.fixtures.sheets import confirmed
from tests.solver_core.formats.samples import full_ward, ward_with_duties

SAMPLES = Path(__file__).with_name("workbooks")
STAFF = """Name,Staff number,Contract,Hours,Skills,Email,First day,Last day
Ana,7,Full time,37.5,Senior,ana@example.org,2027-01-14,2028-01-31
Dee,8,Full time,20,Wounds,dee@example.org,14/02/2027,2029-01-31
"""
LEAVE = """Name,From,To,Type,Status,Note
Ana,2027-03-03,2027-03-04,annual,approved,Away
Bo,14/03/2027,16/03/2027,sick,approved,Flu
"""
GRID = "Name,2027-02-26,2027-02-27,2027-02-28\nAna,D,off,N\nBo,off,night,AL\n"
ROTAS = (
    "March 2027\nName,1,2,3,4,5,6\nAna,D,off,N,AL,AL,\nBo,AL 3 days,,,night,D,D\n",
    "Date,Day,Night\n2027-03-05,Ana,Bo\n2027-03-06,Ana / Cy,Bo\n2027-03-07,Bo,Cy\n",
    "Name,Date,Shift\nAna,2027-03-05,Day\nBo,2027-03-05,N\nAna,2027-03-06,AL\n",
)


def as_workbook(text):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(io.StringIO(text.replace("\ufffe", ""))):
        book.active.append(list(map(typed, row)))
    book.save(saved)
    return saved.getvalue()


def typed(cell):
    for kind in (float, dt.date.fromisoformat):
        with suppress(ValueError):
            return kind(cell)
    return cell


def sheets(table):
    texts = changed_text(table, r"[^,\n]+", ["Ana", "Name"])
    return texts | texts.map(str.encode) | texts.map(as_workbook)


@contextmanager
def undone():
    with transaction.atomic():
        try:
            yield
        except ValidationError as error:
            event("refused")
            assert all(0 < len(text) < 600 for text in error.messages)
        transaction.set_rollback(True)


def check_usable(period):
    problem = build_problem(period)
    assert parse_problem(dump_problem(problem, "json")) == problem
    return problem


@fuzzing(20)
@given(
    st.tuples(st.just(StaffImport), sheets(STAFF)) | st.tuples(st.just(LeaveImport), sheets(LEAVE))
)
def test_staff_and_leave(period, sheet):
    kind, source = sheet
    with undone():
        preview = kind(period.ward, None).run(source)
        if preview.ready:
            event("saved")
            assert kind(period.ward, None).run(source, save_if=preview.token).saved
            check_usable(period)
            assert not kind(period.ward, None).run(source).ready, "a second import changes nothing"


@fuzzing(15)
@given(sheets(GRID))
def test_history_grids(period, source):
    with undone():
        if confirmed(HistoryImport(period, None, with_balances=True), source).saved:
            event("saved")
            check_usable(period)


@fuzzing(20)
@given(st.sampled_from([RotaImport, LeaveImport]), st.one_of(*map(sheets, ROTAS)))
def test_rotas_and_grids_of_requests(period, kind, source):
    with undone():
        job = kind(period if kind is RotaImport else period.ward, None)
        waiting = job.run(source).open_questions
        answers = {it.question.key: [*it.question.choices][-1] for it in waiting}
        if confirmed(job, source, answers).saved:
            event("saved")
            check_usable(period)


@fuzzing(15)
@given(st.data())
def test_the_insides_of_a_workbook(data):
    saved = io.BytesIO()
    book = data.draw(st.sampled_from([as_workbook(STAFF), (SAMPLES / "sample.ods").read_bytes()]))
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(saved, "w") as new:
        parts = [name for name in old.namelist() if re.search("sheet|/st|/sh|content", name)]
        chosen = data.draw(st.sampled_from(parts))
        for name in old.namelist():
            part = old.read(name)
            if name == chosen:
                value = r'(?<=>)[^<>]+|(?<==")[^"]*'
                part = data.draw(changed_text(part.decode(), value, ["c", "v", "t"]))
            new.writestr(name, part)
    check_rows(saved.getvalue())


@fuzzing(15)
@given(st.randoms(use_true_random=True))
def test_the_bytes_of_an_older_workbook(chance):
    book = bytearray((SAMPLES / "sample.xls").read_bytes())
    used = [at for at, byte in enumerate(book) if byte not in (0, 255)]
    for at in chance.sample(used, chance.randint(1, 4)):
        book[at + chance.randint(-1, 0)] = chance.choice([0, 1, 127, 255, chance.randrange(256)])
    check_rows(bytes(book))


def check_rows(book):
    with suppress(ValidationError):
        assert all(any(row.cells) for row in read_rows(book))
        event("read")


@fuzzing(20)
@given(changed_json(full_ward()) | changed_json(ward_with_duties()))
def test_ward_files(cast, data):
    with undone():
        try:
            period = files.import_ward(data, "ward.json", cast.manager)
        except InputError:
            return
        event("saved")
        sent, stored = parse_problem(data), check_usable(period)
        row = [sent.cells[day % len(sent.cells)] for day in range(len(sent.dates))]
        roster = dict.fromkeys(sent.nurse_by_id, row)
        assert score(stored, roster).penalty == score(sent, roster).penalty
