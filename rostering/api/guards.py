"""Who is calling, and how often they may."""

from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.throttling import UserRateThrottle

from rostering import outages
from rostering.models import Token, User
from rostering.services.accounts import accounts, authenticators
from rostering.services.common.tokens import find_api_token


class BearerToken(BaseAuthentication):
    """The only way in. A session does not count, so another site cannot forge a call."""

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if token := find_api_token(secret.strip()):
            if authenticators.is_owed(token.user):
                raise AuthenticationFailed(
                    _("This account must first set up an authenticator, by signing in to the site.")
                )
            if accounts.is_overdue(token.user):
                raise AuthenticationFailed(
                    _("This token works again once its owner has signed in to the site.")
                )
            return token.user, token
        raise AuthenticationFailed(_("This token is unknown or has been revoked."))

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class _Throttle(UserRateThrottle):
    def throttle_success(self) -> bool:
        with outages.dispensable():
            super().throttle_success()
        return True


class EveryCall(_Throttle):
    scope = "every"


class Costly(_Throttle):
    """For the actions that a view lists as `costly`: those that read, write or solve a ward."""

    scope = "costly"

    def allow_request(self, request: Request, view: object) -> bool:
        costly = getattr(view, "action", None) in getattr(view, "costly", ())
        return not costly or super().allow_request(request, view)
