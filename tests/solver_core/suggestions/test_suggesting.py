import math
from dataclasses import replace

import pytest

from solver_core import problem_from_dict, solve
from solver_core.search.prices import Prices
from solver_core.suggestions.candidates import candidates
from solver_core.suggestions.gains import fingerprint, proved_gain
from solver_core.suggestions.suggesting import suggest
from tests.solver_core.truth import optimum, tiny


def ward(cover, *rules, nurses=2, **fields):
    """Monday to Thursday. Only the first nurse is a senior."""
    staff = [{"id": f"n{at}", "contract": "c", "skills": ["Senior"][at:]} for at in range(nurses)]
    return problem_from_dict(
        {
            "format": "wardplan/1",
            "start": "2027-03-01",
            "end": "2027-03-04",
            "open_shift_weight": 100,
            "shifts": [{"id": "N", "start": "22:00", "end": "06:00"}],
            "cover": [{"shift": "N", **line} for line in cover],
            "contracts": [{"id": "c", "rules": list(rules)}],
            "nurses": staff,
            **fields,
        }
    )


def rule(name, weight, **fields):
    return {"rule": name, "weight": weight, **fields}


THREE_SHIFTS = rule("max_assignments", "hard", limit=3)
SHORT_OF_SENIORS = ward([{"min": 1}, {"min": 1, "skill": "Senior"}], THREE_SHIFTS)


def advice_on(problem):
    return suggest(problem, candidates(problem), time_limit=20, workers=1)


def test_the_prices_value_a_senior_and_not_a_junior():
    prices = Prices(SHORT_OF_SENIORS, 5, lambda: False)
    worth = {
        (each.kind, each.about["nurse"]): prices.worth(each.problem)
        for each in candidates(SHORT_OF_SENIORS)
    }
    # A senior's night is worth an open shift, and she works three.
    expected = {("add", "n0"): 300, ("add", "n1"): 0, ("skill", "n1"): 300}
    assert worth == pytest.approx(expected, abs=10)


def test_solving_confirms_less_than_the_prices_promise():
    found = advice_on(SHORT_OF_SENIORS).suggestions
    assert {
        (it.candidate.kind, it.candidate.about["nurse"], it.gain, it.proved) for it in found
    } == {
        ("add", "n0", 100, (100, 100)),
        ("skill", "n1", 100, (100, 100)),
    }


@pytest.mark.parametrize(
    "problem",
    [ward([{"min": 3}]), ward([{"min": 2}], rule("max_work_run", 5, limit=3))],
    ids=["cover", "rule"],
)
def test_asking_for_less_is_no_gain_by_itself(problem):
    (lower,) = [each for each in candidates(problem) if each.kind in ("cover", "limit")][-1:]
    assert optimum(lower.problem) < optimum(problem)
    advice = suggest(problem, [lower], time_limit=20, workers=1, choose=list)
    assert [(each.gain, each.forgiven) for each in advice.trials] == [
        (0, optimum(problem) - optimum(lower.problem))
    ]
    assert not advice.suggestions


def test_a_relaxed_rule_is_suggested_where_it_fills_a_shift():
    problem = ward([{"min": 1}], rule("max_work_run", 500, limit=3), nurses=1)
    gains = {each.candidate.kind: each.gain for each in advice_on(problem).suggestions}
    assert gains == {"add": 100, "limit": 100}


def test_rest_hours_the_law_and_the_last_nurse_are_never_touched():
    rules = [
        rule("min_rest", 10, limit=660),
        rule("min_weekly_rest", 10, limit=2100),
        rule("free_days_after_nights", 10, limit=2),
        rule("min_free_run", 10, limit=2),
        rule("max_minutes_per_week", 10, limit=2400),
        rule("max_work_run", "hard", limit=5),
        rule("max_assignments", 10, limit=0),
        rule("max_weekend_run", "hard", limit=2),
        rule("max_weekends", "hard", limit=2),
    ]
    offered = candidates(ward([{"min": 1}], *rules), {("max_weekend_run", True)}, ["n0", "n1"])
    assert [(each.about["rule"], each.about["limit"]) for each in offered] == [("max_weekends", 3)]


def test_the_true_gain_lies_within_what_is_proved():
    def results(problem):
        """A poor roster must prove nothing false."""
        return [solve(problem, method=it, workers=1, work_limit=5) for it in ("greedy", "auto")]

    gains, loose = [], 0
    for seed in range(24):
        problem = replace(tiny(seed, rules=2), open_shift_weight=50)
        if (best := optimum(problem)) == math.inf:
            continue
        before = results(problem)
        for each in [it for it in candidates(problem) if it.kind != "add"][:2]:
            gain, after = best - optimum(each.problem), results(each.problem)
            for proved in filter(None, (proved_gain(one, two) for one in before for two in after)):
                assert proved.at_least <= gain <= proved.at_most
                loose += proved.at_least < proved.at_most
            if gain > -math.inf:
                assert proved_gain(before[1], after[1]) == (gain, gain)
                gains.append(gain)
    assert loose >= 10 and sum(map(bool, gains)) >= 3


def test_each_candidate_has_a_fingerprint_of_its_own():
    problem = ward([{"min": 2}, {"min": 1, "skill": "Senior"}], rule("max_work_run", 5, limit=2))
    problems = [problem, *(each.problem for each in candidates(problem))]
    assert len(set(map(fingerprint, problems))) == len(problems) == 6
