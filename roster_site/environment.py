"""What the settings read from the environment and the data folder."""

import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import platformdirs
from django.core.exceptions import ImproperlyConfigured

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
    return path.read_text().strip()


def flag(name: str) -> bool:
    return os.environ.get(name, "").lower() in {"1", "true", "yes", "on"}


def listed(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number, not {text!r}")
    return int(text)


def site_url() -> str:
    url = os.environ.get("WARDPLAN_URL", "").rstrip("/")
    if url and not re.fullmatch(r"https?://([\w.-]+|\[[\da-fA-F:]+\])(:\d+)?", url):
        raise ImproperlyConfigured(
            f"WARDPLAN_URL must be like https://rosters.example.org, with no path, not {url!r}"
        )
    return url.lower()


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
