"""Gives stored work its events, its expected times and its place in the ledger of space.

It reads every planner's rows, so it lies above them all.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations
from django.utils import timezone

BATCH = 2000
OWN_VEHICLE_WAITS = timedelta(minutes=15)
instant = datetime.fromisoformat


def backfill(apps: Any, schema_editor: Any) -> None:
    # A reservation would change what stored corridors and pending proposals mean.
    apps.get_model("consolidation.Corridor").objects.update(reserves_requests=False)
    for carrier in apps.get_model("carriers.Carrier").objects.all():
        work = Work(apps, carrier)
        work.date_runs()
        work.book_shipments()
        work.note_routes()
        work.write_events()


class Work:
    def __init__(self, apps: Any, carrier: Any) -> None:
        self.apps, self.carrier = apps, carrier
        self.accepted: dict[Any, datetime] = {}  # By commitment.
        self.outlooks: dict[Any, tuple[str, Any, Any]] = {}  # By commitment and reference, or id.
        self.shipments: dict[Any, Any] = {}  # By journey.

    def rows(self, label: str) -> Any:
        return self.apps.get_model(label).objects.filter(carrier=self.carrier)

    def date_runs(self) -> None:
        for run in self.rows("runs.Run").exclude(summary="").iterator(10):
            self.rows("runs.Run").filter(pk=run.pk).update(accept_by=self._accept_by(run))
            if run.accepted_at:
                self.accepted[run.pk] = run.accepted_at
                for reference, outlook in _outlooks(run):
                    self.outlooks[run.pk, reference] = outlook

    def _accept_by(self, run: Any) -> datetime | None:
        given, result = run.input, run.result
        if run.planner_key == "routes":
            leaving = [
                instant(route["departure"]) + OWN_VEHICLE_WAITS for route in result["routes"]
            ]
            return min(leaving, default=_end_of(given["day"], self.carrier.time_zone))
        if run.planner_key == "express":
            movements, routes = result["plan"]["movements"], result["plan"]["routed"]
            leaving = [instant(movements[r["legs"][0]]["departs"]) for r in routes if r["legs"]]
            return min(leaving, default=None)
        if run.planner_key == "door_to_door":
            options = result["advice"]["options"]
            return max(instant(option["legs"][0]["move"]["departure"]) for option in options)
        if run.planner_key == "consolidation":
            if any(entry["way"] == "load" for entry in result["entries"]):
                return _sails_at(given)
            return _end_of(given["day"], given["corridor"]["origin"]["time_zone"])
        return instant(given["expires_at"]) if run.planner_key == "dispatch" else None

    def book_shipments(self) -> None:
        """An overbooking that this brings to light is shown on the overview."""
        for movement in self.rows("network.Movement").filter(scheduled__gte=timezone.now()):
            movement.capacity_m3 = self._limits(movement)["capacity_m3"]
            movement.save(update_fields=["capacity_m3"])
        for shipment in self.rows("door_to_door.Shipment").select_related("request", "place"):
            self.shipments[shipment.journey], move = shipment, shipment.move_data
            self.accepted[shipment.journey], shipment.voyage = shipment.created_at, None
            if not move or shipment.stage not in ("booked", "moving"):
                continue
            shipment.moves_data = [move]
            shipment.save(update_fields=["moves_data"])
            self.outlooks[shipment.request_id] = move["name"], None, None
            end = self.rows("network.Location").filter(code=move["destination"] or "").first()
            if move["way"] == "departure" and end:
                shipment.voyage = self._book(shipment, move, end).pk

    def _book(self, shipment: Any, move: dict[str, Any], end: Any) -> Any:
        key = {
            "service": move["name"],
            "origin": shipment.place,
            "scheduled": instant(move["departure"]),
        }
        movement = self.rows("network.Movement").filter(**key).first()
        if movement is None:
            movement = self.apps.get_model("network.Movement")(
                carrier=self.carrier,
                destination=end,
                scheduled_arrival=instant(move["arrival"]),
                **key,
            )
            vars(movement).update(self._limits(movement))
            movement.save()
        request = shipment.request
        self.rows("network.Leg").create(
            carrier=self.carrier,
            request=request,
            movement=movement,
            position=self.rows("network.Leg").filter(request=request).count(),
            weight_kg=request.weight_kg or 0,
            volume_m3=request.volume_m3 or 0,
            planner="door_to_door",
        )
        return movement

    def _limits(self, movement: Any) -> dict[str, Any]:
        rows = self.rows("network.Service").filter(service=movement.service, origin=movement.origin)
        local = movement.scheduled.astimezone(ZoneInfo(movement.origin.time_zone))
        found = rows.filter(departure_at=movement.scheduled) or rows.filter(
            departure_daily=local.time()
        )
        limits = "capacity_kg", "capacity_m3"
        return found.values(*limits).first() or dict.fromkeys(limits)

    def note_routes(self) -> None:
        routes = defaultdict(list)
        for leg in (
            self.rows("network.Leg").select_related("movement", "request").order_by("position")
        ):
            routes[leg.request].append(leg.movement)
        for request, (first, *others) in routes.items():
            last = others[-1] if others else first
            arrives = last.scheduled_arrival + last.delay
            self.outlooks[request.pk] = (
                first.service,
                first.scheduled + first.delay if first.origin_id == request.origin_id else None,
                arrives if last.destination_id == request.destination_id else None,
            )
        for stranded in self.rows("express.Stranded"):
            self.outlooks.setdefault(stranded.request_id, ("", None, None))
        # The board works its times out anew at its next look, and the plan's no longer hold.
        for call in self.rows("dispatch.Call").select_related("tour__vehicle"):
            self.outlooks[call.request_id] = (
                f"{call.tour.vehicle.name} #{call.tour.number}",
                None,
                None,
            )

    def write_events(self) -> None:
        event, count, notes = self.apps.get_model("network.RequestEvent"), 0, defaultdict(list)
        for milestone in self.rows("door_to_door.Milestone").select_related("shipment"):
            notes[milestone.shipment.request_id].append(milestone)
        orders = self.rows("dispatch.Order").filter(is_cancelled=False)
        firms = dict(orders.values_list("request", "subcontractor__name"))
        ids = iter(
            self.rows("network.Request")
            .order_by("created_at", "reference")
            .values_list("pk", flat=True)
        )
        while chunk := list(islice(ids, BATCH)):
            events, requests, changed = [], self.rows("network.Request").in_bulk(chunk), []
            for request in map(requests.get, chunk):
                if self._expect(request):
                    changed.append(request)
                for values in self._history(request, notes[request.pk], firms.get(request.pk)):
                    count += 1
                    events.append(
                        event(
                            carrier=self.carrier,
                            request=request,
                            number=count,
                            commitment=request.commitment,
                            source="migration",
                            **values,
                        )
                    )
            event.objects.bulk_create(events, 500)
            columns = ["vehicle", "expected_pickup", "expected_delivery"]
            self.rows("network.Request").bulk_update(changed, columns, 200)
        self.rows("network.EventCounter").create(carrier=self.carrier, last=count)

    def _expect(self, request: Any) -> bool:
        outlook = self.outlooks.get(request.pk) or self.outlooks.get(
            (request.commitment, request.reference)
        )
        if outlook and request.fulfilment in ("own_fleet", "scheduled"):
            request.vehicle, request.expected_pickup, request.expected_delivery = outlook
        return bool(outlook)

    def _history(
        self, request: Any, notes: list[Any], firm: str | None
    ) -> Iterator[dict[str, Any]]:
        """Events that lead to the stored status. A time that was never stored is marked so."""
        status, last = "open", request.created_at

        def event(kind: str, at: datetime | None, then: str = "", **more: Any) -> dict[str, Any]:
            nonlocal status, last
            status, last = then or status, at or last
            data = {name: value for name, value in more.pop("data", {}).items() if value}
            data |= {} if at else {"is_undated": True}
            return {"kind": kind, "at": last, "status": status, "data": data, **more}

        shipment, accepted = (
            self.shipments.get(request.commitment),
            self.accepted.get(request.commitment),
        )
        partner = {"partner": request.partner_name}
        if request.status == "offered":
            yield event("offered", None, "offered")
        elif request.fulfilment == "subcontractor":
            yield event("subcontracted", accepted, "subcontracted", data={"partner": firm})
        elif request.fulfilment == "partner" and not shipment:
            yield event("handed_over", None, "handed_over", data=partner)
        elif request.commitment or request.status == "planned":
            yield event("planned", accepted, "planned", data={"vehicle": request.vehicle})
        if request.picked_up_at:
            then = status if status == "handed_over" else "under_way"
            yield event("picked_up", request.picked_up_at, then, place_id=request.origin_id)
        for note in notes:
            yield event("note", note.at, data={"note": note.text})
        if shipment and request.status == "under_way":
            since, place = request.picked_up_at or shipment.ready, {"place_id": shipment.place_id}
            at = max(since, shipment.ready)
            if shipment.stage == "moving":
                aboard = {"voyage": shipment.voyage, "data": {"vehicle": request.vehicle}}
                yield event("departed", at, "under_way", **place, **aboard)
            elif shipment.stage == "arrived":
                yield event("arrived", at, "under_way", **place)
            elif shipment.place_id != request.origin_id:
                yield event("still_there", max(since, min(at, timezone.now())), **place)
        if shipment and request.fulfilment == "partner":
            yield event(
                "handed_over", None, "handed_over", place_id=shipment.place_id, data=partner
            )
        if request.status == "delivered":
            yield event(
                "delivered", request.delivered_at, "delivered", place_id=request.destination_id
            )
        if status != request.status:
            kind = "picked_up" if request.status == "under_way" else request.status
            yield event("released" if kind == "open" else kind, None, request.status)


def _outlooks(run: Any) -> Iterator[tuple[str, tuple[str, Any, Any]]]:
    if run.planner_key == "routes":
        for route in run.result["routes"]:
            starts = defaultdict(list)
            for stop in route["stops"]:
                starts[stop["reference"]].append(instant(stop["start"]))
            for reference, times in starts.items():
                yield reference, (f"{route['vehicle']} #{route['number']}", times[0], times[-1])
    if run.planner_key == "consolidation":
        corridor, leaves = run.input["corridor"], _sails_at(run.input)
        arrives = leaves + timedelta(hours=corridor["schedule"]["transit_hours"])
        for entry in run.result["entries"]:
            yield entry["reference"], (corridor["name"], leaves, arrives)


def _sails_at(given: dict[str, Any]) -> datetime:
    corridor, day = given["corridor"], date.fromisoformat(given["day"])
    clock = time.fromisoformat(corridor["schedule"]["departs_at"])
    return datetime.combine(day, clock, ZoneInfo(corridor["origin"]["time_zone"]))


def _end_of(day: str, zone: str) -> datetime:
    return datetime.combine(date.fromisoformat(day) + timedelta(days=1), time.min, ZoneInfo(zone))


class Migration(migrations.Migration):
    dependencies = [
        ("carriers", "0002_inbox"),
        ("consolidation", "0002_voyages"),
        ("dispatch", "0002_attempts"),
        ("door_to_door", "0002_moves"),
        ("express", "0002_give_up_movements"),
        ("network", "0003_events"),
        ("runs", "0002_clock"),
    ]

    operations = [migrations.RunPython(backfill)]
