"""Changing a day's accepted routes by hand, and taking any amendment back."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal

import msgspec
from django.utils import timezone

from planning.carriers.actors import current_actor
from planning.carriers.errors import Doubted, Refused, listed
from planning.carriers.scoping import current_carrier, exclusive
from planning.network import sql
from planning.network.models import Request, Status
from planning.orders import commitments, reports, wording
from planning.runs.models import Run
from planning.tables.times import day_bounds

from . import placing, tours, upkeep
from .day import Day
from .engine.draft import DayDraft, Step, Verdict
from .fleet import Unit
from .freezing import Freezing
from .models import Amendment, Tour
from .watching import note_change
from .wishes import Trial, Wish, require_free

Kind = Amendment.Kind


class Difference(msgspec.Struct):
    """By vehicle, the stops that it had not yet reached."""

    before: dict[str, list[Step]]
    after: dict[str, list[Step]]
    by_hand: list[str]  # The references that were placed by hand before.
    subcontracted: list[str] = []
    taken_out: list[str] = []


def preview(day: date | None, wish: Wish) -> Verdict:
    return Trial(day, wish).verdict


@exclusive()
def amend(day: date | None, wish: Wish, confirmed: bool = False) -> Amendment:
    """A change that breaks a rule is asked about, unless it is `confirmed`."""
    change = Trial(day, wish)
    wish, standing, verdict = change.wish, change.day, change.verdict
    if verdict.faults and not confirmed:
        raise Doubted(f"{' '.join(verdict.faults)} Is that what you want?")
    taken_out = [wish.vehicle] * (wish.kind == Kind.TAKE_OUT)
    if wish.kind == Kind.CANCEL:
        for request in _one_of_each_consignment(change.requests):
            reports.advance(request, Status.CANCELLED)
    else:
        if wish.kind in (Kind.TAKE_OUT, Kind.PUT_BACK):
            set_taken_out(standing, [wish.vehicle], wish.kind == Kind.TAKE_OUT)
        placed = verdict.plan.references if wish.kind == Kind.SWAP else wish.named
        placing.put_on_tours(standing, verdict.plan, {*placed, *change.draft.snapshot.by_hand})
    return log(
        standing,
        wish.kind,
        references=wish.named,
        vehicles=list(filter(None, (wish.vehicle, wish.other))),
        added_cost=verdict.added_cost,
        taken_out=taken_out,
    )


def log(
    before: Day,
    kind: str,
    *,
    references: list[str],
    vehicles: list[str],
    added_cost: Decimal | None,
    subcontracted: Collection[str] = (),
    taken_out: Collection[str] = (),
    run: Run | None = None,
) -> Amendment:
    """`before` has the vehicles that were concerned, as they were."""
    after = upkeep.day_as_it_stands(before.date, [unit.name for unit in before.units])
    calls = (stop.call for unit in before.units for stop in unit.to_do)
    by_hand = sorted({call.request.reference for call in calls if call.is_by_hand})
    change = Difference(_orders(before), _orders(after), by_hand, [*subcontracted], [*taken_out])
    note_change()
    return Amendment.objects.create(
        day=before.date,
        kind=kind,
        by=current_actor().name,
        references=references,
        vehicles=vehicles,
        added_cost=added_cost,
        change=msgspec.to_builtins(change),
        run=run,
    )


def set_taken_out(day: Day, names: Collection[str], is_taken_out: bool) -> None:
    """Until its shift ends, and at least for the day."""
    ends = day_bounds(day.date, current_carrier().zone)[1]
    chosen = [unit for unit in day.units if unit.name in names]
    for unit in chosen:
        shift_ends = unit.shift.end if unit.shift and unit.tour.vehicle.shift_end else None
        unit.tour.out_until = (shift_ends or ends) if is_taken_out else None
        unit.tour.save()
    tours.book_vehicles(Tour.objects.filter(pk__in=[unit.tour.pk for unit in chosen]), day.now)


@exclusive()
def undo(amendment: Amendment) -> None:
    """As long as nothing else has changed its vehicles' routes, and nothing of it is begun."""
    amendment.refresh_from_db()
    if amendment.undone_at:
        raise Refused("That amendment is undone already.")
    change = msgspec.convert(amendment.change, Difference)
    day = upkeep.day_as_it_stands(amendment.day, change.before)
    wanted = _restored(day, change)
    if amendment.kind == Kind.PUT_BACK and any(unit.to_do for unit in day.units):
        raise Refused(f"{day.units[0].label} has work. Take it out in place of undoing.")
    set_taken_out(day, change.taken_out, False)
    set_taken_out(day, amendment.vehicles if amendment.kind == Kind.PUT_BACK else (), True)
    _take_back(amendment, change)

    had, has = (
        {ref for order in side.values() for ref, _ in order} for side in (wanted, _orders(day))
    )
    returning = day.open_requests.filter(reference__in=sql.among(had - has))
    if lost := had - has - {request.reference for request in returning}:
        raise Refused(f"{listed(lost)} is no longer waiting, so that cannot be undone.")
    draft = DayDraft(Freezing(day, by_hand=True, undoing=amendment.created_at).snapshot(returning))
    for unit in day.units:
        _put_back_in_order(draft, unit, wanted[unit.name])
    placing.put_on_tours(day, draft.verdict(has - had).plan, change.by_hand)
    tours.remove_unused(Tour.objects.filter(pk__in=[unit.tour.pk for unit in day.units]))
    amendment.undone_at = timezone.now()
    amendment.save()
    Run.objects.filter(pk__in=[amendment.run_id]).update(
        accepted_at=None, accepted_by="", discarded_at=amendment.undone_at
    )
    note_change()


def _restored(day: Day, change: Difference) -> dict[str, list[Step]]:
    """The earlier orders, less the stops that have been reached since."""
    present, wanted = _orders(day), {}
    if gone := change.before.keys() - present.keys():
        raise Refused(f"{listed(gone)} is no longer there, so that cannot be undone.")
    for unit in day.units:
        before, after = change.before[unit.name], change.after.get(unit.name, [])
        reached = {stop.step for stop in unit.stops if stop.call.arrived_at} & set(after)
        reached -= set(present[unit.name])
        if present[unit.name] != [step for step in after if step not in reached]:
            raise Refused(f"The route of {unit.label} has changed since. Undo that first.")
        if begun := reached - set(before):
            raise Refused(f"{unit.label} has begun {min(begun)[0]}, so that cannot be undone.")
        wanted[unit.name] = [step for step in before if step not in reached]
    return wanted


def _take_back(amendment: Amendment, change: Difference) -> None:
    """What it cancelled or gave away is open again."""
    if amendment.kind == Kind.CANCEL:
        cancelled = Request.objects.filter(reference__in=amendment.references)
        for request in _one_of_each_consignment(cancelled):
            reports.advance(request, Status.OPEN)
    bought = Request.objects.filter(reference__in=change.subcontracted)
    if moved_on := bought.exclude(status=Status.SUBCONTRACTED, failed="").first():
        raise Refused(f"Order {moved_on} {wording.state_of(moved_on)}, so that cannot be undone.")
    commitments.reopen(bought)


def _one_of_each_consignment(requests: Iterable[Request]) -> Iterable[Request]:
    return {request.parent_id or request.pk: request for request in requests}.values()


def _put_back_in_order(draft: DayDraft, unit: Unit, wanted: list[Step]) -> None:
    present = _order_of(unit)
    if wanted == present:
        return
    require_free(draft, unit)
    fixed = present[: len(present) - len(draft.standing[unit.name])]
    if wanted[: len(fixed)] != fixed:
        raise Refused(f"{unit.label} has set out for {fixed[0][0]}, so that cannot be undone.")
    if begun := {ref for ref, _ in wanted[len(fixed) :]} - draft.references:
        raise Refused(f"{listed(begun)} is begun on another vehicle, so that cannot be undone.")
    draft.arrange(unit.name, wanted[len(fixed) :])


def _orders(day: Day) -> dict[str, list[Step]]:
    return {unit.name: _order_of(unit) for unit in day.units}


def _order_of(unit: Unit) -> list[Step]:
    return [stop.step for stop in unit.to_do if not stop.call.arrived_at]
