"""Talking to the OpenID Connect provider: the code flow, with PKCE, state and nonce, by Authlib."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from rostering.services.common import links

TIMEOUT_SECONDS = 10
LEEWAY_SECONDS = 120
"""By how much the two clocks may differ."""
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")
_SIGNATURES = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]
log = logging.getLogger(__name__)


class Person(NamedTuple):
    """What the provider says of someone. Only `subject` says who they are."""

    subject: str
    username: str
    first_name: str
    last_name: str
    email: str
    groups: frozenset[str]


class Failure(Exception):
    """Its text is for the person. The cause is in the log."""

    def __init__(self, text: str, status: int) -> None:
        super().__init__(text)
        self.status = status


class _Mismatch(Exception):
    """Its text is for the log, and holds nothing personal."""


def configured() -> Any:
    """The provider's settings, where there is one."""
    assert settings.OIDC
    return settings.OIDC


def begin(request: HttpRequest, errand: dict[str, Any], *, ask: bool = False) -> str:
    """The address to send the browser to. `finish` hands the errand back."""
    back = links.full_address(request, reverse("provider-return"))
    prompt = {"prompt": "login"} if ask or configured().always_asks else {}
    with _explained():
        client = _client()
        made = client.create_authorization_url(back, **prompt)
    address: str = made.pop("url")
    client.save_authorize_data(request, redirect_uri=back, errand=errand, at=time.time(), **made)
    return address


def finish(request: HttpRequest) -> tuple[Person, dict[str, Any]]:
    """Checks what the browser has come back with. It works once, in the session that began it."""
    client, state = _registered(), request.GET.get("state")
    begun = client.framework.get_state_data(request.session, state)
    if not begun:
        raise Failure(_("This sign-in has expired, or began in another browser. Try again."), 400)
    if request.GET.get("error") == "access_denied":
        client.framework.clear_state_data(request.session, state)
        raise Failure(_("The sign-in was cancelled, or your organisation does not allow it."), 403)
    with _explained():
        client = _client()
        checks = {
            "iss": {"essential": True, "value": client.server_metadata["issuer"]},
            "aud": {"essential": True, "value": configured().client_id},
        }
        token = client.authorize_access_token(request, claims_options=checks, leeway=LEEWAY_SECONDS)
        if "id_token" not in token:
            raise _Mismatch("it sent no ID token: allow this client the scope openid")
        # Whoever is at the browser can take `prompt` out of the address.
        asked_at = token["userinfo"].get("auth_time") or begun["at"]
        if configured().always_asks and asked_at < begun["at"] - LEEWAY_SECONDS:
            raise _Mismatch("it did not ask who is there: see WARDPLAN_OIDC_PROMPT")
        return _person(_claims(client, token)), begun["errand"]


def _registered() -> Any:
    # Imported here, so that a site without single sign-on does not load it.
    from authlib.integrations.django_client import OAuth
    from authlib.integrations.requests_client import OAuth2Session

    class Session(OAuth2Session):
        def request(self, *args: Any, **options: Any) -> Any:
            # With each request, since REQUESTS_CA_BUNDLE would override a session's own.
            return super().request(*args, **options | {"verify": config.ca_file or True})

    config = configured()
    client = OAuth().register(
        "provider",
        client_id=config.client_id,
        client_secret=config.client_secret,
        server_metadata_url=f"{config.issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": config.scopes,
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT_SECONDS,
        },
    )
    client.client_cls = Session
    return client


def _client() -> Any:
    """Nothing is cached, so the provider's new keys and addresses count at once."""
    client, issuer = _registered(), configured().issuer
    about = client.load_server_metadata()
    if str(about.get("issuer")).rstrip("/") != issuer.rstrip("/"):
        raise _Mismatch(f"it calls itself {about.get('issuer')!r}: check WARDPLAN_OIDC_ISSUER")
    schemes = ("https://", f"{issuer.partition(':')[0]}://")
    for name in (*_ENDPOINTS, *about.keys() & {"userinfo_endpoint"}):
        if not str(about.get(name)).startswith(schemes):
            raise _Mismatch(f"its {name} is missing or not HTTPS")
    # Whatever it offers, a token must be signed with a key of the provider's own.
    about["id_token_signing_alg_values_supported"] = [*_SIGNATURES, "EdDSA", "Ed25519"]
    methods = about.get("token_endpoint_auth_methods_supported") or ()
    if "client_secret_post" in methods and "client_secret_basic" not in methods:
        client.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
    return client


def _claims(client: Any, token: dict[str, Any]) -> dict[str, Any]:
    """The ID token's, and where it leaves out names or groups, those of the UserInfo endpoint."""
    claims, config = dict(token["userinfo"]), configured()
    if config.roles and config.groups_claim in claims.get("_claim_names", ()):
        raise _Mismatch("it left out a person's groups as too many: send only Wardplan's groups")
    named = claims.keys() & {"name", "family_name", "preferred_username", "email", "upn"}
    lacking = not named or (config.roles and _groups(claims) is None)
    if lacking and "userinfo_endpoint" in client.server_metadata:
        more = client.userinfo(token=token)
        if more.get("sub") != claims["sub"]:
            raise _Mismatch("its UserInfo is about someone other than its ID token")
        claims = dict(more) | claims
    return claims


def _groups(claims: dict[str, Any]) -> frozenset[str] | None:
    name = configured().groups_claim
    found: Any = claims
    for step in [name] if name in claims else name.split("."):
        found = found.get(step) if isinstance(found, dict) else None
    if found is None:
        return None
    return frozenset(map(str, found if isinstance(found, list) else [found]))


def _person(claims: dict[str, Any]) -> Person:
    def text(*names: str) -> str:
        found = next((each for name in names if isinstance(each := claims.get(name), str)), "")
        return "".join(filter(str.isprintable, found)).strip()

    subject = claims["sub"]
    if not (isinstance(subject, str) and 0 < len(subject) <= 255 and subject.isprintable()):
        raise _Mismatch("its sub claim is not a text of 1 to 255 characters")
    first, _space, last = text("name").partition(" ")
    unverified = str(claims.get("email_verified")).lower() == "false"
    return Person(
        subject,
        username=text("preferred_username", "upn", "email", "name"),
        first_name=(text("given_name") or first)[:150],
        last_name=(text("family_name") or last)[:150],
        email="" if unverified else text("email"),
        groups=_groups(claims) or frozenset(),
    )


@contextmanager
def _explained() -> Iterator[None]:
    import requests
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError

    try:
        yield
    except requests.exceptions.SSLError as error:
        raise _set_up_wrongly("TLS failed: for a private CA, set WARDPLAN_OIDC_CA_FILE") from error
    except requests.HTTPError as error:
        assert error.response is not None
        cause = f"{error.response.url} answered {error.response.status_code}"
        raise (_down if error.response.status_code >= 500 else _set_up_wrongly)(cause) from error
    except (requests.ConnectionError, requests.Timeout) as error:
        raise _down(f"no answer ({type(error).__name__})") from error
    except (AuthlibBaseError, JoseError) as error:
        cause = repr(f"{error.error}: {error.description or ''}"[:300])
        busy = error.error in ("temporarily_unavailable", "server_error")
        raise (_down if busy else _set_up_wrongly)(cause) from error
    except _Mismatch as error:
        raise _set_up_wrongly(str(error)) from error
    except (requests.RequestException, ValueError, TypeError, KeyError) as error:
        cause = f"its answer is not OpenID Connect ({type(error).__name__})"
        raise _set_up_wrongly(cause) from error


def _down(cause: str) -> Failure:
    log.error("Single sign-on at %s is down: %s", configured().issuer, cause)
    text = _("Your organisation's sign-in service is not answering. Try again in a few minutes.")
    return Failure(text, 503)


def _set_up_wrongly(cause: str) -> Failure:
    log.error("Single sign-on at %s failed: %s", configured().issuer, cause)
    text = _(
        "Wardplan could not accept the answer of your organisation's sign-in service. If it "
        "happens again, tell whoever looks after Wardplan: its log has the cause."
    )
    return Failure(text, 502)
