"""Problems and rosters as files: ward JSON, INRC XML and INRC text.

An input's format is told from its content, an output's from its extension.
"""

import gc
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from solver_core.errors import InputError
from solver_core.expectations import expect_among
from solver_core.formats.decoding import decode
from solver_core.formats.files import FilePath, extension_of, read_bytes, replacing
from solver_core.formats.inrc.exporting import export_problem
from solver_core.formats.inrc.importing import import_problem
from solver_core.formats.inrc.losses import inrc_losses
from solver_core.formats.inrc.solutions import export_roster, import_roster
from solver_core.formats.inrc.text_reader import parse_text
from solver_core.formats.inrc.text_writer import dump_text
from solver_core.formats.inrc.tree import Node
from solver_core.formats.inrc.xml import dump_xml, parse_xml
from solver_core.formats.json_text import dump_json, parse_json
from solver_core.formats.ward_json import (
    problem_from_dict,
    problem_to_dict,
    roster_from_dict,
    roster_to_dict,
)
from solver_core.problem import Problem, Roster
from solver_core.validation import validate, validate_roster

__all__ = [
    "FORMATS",
    "dump_problem",
    "dump_roster",
    "inrc_losses",
    "parse_problem",
    "parse_roster",
    "problem_from_dict",
    "problem_to_dict",
    "read_problem",
    "read_roster",
    "write_problem",
    "write_roster",
]

T = TypeVar("T")

FORMATS = ("xml", "txt", "json")

# JSON under a comment is still meant as JSON, and its reader has the message that helps.
_JSON_OPENING = re.compile(r"(?:\s*+(?://|#).*+){0,100}+\s*+[{\[]")


def read_problem(path: FilePath, *, all_rules: bool = False) -> Problem:
    """The problem in a file. `all_rules` also counts the rules that the file keeps uncounted."""
    problem = parse_problem(read_bytes(path), os.fspath(path))
    return problem.with_all_rules() if all_rules else problem


def parse_problem(data: bytes, name: str = "") -> Problem:
    """The problem in a file's content. `name` is what errors call the file."""
    return _parse(data, name, problem_from_dict, import_problem)


def read_roster(path: FilePath, problem: Problem) -> Roster:
    return parse_roster(read_bytes(path), problem, os.fspath(path))


def parse_roster(data: bytes, problem: Problem, name: str = "") -> Roster:
    """The roster in a file's content, with a row for each of the problem's nurses."""
    from_json = partial(roster_from_dict, problem=problem)
    return _parse(data, name, from_json, partial(import_roster, problem=problem))


def write_problem(problem: Problem, path: FilePath) -> None:
    _write(dump_problem(problem, extension_of(path, FORMATS)), path)


def write_roster(problem: Problem, roster: Roster, path: FilePath) -> None:
    _write(dump_roster(problem, roster, extension_of(path, FORMATS)), path)


def dump_problem(problem: Problem, format: str) -> bytes:
    """The problem as UTF-8. For "xml" and "txt", `inrc_losses` says what does not survive."""
    expect_among(format, "", FORMATS, "format")
    validate(problem)
    if format == "json":
        return dump_json(problem_to_dict(problem)).encode()
    return _dump_inrc(export_problem(problem), format)


def dump_roster(problem: Problem, roster: Roster, format: str) -> bytes:
    expect_among(format, "", FORMATS, "format")
    validate_roster(problem, roster)
    if format == "json":
        return dump_json(roster_to_dict(problem, roster)).encode()
    return _dump_inrc(export_roster(problem, roster), format)


def _parse(
    data: bytes, name: str, from_json: Callable[[Any], T], from_inrc: Callable[[Node], T]
) -> T:
    with _without_collecting():
        try:
            text = decode(data)
            if _JSON_OPENING.match(text):
                return from_json(parse_json(text))
            return from_inrc(parse_xml(text) if text.lstrip().startswith("<") else parse_text(text))
        except InputError as error:
            refusal = InputError(error.cause, error.place, name)
    # Raised out here, it does not keep alive all that was read.
    raise refusal


def _dump_inrc(root: Node, format: str) -> bytes:
    return (dump_xml(root) if format == "xml" else dump_text(root)).encode()


def _write(data: bytes, path: FilePath) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Reading makes no cycles, and searching a large file's objects for them doubles its time."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
