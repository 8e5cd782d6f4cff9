"""Bytes to text: the one place that knows about byte-order marks, code pages and line ends."""

import codecs
import re

from solver_core import limits
from solver_core.errors import InputError
from solver_core.phrases import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"%PDF")
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
# Western text has a few accented letters among plain ones. Read with the same code page, other
# scripts give long runs of them or stray symbols, and UTF-8 gives pairs that open with Â or Ã.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{4}|[ÂÃ][^\x00-\x7f]|[^\x00-\x7fÀ-ÖØ-öø-ÿŠšŽžŒœ\xa0\u2013\u2014\u2018-\u201e…€°]"
)


def decode(data: bytes) -> str:
    """The text of a file, without its byte-order mark and with `\\n` for every line end."""
    check_size(data)
    if data.startswith(_ARCHIVES):
        raise InputError(
            say("this is an archive, workbook or document; expected XML, JSON or text")
        )
    encoding = _marked_encoding(data)
    text = _decode_as(data, encoding) if encoding else _decode_unmarked(data)
    # Old Windows tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in text:
        raise InputError(say("the file holds binary data"), _line_at(text, text.index("\x00")))
    if not text or text.isspace():
        raise InputError(say("the file is empty"))
    return text


def check_size(data: bytes) -> None:
    if len(data) > limits.MAX_FILE_BYTES:
        raise InputError(
            say(
                "the file is larger than the limit of %(limit)s MB",
                limit=limits.MAX_FILE_BYTES >> 20,
            )
        )


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Every format opens with ASCII, so the zero bytes give away UTF-16 that lacks a mark.
    zeros = tuple(byte == 0 for byte in data[:4])
    if zeros == (False, True, False, True):
        return "utf-16-le"
    return "utf-16-be" if zeros == (True, False, True, False) else None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        cause = say(
            "the text is not valid %(encoding)s; save the file as UTF-8", encoding=encoding.upper()
        )
        raise InputError(cause, _line_at(before, len(before))) from None


def _decode_unmarked(data: bytes) -> str:
    # UTF-8 goes before a declaration, which editors leave as it was when they change the encoding.
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    declared = _DECLARATION.match(data)
    if declared and (encoding := _code_page(declared[1].decode())):
        return _decode_as(data, encoding)
    text = data.decode("cp1252", "replace")
    if odd := _NOT_WESTERN.search(text):
        cause = say("the text is neither UTF-8 nor Western European; save the file as UTF-8")
        raise InputError(cause, _line_at(text, odd.start()))
    return text


def _code_page(name: str) -> str | None:
    """The codec for an XML declaration's encoding, or None where it cannot be the true one."""
    try:
        codec = codecs.lookup(name).name
    except LookupError:
        codec = ""
    if codec.startswith("utf") or codec in ("ascii", "iso8859-1"):
        return "cp1252" if codec == "iso8859-1" else None
    if not codec.startswith(("cp", "iso", "mac", "koi", "euc", "shift", "gb", "big5", "tis")):
        raise InputError(
            say('unknown encoding "%(name)s"; save the file as UTF-8', name=name),
            say("line %(number)s", number=1),
        )
    return codec


def _line_at(text: str, position: int) -> str:
    line = text.count("\n", 0, position) + 1
    return say("line %(number)s", number=line)
