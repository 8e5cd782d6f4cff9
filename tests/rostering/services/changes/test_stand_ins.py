import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from rostering.services.changes import sickness, swaps
from rostering.services.changes.stand_ins import shortlisted
from rostering.services.changes.swap_options import Options
from rostering.services.changes.swap_reviews import reviews
from rostering.services.common.roles import roles_by_cell
from rostering.templatetags.schedule import dialled
from tests.fixtures.rosters import march


def offers_for(ward, nurse, day):
    sickness.mark_absent(nurse, ward.manager, march(day))
    now = sickness.situation(ward.period)
    return shortlisted(now.offers(now.gap(nurse.code, march(day))))


def names(offers):
    return [offer.nurse.id for offer in offers]


def test_only_those_who_can_take_charge_lead_and_a_student_is_not_listed(theatres):
    few, rest = offers_for(theatres, theatres.ana, 1)
    assert (names(few), names(rest)) == (["Cy", "Di"], ["Ed"])
    assert rest[0].leaves_short == ["Charge"]
    with pytest.raises(ValidationError, match="not counted"):
        sickness.cover_gap(theatres.period, theatres.manager, "Ana", march(1), "Stu")


def test_anyone_can_come_if_a_colleague_on_the_shift_takes_charge(theatres):
    few, _rest = offers_for(theatres, theatres.ana, 2)
    assert names(few) == ["Di", "Ed"]
    assert [(role, nurse.id) for role, nurse in few[1].handovers] == [("Charge", "Cy")]


def test_a_mentors_absence_is_not_held_against_her_stand_ins(theatres):
    ward = theatres.period.ward
    pair = ward.pairs.create(first=theatres.stu, second=theatres.ana, kind="together")
    pair.others.add(theatres.ed)
    few, _rest = offers_for(theatres, theatres.ana, 2)
    assert [(each.nurse.id, len(each.leaves_alone)) for each in few] == [("Ed", 0), ("Di", 1)]


def test_a_student_needs_no_stand_in(theatres):
    assert offers_for(theatres, theatres.stu, 2) == ([], [])


def test_on_call_can_be_added_to_a_day_shift(theatres):
    theatres.publish(Cy="- DC - C - - -")
    few, _rest = offers_for(theatres, theatres.cy, 4)
    assert {each.nurse.id: each.effect.duty for each in few} == {
        **dict.fromkeys(("Ana", "Bo")),
        **dict.fromkeys(("Di", "Ed"), "DC"),
    }
    choice = theatres.period, theatres.manager, "Cy", march(4), "Ed", "D"
    with pytest.raises(ValidationError, match="does not combine"):
        sickness.cover_gap(*choice, duty="D")
    cells = sickness.cover_gap(*choice, duty="DC").roster.cells
    assert (cells["Cy"][3], cells["Ed"][3]) == ("-", "DC")


def test_nobody_is_moved_from_a_shift_that_they_have_begun(theatres, clock):
    theatres.publish(Ana="D D DC D - - -", Cy="- DC - C - - -")
    clock(march(4), 12)
    few, rest = offers_for(theatres, theatres.cy, 4)
    assert not [each for each in few + rest if each.gives_up]


def test_the_list_has_phones_and_hours_and_folds_the_rest(theatres, manager_client):
    theatres.ward.nurses.filter(code="Cy").update(phone="+44 (0)1632 960123")
    theatres.publish(Cy="- DC - - - - -", Di="D - - D - - -")
    offers_for(theatres, theatres.ana, 3)
    address = reverse("period-stand-ins", args=[theatres.period.pk])
    page = manager_client.get(address, {"nurse": "Ana", "date": march(3)}).text
    lead, folded = page.split("<details")
    assert 'href="tel:+441632960123"' in lead
    assert "12 hours so far, 12 in the period" in lead
    assert "10 hours so far, 20 in the period" in lead
    assert "Leaves short: Charge" in folded


@pytest.mark.parametrize(
    ("typed", "number"),
    [("(555) 010-0199 x12", "5550100199"), ("030/1234 / 0171 99", "0301234"), ("ask Bo", "")],
)
def test_only_the_first_number_is_dialled(typed, number):
    assert dialled(typed) == number


def test_a_swap_keeps_every_role_filled_and_passes_over_students(theatres):
    options = Options(theatres.period)
    assert [swap.taker.code for swap in options.give_aways(theatres.ana, march(1))] == ["Cy", "Di"]
    assert not options.give_aways(theatres.stu, march(2))
    assert "Stu" not in [swap.taker.code for swap in options.give_aways(theatres.bo, march(3))]
    with pytest.raises(ValidationError, match="do not allow"):
        swaps.offer(theatres.period, theatres.ana, march(1), [theatres.ed])


def test_the_review_says_who_will_take_the_role(theatres):
    (swap,) = swaps.offer(theatres.period, theatres.ana, march(2), [theatres.ed])
    swaps.answer(swap, theatres.ed.user, accept=True)
    assert next(reviews([swap])).handovers == ["Cy takes Charge on Day, Tue 2 March."]
    assert roles_by_cell(swaps.approve(swap, theatres.manager))["Cy", march(2)] == ["Charge"]


def test_an_open_on_call_can_be_claimed_on_top_of_a_day(theatres):
    options = Options(theatres.period)
    claims = {n.code: [it.shift for it in options.claims(n)] for n in theatres.ward.nurses.all()}
    assert (claims["Bo"], claims["Ed"], claims["Stu"]) == (["C"], ["DC"], [])
    swap = swaps.claim(theatres.period, theatres.ed, march(4), "DC")
    assert swaps.approve(swap, theatres.manager).cells["Ed"][3] == "DC"


def test_a_place_in_cover_by_time_of_day_can_be_claimed(theatres):
    day = theatres.ward.shifts.get(code="D")
    theatres.ward.cover.create(shift=day, also=["C"], days=["Friday"], minimum=1)
    claims = Options(theatres.period).claims(theatres.bo)
    assert {swap.shift for swap in claims if swap.date == march(5)} == {"C", "D"}
