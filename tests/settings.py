"""The product's settings, on data that lasts as long as the tests."""

import os
import tempfile

_folder = tempfile.TemporaryDirectory(prefix="groupage-tests-")
os.environ["GROUPAGE_DATA_DIR"] = _folder.name

from config.settings import *  # noqa: E402, F403
from config.settings import DATA_DIR, DATABASES, LOGGING  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, because some tests write from several threads.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
else:
    DATABASES["default"]["CONN_MAX_AGE"] = 0  # Or a thread's connection outlasts its test.
CELERY_BROKER_URL = "memory://"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Spares each test client a scan of the static files.
LOGGING["loggers"]["planning.runs"]["level"] = "WARNING"
