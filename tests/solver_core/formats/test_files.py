"""Files as people save them, damaged files, and writing."""

import codecs
import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver_core import (
    InputError,
    dump_problem,
    dump_roster,
    inrc_losses,
    parse_problem,
    parse_roster,
    problem_from_dict,
    read_problem,
    score,
    write_problem,
)
from solver_core.formats.files import replacing
from tests.fixtures.fuzzing import slots
from tests.solver_core.formats.samples import ROWS, full_ward, inrc_ward

FORMATS = ("xml", "txt", "json")
WARD = inrc_ward()
FILES = [dump_problem(WARD, each) for each in FORMATS]
ROSTERS = [dump_roster(WARD, ROWS, each) for each in FORMATS]
SAVED = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "padded": lambda text: ("\n \n" + text.replace("\n", " \t\n\n")).encode(),
}
quick = settings(max_examples=300, derandomize=True, database=None, deadline=None)


@pytest.mark.parametrize("how", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(how):
    for data in FILES:
        assert parse_problem(SAVED[how](data.decode())) == WARD


def test_another_code_page_is_read_only_when_it_is_declared():
    text = FILES[0].decode().replace("Zoë Müller", "Мария")
    declared = text.replace("UTF-8", "windows-1251").encode("cp1251")
    assert parse_problem(declared).nurses[0].name == "Мария"
    with pytest.raises(InputError, match=r"line \d+: .*save the file as UTF-8"):
        parse_problem(text.encode("cp1251"))


def test_utf8_with_a_stray_byte_is_not_misread():
    data = FILES[2].replace("Zoë Müller".encode(), "Öz".encode() + b" Ren\xe9")
    with pytest.raises(InputError, match="save the file as UTF-8"):
        parse_problem(data)


@pytest.mark.parametrize(
    ("data", "message"),
    [(b" \n", "is empty"), (b"PK\x03\x04", "an archive"), (b"{}\n\n\0", "line 3: .* binary")],
)
def test_what_is_no_text_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        parse_problem(data)


def test_a_missing_or_huge_file_is_refused_by_name(tmp_path):
    path = tmp_path / "ward.xml"
    with pytest.raises(InputError, match=r"ward\.xml: cannot be read: no such file"):
        read_problem(path)
    with path.open("wb") as file:
        file.truncate(21 * 1024 * 1024)
    with pytest.raises(InputError, match=r"ward\.xml: the file is larger than the limit of 20 MB"):
        read_problem(path)


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "ward.JSON"
    path.touch(0o600)
    write_problem(WARD, path)
    with pytest.raises(InputError, match="no space"), replacing(path) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert read_problem(path) == WARD
    assert path.stat().st_mode & 0o777 == 0o600
    assert list(tmp_path.iterdir()) == [path]


@quick
@given(
    st.sampled_from(FILES + ROSTERS),
    st.floats(0, 1),
    st.integers(0, 40),
    st.binary(max_size=3) | st.text('<>/"&;,|(){}[]:-=09 \n', max_size=4).map(str.encode),
)
def test_a_damaged_file_is_read_or_refused_on_one_line(data, where, cut, patch):
    at = int(where * len(data))
    damaged = data[:at] + patch + data[at + cut :]
    try:
        if data in FILES:
            problem = parse_problem(damaged)
            assert parse_problem(dump_problem(problem, "json")) == problem
        else:
            assert parse_roster(damaged, WARD).keys() == ROWS.keys()
    except InputError as error:
        assert "\n" not in str(error)


def test_a_solution_is_known_by_its_wards_name_with_any_kind_of_space():
    assert parse_roster(ROSTERS[0].replace(b"Ward 7", "Ward\xa07".encode()), WARD) == ROWS


def test_any_value_anywhere_in_a_ward_file_is_refused_or_usable():
    ward = full_ward()
    odd = [None, True, -1, 0, 0.5, 1e30, "", "x\n", "*", "hard", "0001-01-01", [], [[]], [0], {}]
    accepted = 0
    for parent, key in list(slots(ward)):
        original = parent[key]
        for parent[key] in odd:
            problem = None
            with contextlib.suppress(InputError):
                problem = problem_from_dict(json.loads(json.dumps(ward)))
            if problem is not None:
                accepted += 1
                score(problem, {nurse.id: "-" * 7 for nurse in problem.nurses})
                assert inrc_losses(problem)
                assert parse_problem(dump_problem(problem, "txt")).start == problem.start
        parent[key] = original
    assert accepted > 50
