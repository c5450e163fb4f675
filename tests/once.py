"""What is slow to make is made once for a run of the tests, whichever process needs it first."""

import fcntl
import os
import shutil
from functools import wraps
from pathlib import Path
from tempfile import TemporaryDirectory

# pytest-xdist's processes inherit the variable from the one that starts them.
if "GROUPAGE_TESTS_SHARED" not in os.environ:
    _folder = TemporaryDirectory(prefix="groupage-tests-shared-")
    os.environ["GROUPAGE_TESTS_SHARED"] = _folder.name
SHARED = Path(os.environ["GROUPAGE_TESTS_SHARED"])


def once(fill):
    """Turns a function that fills a folder into one that returns it, to be read but not changed."""
    folder = SHARED / fill.__name__

    @wraps(fill)
    def filled():
        with folder.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not folder.exists():
                draft = folder.with_suffix(".draft")
                shutil.rmtree(draft, ignore_errors=True)
                draft.mkdir()
                fill(draft)
                draft.rename(folder)
        return folder

    return filled
