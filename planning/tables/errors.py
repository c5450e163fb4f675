from collections.abc import Iterable
from dataclasses import dataclass


class BadValue(ValueError):
    """One cell cannot be read. The message is for whoever typed it."""


@dataclass(frozen=True, slots=True)
class Fault:
    """What is wrong, and where. Rows count as in a spreadsheet, from 1."""

    message: str
    column: str | None = None
    row: int | None = None

    def __str__(self) -> str:
        where = [f"row {self.row}" if self.row else "", self.column and f"column {self.column}"]
        place = ", ".join(filter(None, where))
        return f"{place}: {self.message}" if place else self.message


class TableError(Exception):
    """Every fault of a file or of a row, so that one round of corrections is enough."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__("\n".join(map(str, self.faults)))

    @classmethod
    def of(cls, message: str, column: str | None = None, row: int | None = None) -> "TableError":
        return cls([Fault(message, column, row)])


def quoted(value: object) -> str:
    text = str(value)
    return f"“{text if len(text) <= 40 else text[:39] + '…'}”"
