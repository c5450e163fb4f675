"""What a dispatcher wants changed on a day, whether that can be, and what it would come to."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from django.utils import timezone

from planning.carriers.errors import Refused, listed
from planning.formats import long_date
from planning.network import sql
from planning.network.models import Request, Status
from planning.orders import reports, wording
from planning.tables.errors import quoted

from . import upkeep
from .engine.draft import DayDraft, Step
from .fleet import Unit, full_name
from .freezing import Freezing
from .models import Amendment, Call, Tour

Kind = Amendment.Kind


@dataclass(frozen=True, slots=True)
class Wish:
    kind: Amendment.Kind
    references: tuple[str, ...] = ()  # To place where they fit best, to unplan or to cancel.
    stops: tuple[Step, ...] = ()  # To move.
    vehicle: str = ""
    before: Step | None = None  # The stop that moved ones come before. None: they come last.
    other: str = ""  # The vehicle to swap with.
    # By reference: the vehicle that the dispatcher saw it on, or none.
    seen: Mapping[str, str] = field(default_factory=dict)

    @property
    def named(self) -> list[str]:
        return list(dict.fromkeys([*self.references, *(ref for ref, _ in self.stops)]))


def require_free(draft: DayDraft, unit: Unit) -> None:
    if unit.tour.is_broken:
        raise Refused(f"{unit.label} has broken down. Record its repair first.")
    if unit.has_night_ahead:
        raise Refused(f"{unit.label} stays out over night. Its route can only give up work.")
    if unit.name not in draft.routes:
        raise Refused(f"{unit.label} has no time left in its shift.")


class Trial:
    """A wish, worked out on just the vehicles that it concerns."""

    def __init__(self, day: date | None, wish: Wish) -> None:
        self.wish = wish = replace(
            wish, vehicle=full_name(wish.vehicle), other=full_name(wish.other)
        )
        upkeep.catch_up(timezone.now(), day)
        self.requests = list(Request.with_places().filter(reference__in=sql.among(wish.named)))
        if unknown := set(wish.named) - {request.reference for request in self.requests}:
            raise Refused(f"You have no order {quoted(min(unknown))}.")
        calls = Call.objects.filter(request__in=self.requests, completed_at=None)
        holders = Tour.objects.filter(pk__in=calls.values("tour")).select_related("vehicle")
        names = {*map(str, holders), wish.vehicle, wish.other} - {""}
        self.day = upkeep.day_as_it_stands(day, names)
        self._units = {unit.name: unit for unit in self.day.units}
        self._holders = {
            stop.call.request.reference: unit for unit in self.day.units for stop in unit.to_do
        }
        self._require_as_seen()
        taking_out = [wish.vehicle] * (wish.kind == Kind.TAKE_OUT)
        freezing = Freezing(self.day, by_hand=True, taking_out=taking_out)
        self.draft = DayDraft(freezing.snapshot(self._waiting()))
        self.verdict = self.draft.verdict(self._work_out())

    def _require_as_seen(self) -> None:
        for reference, seen in self.wish.seen.items():
            holder = self._holders.get(reference)
            if (holder.name if holder else "") != seen:
                where = f"on {holder.label}" if holder else "no longer on that vehicle"
                raise Refused(f"Someone has moved {reference}: it is {where}. Look at it again.")

    def _waiting(self) -> list[Request]:
        others = [request for request in self.requests if request.reference not in self._holders]
        waiting = list(self.day.open_requests.filter(pk__in=[request.pk for request in others]))
        for request in (request for request in others if request not in waiting):
            if request.status == Status.OPEN:
                raise Refused(
                    f"Order {request} is not for the routes of {long_date(self.day.date)}."
                )
            state = wording.state_of(request)
            raise Refused(f"Order {request} {state}, and is on no route of this day.")
        return waiting

    def _work_out(self) -> list[str]:
        """Changes the draft, and returns the references that lose their vehicle."""
        wish, draft = self.wish, self.draft
        match wish.kind:
            case Kind.PLACE:
                target = self._target(wish.vehicle)
                self._require_unloaded(wish.named, staying_on=target)
                for reference in wish.named:
                    draft.take_off(reference)
                for reference in wish.named:
                    draft.put_on(reference, target.name)
            case Kind.MOVE:
                target = self._target(wish.vehicle)
                self._require_unloaded(wish.named, staying_on=target)
                self._require_movable(target)
                draft.move(wish.stops, target.name, wish.before)
            case Kind.SWAP:
                if wish.vehicle == wish.other:
                    raise Refused("Choose two different vehicles to swap.")
                draft.swap(self._target(wish.vehicle).name, self._target(wish.other).name)
            case Kind.UNPLAN:
                self._require_unloaded(wish.named)
                if not (held := [ref for ref in wish.named if ref in self._holders]):
                    raise Refused(f"{listed(wish.named)} is on no vehicle.")
                return self._taken_off(held)
            case Kind.CANCEL:
                for request in self.requests:
                    reports.require_possible(request, Status.CANCELLED)
                self._taken_off(draft.references.intersection(wish.named))
            case Kind.TAKE_OUT | Kind.PUT_BACK:
                unit, is_leaving = self._unit(wish.vehicle), wish.kind == Kind.TAKE_OUT
                if unit.is_taken_out(self.day.now) == is_leaving:
                    raise Refused(
                        f"{unit.label} is {'already' if is_leaving else 'not'} taken out."
                    )
                own = draft.snapshot.vehicles.keys() - draft.aboard
                return self._taken_off(own if is_leaving else ())
        return []

    def _taken_off(self, references: Collection[str]) -> list[str]:
        for reference in references:
            self.draft.take_off(reference)
        return sorted(references)

    def _unit(self, name: str) -> Unit:
        if name not in self._units:
            raise Refused(
                f"No vehicle called {quoted(name)} works on {long_date(self.day.date, year=False)}."
            )
        return self._units[name]

    def _target(self, name: str) -> Unit:
        unit = self._unit(name)
        if unit.is_taken_out(self.day.now):
            raise Refused(f"{unit.label} is taken out. Put it back first.")
        require_free(self.draft, unit)
        return unit

    def _require_unloaded(self, references: list[str], staying_on: Unit | None = None) -> None:
        for reference in references:
            holder = self._holders.get(reference)
            is_aboard = reference in self.draft.aboard and holder is not staying_on
            if holder and (is_aboard or reference not in self.draft.references):
                raise Refused(f"{holder.label} has begun {reference}, so it stays there.")

    def _require_movable(self, target: Unit) -> None:
        for reference, action in self.wish.stops:
            if action == "pickup" and reference in self.draft.aboard:
                raise Refused(f"The pickup of {reference} is begun, so it stays where it is.")
        if (before := self.wish.before) and before not in self.draft.standing[target.name]:
            is_there = before in (stop.step for stop in target.stops)
            why = "is begun, so nothing can come before it" if is_there else "is not on that route"
            raise Refused(f"The {before[1]} of {before[0]} {why}.")
