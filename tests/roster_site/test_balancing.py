"""Which web process takes a new connection."""

import pytest

from roster_site import balancing


class Server:
    def __init__(self, balance, number):
        self.active_channels = []
        balance.join(self, number)

    def readable(self):
        return True

    def handle_accept(self):
        self.active_channels.append(object())

    def turn(self):
        """Whether it took the connection that is waiting."""
        before = len(self.active_channels)
        self.handle_accept()
        self.readable()
        return len(self.active_channels) > before


@pytest.fixture
def servers():
    balance = balancing.Balance(2)
    return Server(balance, 0), Server(balance, 1)


def test_the_quicker_process_leaves_half_to_the_other(servers, monkeypatch):
    monkeypatch.setattr(balancing, "PATIENCE_SECONDS", 600)
    quick, slow = servers
    for _ in range(10):
        assert quick.turn() or quick.turn() or slow.turn()
    assert [len(each.active_channels) for each in servers] == [5, 5]


def test_nothing_waits_for_ever_for_a_process_that_is_stuck(servers):
    working, _stuck = servers
    assert working.turn()
    assert any(working.turn() for _ in range(200))
