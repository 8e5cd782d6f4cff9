"""The real settings, for a server that must read the test users' passwords."""

from roster_site.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
