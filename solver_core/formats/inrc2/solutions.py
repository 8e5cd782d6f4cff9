"""An INRC-II solution as a roster, and back."""

import re
from functools import partial
from pathlib import PurePosixPath

from solver_core import limits
from solver_core.errors import InputError
from solver_core.expectations import shown
from solver_core.formats.inrc2.folders import Folder
from solver_core.formats.inrc2.lines import DAYS, Lines, fields, weekday
from solver_core.formats.inrc2.names import InstanceName, instance_name
from solver_core.phrases import say
from solver_core.problem import Problem, Roster
from solver_core.scoring import score
from solver_core.terms import FREE

_WEEK_FILE = re.compile(r"Sol-\S+-([0-9]{1,9})-[0-9]{1,9}\.txt", re.IGNORECASE)
_FOLDER = re.compile(r"Solution_H_\d+-WD_\d+(?:-\d+)*", re.ASCII | re.IGNORECASE)


def import_files(folder: Folder, problem: Problem) -> Roster:
    """From a file for each week. Solutions of the scenario's other instances are passed over."""
    paths = [path for path in folder.paths if path.name.lower().startswith("sol")]
    if not paths:
        cause = say(
            "this archive or folder has no INRC-II solution, such as Sol-n030w4-6-0.txt; "
            "expected XML, JSON, text or a file for each week"
        )
        raise InputError(cause)
    weeks = _Weeks(problem)
    outer = PurePosixPath(folder.name.replace("\\", "/")).name
    ours = weeks.name.solution_folder
    homes = {path: _FOLDER.findall(f"{outer}/{path}")[-1:] or [ours] for path in paths}
    if not (paths := [path for path, home in homes.items() if home[0].lower() == ours.lower()]):
        raise InputError(
            say(
                "expected %(ours)s for %(name)s, found %(values)s",
                ours=ours,
                name=weeks.name,
                values=min(homes.values())[0],
            )
        )
    for path in paths:
        folder.parse(path, partial(weeks.add, file=path))
    return weeks.roster()


def import_text(text: str, problem: Problem) -> Roster:
    """From one file, in which the weeks follow each other."""
    weeks = _Weeks(problem)
    weeks.add(text)
    return weeks.roster()


def export_files(problem: Problem, roster: Roster) -> dict[str, bytes]:
    """Each week's file by its name. A nurse who takes no role is written with her first skill."""
    name = expect_instance(problem)
    taken = score(problem, roster).roles
    roles = {(each.nurse, (each.date - problem.start).days): each.role for each in taken}
    any_role = next(line.role for line in problem.cover if line.role)
    files = {}
    for week in range(len(name.weeks)):
        lines = [
            f"{nurse.id} {when} {cell} {roles.get((nurse.id, day), (*nurse.skills, any_role)[0])}"
            for nurse in problem.nurses
            for day, when in enumerate(DAYS, 7 * week)
            if (cell := roster[nurse.id][day]) != FREE
        ]
        head = ["SOLUTION", f"{week} {name.scenario}", "", f"ASSIGNMENTS = {len(lines)}"]
        files[name.solution_file(week)] = "\n".join([*head, *lines, ""]).encode()
    return files


def expect_instance(problem: Problem) -> InstanceName:
    if name := instance_name(problem):
        return name
    ward = shown(problem.name) if problem.name else say("this ward")
    raise InputError(
        say("an INRC-II solution needs an INRC-II instance, and %(ward)s is not one", ward=ward)
    )


class _Weeks:
    """A roster as it is read, week by week."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.name = expect_instance(problem)
        self.rows = {nurse.id: [FREE] * len(problem.dates) for nurse in problem.nurses}
        self.sources: dict[int, str] = {}

    def add(self, text: str, file: PurePosixPath | None = None) -> None:
        lines = Lines(text)
        while True:
            self._assignments(lines, self._week(lines, file))
            # Solvers end a file with notes of their own, such as "Cost: 575".
            while lines.coming and not lines.is_at("SOLUTION"):
                note = lines.take(say("a note"))
                if note.children[0].text in self.rows and len(note.children) == 4:
                    raise note.error(say("there are more assignments than ASSIGNMENTS counts"))
            if not lines.coming:
                return

    def roster(self) -> Roster:
        for week in range(len(self.name.weeks)):
            if week not in self.sources:
                file = self.name.solution_file(week)
                raise InputError(
                    say(
                        "week %(week)s is missing (%(file)s); "
                        "give all %(count)s in a folder or a zip",
                        week=week,
                        file=file,
                        count=len(self.name.weeks),
                    )
                )
        return {nurse: tuple(row) for nurse, row in self.rows.items()}

    def _week(self, lines: Lines, file: PurePosixPath | None) -> int:
        lines.heading("SOLUTION")
        number, scenario = fields(lines.take(say("the week and the scenario")), "week", "scenario")
        if scenario.text != self.name.scenario:
            theirs, ours = shown(scenario.text), shown(self.name.scenario)
            raise scenario.error(
                say("this is a solution of %(theirs)s, not of %(ours)s", theirs=theirs, ours=ours)
            )
        week = number.as_whole(len(self.name.weeks) - 1)
        if week in self.sources:
            raise number.error(
                say(
                    "week %(week)s is already given in %(sources)s",
                    week=week,
                    sources=self.sources[week],
                )
            )
        self.sources[week] = str(file or number.place)
        named = _WEEK_FILE.fullmatch(file.name) if file else None
        if named and int(named[1]) != self.name.weeks[week]:
            expected = self.name.solution_file(week)
            raise number.error(
                say(
                    "week %(week)s of %(name)s is %(expected)s; this is another's",
                    week=week,
                    name=self.name,
                    expected=expected,
                )
            )
        return week

    def _assignments(self, lines: Lines, week: int) -> None:
        for line in lines.counted("ASSIGNMENTS", 7 * limits.MAX_NURSES):
            who, when, shift, skill = fields(line, "nurse", "day", "shift", "skill")
            nurse = self.problem.nurse_by_id[who.among(self.rows, "nurse")]
            row, day = self.rows[nurse.id], 7 * week + weekday(when)
            cell = shift.among(self.problem.shift_by_id, "shift")
            if nurse.skills and skill.text not in nurse.skills:
                raise line.error(
                    say(
                        "%(nurse)s does not have the skill %(skill)s",
                        nurse=shown(nurse.id),
                        skill=shown(skill.text),
                    )
                )
            if row[day] != FREE:
                first = row[day]
                raise line.error(
                    say(
                        "nurse %(nurse)s has two shifts on %(when)s: %(first)s and %(cell)s",
                        nurse=shown(nurse.id),
                        when=when.text,
                        first=first,
                        cell=cell,
                    )
                )
            row[day] = cell
