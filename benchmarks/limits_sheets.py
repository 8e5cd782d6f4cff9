"""Made-up spreadsheets and API bodies that are past a limit, or packed to just under one."""

import io
import random
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial

import openpyxl

from benchmarks.limits_files import Case, changed, filled, numbered

SHEET, STYLES, BOOK = "xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"
TEXT_ROOM, UNPACKED_ROOM = 1_500_000, 8_000_000


def _parts() -> dict[str, bytes]:
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Name", "Start"])
    book.save(saved)
    with zipfile.ZipFile(saved) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _zipped(parts: dict[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(*additions: tuple[str, str, str]) -> bytes:
    """A workbook of one row. Each addition names a part, a place in it, and what goes before."""
    parts = _parts()
    for part, place, text in additions:
        parts[part] = changed(parts[part].decode(), place, text + place)
    return _zipped(parts)


def understated(method: int, megabytes: int) -> bytes:
    """The archive's directory gives the size and checksum of only the start of a huge part."""
    parts = _parts()
    styles = parts.pop(STYLES)
    packed = io.BytesIO(_zipped(parts))
    with zipfile.ZipFile(packed, "a", method) as archive, archive.open(STYLES, "w") as part:
        part.write(styles)
        for _ in range(megabytes):
            part.write(bytes(1 << 20))
    data = bytearray(packed.getvalue())
    entry = data.rindex(b"PK\x01\x02")
    struct.pack_into("<I", data, entry + 16, zlib.crc32(styles))
    struct.pack_into("<I", data, entry + 24, len(styles))
    return bytes(data)


def workbooks() -> Iterator[Case]:
    def add(name: str, refusal: str, part: str, place: str, text: Callable[[], str]) -> Case:
        packed = name.startswith("packed")
        return Case(name, refusal, lambda: workbook((part, place, text())), packed)

    def rows(name: str, refusal: str, text: Callable[[], str]) -> Case:
        return add(name, refusal, SHEET, "</sheetData>", text)

    def cells(count: int, row: str) -> Callable[[], str]:
        return lambda: f"<row>{row}</row>" * count

    def one_sheet_often() -> bytes:
        relation = 'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"'
        again = numbered(f'<sheet {relation} name="s%d" sheetId="1" r:id="rId1"/>', 2000)
        return workbook((BOOK, "</sheets>", again), (SHEET, "</row>", "<c/>" * 16_000))

    one, large, unreadable = "<c><v>1</v></c>", "too large", "cannot be read"
    yield rows("zip bomb", large, lambda: " " * 50_000_000)
    deflated = partial(understated, zipfile.ZIP_DEFLATED, 400)
    yield Case("zip bomb, size hidden", "no rows", deflated, packed=True)
    yield Case("zip bomb, bzip2", unreadable, partial(understated, zipfile.ZIP_BZIP2, 1))
    yield Case("parts", large, lambda: _zipped({f"{n}": b"" for n in range(10_000)}))
    yield rows("last row", "more than", lambda: '<row r="1048576"><c><v>1</v></c></row>')
    yield rows("row 10^15", "more than", lambda: f'<row r="{10**15}"><c><v>1</v></c></row>')
    far = '<row r="%d"><c r="XFD1"><v>1</v></c></row>'
    yield rows("last column", "more than", lambda: "".join(far % n for n in range(2, 5000)))
    yield rows("rows", "more than 5000 rows", cells(5000, one))
    yield rows("1e999", unreadable, cells(1, "<c><v>1e999</v></c>"))
    entity = f'<!--{" " * 5000}--><!DOCTYPE a [<!ENTITY e "ha">]>'
    yield add("entities", unreadable, SHEET, "<worksheet", lambda: entity)
    yield rows("nesting", large, lambda: "<a>" * 1_000_000 + "</a>" * 1_000_000)
    yield rows("packed row", large, cells(1, filled("<c/>", UNPACKED_ROOM)))
    yield rows("packed cells", large, cells(3001, one * 100))
    yield add("packed styles", large, STYLES, "</cellXfs>", lambda: filled("<xf/>", UNPACKED_ROOM))
    yield Case("one sheet, often", large, one_sheet_often, packed=True)


def tables() -> Iterator[Case]:
    def table(name: str, refusal: str, text: Callable[[], str]) -> Case:
        return Case(name, refusal, lambda: f"Name,Start\n{text()}".encode(), "packed" in name)

    def cells(unit: str) -> str:
        return filled(unit, TEXT_ROOM)

    yield table("file size", "larger than", lambda: "a" * 1_600_000)
    yield table("rows", "more than 5000 rows", lambda: cells("a,b\n"))
    yield table("packed empty rows", "more than", lambda: cells("\n") + "a")
    yield table("cells", "more than", lambda: cells("a,"))
    yield table("columns", "more than 100 columns", lambda: "a," * 101)
    yield table("nurses", "2500 rows at most", lambda: numbered("Nurse %d,2027-03-01\n", 2501))
    yield table("long cell", "very long cell", lambda: cells("a"))
    yield table("quotes", "very long cell", lambda: cells('"'))
    yield table("year 9999", "is not a date", lambda: "Ana,9999-12-31")
    yield table(
        "packed names", "at most 500", lambda: numbered(f"%d {'é' * 700},2027-03-01\n", 1000)
    )
    skills = "Name,Skills\nAna," + numbered("s%d/", 15_000).replace("/", " / ")
    yield Case("skills", "limit of 1000", skills.encode, packed=True)


def grids() -> Iterator[Case]:
    """For the history of a period that starts on 1 March."""

    def grid(name: str, refusal: str, cell: Callable[[int], str]) -> Case:
        rows = (",".join(cell(row * 800 + at) for at in range(800)) for row in range(15))
        return Case(name, refusal, "\n".join([*rows, *["a,D"] * 4900]).encode)

    yield grid("days", "first column", lambda _: "28")
    yield grid("no dates", "No dates", lambda number: f"{number + 100}/99")

    def nonsense(name: str, refusal: str, letters: str, length: int) -> Case:
        def make() -> bytes:
            choices = random.Random(0).choices
            cells = ["".join(choices(letters, k=length)) for _ in range(294_000)]
            return "\n".join(",".join(cells[at : at + 60]) for at in range(0, 294_000, 60)).encode()

        return Case(f"packed {name}", refusal, make, packed=True)

    yield nonsense("words", "No dates", "abcdefghijklmnopqrstuvwxyz", 4)
    yield nonsense("scraps of dates", "first column", "abcdefg0123456789/. ", 4)
    yield nonsense("numbers", "has to reach", "0123456789", 1)
    yield nonsense("weekdays", "lines of dates", "MTWFS", 1)


def bodies() -> Iterator[Case]:
    def body(name: str, refusal: str, value: Callable[[], str]) -> Case:
        return Case(name, refusal, lambda: f'{{"name": {value()}}}'.encode())

    yield body("size", "larger than", lambda: f'"{"x" * 20_000_000}"')
    yield body("nesting", "nested", lambda: "[" * 500_000 + "]" * 500_000)
    yield body("digits", "too many digits", lambda: "9" * 1_000_000)
    yield body("1e999", "too large", lambda: "1e999")
    yield body("keys", "Unknown", lambda: '"a",' + numbered('"%x":0,', 100_000) + '"":0')
    yield body("name", "no more than", lambda: f'"{"x" * 1_000_000}"')
