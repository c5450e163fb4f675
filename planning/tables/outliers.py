"""Places that lie where the others make it unlikely."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from .gazetteer import nearest_town
from .globe import great_circle_km, km_between
from .places import LocationRow

FAR_KM = 300
FAR_FACTOR = 4
REMOTE_KM, NEAR_KM = 100, 20
MOST_CHECKED_AGAINST_TOWNS = 1000
SWAPPED = "Its latitude and longitude look swapped."


def far_off(locations: Sequence[LocationRow]) -> Iterator[tuple[LocationRow, bool]]:
    """Each, and whether it would be near the middle with latitude and longitude exchanged."""
    if len(locations) < 3:
        return
    latitude = median(place.latitude for place in locations)
    longitude = median(place.longitude for place in locations)
    middle = replace(locations[0], latitude=latitude, longitude=longitude)
    away = great_circle_km([middle], locations)[0].tolist()
    far = max(FAR_KM, FAR_FACTOR * median(away))
    for place, km in zip(locations, away, strict=True):
        if km > far:
            mirrored = _mirrored(place)
            yield place, bool(mirrored and km > FAR_FACTOR * km_between(middle, mirrored))


def swapped(locations: Sequence[LocationRow]) -> list[LocationRow]:
    return [place for place, is_swapped in far_off(locations) if is_swapped]


def doubts(new: Sequence[LocationRow], known: Sequence[LocationRow]) -> dict[str, str]:
    """By code. It also notices a whole file whose two columns are exchanged."""
    codes = {place.code for place in new}
    everyone = [*new, *(place for place in known if place.code not in codes)]
    found = {
        place.code: SWAPPED if is_swapped else "It lies far from your other places."
        for place, is_swapped in far_off(everyone)
        if place.code in codes
    }
    for place in new[:MOST_CHECKED_AGAINST_TOWNS]:
        if _from_town(place) > REMOTE_KM and (m := _mirrored(place)) and _from_town(m) < NEAR_KM:
            found[place.code] = SWAPPED
    return found


def _from_town(place: LocationRow) -> float:
    return km_between(place, nearest_town(place.latitude, place.longitude))


def _mirrored(place: LocationRow) -> LocationRow | None:
    is_possible = abs(place.longitude) <= 90
    return (
        replace(place, latitude=place.longitude, longitude=place.latitude) if is_possible else None
    )
