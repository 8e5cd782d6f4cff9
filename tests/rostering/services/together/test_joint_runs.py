import pytest
from django.core.exceptions import ValidationError
from django.db import connection, transaction

import solver_core
from rostering.models import Loan, Period, Request, Roster, Ward
from rostering.services.changes.publishing import publish
from rostering.services.problem.problems import build_problem, valid_plan
from rostering.services.problem.taken import taken_cells
from rostering.services.solving import runs
from rostering.services.together import handing_out, joint_runs, results
from rostering.services.versions.rosters import discard
from rostering.services.versions.stale_drafts import lag_of
from tests.fixtures.hospital import guest_of, ward_like_cedar
from tests.fixtures.rosters import march
from tests.fixtures.sharing import drafted, put_out, row_of
from tests.fixtures.together import solved_together


def gus_on(period):
    return period.ward.nurses.get(name="Gus")


def solve_here(run):
    result = solver_core.solve(run.problem, time_limit=60, workers=1, seed=1)
    run.cells, run.penalty = result.roster, result.penalty
    run.status, run.causes = result.status, [{"text": each.text} for each in result.causes]
    runs.finish(run)
    return run


def start(linked, periods):
    return joint_runs.start(linked.hospital, periods, linked.office)


def pin(nurse, day, shift):
    nurse.pins.create(date=march(day), shift=nurse.ward.shifts.get(code=shift))


def test_each_ward_gets_a_draft_and_they_publish_in_any_order(linked, pooled, cast):
    """Either ward's share of these nights breaks Gus's must without the other's."""
    cedar, maple = pooled
    must = {"name": "free_days_after_nights", "parameters": {"limit": 2}}
    linked.pool.rules.create(nurse=linked.floater, **must)
    for day, period in ((3, cedar), (4, maple), (5, cedar), (6, maple)):
        pin(gus_on(period), day, "N")
    run = solved_together(linked, pooled)
    assert (run.state, run.status) == ("done", "optimal")
    drafts = [period.rosters.get() for period in pooled]
    assert [row_of(it, gus_on(it.period))[2:6] for it in drafts] == ["N@N@", "@N@N"]
    assert all(each.feasible and not lag_of(each) for each in drafts)
    assert cast.manager.notices.get().path == drafts[0].get_absolute_url()
    assert linked.manager.notices.get().path == drafts[1].get_absolute_url()
    assert not cast.nurse.notices.exists()
    for first, second in (drafts, drafts[::-1]):
        with transaction.atomic():
            publish(first, None)
            assert not lag_of(second)
            publish(second, None)
            assert [each.state for each in results.ward_results(run)] == ["published"] * 2
            transaction.set_rollback(True)


def test_the_pool_goes_to_the_ward_where_an_open_shift_weighs_more(linked, pooled):
    for period in pooled:
        period.ward.cover.filter(shift__code="D").update(minimum=5, maximum=None)
    Ward.objects.filter(pk=linked.maple.pk).update(open_shift_weight=1000)
    cedar, maple = results.ward_results(solve_here(start(linked, pooled)))
    assert (cedar.headline["guest_minutes"], maple.headline["guest_minutes"]) == (0, 7 * 480)


def test_a_draft_holds_its_shifts_until_it_is_discarded_replaced_or_solved_again(linked, pooled):
    cedar, maple = pooled
    pin(gus_on(cedar), 3, "D")
    solve_here(start(linked, pooled))

    def is_held():
        return (gus_on(maple).code, march(3)) in taken_cells(build_problem(maple))

    assert is_held()
    again = start(linked, pooled)
    assert not taken_cells(again.problem)
    solve_here(again)
    by_hand = drafted(cedar)
    assert not is_held()
    discard(by_hand, linked.office)
    assert is_held()
    for draft in cedar.rosters.all():
        discard(draft, linked.office)
    assert not is_held()


def test_a_lent_nurse_works_at_home_and_then_only_on_the_other_ward(clock, linked, period):
    eli = linked.maple.nurses.get(name="Eli")
    guest = guest_of(period.ward, eli, march(5), march(7), Loan.Kind.LENT)
    for ward in (period.ward, linked.maple):
        ward.cover.filter(shift__code="D").update(minimum=5, maximum=None)
    solve_here(start(linked, [period, linked.period]))
    home, host = linked.period.rosters.get(), period.rosters.get()
    assert row_of(home, eli)[4:] == "@@@"
    assert row_of(host, guest)[:4] == "@@@@"
    assert publish(host, None).feasible
    assert publish(home, None).feasible


def test_a_published_ward_stays_fixed_and_is_not_searched(linked, pooled):
    oak = ward_like_cedar("Oak", linked.manager, [("o1", "Ivy", [])])
    Ward.objects.filter(pk=oak.ward_id).update(hospital=linked.hospital)
    oak = Period.objects.get(pk=oak.pk)
    published = put_out(oak, {guest_of(oak.ward, linked.floater): "DD-----"})
    run = solve_here(start(linked, [*pooled, oak]))
    assert not any("Oak" in each.name for each in (*run.problem.nurses, *run.problem.shifts))
    assert list(oak.rosters.all()) == [published]
    assert {row_of(it.rosters.get(), gus_on(it))[:2] for it in pooled} == {"@@"}


def test_a_ward_that_publishes_during_the_run_gets_no_draft(linked, pooled):
    run = start(linked, pooled)
    put_out(linked.period)
    assert [each.state for each in results.ward_results(solve_here(run))] == ["draft", "none"]
    assert Roster.objects.drafts().get().period == pooled[0]


@pytest.mark.parametrize(
    ("of_ward", "of_period", "reason"),
    [
        ({}, {"end": march(8)}, "Maple has other dates than Cedar"),
        ({"time_zone": "Europe/London"}, {}, "Maple is in the time zone Europe/London"),
        ({"edges": "closed"}, {}, "Cedar and Maple judge runs"),
        ({"hospital": None}, {}, "periods of this hospital's wards"),
    ],
)
def test_wards_that_cannot_be_joined_are_refused(linked, pooled, of_ward, of_period, reason):
    Ward.objects.filter(pk=linked.maple.pk).update(**of_ward)
    Period.objects.filter(pk=linked.period.pk).update(**of_period)
    with pytest.raises(ValidationError) as refusal:
        start(linked, pooled)
    assert reason in refusal.value.messages[0]
    assert not joint_runs.joint_runs().exists()


def test_a_ward_is_in_one_joint_run_at_a_time(linked, pooled):
    run = start(linked, pooled)
    with pytest.raises(ValidationError, match="Cedar is already being solved"):
        start(linked, pooled)
    joint_runs.stop(run, linked.office)
    assert not Roster.objects.exists()
    assert start(linked, pooled).is_active


def test_the_causes_name_the_ward_and_no_reason_for_absence(linked, pooled):
    Ward.objects.filter(pk=linked.maple.pk).update(open_shift_weight=None)
    for nurse in linked.maple.nurses.filter(home=None):
        sick = {"kind": "leave", "reason": Request.Reason.SICK, "state": "approved"}
        nurse.requests.create(date=march(4), until=march(4), **sick)
    run = solve_here(start(linked, pooled))
    (cause,) = results.causes(run)
    assert "Day (Maple)" in cause
    assert "Away: Dee (Maple)" in cause
    assert not any(word in cause.lower() for word in ("sick", "leave", "cedar"))
    assert not Roster.objects.exists()


def test_the_drafts_are_worked_out_before_the_transaction(linked, pooled, monkeypatch):
    def plan(period):
        depths.append(len(connection.atomic_blocks))
        return valid_plan(period)

    depths, run = [], start(linked, pooled)
    monkeypatch.setattr(handing_out, "valid_plan", plan)
    solve_here(run)
    assert depths == [len(connection.atomic_blocks)] * 4
    assert not any(lag_of(each.rosters.get()).inputs for each in pooled)


def test_a_ward_that_publishes_while_they_are_worked_out_gets_none(linked, pooled, monkeypatch):
    def prepare(run, usual=handing_out.prepare):
        prepared = usual(run)
        put_out(pooled[0], {})
        return prepared

    monkeypatch.setattr(handing_out, "prepare", prepare)
    run = solve_here(start(linked, pooled))
    assert list(run.answer) == [str(pooled[1].pk)]
