"""OSRM's HTTP interface. Errors never quote the address, which is the operator's business."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from http.client import HTTPException
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener, urlopen

import msgspec
import numpy as np
from numpy.typing import NDArray

from planning.carriers.errors import Refused

# The server's default limits.
TILE = 100
MOST_WAYPOINTS = 500
RADIUS_METRES = 2000
TROUBLE = "The road service"
_DIRECT = build_opener(ProxyHandler({}))


class Spot(NamedTuple):
    latitude: float
    longitude: float


class RoadsUnavailable(Refused):
    def __init__(self, why: str) -> None:
        super().__init__(f"{TROUBLE} {why}. Try again later, or use the straight-line estimate.")


class NoWay(Exception):
    """A point has no road within the radius, or no road leads to it."""


@dataclass(frozen=True, slots=True)
class Osrm:
    url: str
    radius_metres: int | None = RADIUS_METRES
    timeout_seconds: float = 20
    is_ours: bool = False  # On this machine, where no proxy leads.

    def table(self, sources: Sequence[Spot], destinations: Sequence[Spot]) -> NDArray[np.float64]:
        """Metres and seconds, by source and destination. Infinity where there is no route."""
        reply = self._get(
            "table",
            [*sources, *destinations],
            annotations="duration,distance",
            sources=_indices(0, len(sources)),
            destinations=_indices(len(sources), len(destinations)),
        )
        try:
            table = np.array([reply["distances"], reply["durations"]], float)  # null becomes NaN.
            table = table.reshape(2, len(sources), len(destinations))
        except (KeyError, TypeError, ValueError) as error:
            raise RoadsUnavailable("sent no table of distances and times") from error
        # Between two points on one segment, OSRM may give a hair less than nothing.
        return np.where(np.isnan(table).any(axis=0), np.inf, table.clip(0))

    def moved(self, spots: Sequence[Spot]) -> list[float]:
        """The metres from each to its road. Only a table knows which roads lead anywhere."""
        reply = replace(self, radius_metres=None)._get(
            "table", spots, sources="0", destinations=_indices(0, len(spots))
        )
        try:
            metres = [float(waypoint["distance"]) for waypoint in reply["destinations"]]
        except (KeyError, TypeError, ValueError):  # A server may be set to leave them out.
            metres = []
        return metres if len(metres) == len(spots) else [0.0] * len(spots)

    def is_near_a_road(self, spot: Spot) -> bool:
        try:
            return bool(self._get("nearest", [spot]))
        except NoWay:
            return False

    def line(self, spots: Sequence[Spot]) -> list[Spot]:
        points: list[Spot] = []
        for first in range(0, len(spots) - 1, MOST_WAYPOINTS - 1):
            part = spots[first : first + MOST_WAYPOINTS]
            reply = self._get(
                "route", part, geometries="geojson", overview="full", continue_straight="false"
            )
            try:
                coordinates = reply["routes"][0]["geometry"]["coordinates"]
                points += [Spot(float(north), float(east)) for east, north in coordinates]
            except (LookupError, TypeError, ValueError) as error:
                raise RoadsUnavailable("sent no line") from error
        return points

    def _get(self, service: str, spots: Sequence[Spot], **options: str) -> dict[str, Any]:
        # With no radius, OSRM would move a mistyped point to the nearest road, however far.
        if self.radius_metres is not None:
            options["radiuses"] = ";".join([str(self.radius_metres)] * len(spots))
        options["generate_hints"] = "false"
        path = ";".join(f"{spot.longitude:.6f},{spot.latitude:.6f}" for spot in spots)
        query = "&".join(f"{name}={value}" for name, value in options.items())
        reply = self._fetch(f"{self.url.rstrip('/')}/{service}/v1/driving/{path}?{query}")
        code = reply.get("code") if isinstance(reply, dict) else None
        if code in ("NoSegment", "NoRoute"):
            raise NoWay
        if code != "Ok":
            raise RoadsUnavailable(f"refused the query ({str(code)[:30]})")
        return dict(reply)

    def _fetch(self, url: str) -> Any:
        try:
            try:
                response = (_DIRECT.open if self.is_ours else urlopen)(
                    url, timeout=self.timeout_seconds
                )
            except HTTPError as error:
                if error.code != 400:  # With 400, the reply names the cause.
                    raise RoadsUnavailable(f"answered with the error {error.code}") from error
                response = error
            with response:
                return msgspec.json.decode(response.read())
        except (OSError, HTTPException) as error:
            raise RoadsUnavailable("did not answer") from error
        except msgspec.DecodeError as error:
            raise RoadsUnavailable("sent a reply that is not OSRM's") from error


def _indices(first: int, count: int) -> str:
    return ";".join(map(str, range(first, first + count)))
