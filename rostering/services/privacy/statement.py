"""What this site stores, why, for how long and who sees it, as its settings are now."""

from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rostering.models import Hospital, Retention
from rostering.services.common import mail
from rostering.services.privacy import retention
from rostering.services.privacy.register import TABLES
from rostering.services.privacy.topics import Topic

Kind = Retention.Kind
_ENDED_BY = {
    Topic.REQUESTS: Kind.REASONS,
    Topic.ROSTERS: Kind.DRAFTS,
    Topic.DRAFTS: Kind.DRAFTS,
    Topic.SIGN_INS: Kind.SIGN_INS,
    Topic.NOTICES: Kind.NOTICES,
    Topic.ACTIVITY: Kind.ACTIVITY,
}


class Paragraph(NamedTuple):
    topic: Topic
    kept: list[str]


def paragraphs() -> list[Paragraph]:
    """A feature that the site does not use has none."""
    used = {table.topic for table in TABLES}
    if not Hospital.objects.exists():
        used.remove(Topic.SHARING)
    if not mail.is_set_up():
        used.remove(Topic.MAIL)
    periods = retention.periods()
    return [Paragraph(topic, _kept(topic, periods)) for topic in Topic if topic in used]


def _kept(topic: Topic, periods: dict[str, int]) -> list[str]:
    if topic is Topic.MAIL:
        days = (2 * mail.PATIENCE).days
        return [
            ngettext("Until sent, and %d day at most.", "Until sent, and %d days at most.", days)
            % days
        ]
    if topic is Topic.SESSIONS:
        return _sessions()
    kinds = (_ENDED_BY.get(topic), Kind.LEAVERS)
    limits = [retention.rule(kind, periods[kind]) for kind in kinds if kind and kind in periods]
    if _ENDED_BY.get(topic) in periods and topic not in (Topic.REQUESTS, Topic.ROSTERS):
        return limits[:1]
    if Kind.LEAVERS in periods:
        return limits
    rest = _("The rest has no time limit.") if limits else _("No time limit is set.")
    return [*limits, rest]


def _sessions() -> list[str]:
    minutes, days = settings.IDLE_SECONDS // 60, settings.STAY_DAYS
    idle = ngettext(
        "A sign-in ends after %d idle minute.", "A sign-in ends after %d idle minutes.", minutes
    )
    stay = ngettext(
        "On a nurse's own phone it can stay for %d day.",
        "On a nurse's own phone it can stay for %d days.",
        days,
    )
    return [idle % minutes, *[stay % days] * bool(days), _("Unsaved work is kept for a day.")]


def recipients() -> list[str]:
    """Where data goes outside this site."""
    found = [_("Whoever runs the server can read the database and its backups.")]
    if mail.is_set_up():
        text = _("Notices go out by email, through the mail server %(host)s.")
        found.append(text % {"host": settings.EMAIL_HOST})
    else:
        found.append(_("This site sends no email."))
    if settings.OIDC:
        text = _(
            "Single sign-on goes through %(host)s, which tells this site your name and groups."
        )
        found.append(text % {"host": urlsplit(settings.OIDC.issuer).hostname})
    return [
        *found,
        _("Managers can download rosters, hours and payroll files, and print rosters."),
        _("A calendar link or an API token shows data to whichever program it is given to."),
        _("Pages load nothing from other sites, and have no trackers."),
    ]
