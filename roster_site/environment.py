"""What the settings read from the environment and the data folder."""

import math
import os
import re
import secrets
import ssl
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import dj_database_url
import platformdirs
from django.core.exceptions import ImproperlyConfigured

SQLITE, POSTGRESQL = "django.db.backends.sqlite3", "django.db.backends.postgresql"
SMTP_PORTS = {"starttls": 587, "tls": 465, "none": 25}


class MailServer(NamedTuple):
    host: str
    """Empty if no mail is to be sent."""
    port: int
    security: str
    sender: str


def data_folder() -> Path:
    named = os.environ.get("WARDPLAN_DATA_DIR")
    folder = Path(named).expanduser() if named else platformdirs.user_data_path("wardplan")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder.resolve()


def secret_key(folder: Path) -> str:
    """The key from the environment, or else from a file that only its owner can read."""
    if key := os.environ.get("WARDPLAN_SECRET_KEY"):
        return key
    path = folder / "secret-key"
    if not path.exists():
        # Linking a finished file means that processes which start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    if path.stat().st_mode & 0o077:
        # A copy from another host may have lost its mode. A mounted one may refuse the change.
        with suppress(OSError):
            path.chmod(0o600)
    return path.read_text().strip()


def database(folder: Path) -> dict[str, Any]:
    chosen: dict[str, Any] = {"ENGINE": SQLITE, "NAME": str(folder / "wardplan.sqlite3")}
    if url := os.environ.get("DATABASE_URL"):
        try:
            chosen = dict(dj_database_url.parse(url))
        except ValueError:
            chosen = {}
    if chosen.get("ENGINE") == SQLITE:
        # Without all three, the site's and the workers' writes fail with "database is locked".
        options = {
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
        }
    elif chosen.get("ENGINE") == POSTGRESQL:
        if not find_spec("psycopg"):
            raise ImproperlyConfigured('PostgreSQL needs a driver: pip install "psycopg[binary]"')
        chosen["ENGINE"] = "roster_site.postgresql"
        # Keepalives notice a host that has gone only while nothing waits to be acknowledged.
        options = {"connect_timeout": 10, "keepalives_idle": 20, "keepalives_interval": 5}
        options |= {"keepalives_count": 3, "tcp_user_timeout": 30_000}
    else:
        # The address is not quoted, since it has a password in it.
        raise ImproperlyConfigured("DATABASE_URL must be like postgresql://USER:PASSWORD@HOST/NAME")
    options |= chosen.get("OPTIONS", {})
    return chosen | {"OPTIONS": options, "CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}


def place_kernel_cache(folder: Path) -> None:
    """numba keeps the compiled solver beside its source, which an install may not allow."""
    if not os.access(Path(__file__).parent, os.W_OK):
        os.environ.setdefault("NUMBA_CACHE_DIR", str(folder / "kernels"))


def flag(name: str) -> bool:
    return os.environ.get(name, "").lower() in {"1", "true", "yes", "on"}


def listed(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def number(name: str, default: int, least: int = 0) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < least:
        raise ImproperlyConfigured(f"{name} must be a whole number from {least}, not {text!r}")
    return int(text)


def seconds(name: str, default: float) -> float:
    text = os.environ.get(name) or str(default)
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise ImproperlyConfigured(f"{name} must be a number of seconds above 0, not {text!r}")


def _public_address() -> tuple[str, str]:
    url = os.environ.get("WARDPLAN_URL", "").rstrip("/")
    parts = r"(https?://(?:[\w.-]+|\[[\da-fA-F:]+\])(?::\d+)?)((?:/[A-Za-z0-9][-A-Za-z0-9_.~]*)*)"
    if found := re.fullmatch(parts, url):
        return found[1].lower(), found[2]
    if url:
        raise ImproperlyConfigured(
            "WARDPLAN_URL must be like https://rosters.example.org or "
            f"https://example.org/wardplan, not {url!r}"
        )
    return "", ""


def site_url() -> str:
    """Without its sub-path, since every path that Django makes starts with that."""
    return _public_address()[0]


def sub_path() -> str:
    """Empty, or like `/wardplan`."""
    return _public_address()[1]


def certificates(name: str) -> str:
    """The path of a file of certificates to trust, if one is named."""
    if path := os.environ.get(name, ""):
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
        except OSError as error:
            raise ImproperlyConfigured(
                f"{name} must be a file of certificates in PEM form. {path}: {error.strerror}"
            ) from error
    return path


def mail_server(site: str) -> MailServer:
    host = os.environ.get("WARDPLAN_SMTP_HOST", "")
    security = (os.environ.get("WARDPLAN_SMTP_SECURITY") or "starttls").lower()
    if security not in SMTP_PORTS:
        raise ImproperlyConfigured(
            f"WARDPLAN_SMTP_SECURITY must be starttls, tls or none, not {security!r}"
        )
    if host and not site:
        raise ImproperlyConfigured("Mail has links to the site, so set WARDPLAN_URL as well")
    sender = os.environ.get("WARDPLAN_MAIL_FROM") or f"wardplan@{urlsplit(site).hostname}"
    return MailServer(host, number("WARDPLAN_SMTP_PORT", SMTP_PORTS[security]), security, sender)
