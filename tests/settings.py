"""The product's settings, kept away from whatever installation this machine has.

TEST_DATABASE_URL chooses PostgreSQL; without it the tests run on an SQLite file.
"""

import atexit
import os
import shutil
import tempfile

for _name in [
    name for name in os.environ if name.startswith("GAUGEBOOK_") or name in ("REDIS_URL", "EMAIL_URL")
]:
    del os.environ[_name]
_folder = tempfile.mkdtemp(prefix="gaugebook-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ |= {
    "GAUGEBOOK_DATA_DIR": _folder,
    "GAUGEBOOK_TIME_ZONE": "Europe/Berlin",
    "DATABASE_URL": os.environ.get("TEST_DATABASE_URL", ""),
}

from gaugebook.settings import *  # noqa: E402, F403
from gaugebook.settings import DATABASES  # noqa: E402

_name = f"test_gaugebook_{os.getpid()}"
DATABASES["default"]["TEST"] = {"NAME": _name if os.environ["DATABASE_URL"] else f"{_folder}/{_name}.sqlite3"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise each test client begins by indexing every static file. The end-to-end tests use that index.
WHITENOISE_AUTOREFRESH = True
