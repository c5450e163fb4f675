from collections.abc import Collection, Iterable, Mapping
from typing import Any, Protocol


class Stored(Protocol):
    """The rows that are there already."""

    def rows(self, keys: Collection[str]) -> Mapping[str, Any]: ...

    def numeric_keys(self) -> Iterable[str]:
        """Those that a spreadsheet would spoil, such as 0041 and 41.0."""

    def fresh_keys(self, count: int) -> list[str]:
        """For rows that bring none."""
