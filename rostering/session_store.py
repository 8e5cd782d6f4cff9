"""Django's sessions in the database, read with a prepared query since every request does."""

import datetime as dt

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from rostering.models.prepared import prepared


@prepared
def _live(key: str, now: dt.datetime) -> QuerySet[Session]:
    return Session.objects.filter(session_key=key, expire_date__gt=now)


# Stored sessions are signed with the name of this class.
class SessionStore(db.SessionStore):
    def _get_session_from_db(self) -> Session | None:
        for session in _live(self.session_key or "", timezone.now()):
            return session
        self._session_key = None
        return None
