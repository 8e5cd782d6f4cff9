"""Settings, from the environment. docs/running.md lists the variables."""

import os
from pathlib import Path
from typing import Any

import dj_database_url

from roster_site import environment

PACKAGE = Path(__file__).resolve().parent
DATA_DIR = environment.data_folder()

DEBUG = environment.flag("WARDPLAN_DEBUG")
SECRET_KEY = environment.secret_key(DATA_DIR)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.listed("WARDPLAN_HOSTS")]

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "django_q",
    "rostering",
]

DATABASES: dict[str, Any] = {
    "default": dj_database_url.parse(os.environ["DATABASE_URL"])
    if os.environ.get("DATABASE_URL")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA_DIR / "wardplan.sqlite3")}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Without all three, the site's and the workers' writes fail with "database is locked".
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 20,
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

Q_CLUSTER: dict[str, Any] = {"name": "wardplan", "orm": "default", "timeout": 60, "retry": 120}
