"""A release's backup, read without the code that restores it."""

import gzip
import json
from dataclasses import dataclass
from datetime import datetime

from tests.released.releases import SNAPSHOTS


@dataclass
class Backup:
    moment: datetime
    pending: dict  # The ids of proposals that could be accepted at that moment, by name.
    migrations: list
    tables: dict  # Rows as dictionaries, by the label that their model had then.


def path_of(release):
    return SNAPSHOTS / release / "backup.gz"


def read(release):
    header, *lines, _ = map(json.loads, gzip.decompress(path_of(release).read_bytes()).splitlines())
    tables = {}
    for line in lines:
        if isinstance(line, dict):
            columns, rows = line["columns"], tables.setdefault(line["table"], [])
        else:
            rows.append(dict(zip(columns, line, strict=True)))
    about = json.loads(path_of(release).with_suffix(".json").read_text())
    migrations = [tuple(key) for key in header["migrations"]]
    return Backup(datetime.fromisoformat(about["moment"]), about["pending"], migrations, tables)
