"""Tasks that are handed out to other threads."""

import threading

import pytest

from solver_core.search.runtime.crew import Crew


def test_a_helper_works_beside_the_caller_and_results_keep_their_order():
    crew, both = Crew(), threading.Barrier(2, timeout=60)
    helper = threading.Thread(target=crew.help, args=[60])
    helper.start()
    tasks = [lambda name=name: (both.wait(), name)[1] for name in "ab"]
    assert crew.run(tasks) == ["a", "b"]
    helper.join()


def test_without_help_the_caller_does_it_all_and_gets_any_error():
    assert Crew().run([lambda: 1, lambda: 2]) == [1, 2]
    with pytest.raises(ZeroDivisionError):
        Crew().run([lambda: 1, lambda: 1 / 0])
