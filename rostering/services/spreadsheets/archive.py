"""A workbook's zip archive, opened so that reading it cannot take long or much memory."""

import io
import re
import zipfile

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from rostering.services.spreadsheets.rows import MAX_UNPACKED_BYTES

MAX_PARTS = 500
MAX_EFFORT = 300_000
"""In units of one plain XML element. A cell with a number or a shared text is two."""

# zipfile bounds only these methods' output, and they are all that a workbook may use.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_PLAIN = re.compile(rb"<(?:\w{1,9}:)?(?:[cvft]|row)[ />]")
_TEXT = re.compile(rb"<(?:\w{1,9}:)?(?:si|is)[ />]")
_TEXT_EFFORT, _OTHER_EFFORT, _BYTES_AN_EFFORT = 3, 10, 100


def unpack(data: bytes) -> dict[str, bytes]:
    """The parts by name. None is unpacked past the size that the archive states for it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise _too_large()
        contents = {}
        for part in parts:
            if part.compress_type not in _METHODS:
                raise zipfile.BadZipFile(part.filename)
            with archive.open(part) as file:
                contents[part.filename] = file.read(part.file_size + 1)
    return contents


class Metered(io.BytesIO):
    """An uncompressed archive of the parts, which stops its reader once it has had enough.

    What openpyxl spends depends on the elements that it is handed, not on the file's size: it
    skips pictures and other sheets, makes an object of every style, and reads a part again for
    each sheet that names it.
    """

    def __init__(self, parts: dict[str, bytes]) -> None:
        super().__init__()
        with zipfile.ZipFile(self, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
        self._effort = 0

    def read(self, size: int | None = -1, /) -> bytes:
        chunk = super().read(size)
        elements = chunk.count(b"<") - chunk.count(b"</")
        self._spend(elements + len(chunk) // _BYTES_AN_EFFORT)
        plain, texts = len(_PLAIN.findall(chunk)), len(_TEXT.findall(chunk))
        self._spend(_TEXT_EFFORT * texts + _OTHER_EFFORT * (elements - plain - texts))
        return chunk

    def _spend(self, effort: int) -> None:
        self._effort += effort
        if self._effort > MAX_EFFORT:
            raise _too_large()


def _too_large() -> ValidationError:
    return ValidationError(_("The workbook is too large. Copy the table into a new one."))
