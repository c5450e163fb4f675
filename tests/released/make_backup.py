"""Plays the scenario on an empty database, and writes its backup."""

import json

import time_machine

from config.operations.backups import write_backup
from tests.released.scenario import PARTS
from tests.released.scenario.support import END, at


def write(folder):
    pending = {}
    # The clock ticks, or rows that are ordered by their creation would tie.
    with time_machine.travel(at(0), tick=True) as clock:
        for part in PARTS:
            pending |= part.play(clock)
    with time_machine.travel(at(END), tick=False), (folder / "backup.gz").open("wb") as file:
        write_backup(file)
    about = {"moment": at(END).isoformat(), "pending": {n: str(r.pk) for n, r in pending.items()}}
    (folder / "backup.json").write_text(json.dumps(about, indent=2) + "\n")
