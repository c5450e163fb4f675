"""`groupage backup` and `groupage restore`."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory

from planning.carriers.errors import Refused

from .arguments import Commands
from .manage import set_up_django


def add_command(commands: Commands) -> None:
    for run, purpose in ((backup, "write all data to a file"), (restore, "fill an empty database")):
        parser = commands.add_parser(run.__name__, help=purpose)
        parser.add_argument("file", type=Path)
        parser.set_defaults(run=run)


def backup(options: argparse.Namespace) -> int:
    set_up_django()
    from config.operations.backups import write_backup

    # Only its owner can read a temporary file, and the backup appears whole or not at all.
    with _explained(options.file), TemporaryDirectory(dir=options.file.parent) as folder:
        with NamedTemporaryFile(dir=folder, delete=False) as draft:
            count = write_backup(draft)
            draft.flush()
            os.fsync(draft.fileno())
        Path(draft.name).replace(options.file)
    print(f"Wrote {count:,} rows to {options.file}.")
    return 0


def restore(options: argparse.Namespace) -> int:
    set_up_django()
    from config.operations.backups import restore_backup

    with _explained(options.file), options.file.open("rb") as file:
        print(f"Restored {restore_backup(file):,} rows.")
    return 0


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        sys.exit(str(refusal))
    except OSError as error:
        sys.exit(f"{path}: {error.strerror}")
