"""The files of a folder or a zip archive, read within one limit for all of them."""

import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path, PurePosixPath
from typing import TypeVar

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.decoding import check_size, decode
from solver_core.formats.files import FilePath, names_in, read_bytes
from solver_core.phrases import grouped, say

T = TypeVar("T")

# zipfile bounds only these methods' output.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError)
_ENCRYPTED = 0x1


class Folder:
    """`paths` are those of its text files, without what a Mac or an editor leaves beside them."""

    def __init__(self, name: str, paths: Iterable[str], read: Callable[[str], bytes]) -> None:
        self.name = name
        self.paths = sorted(path for path in map(PurePosixPath, paths) if _is_text(path))
        self._read = read
        self._bytes_left = limits.MAX_FILE_BYTES

    def parse(self, path: PurePosixPath, parse: Callable[[str], T]) -> T:
        try:
            data = self._read(str(path))
            self._bytes_left -= len(data)
            if self._bytes_left < 0:
                raise _too_large()
            return parse(decode(data))
        except InputError as error:
            file = f"{self.name.rstrip('/')}/{path}" if self.name else str(path)
            raise InputError(error.cause, error.place, file) from None


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def on_disk(folder: FilePath, depth: int = 1) -> Folder:
    return Folder(
        os.fspath(folder), names_in(folder, depth), lambda path: read_bytes(Path(folder, path))
    )


def in_zip(data: bytes, name: str) -> Folder:
    check_size(data)
    # Counted before the archive is opened, which takes seconds for a long directory.
    if data.count(b"PK\x01\x02") > limits.MAX_ZIP_ENTRIES:
        raise InputError(
            say(
                "the zip has more than the limit of %(limit)s files",
                limit=grouped(limits.MAX_ZIP_ENTRIES),
            )
        )
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE:
        raise InputError(say("this is an archive that is damaged or cut short")) from None
    entries = {
        str(PurePosixPath(entry.filename.replace("\\", "/").lstrip("/"))): entry
        for entry in archive.infolist()
    }
    return Folder(name, entries, lambda path: _unpacked(archive, entries[path]))


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Never more than the size that the archive states."""
    if entry.file_size > limits.MAX_FILE_BYTES:
        raise _too_large()
    if entry.flag_bits & _ENCRYPTED:
        raise InputError(say("the file has a password; zip it again without one"))
    if entry.compress_type not in _METHODS:
        raise InputError(say("the file is packed in an unusual way; zip it again with Deflate"))
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except _DAMAGE:
        raise InputError(say("the archive is damaged or cut short")) from None


def _is_text(path: PurePosixPath) -> bool:
    is_left_over = "__MACOSX" in path.parts or path.name.startswith((".", "~"))
    return path.suffix.lower() == ".txt" and not is_left_over


def _too_large() -> InputError:
    return InputError(
        say(
            "the files are larger than the limit of %(limit)s MB", limit=limits.MAX_FILE_BYTES >> 20
        )
    )
