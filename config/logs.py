"""Logs name the run that they are about, and hold no secret and none of a carrier's figures."""

import logging
import re
import traceback
from typing import Any

from planning.runs.tracing import current_run

_SECRETS = re.compile(
    r"(?<=/join/)[\w-]+|(?<=/agree/)[\w-]+|(?<=/reset/)\w+/[\w-]+|gp_[\w-]+|(?<=://)[^/@\s]+(?=@)"
    r"|(?<=/[dt]/)[\w-]+|whsec_[\w+/=]+"
)
# These speak of the machine. Any other exception may quote the data that it stumbled over.
_HARMLESS = {"OSError", "OperationalError", "InterfaceError", "ImportError", "MemoryError"}


class Discreet(logging.Formatter):
    def __init__(self, shows_details: bool = False) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s%(run)s: %(message)s")
        self._shows_details = shows_details

    def format(self, record: logging.LogRecord) -> str:
        record = logging.makeLogRecord(vars(record) | {"exc_text": None})
        record.run = f" [run {current_run.get()}]" if current_run.get() else ""
        if record.exc_info and record.name.startswith("celery") and not self._shows_details:
            record.msg, record.args = "A task failed", None  # Celery's text quotes the exception.
        return _SECRETS.sub("…", super().format(record))

    def formatException(self, info: Any) -> str:  # noqa: N802
        if self._shows_details or info[1] is None:
            return super().formatException(info)
        parts, error, seen = [], info[1], set()
        while error is not None and id(error) not in seen:
            seen.add(id(error))
            is_harmless = _HARMLESS & {kind.__name__ for kind in type(error).__mro__}
            name = type(error).__qualname__ + (f": {error}" if is_harmless else "")
            parts.append("".join(traceback.format_tb(error.__traceback__)) + name)
            error = error.__cause__ or error.__context__
        return "\nThat led to:\n".join(reversed(parts))
