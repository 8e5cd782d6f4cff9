"""A repair after one sick call on 60 nurses, from the click to the draft.

    python -m benchmarks.repair_site

It publishes a solved roster of a made-up ward, starts `wardplan serve`, and presses Repair in
Chromium after each of some absences. The clock stops when the draft's page has loaded. It passes
if every repair takes 3 seconds at most. `CPU` is that of the server, its worker and the solver.
"""

import argparse
import datetime as dt
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

import solver_core
from benchmarks import made_up
from benchmarks.scratch_site import scratch_site

MUST_SECONDS, AIM_SECONDS = 3, 1
NURSES, WORK_SECONDS, DAYS_AWAY = 60, 3, 3


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=10)
    repeats = parser.parse_args().repeats
    with scratch_site():
        # Playwright runs an event loop in this thread, which Django takes for async code.
        os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
        published = _published_ward()
        with _server() as (pid, address), _signed_in(address, published.created_by) as page:
            print("seconds  all  queue  start  solve  store and show  CPU  changes")
            times = [_repair(page, published, pid, random.Random(at)) for at in range(repeats)]
    print(f"Median {statistics.median(times):.2f} s, longest {max(times):.2f} s.", end=" ")
    print(f"The aim is {AIM_SECONDS} s, and the limit {MUST_SECONDS} s.")
    return int(max(times) > MUST_SECONDS)


def _ward_problem() -> solver_core.Problem:
    """Moved by whole weeks to start after today, since a repair leaves past days alone."""
    made_up.RECIPES.setdefault("alder-60", made_up.RECIPES["alder-24"]._replace(nurses=NURSES))
    ward = made_up.made_up_ward("alder-60")
    weeks = (dt.date.today() - dt.date.fromisoformat(ward["start"])).days // 7 + 2

    def moved(found: re.Match[str]) -> str:
        return str(dt.date.fromisoformat(found[0]) + dt.timedelta(weeks=weeks))

    text = re.sub(r"\d{4}-\d\d-\d\d", moved, json.dumps(ward))
    return solver_core.problem_from_dict(json.loads(text))


def _published_ward() -> Any:
    # These can only be imported once Django is set up.
    from django.core.management import call_command

    from rostering.models import User
    from rostering.services.changes.publishing import publish
    from rostering.services.files.importing import import_problem
    from rostering.services.problem.problems import build_plan
    from rostering.services.versions.rosters import add_version

    call_command("migrate", verbosity=0)
    manager = User.objects.create(username="manager")
    period = import_problem(_ward_problem(), manager)
    plan = build_plan(period)
    solved = solver_core.solve(plan.problem, work_limit=WORK_SECONDS, time_limit=600, workers=1)
    assert solved.roster
    return publish(add_version(period, solved.roster, plan.snapshot(), "solved", manager), manager)


@contextmanager
def _server() -> Iterator[tuple[int, str]]:
    from rostering.services.solving.queue import live_workers

    command = [sys.executable, "-m", "roster_site", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().split()[-1]
            while not live_workers().filter(ready=True).exists() and server.poll() is None:
                time.sleep(0.2)
            yield server.pid, address
        finally:
            server.terminate()


@contextmanager
def _signed_in(address: str, user: Any) -> Iterator[Page]:
    from benchmarks.load_data import sign_in

    with sync_playwright() as playwright:
        found = shutil.which("chromium-headless-shell") or shutil.which("chromium")
        path = os.environ.get("WARDPLAN_CHROMIUM") or found
        page = playwright.chromium.launch(executable_path=path).new_page(base_url=address)
        page.context.add_cookies([{"name": "sessionid", "value": sign_in(user), "url": address}])
        yield page


def _repair(page: Page, published: Any, server: int, chance: random.Random) -> float:
    from django.utils import timezone

    from rostering.services.changes import sickness

    period = published.period
    nurse, date = _someone_at_work(published, chance)
    until = date + dt.timedelta(days=DAYS_AWAY - 1)
    absence = sickness.mark_absent(nurse, published.created_by, date, until)
    page.goto(f"{period.get_absolute_url()}sickness/", wait_until="networkidle")
    button = page.get_by_role("button", name="Repair", exact=True)
    button.hover()
    clicked, cpu = timezone.now(), _cpu_seconds(server)
    button.click()
    page.wait_for_url("**/rosters/*/", timeout=120_000)
    shown, cpu = timezone.now(), _cpu_seconds(server) - cpu

    run = period.runs.first()
    draft, day = run.roster, (date - period.start).days
    if not draft.feasible or set(draft.cells[nurse.code][day : day + DAYS_AWAY]) != {"-"}:
        raise RuntimeError(f"The repair for {nurse} on {date} did not cover the absence")
    rows = (zip(row, published.cells[code], strict=True) for code, row in draft.cells.items())
    changes = sum(new != old for row in rows for new, old in row)
    claimed, ended, seconds = (
        (each - clicked).total_seconds() for each in (run.started_at, run.finished_at, shown)
    )
    print(
        f"{seconds:12.2f}{claimed:7.2f}{ended - claimed - run.seconds:7.2f}{run.seconds:7.2f}"
        f"{seconds - ended:16.2f}{cpu:5.1f}{changes:9}  {run.status}"
    )
    page.goto("about:blank")
    draft.delete()
    absence.delete()
    return float(seconds)


def _someone_at_work(published: Any, chance: random.Random) -> tuple[Any, dt.date]:
    """A nurse who is not pinned, and the first of some days on all of which she works."""
    problem = published.problem
    pinned = {pin.nurse for pin in problem.pins}
    places = [
        (code, date)
        for code, row in sorted(published.cells.items())
        for day, date in enumerate(problem.dates[:-DAYS_AWAY])
        if code not in pinned and solver_core.FREE not in row[day : day + DAYS_AWAY]
    ]
    code, date = chance.choice(places)
    return published.period.ward.nurses.get(code=code), date


def _cpu_seconds(root: int) -> float:
    """Of a process and its descendants, living or not. It is 0 except on Linux."""
    rows = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = stat.read_text().rpartition(")")[2].split()
            rows[int(stat.parent.name)] = int(fields[1]), sum(map(int, fields[11:15]))
    family = [root] if root in rows else []
    for member in family:
        family += [pid for pid, (parent, _ticks) in rows.items() if parent == member]
    return sum(rows[pid][1] for pid in family) / os.sysconf("SC_CLK_TCK")


if __name__ == "__main__":
    sys.exit(main())
