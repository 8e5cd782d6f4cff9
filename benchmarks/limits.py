"""Input past each limit, through the command line, the site's uploads and the API.

    python -m benchmarks.limits [--all] [WORD ...]

Each input gets a process of its own. It passes if it is refused with the right words, within
2 s of processor time and 400 MB. The command's figures are those of its whole process. The site's
are what one request adds to a process that has the site loaded and also plays the client.
"""

import argparse
import html
import os
import re
import resource
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import limits_files as files
from benchmarks import limits_sheets as sheets
from benchmarks.scratch_site import scratch_site

MOST_SECONDS = 2.0
MOST_MEGABYTES = 400
READERS = {
    "ward JSON": files.ward_json,
    "INRC XML": files.inrc_xml,
    "INRC text": files.inrc_text,
    "roster": files.rosters,
    "workbook": sheets.workbooks,
    "CSV": sheets.tables,
    "history grid": sheets.grids,
    "API body": sheets.bodies,
}
_FILES = ("ward JSON", "INRC XML", "INRC text", "roster")
_GIVE_UP_SECONDS = 6
_REFUSED = 2
_ERRORS = re.compile(r'class="(?:field-error|notice error)"[^>]*>(.*?)</(?:div|td)>', re.DOTALL)


class Outcome(NamedTuple):
    reader: str
    case: files.Case
    way: str
    seconds: float
    megabytes: int
    status: int
    message: str

    @property
    def passed(self) -> bool:
        is_clear = self.status == _REFUSED and self.case.refusal in self.message
        return is_clear and self.seconds <= MOST_SECONDS and self.megabytes <= MOST_MEGABYTES

    def __str__(self) -> str:
        cause = re.sub(r"^(wardplan: |file: )?\S*\d: ", "", self.message)[:90]
        return (
            f"| {self.reader} | {self.case.name} | {self.way} | {self.seconds:.2f} | "
            f"{self.megabytes} | {'' if self.passed else 'FAILED: '}{cause} |"
        )


def in_child(folder: Path, task: Callable[[], int]) -> tuple[float, int, int, str]:
    """Seconds, peak megabytes, exit status and output. This process stays small, since a child's
    peak starts from its parent's size."""
    sys.stdout.flush()
    with (folder / "output").open("w+") as output:
        if not (child := os.fork()):
            status = 1
            try:
                resource.setrlimit(resource.RLIMIT_CPU, (_GIVE_UP_SECONDS, _GIVE_UP_SECONDS))
                os.dup2(output.fileno(), 1)
                os.dup2(output.fileno(), 2)
                status = task()
            except Exception:
                traceback.print_exc()
            finally:
                sys.stdout.flush()
                os._exit(status)
        _, ended, usage = os.wait4(child, 0)
        output.seek(0)
        seconds, status = usage.ru_utime + usage.ru_stime, os.waitstatus_to_exitcode(ended)
        return seconds, usage.ru_maxrss >> 10, status, output.read().strip()


def command(*words: object) -> int:
    os.execv(sys.executable, [sys.executable, "-m", "roster_site", *map(str, words)])


class Site:
    """A manager of the small ward, on the scratch site."""

    def __init__(self) -> None:
        from django.core.management import call_command
        from django.db import connection
        from django.test import Client
        from rest_framework.throttling import SimpleRateThrottle

        from rostering.models import User
        from rostering.services.common.tokens import add_api_token
        from rostering.services.files.files import import_ward

        rates = SimpleRateThrottle.THROTTLE_RATES
        rates.update(dict.fromkeys(rates, "1000/s"))
        call_command("migrate", verbosity=0)
        user = User.objects.create_superuser("manager")
        self.period = import_ward(files.small("json").encode(), "small.json", user)
        headers = {"Authorization": f"Bearer {add_api_token(user, 'Limits')[1]}"}
        self.client = Client(headers=headers, SERVER_NAME="localhost")
        self.client.force_login(user)
        self.client.get("/wards/import/")  # loads the views and templates
        connection.close()

    def ways(self, reader: str) -> dict[str, Callable[[Path], int]]:
        ward, period = self.period.ward_id, self.period.pk
        if reader == "API body":
            return {"API": self._send_body}
        if reader in ("workbook", "CSV"):
            addresses = {"page": f"/wards/{ward}/staff/import/"}
        elif reader == "history grid":
            addresses = {"page": f"/periods/{period}/history/paste/"}
        elif reader == "roster":
            api = f"/api/v1/periods/{period}/rosters/import/"
            addresses = {"page": f"/periods/{period}/upload/", "API": api}
        else:
            addresses = {"page": "/wards/import/", "API": "/api/v1/wards/import/"}
        return {way: partial(self._upload, address) for way, address in addresses.items()}

    def _upload(self, address: str, path: Path) -> int:
        with path.open("rb") as file:
            return _tell(self.client.post(address, {"file": file}))

    def _send_body(self, path: Path) -> int:
        return _tell(self.client.post("/api/v1/wards/", path.read_bytes(), "application/json"))


def _tell(response: Any) -> int:
    """Prints the refusal, and gives the command line's status for one."""
    if response["Content-Type"] == "application/json":
        print(response.json().get("message"))
        return _REFUSED if response.status_code in (400, 413) else 0
    errors = " ".join(_ERRORS.findall(response.content.decode())[:2])
    print(*html.unescape(re.sub(r"<[^>]*>?", " ", errors)).split())
    return _REFUSED if errors and response.status_code == 200 else 0


def outcomes(folder: Path, words: list[str], every_way: bool) -> Iterator[Outcome]:
    def write(path: Path, case: files.Case) -> int:
        path.write_bytes(case.make())
        return 0

    inputs: list[tuple[str, files.Case, Path]] = []
    ward = folder / "small.json"
    ward.write_text(files.small("json"))
    for reader, cases in READERS.items():
        for case in cases():
            if all(word in f"{reader} {case.name}" for word in words):
                path = folder / str(len(inputs))
                if failure := in_child(folder, partial(write, path, case))[3]:
                    raise RuntimeError(f"{reader}, {case.name}: {failure}")
                inputs.append((reader, case, path))

    def takes(turn: int, way: str) -> bool:
        """All three ways read a file alike, so to save time they take turns with the quick ones."""
        reader, case, _ = inputs[turn]
        if every_way or reader not in _FILES or case.name == "file size":
            return True
        return way == ("command", "page", "API")[0 if case.packed else turn % 3]

    for turn, (reader, case, path) in enumerate(inputs):
        if reader in _FILES and takes(turn, "command"):
            converting = ("convert", path, f"{path}.json")
            call = ("score", ward, path) if reader == "roster" else converting
            yield Outcome(reader, case, "command", *in_child(folder, partial(command, *call)))
    with scratch_site():
        site = Site()
        at_rest = in_child(folder, lambda: 0)[1]
        for turn, (reader, case, path) in enumerate(inputs):
            for way, send in site.ways(reader).items():
                if takes(turn, way):
                    seconds, peak, status, message = in_child(folder, partial(send, path))
                    yield Outcome(reader, case, way, seconds, peak - at_rest, status, message)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*", help="only inputs whose reader and name have these")
    parser.add_argument("--all", action="store_true", help="each input in every way, a line each")
    arguments = parser.parse_args()
    print("| Reader | Input | Through | Seconds | MB | Refusal |\n" + "| --- " * 6 + "|")
    by_reader: dict[str, list[Outcome]] = {}
    with tempfile.TemporaryDirectory(prefix="wardplan-limits-") as folder:
        for outcome in outcomes(Path(folder), arguments.words, arguments.all):
            by_reader.setdefault(outcome.reader, []).append(outcome)
            if arguments.all or not outcome.passed:
                print(outcome, flush=True)
    for found in () if arguments.all else by_reader.values():
        worst = (max(found, key=lambda e: e.seconds), max(found, key=lambda e: e.megabytes))
        for each in dict.fromkeys(worst):
            if each.passed:
                print(each)
    runs = [each for found in by_reader.values() for each in found]
    passed = sum(each.passed for each in runs)
    print(f"\n{passed} of {len(runs)} runs refused within {MOST_SECONDS:g} s, {MOST_MEGABYTES} MB.")
    return int(passed < len(runs))


if __name__ == "__main__":
    sys.exit(main())
