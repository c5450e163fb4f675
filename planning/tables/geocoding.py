"""Street addresses from a service like Nominatim, within its usage policy."""

import hashlib
import json
import math
import time
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any, Protocol
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from .errors import TableError

LIFETIME_SECONDS = 180 * 24 * 3600
TIMEOUT_SECONDS = 10
# One query a second is allowed, and each may leave a little late in its turn.
TURN_SECONDS, LATE_SECONDS = 1.5, 0.25
Position = tuple[float, float]


class Cache(Protocol):
    def get(self, key: str) -> Any: ...
    def set(self, key: str, value: Any, timeout: float) -> None: ...
    def add(self, key: str, value: Any, timeout: float) -> bool: ...


class NeedsTime(Exception):
    """There are more addresses to look up than a page can wait for."""


@dataclass(slots=True)
class Geocoder:
    url: str
    cache: Cache  # All processes that share it take turns.
    contact: str = ""
    lookups_left: float = float("inf")

    def find(self, address: str) -> Position | None:
        key = "address:" + hashlib.sha256(f"{self.url} {address.casefold()}".encode()).hexdigest()
        if (found := self.cache.get(key)) is None:
            if self.lookups_left < 1:
                raise NeedsTime(address)
            self.lookups_left -= 1
            self._wait_for_a_turn()
            found = self._ask(address)
            self.cache.set(key, found, LIFETIME_SECONDS)
        return found[0] if found else None

    def _wait_for_a_turn(self) -> None:
        """Each has a key of its own, since two processes can both renew one that has expired."""
        turn = 0
        while True:
            turn = max(turn + 1, math.ceil(time.time() / TURN_SECONDS))
            if self.cache.add(f"address:turn:{turn}", True, 3600):
                time.sleep(max(0, turn * TURN_SECONDS - time.time()))
                if time.time() < turn * TURN_SECONDS + LATE_SECONDS:
                    return

    def _ask(self, address: str) -> list[Position]:
        query = urlencode({"q": address, "format": "jsonv2", "limit": 1})
        agent = {"User-Agent": f"Groupage ({self.contact or 'self-hosted'})"}
        try:
            request = Request(f"{self.url.rstrip('/')}/search?{query}", headers=agent)
            with urlopen(request, timeout=TIMEOUT_SECONDS) as response:
                found = [(float(hit["lat"]), float(hit["lon"])) for hit in json.load(response)]
        except (OSError, HTTPException, ValueError, LookupError, TypeError) as error:
            raise TableError.of(
                "The address service gave no usable answer. Try again later."
            ) from error
        return [(north, east) for north, east in found if abs(north) <= 90 and abs(east) <= 180]
