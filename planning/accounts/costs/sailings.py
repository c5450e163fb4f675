"""A sailing's trip, shared by container, and the trucks of its load list."""

from collections.abc import Iterable, Iterator
from uuid import UUID

from planning.accounts import ledger
from planning.accounts.ledger import Entry
from planning.accounts.models import Charge, Kind
from planning.consolidation.models import Sailing
from planning.network.models import Fulfilment, Request
from planning.solvers.routing.plan import Action
from planning.tables.cents import shares, to_cents

from .bought import grams_by


def post(ids: Iterable[UUID]) -> set[UUID]:
    """Returns the orders whose charges have changed."""
    changed = set()
    for pk in ids:
        present, sailing = (
            Charge.standing().filter(source=pk),
            Sailing.objects.filter(pk=pk).first(),
        )
        changed |= ledger.post(present, _entries(sailing, list(present)) if sailing else ())
    return changed


def _entries(sailing: Sailing, present: list[Charge]) -> Iterator[Entry]:
    held = Request.with_places().filter(commitment=sailing.run_id).exclude(failed=Action.PICKUP)
    going = list(held.order_by("reference")) if sailing.run_id else []
    prices = {t.location_id: to_cents(t.truck_price) for t in sailing.corridor.terminals()}
    for kind, fulfilment, mode, cost in (
        (Kind.SAILING, Fulfilment.SCHEDULED, "water", sailing.trip_cost),
        (Kind.TRUCK, Fulfilment.SUBCONTRACTOR, "road", sailing.truck_cost),
    ):
        own = {r.pk: r for r in going if r.fulfilment == fulfilment}
        sizes: dict[UUID | None, int] = {
            pk: prices.get(r.destination_id, 0) for pk, r in own.items()
        }
        grams: dict[UUID | None, int | None] = {
            pk: grams_by(mode, r.origin, r.destination, r.weight_kg) for pk, r in own.items()
        }
        for charge in (charge for charge in present if charge.kind == kind):
            if charge.is_spent or charge.request_id in own:
                sizes[charge.request_id], grams[charge.request_id] = charge.cents or 0, charge.grams
        if kind == Kind.SAILING:
            sizes = dict.fromkeys(sizes, 1)
        if cost and not sizes:  # It has left, and is paid for.
            sizes = {None: 1}
        what = kind, sailing.corridor.name, sailing.day
        for pk, cents in shares(to_cents(cost), sizes).items() if sizes else ():
            yield Entry(sailing.pk, pk, *what, cents, grams.get(pk) if pk else 0, True)
