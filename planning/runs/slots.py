"""A worker's room for long searches. Its other threads stay free for quick jobs."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

QUICK_SECONDS = 10
QUICK_THREADS = 4
DEFAULT_SLOTS = 3


class Slots:
    """No owner gets them all, so that a second carrier never waits for the first to finish."""

    def __init__(self, count: int) -> None:
        self.count, self._owners, self._lock = count, list[object](), Lock()

    @property
    def has_room(self) -> bool:
        return len(self._owners) < self.count

    @property
    def sated(self) -> set[object]:
        """The owners that have their share."""
        owners = list(self._owners)
        return {owner for owner in owners if owners.count(owner) >= max(1, self.count - 1)}

    @contextmanager
    def taken(self, owner: object) -> Iterator[bool]:
        with self._lock:
            is_granted = self.has_room and owner not in self.sated
            self._owners += [owner] * is_granted
        try:
            yield is_granted
        finally:
            if is_granted:
                with self._lock:
                    self._owners.remove(owner)


slots = Slots(DEFAULT_SLOTS)
