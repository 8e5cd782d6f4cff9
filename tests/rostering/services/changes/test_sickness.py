import pytest
from django.core.exceptions import ValidationError

import solver_core
from rostering.services.changes import publishing, sickness
from rostering.services.display.headline import headline_of
from rostering.services.display.table import table_of
from rostering.services.problem.problems import build_problem
from rostering.services.solving import runs
from rostering.services.versions import agency, stale_drafts
from tests.fixtures.rosters import march, rows, solve_by_work, version


@pytest.fixture
def call_in(ward, cast):
    def sick(code, first, last=None):
        nurse = ward.nurses.get(code=code)
        sickness.mark_absent(nurse, cast.manager, march(first), march(last or first))

    return sick


def solved(run):
    """Does the worker's part, and returns the new version."""
    result = solve_by_work(run.problem)
    assert result.roster, result.causes
    run.cells, run.penalty = dict(result.roster), result.penalty
    runs.finish(run)
    return run.period.rosters.get(run=run)


def test_stand_ins_are_ranked_and_one_can_be_taken(published, period, cast, call_in):
    call_in("n2", 6)
    now = sickness.situation(period)
    (gap,) = now.gaps
    assert [(each.nurse.name, each.effect.feasible) for each in now.offers(gap)] == [("Ana", True)]
    draft = sickness.cover_gap(period, cast.manager, "n2", march(6), "n1").roster
    assert rows(draft) == {"n1": "DDDDDD-", "n2": "NNN---D", "n3": "---NNN-"}
    assert draft.feasible
    assert not stale_drafts.lag_of(draft)
    assert sickness.situation(period).gaps == []
    with pytest.raises(ValidationError, match="already been dealt with"):
        sickness.cover_gap(period, cast.second_manager, "n2", march(6), "n3", "N")


def test_a_second_absence_joins_the_same_draft(published, period, cast, call_in):
    call_in("n2", 6)
    first = sickness.cover_gap(period, cast.manager, "n2", march(6), "n1").roster
    call_in("n1", 2)
    now = sickness.situation(period)
    assert now.offers(now.gaps[0]) == []
    with pytest.raises(ValidationError, match="on leave"):
        sickness.cover_gap(period, cast.manager, "n1", march(2), "n3")
    assert sickness.cover_gap(period, cast.manager, "n1", march(2), None).roster == first
    assert (rows(first)["n1"], first.feasible) == ("D-DDDD-", True)


def test_a_repair_keeps_the_past_and_is_not_blocked_by_it(period, cast, clock, call_in):
    broken = version(period, n2="NNND-DD", n3="D--NNN-")
    publishing.publish(broken, cast.manager, override_reason="No choice")
    clock(march(6))
    call_in("n2", 3, 6)
    repaired = solved(sickness.start_repair(period, cast.manager))
    assert {code: row[:5] for code, row in rows(repaired).items()} == {
        code: row[:5] for code, row in rows(broken).items()
    }
    assert (rows(repaired)["n1"][5], rows(repaired)["n2"][5]) == ("D", "-")
    assert repaired.problem == build_problem(period)
    assert publishing.publish(repaired, cast.manager).is_published


def test_a_repair_changes_no_more_than_it_must(period, cast, clock, call_in):
    publishing.publish(version(period, n3="---NNNN"), cast.manager)
    call_in("n2", 6)
    repaired = solved(sickness.start_repair(period, cast.manager))
    assert rows(repaired) == {"n1": "DDDDDD-", "n2": "NNN---D", "n3": "---NNNN"}
    assert "change" not in table_of(repaired).points_by_rule


def test_a_repair_leaves_a_shift_open_rather_than_fail(period, ward, cast, clock, call_in):
    ward.open_shift_weight = None
    ward.save()
    publishing.publish(version(period, n3="---NNNN"), cast.manager)
    call_in("n1", 2)
    repaired = solved(sickness.start_repair(period, cast.manager))
    ((gap,), more) = agency.still_open(repaired)
    assert (gap.date, gap.shift, more, rows(repaired)["n1"][1]) == (march(2), "D", 0, "-")

    agency.book(period, cast.manager, march(2), "D", agency="Locums")
    with pytest.raises(ValidationError, match="not short"):
        agency.book(period, cast.manager, march(2), "D")
    shown = headline_of(repaired)
    assert (shown.open_shifts, shown.agency_shifts, agency.still_open(repaired)) == (0, 1, ([], 0))
    assert publishing.publish(repaired, cast.manager).is_published


def test_solving_again_keeps_the_past_and_shifts_under_way(published, period, cast, clock):
    clock(march(5), hour=9)
    again = rows(solved(runs.start_run(period, cast.manager, based_on=published)))
    assert (again["n1"][:5], again["n2"][:4], again["n3"][:4]) == ("DDDDD", "NNN-", "---N")


def test_nobody_is_added_to_a_shift_that_ended_today(published, period, ward, cast, clock):
    ward.nurses.get(code="n2").requests.create(
        kind="shift_on", shift=ward.shifts.get(code="D"), date=march(5), until=march(5), weight=999
    )
    clock(march(5), hour=18)
    assert rows(solved(runs.start_run(period, cast.manager)))["n2"][4] != "D"


def test_the_solver_does_not_fill_what_an_agency_fills(roster, period, cast):
    agency.book(period, cast.manager, march(7), "N")
    problem = runs.start_run(period, cast.manager).problem
    assert solver_core.score(problem, roster.cells).penalty == 15


def test_repair_needs_a_published_roster(roster, cast):
    with pytest.raises(ValidationError, match="Nothing is published"):
        sickness.start_repair(roster.period, cast.manager)


def test_a_stand_in_is_not_credited_with_the_absent_nurses_points(published, ward, period, cast):
    # Freeing Ana shortens her run of five whoever steps in, which is worth 4 points.
    sickness.mark_absent(ward.nurses.get(code="n1"), cast.manager, march(5))
    now = sickness.situation(period)
    (offer,) = now.offers(now.gaps[0])
    assert (offer.nurse.label, offer.effect.penalty_change, offer.cost) == ("Bo", -4, 0)
