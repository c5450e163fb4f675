"""Running one step of a preparation, and saying in plain words why it has failed."""

import errno
import shutil
import signal
import subprocess
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import programs
from .errors import MapError

NO_ROOM = "The disk is full. Make room in the data folder, or use a smaller extract."
NO_MEMORY = "There is too little memory. Use a smaller extract, or a machine with more."
REFUSAL = "refused: "  # By which a step of our own begins a line for the operator.
LEAST_FREE_BYTES = 1_000_000
_OF_ROOM = ("no space left", "disk is full", "disk quota", "file too large", "disk i/o error")
_OF_MEMORY = (
    *("bad_alloc", "memoryerror", "cannot allocate", "out of memory", "not enough memory"),
    *("failed to map segment", "resource temporarily unavailable", "memory allocation"),
)


def run(
    command: Sequence[object], folder: Path, on_line: Callable[[str], object] = len, **options: Any
) -> None:
    """In a process of its own, so that we outlive a lack of memory and can name it."""
    child = programs.start(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
    last = deque[str](maxlen=20)
    try:
        for line in child.stdout or ():
            last.append(line.strip())
            on_line(last[-1])
        status = child.wait()
    finally:
        programs.stop(child)
    if status:
        raise MapError(_cause(Path(str(command[0])).name, status, list(last), folder))


def _cause(program: str, status: int, lines: list[str], folder: Path) -> str:
    said = " ".join(lines).lower()
    if refusals := [line.removeprefix(REFUSAL) for line in lines if line.startswith(REFUSAL)]:
        return refusals[0]
    is_full = shutil.disk_usage(folder).free < LEAST_FREE_BYTES or status == -signal.SIGXFSZ
    if is_full or any(words in said for words in _OF_ROOM):
        return NO_ROOM
    if status == -signal.SIGKILL or any(words in said for words in _OF_MEMORY):
        return NO_MEMORY
    if "no edges remaining" in said:
        return "The extract has no roads that this vehicle may take."
    return f"{program} failed with the status {status}: {lines[-1][:200] if lines else 'no word'}"


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        raise MapError(NO_MEMORY) from error
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise MapError(NO_ROOM) from error
        where = f"{error.filename}: " if error.filename else ""
        raise MapError(
            NO_MEMORY if error.errno == errno.ENOMEM else f"{where}{error.strerror}."
        ) from error
