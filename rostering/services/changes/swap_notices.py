"""Swaps in words, and who is told of each step. None of it gives anyone's reasons."""

from collections.abc import Iterator, Sequence

from django.urls import reverse
from django.utils.translation import gettext as _

from rostering.models import Notice, Swap, User
from rostering.services.common import notices
from rostering.services.common.mail import one_line
from rostering.services.display.schedule import day_name

State = Swap.State


def summaries(swaps: Sequence[Swap]) -> dict[int, str]:
    """A sentence for each swap of one ward, by primary key."""
    if not swaps:
        return {}
    labels = _labels(swaps[0])
    return {swap.pk: _summary(swap, labels) for swap in swaps}


def _labels(swap: Swap) -> dict[str, str]:
    return {shift.code: one_line(str(shift)) for shift in swap.period.ward.shifts.all()}


def _summary(swap: Swap, labels: dict[str, str]) -> str:
    if swap.return_date:
        text = _(
            "%(taker)s takes %(shift)s on %(date)s, "
            "and %(giver)s takes %(return_shift)s on %(return_date)s."
        )
    elif swap.giver:
        text = _("%(taker)s takes %(shift)s on %(date)s from %(giver)s.")
    else:
        text = _("%(taker)s takes the open %(shift)s on %(date)s.")
    return text % {
        "taker": one_line(str(swap.taker)),
        "giver": one_line(str(swap.giver)),
        "shift": labels.get(swap.shift, swap.shift),
        "date": day_name(swap.date),
        "return_shift": labels.get(swap.return_shift, swap.return_shift),
        "return_date": swap.return_date and day_name(swap.return_date),
    }


def announce(swaps: Sequence[Swap], actor: User | None) -> None:
    """Tells those concerned of the state that these swaps have reached, but not who did it."""
    labels = _labels(swaps[0])
    messages = (each for swap in swaps for each in _messages(swap, labels, actor))
    notices.tell(swaps[0].period.ward, messages)


def _messages(swap: Swap, labels: dict[str, str], actor: User | None) -> Iterator[notices.Message]:
    ward, kind = swap.period.ward, Notice.Kind.SWAP
    note = swap.note if swap.state == State.OFFERED else swap.decision_note

    def for_nurse() -> tuple[str, str]:
        summary = _summary(swap, labels)
        return _title(swap), f"{summary}\n“{one_line(note)}”" if note else summary

    def for_manager() -> tuple[str, str]:
        return _("A swap is waiting for your approval"), _summary(swap, labels)

    for nurse in swap.nurses:
        if nurse.user and nurse.user != actor:
            yield notices.Message(nurse, kind, for_nurse, reverse("my-swaps", args=[ward.pk]))
    if swap.state == State.ACCEPTED:
        path = reverse("swaps", args=[ward.pk])
        for manager in notices.managers_of(ward):
            yield notices.Message(manager, kind, for_manager, path)


def _title(swap: Swap) -> str:
    offered = (
        _("%(asker)s proposes a swap") if swap.return_date else _("%(asker)s offers you a shift")
    )
    titles: dict[str, str] = {
        State.OFFERED: offered,
        State.ACCEPTED: _("%(taker)s accepted. Now a manager decides"),
        State.DECLINED: _("%(taker)s declined"),
        State.WITHDRAWN: _("%(asker)s withdrew the offer"),
        State.APPROVED: _("Your swap is approved"),
        State.REFUSED: _("Your swap was not approved"),
        State.LAPSED: _("A swap is no longer possible"),
    }
    return titles[swap.state] % {"asker": swap.nurses[0], "taker": swap.taker}
