"""The real settings, on a data folder that goes when the tests end."""

import os
import tempfile

_folder = tempfile.TemporaryDirectory(prefix="wardplan-test-")
os.environ["WARDPLAN_DATA_DIR"] = _folder.name

from roster_site.settings import *  # noqa: E402, F403
from roster_site.settings import DATABASES  # noqa: E402

# A kept connection of a test server's thread would hold the test database open.
DATABASES["default"]["CONN_MAX_AGE"] = 0
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file and not memory, so that a real worker can open it too.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder.name}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
EMAIL_HOST = SITE_URL = ""  # Whatever the environment says, tests mail only their own server.
