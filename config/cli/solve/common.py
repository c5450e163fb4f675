"""What the planners' commands share: options, reading tables, and progress."""

import argparse
import sys
import time
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TypeVar

from config.cli.arguments import between
from config.cli.notices import print_progress
from config.paths import maps_dir
from planning.maps import store
from planning.maps.errors import MapError
from planning.solvers.control import Progress, ProgressCallback, StoppingRule
from planning.solvers.cores import available_cores
from planning.tables.errors import Fault
from planning.tables.places import Places
from planning.tables.reading.files import read_file
from planning.tables.reading.leftovers import set_aside_faulty
from planning.tables.reading.limits import MAX_BYTES
from planning.tables.table import Table

Row = TypeVar("Row")


class BadInput(Exception):
    """The message names the file, row and column, or the option, at fault."""


def add_search_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=between(float, 0), help="wall time of the search")
    parser.add_argument("--iterations", type=between(int, 0, 2**62), help="for repeatable results")
    parser.add_argument("--seed", type=between(int, 0, 2**63 - 1), default=0)
    parser.add_argument("--threads", type=between(int, 1, 1024), default=available_cores())


def stopping_rule(options: argparse.Namespace, default_seconds: float) -> StoppingRule:
    if options.seconds is None and options.iterations is None:
        return StoppingRule(seconds=default_seconds)
    return StoppingRule(options.seconds, options.iterations)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--read",
        action="append",
        default=[],
        type=_answer,
        metavar="[TABLE:]KEY=VALUE",
        help="settles what a file leaves open, such as dates=day-first",
    )


def _answer(text: str) -> tuple[str, str]:
    key, _, value = text.rpartition("=")
    if not key or not value:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form KEY=VALUE")
    return key, value


def map_in_use(options: argparse.Namespace) -> AbstractContextManager[None]:
    """That of `--map`. It is prepared once, and the server's own map stays as it is."""
    if (file := getattr(options, "map", None)) is None:
        return store.using(None)
    from planning.maps.preparing import prepare

    try:
        return store.using(prepare(store.Store(maps_dir()), file, on_progress=print_progress))
    except MapError as error:
        raise BadInput(error) from error


def read_table(
    table: Table[Row],
    path: Path,
    places: Places | None = None,
    options: argparse.Namespace | None = None,
) -> tuple[Row, ...]:
    """The new places that the file names are added to `places`."""
    answers = {"day": str(day)} if (day := getattr(options, "day", None)) else {}
    answers |= {key.removeprefix(f"{table.name}:"): v for key, v in getattr(options, "read", ())}
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
            reading = read_file(table, content, places, answers, address_book=store.address_book())
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from error
    left_out = [f"Left out: {fault}" for fault in set_aside_faulty(table, reading, answers).faults]
    for note in reading.notes + left_out:
        print(f"{path}: {note}", file=sys.stderr)
    if reading.faults:
        raise BadInput("\n".join(f"{path}: {_with_hint(fault)}" for fault in reading.faults))
    return tuple(reading.rows.values())


def _with_hint(fault: Fault) -> str:
    return (
        f"{fault} Settle it with {fault.question.hint('--read ')}."
        if fault.question
        else str(fault)
    )


def progress_printer() -> ProgressCallback:
    """Prints a line a second at most."""
    last_printed = time.monotonic()

    def report(progress: Progress) -> None:
        nonlocal last_printed
        if progress.best_cost is not None and time.monotonic() - last_printed >= 1:
            last_printed = time.monotonic()
            unserved = f", {progress.unserved} left out" if progress.unserved else ""
            print(f"{progress.fraction:4.0%}  {progress.best_cost:.2f}{unserved}", file=sys.stderr)

    return report
