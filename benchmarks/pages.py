"""How long the site takes to serve a roster table, and to show what an edit does.

    python -m benchmarks.pages [WARD]

`table` and `edit` go through all of Django's middleware to a database in a temporary folder,
without a socket. `key` is timed in Chromium against the real server, from a key going down until
the page with the new score has been painted. Each must show the penalty that the scorer gives.
"""

import argparse
import datetime as dt
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from playwright.sync_api import Page, sync_playwright

import solver_core
from benchmarks.instances import one
from benchmarks.made_up import made_up_ward
from benchmarks.scratch_site import scratch_site
from solver_core import FREE, Problem

TARGETS_MS = {"table": 300, "edit": 100, "key": 150}
WARM_UP = 2
NURSES, DAYS = 60, 42
LAPTOP = 1366, 768
PAUSE_MS = 300
"""Between one edit and the next."""

_TIME_THE_NEXT_KEY = """() => {
  window.timed = new Promise((resolve) => {
    addEventListener("keydown", ({ timeStamp }) => {
      const painted = () => resolve(performance.now() - timeStamp);
      const drawn = () => requestAnimationFrame(() => setTimeout(painted));
      document.addEventListener("roster-changed", drawn, { once: true });
    }, { once: true, capture: true });
  });
}"""

Timing = tuple[float, float]
"""Milliseconds on the clock, and of a CPU."""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "ward", nargs="?", help="a name or a file; the targets are for 60 nurses by six weeks"
    )
    parser.add_argument("--repeats", type=int, default=50)
    arguments = parser.parse_args()
    problem = solver_core.read_problem(one(arguments.ward).path) if arguments.ward else _six_weeks()
    turns = range(WARM_UP + arguments.repeats)
    with scratch_site():
        # Playwright runs an event loop in this thread, which Django takes for async code.
        os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
        site = Site(problem)
        print(f"{len(problem.nurses)} nurses by {len(problem.dates)} days, in milliseconds")
        print(f"{'':6}{'median':>8}{'95%':>8}{'CPU':>8}{'target':>8}")
        met = [
            _report("table", [site.timed(site.table()) for _ in turns]),
            _report("edit", [site.timed(site.edit()) for _ in turns]),
        ]
        with _browser_at(site) as page:
            met.append(_report("key", [site.press(page) for _ in turns]))
    print("The CPU time of a key is the browser's main thread, and comes on top of an edit's.")
    return 0 if all(met) else 1


def _six_weeks() -> Problem:
    """Part of elm-80, for longer, and with a nurse in charge of each shift."""
    ward = made_up_ward("elm-80")
    ward["end"] = str(dt.date.fromisoformat(ward["start"]) + dt.timedelta(days=DAYS - 1))
    ward["nurses"] = ward["nurses"][:NURSES]
    kept = {nurse["id"] for nurse in ward["nurses"]}
    for key in ("requests", "pins"):
        ward[key] = [each for each in ward[key] if each["nurse"] in kept]
    ward["pairs"] = [each for each in ward["pairs"] if kept.issuperset(each["nurses"])]
    for nurse in ward["nurses"]:
        nurse["skills"] += ["charge"] * len(nurse["skills"])
    shifts = dict.fromkeys(line["shift"] for line in ward["cover"])
    ward["cover"] += [{"shift": shift, "role": "charge", "min": 1} for shift in shifts]
    return solver_core.problem_from_dict(ward)


class Site:
    """A ward with one draft, and its manager signed in."""

    def __init__(self, problem: Problem) -> None:
        # These can only be imported once Django is set up.
        from django.core.management import call_command
        from django.test import Client

        from rostering.models import Roster, User
        from rostering.services.files.importing import import_problem
        from rostering.services.problem.problems import build_plan
        from rostering.services.versions.rosters import add_version

        call_command("migrate", verbosity=0)
        manager = User.objects.create_user("manager")
        period = import_problem(problem, manager)
        grades = [period.ward.grades.create(name=f"Band {band}") for band in (7, 6, 5, 3)]
        for place, nurse in enumerate(period.ward.nurses.all()):
            nurse.grade = grades[place * len(grades) // len(problem.nurses)]
            nurse.save()
        snapshot = build_plan(period).snapshot()
        self.roster = add_version(period, _rota(problem), snapshot, Roster.Source.EDITED, manager)
        self.problem, self.random = self.roster.problem, random.Random(0)
        self.client = Client(SERVER_NAME="localhost")
        self.client.force_login(manager)

    def table(self) -> Callable[[], Any]:
        return partial(self.client.get, self.roster.get_absolute_url())

    def edit(self) -> Callable[[], Any]:
        form = {"revision": self.roster.revision, "cells": json.dumps([self._any_edit()])}
        return partial(self.client.post, f"{self.roster.get_absolute_url()}edit/", form)

    def timed(self, request: Callable[[], Any]) -> Timing:
        wall, cpu = time.perf_counter(), time.process_time()
        answer = request()
        timing = 1000 * (time.perf_counter() - wall), 1000 * (time.process_time() - cpu)
        self._check(answer.text)
        return timing

    def press(self, page: Page) -> Timing:
        edit = self._any_edit()
        cell = page.locator('[data-nurse="{nurse}"] [data-date="{date}"]'.format(**edit))
        cell.focus()
        page.wait_for_timeout(PAUSE_MS)
        page.evaluate(_TIME_THE_NEXT_KEY)
        meter = page.context.new_cdp_session(page)
        meter.send("Performance.enable", {"timeDomain": "threadTicks"})
        page.keyboard.press("Delete" if edit["shift"] == FREE else edit["shift"])
        wall = page.evaluate("() => window.timed")
        used = {it["name"]: it["value"] for it in meter.send("Performance.getMetrics")["metrics"]}
        meter.detach()
        self._check(page.locator("#roster-summary").inner_html())
        return wall, 1000 * used["TaskDuration"]

    def _any_edit(self) -> dict[str, str]:
        """To a free day, or to a shift that one key gives."""
        codes = [shift.id for shift in self.problem.shifts if not shift.pinned_only]
        keys = [code for code in codes if [it[0] for it in self.problem.cells].count(code) == 1]
        pinned = {(pin.nurse, pin.date) for pin in self.problem.pins}
        while True:
            nurse = self.random.choice(self.problem.nurses).id
            day, date = self.random.choice(list(enumerate(self.problem.dates)))
            seen, shift = self.roster.cells[nurse][day], self.random.choice([*keys, FREE])
            if shift != seen and (nurse, date) not in pinned:
                return {"nurse": nurse, "date": str(date), "seen": seen, "shift": shift}

    def _check(self, shown: str) -> None:
        self.roster.refresh_from_db(fields=["cells", "revision"])
        penalty = solver_core.score(self.problem, self.roster.cells).penalty
        if f">{penalty}</span>" not in shown:
            raise RuntimeError(f"Expected a penalty of {penalty}: {shown[:500]}")


@contextmanager
def _browser_at(site: Site) -> Iterator[Page]:
    command = [sys.executable, "-m", "roster_site", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            port = int(server.stdout.readline().rpartition(":")[2].strip("/\n"))
            address = f"http://127.0.0.1:{port}"
            with sync_playwright() as playwright:
                found = shutil.which("chromium") or shutil.which("chromium-headless-shell")
                path = os.environ.get("WARDPLAN_CHROMIUM") or found
                browser = playwright.chromium.launch(executable_path=path)
                page = browser.new_page(viewport={"width": LAPTOP[0], "height": LAPTOP[1]})
                for name, cookie in site.client.cookies.items():
                    page.context.add_cookies(
                        [{"name": name, "value": cookie.value, "url": address}]
                    )
                page.goto(address + site.roster.get_absolute_url(), wait_until="networkidle")
                yield page
        finally:
            server.terminate()


def _rota(problem: Problem) -> dict[str, list[str]]:
    """Four days on and three off. It breaks far more rules than a solved roster, so costs more."""
    shifts = [shift.id for shift in problem.shifts if not shift.pinned_only]
    return {
        nurse.id: [
            shifts[(place + day) // 7 % len(shifts)] if (place + day) % 7 < 4 else FREE
            for day in range(len(problem.dates))
        ]
        for place, nurse in enumerate(problem.nurses)
    }


def _report(name: str, timings: list[Timing]) -> bool:
    walls, cpus = map(sorted, zip(*timings[WARM_UP:], strict=True))
    slow = walls[int(0.95 * (len(walls) - 1))]
    figures = (statistics.median(walls), slow, statistics.median(cpus), TARGETS_MS[name])
    print(f"{name:6}" + "".join(f"{figure:8.0f}" for figure in figures))
    return slow < TARGETS_MS[name]


if __name__ == "__main__":
    sys.exit(main())
