"""Problems and rosters as files: ward JSON, INRC XML, INRC text, and INRC-II's sets of files.

An input's format is told from its content, an output's from its extension.
"""

import gc
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from solver_core.errors import InputError
from solver_core.expectations import expect_among
from solver_core.formats.decoding import decode
from solver_core.formats.files import (
    FilePath,
    check_writable,
    extension_of,
    is_folder,
    make_folder,
    read_bytes,
    replacing,
)
from solver_core.formats.inrc.exporting import export_problem
from solver_core.formats.inrc.importing import import_problem
from solver_core.formats.inrc.losses import inrc_losses
from solver_core.formats.inrc.solutions import export_roster, import_roster
from solver_core.formats.inrc.text_reader import parse_text
from solver_core.formats.inrc.text_writer import dump_text
from solver_core.formats.inrc.tree import Node
from solver_core.formats.inrc.xml import dump_xml, parse_xml
from solver_core.formats.inrc2 import solutions as inrc2_solutions
from solver_core.formats.inrc2.folders import Folder, in_zip, is_zip, on_disk, zipped
from solver_core.formats.inrc2.importing import import_instance
from solver_core.formats.inrc2.names import InstanceName, is_inrc2
from solver_core.formats.json_text import dump_json, parse_json
from solver_core.formats.ward_json import (
    problem_from_dict,
    problem_to_dict,
    roster_from_dict,
    roster_to_dict,
)
from solver_core.phrases import say
from solver_core.problem import Problem, Roster
from solver_core.validation import validate, validate_roster

__all__ = [
    "FORMATS",
    "check_roster_output",
    "dump_problem",
    "dump_roster",
    "inrc_losses",
    "is_inrc2",
    "parse_problem",
    "parse_roster",
    "problem_from_dict",
    "problem_to_dict",
    "read_problem",
    "read_roster",
    "without_collecting",
    "write_problem",
    "write_roster",
]

T = TypeVar("T")

FORMATS = ("xml", "txt", "json")
_FOLDER = "folder"

# JSON under a comment is still meant as JSON, and its reader has the message that helps.
_JSON_OPENING = re.compile(r"(?:\s*+(?://|#).*+){0,100}+\s*+[{\[]")
_INRC2_PART = re.compile(r"\s*+(SCENARIO|HISTORY|WEEK_DATA)\b", re.IGNORECASE)
_INRC2_SOLUTION = re.compile(r"\s*+SOLUTION\s++\d++[ \t]++[^\s;]++[ \t]*+\n", re.IGNORECASE)


def read_problem(path: FilePath, *, all_rules: bool = False) -> Problem:
    """The problem in a file, or the INRC-II instance `FOLDER/NAME`.

    `all_rules` also counts the rules that the file keeps uncounted.
    """
    name = os.fspath(path)
    if folder := _named(name, lambda: _instance_folder(Path(path))):
        problem = _named(name, lambda: import_instance(folder, Path(path).absolute().name))
    else:
        problem = parse_problem(read_bytes(path), name)
    return problem.with_all_rules() if all_rules else problem


def parse_problem(data: bytes, name: str = "") -> Problem:
    """The problem in a file's content.

    `name` is what errors call the file. For a zip of INRC-II files it also says which are meant.
    """
    if is_zip(data):
        return _named(name, lambda: import_instance(in_zip(data, name), name))
    return _named(name, lambda: _parse(decode(data), problem_from_dict, import_problem))


def read_roster(path: FilePath, problem: Problem) -> Roster:
    """The roster in a file, or in the folder of an INRC-II solution."""
    name = os.fspath(path)
    if is_folder(path):
        return _named(name, lambda: inrc2_solutions.import_files(on_disk(path), problem))
    return parse_roster(read_bytes(path), problem, name)


def parse_roster(data: bytes, problem: Problem, name: str = "") -> Roster:
    """The roster in a file's content, with a row for each of the problem's nurses."""
    return _named(name, lambda: _parse_roster(data, problem, name))


def write_problem(problem: Problem, path: FilePath) -> None:
    _write(dump_problem(problem, extension_of(path, FORMATS)), path)


def write_roster(problem: Problem, roster: Roster, path: FilePath) -> None:
    """An INRC-II instance's roster may also go to a zip or a folder, with a file for each week."""
    if (format := _roster_format(problem, path)) != _FOLDER:
        _write(dump_roster(problem, roster, format), path)
        return
    validate_roster(problem, roster)
    make_folder(path)
    for name, data in inrc2_solutions.export_files(problem, roster).items():
        _write(data, Path(path, name))


def check_roster_output(problem: Problem, path: FilePath) -> None:
    """Raise the error that `write_roster` would, before any work is spent on the roster."""
    if _roster_format(problem, path) == _FOLDER and os.path.lexists(path):
        path = Path(path, inrc2_solutions.expect_instance(problem).solution_file(0))
    check_writable(path)


def dump_problem(problem: Problem, format: str) -> bytes:
    """The problem as UTF-8. For "xml" and "txt", `inrc_losses` says what does not survive."""
    expect_among(format, "", FORMATS, "format")
    validate(problem)
    if format == "json":
        return dump_json(problem_to_dict(problem)).encode()
    return _dump_inrc(export_problem(problem), format)


def dump_roster(problem: Problem, roster: Roster, format: str) -> bytes:
    """For an INRC-II instance, "zip" and "txt" are that competition's solution."""
    expect_among(format, "", (*FORMATS, "zip"), "format")
    validate_roster(problem, roster)
    if format == "json":
        return dump_json(roster_to_dict(problem, roster)).encode()
    if format == "zip" or (format == "txt" and is_inrc2(problem)):
        weeks = inrc2_solutions.export_files(problem, roster)
        return zipped(weeks) if format == "zip" else b"\n".join(weeks.values())
    return _dump_inrc(export_roster(problem, roster), format)


def _roster_format(problem: Problem, path: FilePath) -> str:
    if not is_inrc2(problem):
        return extension_of(path, FORMATS)
    if not Path(path).suffix or is_folder(path):
        return _FOLDER
    return extension_of(path, (*FORMATS, "zip"))


def _instance_folder(path: Path) -> Folder | None:
    """Where an INRC-II instance's files are, if the path is not that of a file."""
    if is_folder(path):
        return on_disk(path)
    name = InstanceName.parse(path.name)
    if name is None or os.path.lexists(path):
        return None
    if path.parent.suffix.lower() == ".zip" and not is_folder(path.parent):
        return in_zip(read_bytes(path.parent), os.fspath(path.parent))
    own = path.parent / name.scenario
    return on_disk(own if is_folder(own) else path.parent, depth=0)


def _parse_roster(data: bytes, problem: Problem, name: str) -> Roster:
    if is_zip(data):
        return inrc2_solutions.import_files(in_zip(data, name), problem)
    text = decode(data)
    if _INRC2_SOLUTION.match(text):
        return inrc2_solutions.import_text(text, problem)
    from_json = partial(roster_from_dict, problem=problem)
    room = len(problem.nurses) * len(problem.dates)
    return _parse(text, from_json, partial(import_roster, problem=problem), room)


def _parse(
    text: str, from_json: Callable[[Any], T], from_inrc: Callable[[Node], T], room: int = 0
) -> T:
    """`room` is the most assignments that a solution can rightly have."""
    if _JSON_OPENING.match(text):
        return from_json(parse_json(text))
    if _INRC2_PART.match(text):
        cause = say(
            "this is one file of an INRC-II instance; its scenario, history and weeks go "
            "together, as in n030w4_1_6-2-9-1.zip or FOLDER/n030w4_1_6-2-9-1"
        )
        raise InputError(cause)
    if _INRC2_SOLUTION.match(text):
        raise InputError(
            say("this is a solution; expected an instance"), say("line %(number)s", number=1)
        )
    return from_inrc((parse_xml if text.lstrip().startswith("<") else parse_text)(text, room))


def _named(name: str, read: Callable[[], T]) -> T:
    """An error names this file, unless it is about one inside it."""
    with without_collecting():
        try:
            return read()
        except InputError as error:
            refusal = InputError(error.cause, error.place, error.file or name)
    # Raised out here, it does not keep alive all that was read.
    raise refusal


def _dump_inrc(root: Node, format: str) -> bytes:
    return (dump_xml(root) if format == "xml" else dump_text(root)).encode()


def _write(data: bytes, path: FilePath) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


@contextmanager
def without_collecting() -> Iterator[None]:
    """Reading makes few cycles, and searching a large file for them doubles its time."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
