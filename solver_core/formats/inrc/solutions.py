"""An INRC solution as a roster, and back."""

from collections.abc import Mapping

from solver_core.expectations import shown
from solver_core.formats.inrc.names import Ids, period_id, without_separators
from solver_core.formats.inrc.tree import Node
from solver_core.phrases import say
from solver_core.problem import Problem, Roster
from solver_core.scoring import score
from solver_core.terms import FREE


def import_roster(root: Node, problem: Problem) -> Roster:
    """The penalty that the file claims is not read: a roster is always scored afresh."""
    if root.tag != "Solution":
        raise root.error(say("this is an instance; expected a solution"))
    _check_instance(root.child("SchedulingPeriodID"), problem)
    ids = Ids(problem)
    nurses, shifts = _spellings(ids.nurses), _spellings(ids.shifts)
    rows = {nurse.id: [FREE] * len(problem.dates) for nurse in problem.nurses}
    for node in root.all("Assignment"):
        date = node.child("Date").as_date_in(problem.start, problem.end)
        nurse = nurses[node.child("Employee").among(nurses, "nurse")]
        shift = shifts[node.child("ShiftType").among(shifts, "shift")]
        day = (date - problem.start).days
        if (first := rows[nurse][day]) != FREE:
            raise node.error(
                say(
                    "nurse %(nurse)s has two shifts on %(date)s: %(first)s and %(shift)s",
                    nurse=shown(nurse),
                    date=date,
                    first=first,
                    shift=shift,
                )
            )
        rows[nurse][day] = shift
    return {nurse: tuple(row) for nurse, row in rows.items()}


def export_roster(problem: Problem, roster: Roster) -> Node:
    ids = Ids(problem)
    nodes = [
        Node("SchedulingPeriodID", period_id(problem)),
        Node("Competitor", "Wardplan"),
        Node("SoftConstraintsPenalty", str(score(problem, roster).penalty)),
    ]
    for day, date in enumerate(problem.dates):
        when = Node("Date", date.isoformat())
        for nurse, name in ids.nurses.items():
            if (cell := roster[nurse][day]) != FREE:
                fields = [when, Node("Employee", name), Node("ShiftType", ids.shifts[cell])]
                nodes.append(Node("Assignment", fields))
    return Node("Solution", nodes)


def _check_instance(period: Node, problem: Problem) -> None:
    if without_separators(period.text).split() != without_separators(period_id(problem)).split():
        theirs, ours = shown(period.text), shown(period_id(problem))
        raise period.error(
            say("this is a solution of %(theirs)s, not of %(ours)s", theirs=theirs, ours=ours)
        )


def _spellings(exported: Mapping[str, str]) -> dict[str, str]:
    """A solution may use the ward's own ids, or the ones that its export has."""
    return {spelling: own for own, inrc in exported.items() for spelling in (own, inrc)}
