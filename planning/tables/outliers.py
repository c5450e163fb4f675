"""Places that lie where the others make it unlikely."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from .globe import great_circle_km, km_between
from .places import LocationRow

FAR_KM = 300
FAR_FACTOR = 4


def swapped(locations: Sequence[LocationRow]) -> Iterator[LocationRow]:
    """Those that are far from the middle, and near it with latitude and longitude exchanged."""
    if len(locations) < 3:
        return
    latitude = median(place.latitude for place in locations)
    longitude = median(place.longitude for place in locations)
    middle = replace(locations[0], latitude=latitude, longitude=longitude)
    away = great_circle_km([middle], locations)[0].tolist()
    far = max(FAR_KM, FAR_FACTOR * median(away))
    for place, km in zip(locations, away, strict=True):
        if km > far and abs(place.longitude) <= 90:
            mirrored = replace(place, latitude=place.longitude, longitude=place.latitude)
            if km > FAR_FACTOR * km_between(middle, mirrored):
                yield place
