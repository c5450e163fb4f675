"""Creating, changing and deleting a corridor, for pages and the API alike."""

from dataclasses import replace
from decimal import Decimal

import msgspec
from django.contrib.auth.models import User

from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.solvers.consolidation.checks import BadProblem

from .drafts import Call, Draft, fitted_to_file, problem_of
from .models import Corridor, Terminal


@exclusive()
def save(corridor: Corridor, draft: Draft, by: User | None) -> Corridor:
    """Raises BadProblem, and then stores nothing."""
    if Corridor.objects.filter(name=draft.name).exclude(pk=corridor.pk).exists():
        raise BadProblem("name", "You have a corridor of that name already.")
    checked, locations = problem_of(draft), {c.location.code: c.location for c in draft.terminals}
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
    )


@exclusive()
def refit(corridor: Corridor, by: User | None, file: bytes | None = None) -> None:
    """To the stored requests, or to a file of past ones, which is read and not imported."""
    draft = draft_of(corridor)
    save(
        corridor, replace(draft, arrivals=None) if file is None else fitted_to_file(draft, file), by
    )


@exclusive()
def delete(corridor: Corridor, by: User) -> None:
    """Its runs stay, and accepted load lists keep their requests."""
    audit(by, f"Deleted the corridor “{corridor}”.")
    corridor.delete()


def in_cents(amount: float) -> Decimal:
    return Decimal(f"{amount:.2f}")
