"""A corridor changes beneath accepted load lists."""

from collections.abc import Iterator

from django.db.models import QuerySet

from planning.network.effects.effect import Effect, refusal, warning
from planning.network.models import Details, Request
from planning.runs import clock

from . import sailings
from .inputs import Terms
from .models import Corridor, Sailing, named


def unfinished(corridor: Corridor) -> list[Sailing]:
    """Those with containers aboard that are not yet due at their terminals."""
    found = Sailing.objects.filter(corridor=corridor, arrived_at=None, loaded__gt=0)
    return [
        sailing
        for sailing in found.exclude(run_id=None).select_related("corridor__origin")
        if not clock.has_left(sailing.arrives) and sailings.aboard(sailing).exists()
    ]


def effects_of(under_way: list[Sailing], old: Terms, new: Terms) -> Iterator[Effect]:
    """`under_way` were read before the change, and so still have the old times."""
    parts = {
        "origin": lambda terms: terms.origin.code,
        "times": lambda terms: terms.schedule,
        "capacity": lambda terms: terms.problem.capacity,
        "sailing days": lambda terms: terms.problem.sailing_days,
        "terminals and prices": lambda terms: (
            [(terminal.name, terminal.truck_cost) for terminal in terms.problem.terminals],
            terms.problem.trip_model,
            terms.problem.trip_costs,
        ),
    }
    columns = tuple(name for name, part in parts.items() if part(old) != part(new))
    for sailing in under_way if columns else ():
        aboard, name = sailings.aboard(sailing), f"The sailing of {named(sailing.day)}"
        if obstacle := _obstacle(sailing, aboard, old, new):
            yield refusal(f"{name} {obstacle}.", aboard)
        else:
            text = f"{name} keeps its containers and its prices, and follows the corridor's times."
            yield warning(text, aboard, Details(table="corridor", record=new.name, columns=columns))


def _obstacle(sailing: Sailing, aboard: QuerySet[Request], old: Terms, new: Terms) -> str:
    leaves = new.departure_on(sailing.day)
    if new.origin.code != old.origin.code:
        return f"is loaded in {old.origin.label}, so the origin cannot change until it has arrived"
    if sailing.is_reported or clock.has_left(sailing.departs):
        is_back = not sailing.is_reported and not clock.has_left(leaves)
        return "has left, so it cannot leave later. Record its departure first" * is_back
    obstacles = {
        f"has {sailing.loaded} containers, which is more than {new.problem.capacity}": (
            sailing.loaded > new.problem.capacity
        ),
        "is on a day that would no longer have one": not new.sails_on(sailing.day),
        "calls at a terminal that would be gone": aboard.exclude(
            destination__code__in=new.problem.names
        ).exists(),
        "would leave before all its containers are ready": leaves < sailing.departs
        and (clock.has_left(leaves) or aboard.filter(ready__gt=leaves).exists()),
    }
    found = next((text for text, holds in obstacles.items() if holds), "")
    return found and f"{found}. Withdraw its load list first"
