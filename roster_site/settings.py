"""Settings, from the environment. docs/running.md and docs/accounts.md list the variables."""

import datetime as dt
import os
from pathlib import Path
from urllib.parse import urlsplit

from django.http.request import split_domain_port

from roster_site import environment, sign_in_settings
from roster_site.api_settings import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from solver_core.toolkit import usable_cores

PACKAGE = Path(__file__).resolve().parent
DATA_DIR = environment.data_folder()
environment.place_kernel_cache(DATA_DIR)

DEBUG = environment.flag("WARDPLAN_DEBUG")
SECRET_KEY = environment.secret_key(DATA_DIR)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.listed("WARDPLAN_HOSTS")]
# Links in mail are made from this, never from a request's Host header.
SITE_URL = environment.site_url()
if SITE_URL:
    ALLOWED_HOSTS.append(split_domain_port(urlsplit(SITE_URL).netloc)[0])
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
_sub_path = environment.sub_path()
FORCE_SCRIPT_NAME = _sub_path or None
SESSION_ENGINE = "rostering.session_store"
SESSION_COOKIE_PATH = CSRF_COOKIE_PATH = LANGUAGE_COOKIE_PATH = f"{_sub_path}/"
CSRF_FAILURE_VIEW = "rostering.views.trouble.form_refused"

INSTALLED_APPS = [
    "rostering",  # First, so that its changepassword is the one that runs.
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "django_q",
    "drf_spectacular_sidecar",
]

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CACHES = {
    # The API's throttles count here, so that all the web processes of a host share one count.
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_DIR / "cache",
    },
    "process": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
}

MIDDLEWARE = [
    "rostering.views.trouble.no_endless_redirects",
    "django.middleware.security.SecurityMiddleware",
    "roster_site.static_files.serve",
    "rostering.middleware.nothing_stored",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "rostering.middleware.own_language",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "rostering.middleware.idle_sign_out",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "rostering.views.own_authenticator.AuthenticatorFirst",
    "rostering.middleware.whole_page_redirects",
    "rostering.middleware.ward_formats",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "roster_site.urls"
WSGI_APPLICATION = "roster_site.wsgi.application"
WEB_PROCESSES = environment.number("WARDPLAN_WEB_PROCESSES", min(usable_cores(), 4), least=1)

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # The wheel has the templates inside this package; a checkout has them beside it.
        "DIRS": [(PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent) / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "django.templatetags.tz",
                "rostering.templatetags.layout",
            ],
        },
    }
]
FORM_RENDERER = "rostering.forms.base.Renderer"

STATIC_URL = f"{_sub_path}/static/"
STATICFILES_FINDERS = ["roster_site.static_files.Finder"]
STORAGES = {"staticfiles": {"BACKEND": "roster_site.static_files.Storage"}}

AUTH_USER_MODEL = "rostering.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
IDLE_SECONDS = 60 * environment.number("WARDPLAN_IDLE_MINUTES", 15, least=1)
STAY_DAYS = environment.number("WARDPLAN_STAY_DAYS", 14)
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
OIDC = sign_in_settings.provider(SITE_URL)
PASSWORDS = sign_in_settings.passwords(OIDC)
AUTHENTICATOR = sign_in_settings.authenticators()

AXES_HANDLER = "rostering.services.accounts.throttle.Handler"
# One name from one address: by either alone, a stranger could lock other people out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = dt.timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_CLIENT_IP_CALLABLE = "rostering.middleware.client_address"
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
PROXIES = environment.number("WARDPLAN_PROXIES", int(environment.flag("WARDPLAN_HTTPS")))

_smtp = environment.mail_server(SITE_URL)
EMAIL_HOST, EMAIL_PORT = _smtp.host, _smtp.port
EMAIL_USE_TLS, EMAIL_USE_SSL = _smtp.security == "starttls", _smtp.security == "tls"
EMAIL_HOST_USER = os.environ.get("WARDPLAN_SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("WARDPLAN_SMTP_PASSWORD", "")
EMAIL_BACKEND = "rostering.smtp.Backend"
EMAIL_CA_FILE = environment.certificates("WARDPLAN_SMTP_CA_FILE")
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = _smtp.sender

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        # plotly styles its charts inline.
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "data:", "blob:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}
if environment.flag("WARDPLAN_HTTPS"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # Django's advice is to cover subdomains too. Browsers only preload a name that is sent in.
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_REDIRECT_EXEMPT = [r"(^|/)health/$"]

LANGUAGE_CODE = os.environ.get("WARDPLAN_LANGUAGE", "en-gb")
# Those that every page is written in, each under its own name.
LANGUAGES = [("en", "English"), ("de", "Deutsch"), ("pt-br", "Português (Brasil)")]
FORMAT_MODULE_PATH = "rostering.formats"
TIME_ZONE = "UTC"
USE_I18N = True
USE_TZ = True

HEARTBEAT_SECONDS = environment.seconds("WARDPLAN_HEARTBEAT", 3)
# How many tasks a worker takes at once from each queue. The one named as the cluster is the
# default, and carries the mail.
LANES = {"solve": environment.number("WARDPLAN_SOLVES", 1), "repair": 1, "wardplan": 1}
Q_CLUSTER = {
    "name": "wardplan",
    "orm": "default",
    "cache": "process",
    "broker_class": "rostering.broker.LaneBroker",
    "workers": sum(LANES.values()),
    "daemonize_workers": False,
    # Runs bring their own timeout. The broker never retries, but django-q2 asks for the number.
    "timeout": 600,
    "retry": 24 * 3600,
    "ack_failures": True,
    "catch_up": False,
    "save_limit": 100,
    "log_level": "WARNING",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "roster_site.logs.Formatter", "debug": DEBUG}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "axes": {"level": "ERROR"},
        "psycopg": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
