import shlex
from collections.abc import Iterable
from dataclasses import dataclass


class BadValue(ValueError):
    """One cell cannot be read. The message is for whoever typed it."""

    title = ""  # Of the file's column, where several feed one of ours.

    def under(self, title: str) -> "BadValue":
        self.title = self.title or title
        return self


@dataclass(frozen=True, slots=True)
class Question:
    """Something that a file leaves open. With no options, the answer is a date."""

    key: str
    text: str
    options: dict[str, str]  # Answers, with their labels.
    assumed: str = ""  # The answer that holds unless another is given.

    def hint(self, prefix: str = "") -> str:
        return " or ".join(
            f"{prefix}{shlex.quote(f'{self.key}={a}')}" for a in self.options or ["YYYY-MM-DD"]
        )


class Unsettled(BadValue):
    def __init__(self, question: Question) -> None:
        super().__init__(question.text)
        self.question = question


@dataclass(frozen=True, slots=True)
class Fault:
    """What is wrong, and where. Rows count as in a spreadsheet, from 1."""

    message: str
    column: str | None = None
    row: int | None = None
    question: Question | None = None  # Its answer would mend the fault.
    title: str = ""  # What the file calls the column.

    @classmethod
    def of(cls, error: BadValue, column: str | None = None) -> "Fault":
        return cls(str(error), column, None, getattr(error, "question", None), error.title)

    def __str__(self) -> str:
        name = self.title or self.column
        if self.column and name != self.column:
            name = f"{name} ({self.column})"
        where = [f"row {self.row}" if self.row else "", name and f"column {name}"]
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
