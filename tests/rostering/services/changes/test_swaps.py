"""On SMALL_ROSTER, 1 to 7 March: Ana DDDDD--, Bo NNN--DD, Cy ---NNN- after two days of leave."""

import threading

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.urls import reverse

from rostering.models import Notice, Nurse, Rule, Swap
from rostering.services.accounts import people
from rostering.services.changes import swaps
from rostering.services.changes.publishing import publish
from rostering.services.changes.swap_options import Options
from rostering.services.changes.swap_reviews import reviews
from rostering.services.common.in_force import in_force
from rostering.services.problem.problems import build_plan
from rostering.services.requests.requests import add_request, withdraw_request
from rostering.services.versions import agency
from rostering.services.versions.rosters import add_version
from tests.fixtures.nurses import signed_in
from tests.fixtures.rosters import march, version

pytestmark = pytest.mark.usefixtures("team", "published")


def rows(period):
    return {code: "".join(row) for code, row in in_force(period).cells.items()}


def agreed(period, giver, day, taker, **options):
    [swap] = swaps.offer(period, giver, march(day), [taker], **options)
    swaps.answer(swap, taker.user, accept=True)
    return swap


def state(swap):
    return Swap.objects.get(pk=swap.pk).state


@pytest.mark.parametrize(
    ("day", "takers"),
    [(1, []), (2, []), (3, ["Cy"]), (4, []), (5, ["Bo"]), (6, [])],
    ids=["pinned", "on leave", "free", "must rest", "rested", "no shift"],
)
def test_only_colleagues_who_break_no_must_are_offered(period, team, day, takers):
    found = Options(period).give_aways(team.ana, march(day))
    assert [swap.taker.name for swap in found] == takers


@pytest.mark.any_database
@pytest.mark.parametrize("gone", ["closed", "left"])
def test_nothing_is_offered_to_someone_who_cannot_answer(period, team, clock, gone):
    clock(march(2))
    assert team.bo in Options(period).partners(team.ana, march(5))
    if gone == "closed":
        people.close(team.bo.user)
    else:
        Nurse.objects.filter(pk=team.bo.pk).update(last_day=march(1))
    options = Options(period)
    assert options.give_aways(team.ana, march(5)) == options.partners(team.ana, march(5)) == []
    with pytest.raises(ValidationError, match="who has a login"):
        swaps.offer(period, team.ana, march(5), [team.bo])
    page = reverse("swap-offer", args=[period.ward_id])
    asked = {"date": march(5), "with": team.bo.pk}
    assert signed_in(team.ana.user).get(page, asked).status_code == 404


def test_a_swap_publishes_a_new_version_and_keeps_the_old(period, team, cast, published):
    offered = Options(period).exchanges(team.ana, march(5), team.bo)
    assert [swap.return_date.day for swap in offered] == [6, 7]
    swap = agreed(period, team.ana, 5, team.bo, return_date=march(7))
    assert in_force(period) == published

    roster = swaps.approve(swap, cast.manager)

    assert rows(period) == {"n1": "DDDD--D", "n2": "NNN-DD-", "n3": "---NNN-"}
    assert (roster.source, roster.based_on, roster.override_at) == ("swapped", published, None)
    published.refresh_from_db()
    assert "".join(published.cells["n1"]) == "DDDDD--"
    assert [notice.title for notice in team.ana.user.notices.all()[:3]] == [
        "2 days of yours have changed",
        "Your swap is approved",
        "Bo accepted. Now a manager decides",
    ]
    assert cast.second_manager.notices.get().title == "A swap is waiting for your approval"
    assert team.cy.user.notices.get().kind == Notice.Kind.PUBLISHED


def test_two_nurses_can_trade_shifts_on_one_day(period, team, cast):
    publish(version(period, n2="NNN--D-", n3="-----N-"), cast.manager)
    swaps.approve(agreed(period, team.bo, 6, team.cy, return_date=march(6)), cast.manager)
    assert (rows(period)["n2"], rows(period)["n3"]) == ("NNN--N-", "-----D-")


def test_the_review_shows_what_the_approval_does(period, team, cast, published):
    swap = agreed(period, team.ana, 5, team.bo)
    [review] = reviews([swap])
    hours = [(before.minutes / 60, after.minutes / 60) for _, before, after in review.totals]
    assert hours == [(40, 32), (40, 48)]
    assert review.penalty_change == swaps.approve(swap, cast.manager).penalty - published.penalty
    assert review.penalty_change == -4


def two_over_one_shift(period, team, cast):
    publish(version(period, n3="-------"), cast.manager)
    both = swaps.offer(period, team.ana, march(5), [team.bo, team.cy])
    for swap in both:
        swaps.answer(swap, swap.taker.user, accept=True)
    return both


def test_of_two_swaps_over_one_shift_the_second_lapses(period, team, cast):
    first, second = two_over_one_shift(period, team, cast)
    swaps.approve(first, cast.manager)
    for swap in (first, second):
        with pytest.raises(ValidationError):
            swaps.approve(swap, cast.second_manager)
    assert (state(first), state(second)) == ("approved", "lapsed")
    assert rows(period)["n3"] == "-------"
    assert team.cy.user.notices.first().title == "A swap is no longer possible"


@pytest.mark.django_db(transaction=True)
def test_of_two_approvals_at_once_one_succeeds(period, team, cast):
    both, start, refusals = two_over_one_shift(period, team, cast), threading.Barrier(2), []

    def approve(swap):
        start.wait()
        try:
            swaps.approve(swap, cast.manager)
        except ValidationError as error:
            refusals.append(error)
        finally:
            connection.close()

    threads = [threading.Thread(target=approve, args=[swap]) for swap in both]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(refusals) == 1
    assert sorted(map(state, both)) == ["approved", "lapsed"]
    assert [row[4] for row in rows(period).values()].count("D") == 1


@pytest.mark.parametrize("change", ["leave", "rule", "begun"])
def test_approval_checks_again_by_what_holds_today(period, team, cast, clock, published, change):
    swap = agreed(period, team.ana, 5, team.bo)
    if change == "leave":
        add_request(team.bo, cast.manager, kind="leave", date=march(5))
    elif change == "rule":
        limit = {"limit": 5}
        Rule.objects.create(
            ward=period.ward, nurse=team.bo, name="max_assignments", parameters=limit
        )
    else:
        clock(march(5), 7)
    assert not next(reviews([swap])).is_possible
    with pytest.raises(ValidationError, match="begun" if change == "begun" else "Bo: "):
        swaps.approve(swap, cast.manager)
    assert (in_force(period), period.rosters.count(), state(swap)) == (published, 1, "accepted")


def test_what_was_broken_before_does_not_block_a_swap(period, team, cast):
    add_request(team.cy, cast.manager, kind="leave", reason="sick", date=march(6))
    limit = {"limit": 2}
    Rule.objects.create(ward=period.ward, nurse=team.ana, name="max_assignments", parameters=limit)
    swaps.approve(agreed(period, team.ana, 5, team.bo), cast.manager)
    assert rows(period)["n1"] == "DDDD---"


def test_a_swap_onto_cancelled_leave_needs_no_override(period, team, cast):
    withdraw_request(team.cy.requests.get(), cast.manager)
    roster = swaps.approve(agreed(period, team.ana, 2, team.cy), cast.manager)
    assert (roster.feasible, roster.override_at) == (True, None)


def test_a_refusal_gives_a_nurse_only_their_own_reasons(period, team, cast):
    with pytest.raises(ValidationError) as refusal:
        swaps.offer(period, team.ana, march(2), [team.cy])
    assert refusal.value.messages == ["The ward's rules do not allow this."]

    [swap] = swaps.offer(period, team.ana, march(5), [team.bo])
    add_request(team.bo, cast.manager, kind="leave", date=march(5))
    with pytest.raises(ValidationError, match="Is on leave"):
        swaps.answer(swap, team.bo.user, accept=True)


def test_an_open_shift_goes_to_one_claim(period, team, cast):
    options = Options(period)
    assert [(swap.date.day, swap.shift) for swap in options.claims(team.ana)] == [(7, "N")]
    assert options.claims(team.bo) == []
    first, second = (swaps.claim(period, nurse, march(7), "N") for nurse in (team.ana, team.cy))
    assert swaps.approve(first, cast.manager).penalty == 15
    assert state(second) == "lapsed"


def test_a_shift_filled_by_an_agency_cannot_be_claimed(period, team, cast):
    swap = swaps.claim(period, team.ana, march(7), "N")
    agency.book(period, cast.manager, march(7), "N")
    assert Options(period).claims(team.cy) == []
    with pytest.raises(ValidationError, match="not open"):
        swaps.approve(swap, cast.manager)


def test_a_night_before_the_next_periods_first_morning_is_not_offered(period, team, cast):
    following = period.ward.periods.create(start=march(8), end=march(10))
    cells = {"n1": list("DDD"), "n2": list("-NN"), "n3": list("N--")}
    draft = add_version(following, cells, build_plan(following).snapshot(), "edited", None)
    publish(draft, cast.manager)
    options = Options(period)
    assert (len(options.claims(team.ana)), len(options.claims(team.cy))) == (0, 1)


def test_each_step_is_for_one_person_and_in_order(period, team, cast):
    [swap] = swaps.offer(period, team.ana, march(5), [team.bo])
    with pytest.raises(ValidationError, match="already offered"):
        swaps.offer(period, team.ana, march(5), [team.bo])
    with pytest.raises(ValidationError, match="Waiting for the colleague"):
        swaps.approve(swap, cast.manager)
    with pytest.raises(PermissionDenied):
        swaps.answer(swap, team.ana.user, accept=True)
    with pytest.raises(PermissionDenied):
        swaps.withdraw(swap, team.bo.user)
    swaps.withdraw(swap, team.ana.user)
    with pytest.raises(ValidationError, match="Withdrawn"):
        swaps.answer(swap, team.bo.user, accept=True)


@pytest.mark.parametrize(
    ("day", "taker", "return_day"),
    [(5, "ana", None), (6, "cy", None), (20, "bo", None), (5, "bo", 4), (5, "bo", 20)],
)
def test_an_offer_that_makes_no_sense_saves_nothing(period, team, day, taker, return_day):
    takers, back = [getattr(team, taker)], return_day and march(return_day)
    with pytest.raises(ValidationError):
        swaps.offer(period, team.ana, march(day), takers, return_date=back)
    assert not Swap.objects.exists()


def test_deactivation_ends_open_swaps(period, team, cast):
    swap = agreed(period, team.ana, 5, team.bo)
    people.deactivate(team.bo.user.memberships.get(), cast.manager)
    assert state(swap) == "lapsed"
    assert Options(period).give_aways(team.ana, march(5)) == []
