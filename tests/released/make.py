"""`python -m tests.released.make VERSION` writes the snapshots of the code that is checked out."""

import argparse
import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command

from tests.released.releases import SNAPSHOTS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("version")
    target = SNAPSHOTS / parser.parse_args().version
    if target.exists():
        parser.error(f"{target} exists, and a release's snapshots are never made again.")
    os.environ.pop("DATABASE_URL", None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    call_command("migrate", verbosity=0)
    from tests.released import make_backup, make_surface

    with TemporaryDirectory() as draft:
        make_backup.write(Path(draft))
        make_surface.write(Path(draft))
        target.mkdir(parents=True)
        for file in Path(draft).iterdir():
            shutil.copy(file, target)


if __name__ == "__main__":
    main()
