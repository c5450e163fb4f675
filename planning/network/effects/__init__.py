"""What a change to a stored record does to accepted work. It is refused or shown, never silent."""

from collections.abc import Callable, Iterable, Sequence

from planning.carriers.errors import Refused
from planning.network.models import Location, Record, Service, Vehicle

from . import locations, timetable, vehicles
from .effect import Edit, Effect

__all__ = ["FINDERS", "Edit", "Effect", "carry_out", "effects_of", "refuse_if_any"]

# They only read, so that a preview can ask them too. A planner may add its own.
FINDERS: dict[type[Record], list[Callable[[Sequence[Edit]], Iterable[Effect]]]] = {
    Location: [locations.effects_of],
    Vehicle: [vehicles.effects_of],
    Service: [timetable.effects_of],
}


def effects_of(model: type[Record], edits: Iterable[Edit]) -> list[Effect]:
    if model not in FINDERS:
        return []
    real = [edit for edit in edits if edit.old != edit.new]
    return [effect for find in FINDERS[model] for effect in find(real)] if real else []


def refuse_if_any(effects: Iterable[Effect]) -> None:
    if refusals := [effect.message() for effect in effects if effect.is_refused]:
        more = f" There are {len(refusals) - 3:,} more like these." * (len(refusals) > 3)
        raise Refused(" ".join(refusals[:3]) + more)


def carry_out(effects: Sequence[Effect]) -> list[str]:
    """After the change is stored. Returns what to tell the user."""
    for effect in effects:
        effect.follow()
    return [effect.message() for effect in effects if effect.text]
