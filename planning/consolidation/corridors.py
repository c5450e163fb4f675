"""Creating, changing and deleting a corridor, for pages and the API alike."""

from dataclasses import replace

import msgspec
from django.contrib.auth.models import User

from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.network.effects import carry_out, refuse_if_any
from planning.network.effects.effect import refusal
from planning.network.signals import work_changed
from planning.solvers.consolidation.checks import BadProblem

from . import effects, sailings
from .drafts import Call, Draft, fitted_to, problem_of, requests_in
from .models import Corridor, Terminal, in_cents, named


@exclusive()
def save(corridor: Corridor, draft: Draft, by: User | None) -> Corridor:
    """Raises BadProblem or Refused, and then stores nothing."""
    if Corridor.objects.filter(name=draft.name).exclude(pk=corridor.pk).exists():
        raise BadProblem("name", "You have a corridor of that name already.")
    checked, locations = problem_of(draft), {c.location.code: c.location for c in draft.terminals}
    stored = Corridor.objects.filter(pk=corridor.pk).first()
    old, under_way = (stored.terms(), effects.unfinished(stored)) if stored else (None, [])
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
    found = list(effects.effects_of(under_way, old, corridor.terms())) if old else []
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
    """To the stored requests, or to a file of past ones, which is read and not imported."""
    rows = None if file is None else requests_in(file)
    with exclusive():
        draft = draft_of(corridor)
        save(
            corridor, replace(draft, arrivals=None) if rows is None else fitted_to(draft, rows), by
        )


@exclusive()
def delete(corridor: Corridor, by: User) -> None:
    """Its runs stay, and load lists that have been carried out keep their requests."""
    refuse_if_any(
        refusal(f"The sailing of {named(sailing.day)} has yet to arrive.", sailings.aboard(sailing))
        for sailing in effects.unfinished(corridor)
    )
    audit(by, f"Deleted the corridor “{corridor}”.")
    corridor.delete()
    work_changed.send(Corridor)
