from collections.abc import Iterable

from planning.formats import first_few


class Refused(Exception):
    """The user asked for something that the present state forbids. The message says what to do."""


class Doubted(Refused):
    """A report may be a slip. The message asks, and the same report with `confirmed` is taken."""


def listed(names: Iterable[str], most: int = 10) -> str:
    """Names for a message, cut short when there are many."""
    return first_few(sorted(names), most)
