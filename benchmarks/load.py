"""Nurses reading their schedules and sending requests while a solve runs.

    python -m benchmarks.load

It stores a made-up hospital in a temporary folder and starts `wardplan serve` on loopback. It
passes with no error, no lost write, and 95% of answers within 500 ms.
"""

import argparse
import datetime as dt
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlencode

import django
from django.urls import reverse
from django.utils.crypto import get_random_string

TARGET_MS = 500
PAGES = {"my-shifts": 5, "team-roster": 2, "my-requests": 1, "my-request-add": 2}
"""How often each is chosen. The last is the form that sends a request."""


class Phone:
    """One nurse, on a connection of their own."""

    def __init__(self, port: int, session: str, ward: int, nurse: int, first: dt.date) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=30)
        token = get_random_string(32)
        self._headers = {
            "Cookie": f"sessionid={session}; csrftoken={token}",
            "X-CSRFToken": token,
            "Content-Type": "application/x-www-form-urlencoded",
        }
        self._paths = {page: reverse(page, args=[ward]) for page in PAGES}
        self._nurse, self._next_date = nurse, first
        self._random = random.Random(nurse)
        self.times: dict[str, list[float]] = defaultdict(list)
        self.errors: Counter[str] = Counter()
        self.sent: list[tuple[int, dt.date]] = []

    def browse(self, seconds: float, pause: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() + (rest := self._random.uniform(0, 2 * pause)) < end:
            time.sleep(rest)
            [page] = self._random.choices(list(PAGES), list(PAGES.values()))
            if page != "my-request-add":
                self.ask(page)
                continue
            date, self._next_date = self._next_date, self._next_date + dt.timedelta(days=1)
            if self.ask(page, urlencode({"kind": "day_off", "date": date})):
                self.sent.append((self._nurse, date))

    def ask(self, page: str, form: str | None = None) -> bool:
        path, started = self._paths[page], time.perf_counter()
        try:
            self._connection.request("POST" if form else "GET", path, form, self._headers)
            answer = self._connection.getresponse()
            answer.read()
            accepted = answer.getheader("Location", "").endswith("/requests/")
            fault = "" if (accepted if form else answer.status == 200) else str(answer.status)
        except (OSError, HTTPException) as error:
            self._connection.close()
            fault = type(error).__name__
        self.times[page].append(1000 * (time.perf_counter() - started))
        if fault:
            self.errors[f"{page}: {fault}"] += 1
        return not fault


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--wards", type=int, default=50)
    parser.add_argument("--nurses", type=int, default=40, help="in each ward")
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--pause", type=float, default=1, help="mean seconds between pages")
    parser.add_argument("--database", default="", help="the URL of an empty one (default: SQLite)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="wardplan-benchmark-") as folder:
        for name in [name for name in os.environ if name.startswith("WARDPLAN_")]:
            del os.environ[name]
        os.environ.update(WARDPLAN_DATA_DIR=folder, DATABASE_URL=options.database)
        os.environ["DJANGO_SETTINGS_MODULE"] = "roster_site.settings"
        django.setup()
        command = [sys.executable, "-m", "roster_site", "serve", "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                port = int(server.stdout.readline().rpartition(":")[2].strip("/\n"))
                return 0 if _measure(port, options) else 1
            finally:
                server.terminate()


def _measure(port: int, options: argparse.Namespace) -> bool:
    # These can only be imported once Django is set up.
    from benchmarks.load_data import add_ward, sign_in
    from benchmarks.made_up import made_up_ward
    from rostering.models import Request, User, Ward
    from rostering.services.files.importing import import_problem
    from rostering.services.solving.runs import start_run
    from solver_core import problem_from_dict

    if Ward.objects.exists():
        sys.exit("This database has wards in it. Give an empty one.")
    periods = [add_ward(number, options.nurses) for number in range(options.wards)]
    phones = []
    for at in range(options.clients):
        period = periods[at % len(periods)]
        nurse = period.ward.nurses.all()[at // len(periods)]
        assert nurse.user
        phones.append(Phone(port, sign_in(nurse.user), period.ward_id, nurse.pk, period.start))
    # This method has no tree, and this ward's relaxation leaves a gap, so it takes all its time.
    manager = User.objects.create(username="planner")
    tight = import_problem(problem_from_dict(made_up_ward("alder-24")), manager, name="Alder")
    run = start_run(tight, None, method="fix-and-optimize", time_limit=options.seconds + 60)
    while run.is_active and run.penalty is None:
        time.sleep(0.2)
        run.refresh_from_db()
    with ThreadPoolExecutor(len(phones)) as pool:
        list(pool.map(lambda phone: phone.browse(options.seconds, options.pause), phones))
    run.refresh_from_db()

    slow = _report_times(phones, options)
    errors = sum((phone.errors for phone in phones), Counter[str]())
    sent = Counter(each for phone in phones for each in phone.sent)
    theirs = Request.objects.exclude(nurse__ward=tight.ward)
    stored = Counter(theirs.values_list("nurse", "date"))
    solving = run.state == "running" and run.attempts == 1
    print(f"Errors: {dict(errors) or 0}")
    print(f"Requests: {sent.total()} sent, {stored.total()} stored, {(sent - stored).total()} lost")
    print(f"The solve ran throughout: {'yes' if solving else 'no'}")
    return solving and not errors and sent == stored and slow <= TARGET_MS


def _report_times(phones: list[Phone], options: argparse.Namespace) -> float:
    """Gives the time within which 95% of all answers came."""
    times = {page: [ms for phone in phones for ms in phone.times[page]] for page in PAGES}
    times["all"] = [ms for each in times.values() for ms in each]
    print(
        f"{options.wards} wards, {options.wards * options.nurses} nurses, {len(phones)} clients "
        f"pausing {options.pause:g} s: {len(times['all']) / options.seconds:.0f} answers a second"
    )
    print(f"{'milliseconds':16}{'answers':>8}{'median':>8}{'95%':>8}{'slowest':>8}")
    for page, each in times.items():
        if each:
            figures = (len(each), statistics.median(each), _percentile_95(each), max(each))
            print(f"{page:16}" + "".join(f"{figure:8.0f}" for figure in figures))
    return _percentile_95(times["all"])


def _percentile_95(times: list[float]) -> float:
    return sorted(times)[int(0.95 * len(times))]


if __name__ == "__main__":
    sys.exit(main())
