"""Creating, changing and deleting a corridor, for pages and the API alike."""

from collections.abc import Iterator
from dataclasses import replace

import msgspec
from django.contrib.auth.models import User
from django.db.models import QuerySet

from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.network.effects import Effect, carry_out, refusal, refuse_if_any
from planning.network.models import Details, Request
from planning.network.signals import work_changed
from planning.orders.effects import warning
from planning.runs import clock
from planning.solvers.consolidation.problem import BadProblem

from . import sailings
from .drafts import Call, Draft, fitted_to, problem_of, requests_in
from .inputs import Terms
from .models import Corridor, Sailing, Terminal, in_cents, named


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


@exclusive()
def save(corridor: Corridor, draft: Draft, by: User | None) -> Corridor:
    """Raises BadProblem or Refused, and then stores nothing."""
    if Corridor.objects.filter(name=draft.name).exclude(pk=corridor.pk).exists():
        raise BadProblem("name", "You have a corridor of that name already.")
    checked, locations = problem_of(draft), {c.location.code: c.location for c in draft.terminals}
    stored = Corridor.objects.filter(pk=corridor.pk).first()
    old, under_way = (stored.terms(), unfinished(stored)) if stored else (None, [])
    if draft.reserves_requests is not None:
        corridor.reserves_requests = draft.reserves_requests
    corridor.name, corridor.origin, corridor.capacity = draft.name, draft.origin, draft.capacity
    corridor.sailing_days = list(checked.sailing_days)
    corridor.departs_at = draft.schedule.departs_at
    corridor.transit_hours = draft.schedule.transit_hours
    for rate, amount in msgspec.to_builtins(checked.trip_model).items():
        setattr(corridor, rate, in_cents(amount))
    corridor.trip_costs = [
        ([str(locations[code].pk) for code in trip.destinations], trip.cost)
        for trip in checked.trip_costs
    ]
    corridor.arrivals = msgspec.to_builtins(checked.arrivals)
    corridor.save()
    Terminal.objects.filter(corridor=corridor).delete()
    for terminal in checked.terminals:
        Terminal.objects.create(
            corridor=corridor,
            location=locations[terminal.name],
            km=terminal.km,
            truck_price=in_cents(terminal.truck_cost),
            share=terminal.share,
        )
    found = list(effects_of(under_way, old, corridor.terms())) if old else []
    refuse_if_any(found)
    corridor.notes = carry_out(found)
    for sailing in under_way:
        sailing.corridor = corridor
        sailings.update_outlooks(sailing)
    work_changed.send(Corridor)
    audit(by, f"Saved the corridor “{corridor}”.")
    return corridor


def draft_of(corridor: Corridor) -> Draft:
    terms = corridor.terms()
    return Draft(
        name=corridor.name,
        origin=corridor.origin,
        capacity=corridor.capacity,
        sailing_days=corridor.sailing_days,
        schedule=terms.schedule,
        terminals=[Call(t.location, t.truck_price, t.km, t.share) for t in corridor.terminals()],
        trip_model=terms.problem.trip_model,
        trip_costs=terms.problem.trip_costs,
        arrivals=terms.problem.arrivals,
        reserves_requests=corridor.reserves_requests,
    )


def refit(corridor: Corridor, by: User | None, file: bytes | None = None) -> None:
    """To the stored orders, or to a file of past ones, which is read and not imported."""
    rows = None if file is None else requests_in(file)
    with exclusive():
        draft = draft_of(corridor)
        save(
            corridor, replace(draft, arrivals=None) if rows is None else fitted_to(draft, rows), by
        )


@exclusive()
def delete(corridor: Corridor, by: User) -> None:
    """Its runs stay, and load lists that have been carried out keep their orders."""
    refuse_if_any(
        refusal(f"The sailing of {named(sailing.day)} has yet to arrive.", sailings.aboard(sailing))
        for sailing in unfinished(corridor)
    )
    audit(by, f"Deleted the corridor “{corridor}”.")
    corridor.delete()
    work_changed.send(Corridor)
