"""Local clock times and the instants they stand for."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

from .errors import BadValue


@cache
def zone_names() -> dict[str, str]:
    """Every time zone's name, by its lower-case form."""
    return {name.lower(): name for name in sorted(available_timezones() - {"localtime", "Factory"})}


def to_instant(moment: datetime, zone: tzinfo) -> datetime:
    """The instant in UTC. Refuses a local time that a clock change skips or repeats."""
    if moment.tzinfo:
        return moment.astimezone(UTC)
    if midnight := _midnight(moment.date(), zone):
        return midnight[1] + (moment - midnight[0])
    first = datetime.combine(moment, moment.time().replace(fold=0), zone)
    second = datetime.combine(moment, moment.time().replace(fold=1), zone)
    if first.utcoffset() == second.utcoffset():
        return first.astimezone(UTC)
    clock = f"{moment:%Y-%m-%d %H:%M}"
    if first.astimezone(UTC) > second.astimezone(UTC):
        raise BadValue(f"{clock} does not exist in {zone}: the clocks go forward then.")
    raise BadValue(
        f"{clock} happens twice in {zone}: the clocks go back then. "
        f"Write {_iso(first)} for the first or {_iso(second)} for the second."
    )


def to_clock(instant: datetime, zone: ZoneInfo) -> datetime:
    """The local time, with its offset only where it would be ambiguous without."""
    local = instant.astimezone(zone)
    repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return local if repeated else local.replace(tzinfo=None)


def on_day(day: date, clock: time, zone: ZoneInfo) -> datetime:
    """A daily time on one day, in UTC. It must exist every day, so a clock change only moves it."""
    return datetime.combine(day, clock, zone).astimezone(UTC)


def day_bounds(day: date, zone: ZoneInfo) -> tuple[datetime, datetime]:
    return on_day(day, time.min, zone), on_day(day + timedelta(days=1), time.min, zone)


@lru_cache(8192)
def _midnight(day: date, zone: tzinfo) -> tuple[datetime, datetime] | None:
    """Local and in UTC, unless the clocks change near it. An import has many times on few days."""
    start = datetime.combine(day, time.min, zone)
    offsets = {(start + timedelta(days=days)).utcoffset() for days in (-1, 0, 1, 2)}
    return (start.replace(tzinfo=None), start.astimezone(UTC)) if len(offsets) == 1 else None


def _iso(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes")
