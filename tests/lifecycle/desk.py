"""A dispatcher who does things at random, through the API. Refusals are part of the game."""

from collections import Counter
from contextlib import suppress
from datetime import timedelta

from django.utils import timezone

from exchange import tasks as exchange
from exchange.models import Coalition, Round
from planning.consolidation.models import Corridor, Sailing
from planning.dispatch.day import Day
from planning.dispatch.models import Amendment, Board
from planning.dispatch.tasks import watch_boards
from planning.door_to_door import acceptance, milestones
from planning.door_to_door.models import ENDED, Shipment
from planning.network.models import (
    HELD,
    Failure,
    Location,
    Movement,
    Request,
    RequestEvent,
    Service,
    Vehicle,
)
from planning.orders.timeline import REPORTS
from planning.runs.models import Run
from tests.consolidation.support import CORRIDOR
from tests.door_to_door.support import settle
from tests.exchange.support import run_errands
from tests.lifecycle.world import TOWNS

HOUR = timedelta(hours=1)
WEIGHTS = {
    "take_orders": 3,
    "plan_routes": 3,
    "plan_express": 4,
    "ask_for_options": 9,
    "make_load_list": 2,
    "trade": 1,
    "decide": 3,
    "withdraw": 1,
    "book_onward": 12,
    "report_milestone": 10,
    "report_movement": 12,
    "report_sailing": 4,
    "report_stop": 4,
    "report_request": 2,
    "report_trouble": 1,
    "fail": 3,
    "follow_up": 4,
    "cancel": 1,
    "correct": 4,
    "correct_voyage": 1,
    "disrupt": 3,
    "edit_timetable": 2,
    "edit_other_data": 1,
    "switch_board": 1,
    "amend_by_hand": 8,
    "amend_by_search": 3,
    "undo_amendment": 3,
}


class Nothing(Exception):
    """There is nothing to do that to."""


class Desk:
    def __init__(self, who, chance, after_each_call):
        self.who, self.chance, self._after_each_call = who, chance, after_each_call
        self.api, self.done, self.log, self._orders = who.api(), Counter(), [], 0

    def act(self):
        with self.who.scope:
            while True:
                [self._doing] = self.chance.choices(list(WEIGHTS), list(WEIGHTS.values()))
                with suppress(Nothing):
                    return getattr(self, self._doing)()

    def catch_up(self):
        """What workers would do meanwhile."""
        with self.who.scope:
            exchange.keep_deadlines()
            run_errands()
            while True:
                watch_boards()
                if not Run.objects.filter(status="queued").exists():
                    break
                settle()

    def send(self, path, method="post", format="json", **data):
        reply = getattr(self.api, method)(f"/api/v1/{path}/", data, format=format)
        self.log.append(
            f"{timezone.now():%a %H:%M} {self.who.carrier} {path} {data} {reply.status_code}"
        )
        assert reply.status_code in (200, 201, 202, 204, 400, 409), reply.text
        if reply.status_code < 300:
            self.done[self._doing] += 1
            self.catch_up()
            self._after_each_call(self.who)
        return reply.json() if 200 <= reply.status_code <= 202 else None

    def one(self, things):
        if things := list(things):
            return self.chance.choice(things)
        raise Nothing

    def request(self, **which):
        return self.one(Request.objects.filter(**which).order_by("reference"))

    def lately(self):
        return timezone.now() - timedelta(minutes=self.chance.choice((0, 0, 5, 40, 200)))

    def maybe_accept(self, run):
        if run and self.chance.random() < 0.75:
            self.send(f"runs/{run}/accept")

    def take_orders(self):
        lanes = [self.chance.sample(TOWNS, 2)]
        if Corridor.objects.exists():
            lanes += [("WORKS", "SHOP"), ("WORKS", self.one(("SHOP", "FAR", "HUB")))]
            lanes += [("INL", self.one(("TA", "TB")))]
        for origin, destination in lanes:
            self._orders += 1
            ready = timezone.now().replace(minute=0) + self.chance.choice((0, 1, 3, 20)) * HOUR
            scheduled = ("express", "door_to_door", "door_to_door") if origin == "WORKS" else ("",)
            self.send(
                "requests",
                reference=f"{self.who.user.username[0]}{self._orders:03}",
                origin=origin,
                destination=destination,
                ready=ready,
                due=ready + self.chance.choice((12, 30, 50)) * HOUR,
                weight_kg=self.chance.choice((60, 90, 140)),
                volume_m3=self.chance.choice((0.5, 2)),
                subcontract_price=self.chance.choice((None, None, 30)),
                planner="door_to_door" if destination == "FAR" else self.one(scheduled),
            )

    def plan_routes(self):
        day = timezone.now().date() + timedelta(days=self.chance.choice((-1, 0, 0, 1)))
        run = self.send("runs/routes", day=day, iterations=20)
        self.maybe_accept(run and run["id"])

    def plan_express(self):
        self.request(planner="express", status__in=("open", "planned", "under_way"))
        run = self.send("runs/express", iterations=5)
        self.maybe_accept(run and run["id"])

    def ask_for_options(self):
        request = self.request(status="open", planner="door_to_door", due__gt=timezone.now())
        run = self.send("runs/door-to-door", request=request.pk)
        self.maybe_accept(run and run["id"])

    def make_load_list(self):
        run = self.send(f"corridors/{self.one(Corridor.objects.all()).pk}/plan")
        self.maybe_accept(run and run["id"])

    def trade(self):
        """The partner's autopilot joins in, and the clock brings the round to its end."""
        coalition = Coalition.joined().get()
        coalition.partners.update(autopilot=True)
        day = timezone.now().date() + timedelta(days=1)
        if not Round.objects.filter(day=day).exists():
            self.send("rounds", coalition=coalition.pk, day=day, iterations=10)

    def runs(self, **which):
        found = Run.headers().exclude(summary="").filter(**which)
        return sorted(found, key=lambda run: (run.created_at, run.title, run.summary))[-8:]

    def decide(self):
        """On a proposal that may have lain there for a while."""
        run = self.one(self.runs(accepted_at=None))
        self.send(f"runs/{run.pk}/{self.one(('accept', 'accept', 'accept', 'discard'))}")

    def withdraw(self):
        self.send(f"runs/{self.one(self.runs(accepted_at__isnull=False)).pk}/withdraw")

    def shipments(self):
        return Shipment.with_places().exclude(stage__in=ENDED).order_by("request__reference")

    def book_onward(self):
        shipment = self.one(self.shipments().filter(stage="waiting"))
        run = Run.objects.filter(pk__in=[shipment.run_id]).exclude(summary="").first()
        if run and not acceptance.why_not_bookable(run):
            self.send("shipments", run=run.pk, option=run.typed_result.advice.chosen + 1)
        else:
            self.send(f"shipments/{shipment.pk}/rescue")

    def report_milestone(self):
        def is_due(shipment):
            move = shipment.move
            time = move and (move.arrival if shipment.stage == "moving" else move.departure)
            return not time or move.way != "departure" or time <= timezone.now() + HOUR

        shipment = self.one(filter(is_due, self.shipments()))
        events = milestones.possible_events(shipment)
        usual = [event for event in events if event in ("departed", "arrived", "delivered")]
        event = self.one(events + 4 * usual)
        at = timezone.now() + 4 * HOUR if event == "delayed" else self.lately()
        self.send(f"shipments/{shipment.pk}/events", event=event.value, at=at)

    def movements(self, hours_ahead):
        near = (timezone.now() - 30 * HOUR, timezone.now() + hours_ahead * HOUR)
        return Movement.objects.filter(scheduled__range=near, is_cancelled=False)

    def report_movement(self):
        movement = self.one(self.movements(0).filter(arrived_at=None)[:3])
        has_left = movement.departed_at or self.chance.random() < 0.2
        end, planned = ("arrived", movement.arrives) if has_left else ("departed", movement.departs)
        at = min(timezone.now(), planned + self.chance.choice((0, 0, 0.2, 2)) * HOUR)
        repair = self.send(f"movements/{movement.pk}/{end}", at=at, confirmed=True)
        self.maybe_accept(repair and repair["run"])

    def report_sailing(self):
        sailings = Sailing.objects.filter(arrived_at=None, loaded__gt=0)
        sailing = self.one(s for s in sailings if s.scheduled <= timezone.now() + 2 * HOUR)
        where = {"terminal": "TA"} if sailing.departed_at and self.chance.random() < 0.3 else {}
        end = "arrived" if sailing.departed_at else "departed"
        self.send(f"sailings/{sailing.pk}/{end}", at=self.lately(), confirmed=True, **where)

    def report_stop(self):
        unit = self.one(u for u in Day(Board.current(), timezone.now()).units if u.to_do)
        for stop in unit.to_do[: self.chance.choice((1, 2, 4))]:
            if stop.arrival <= timezone.now() + HOUR:
                event = self.one(("arrived", "completed", "completed", "completed"))
                call = {"reference": stop.call.request.reference, "action": stop.call.action}
                self.send("board/stop-events", event=event, **call)

    def report_request(self):
        request = self.request(status__in=HELD, ready__lte=timezone.now())
        status = "under_way" if request.status == "planned" else "delivered"
        self.send(f"requests/{request.pk}/status", status=status, at=self.lately())

    def report_trouble(self):
        unit = self.one(Day(Board.current(), timezone.now()).units)
        event = (
            "repaired" if unit.tour.is_broken else self.one(("delayed", "delayed", "broke_down"))
        )
        logged = self.send("board/trouble", vehicle=unit.name, event=event, minutes=45)
        if logged and self.chance.random() < 0.5:
            self.send(f"board/trouble/{logged['id']}/undo")

    def fail(self):
        request = self.request(status__in=("planned", "under_way", "subcontracted"))
        action = "pickup" if request.status == "planned" else "delivery"
        reason = self.one(Failure.values)
        self.send(f"requests/{request.pk}/fail", action=action, reason=reason, confirmed=True)

    def follow_up(self):
        request = self.request(failed__in=("pickup", "delivery"))
        day = timezone.now().date() + timedelta(days=self.chance.choice((0, 1, 1)))
        self.send(f"requests/{request.pk}/{self.one(('retry', 'return'))}", day=day)

    def cancel(self):
        request = self.request(status__in=("open", "planned", "subcontracted", "cancelled"))
        status = "open" if request.status == "cancelled" else "cancelled"
        self.send(f"requests/{request.pk}/status", status=status)

    def correct(self):
        event = self.one(RequestEvent.objects.filter(kind__in=REPORTS).order_by("-number")[:6])
        if self.chance.random() < 0.5:
            self.send(f"events/{event.number}/undo")
        else:
            at = event.at + self.chance.choice((-3, -0.2, 0.2, 3)) * HOUR
            self.send(f"events/{event.number}/correct", at=at, confirmed=True)

    def correct_voyage(self):
        voyages = [("movements", m) for m in self.movements(0).exclude(departed_at=None)]
        voyages += [("sailings", s) for s in Sailing.objects.exclude(departed_at=None)]
        path, voyage = self.one(voyages)
        end = "arrival" if voyage.arrived_at else "departure"
        at = self.one((None, (voyage.arrived_at or voyage.departed_at) - HOUR / 4))
        self.send(f"{path}/{voyage.pk}/correct", end=end, at=at, confirmed=True)

    def disrupt(self):
        movement = self.one(self.movements(40).filter(arrived_at=None))
        changes = ({"cancelled": True}, {"capacity_kg": 100}, {"delay_minutes": 20})
        change = self.one(
            (*changes, {"delay_minutes": 150}, {"delay_minutes": 200, "has_left": False})
        )
        repair = self.send(f"movements/{movement.pk}/disrupt", **change)
        self.maybe_accept(repair and repair["run"])

    def edit_timetable(self):
        row, step = self.one(Service.objects.all()), self.one((-1, 1))
        times = {
            name: f"{min(max(getattr(row, name).hour + step, 3), 23):02}:00"
            for name in ("departure", "arrival")
        }
        others = ({"capacity_kg": self.one((100, 200))}, {"cost": self.one((40, 55))})
        days = {"weekdays": self.one(("daily", "daily", "12457"))}
        self.send(f"timetable/{row.pk}", "patch", **self.one((times, times, days, *others)))

    def edit_other_data(self):
        van, hub = Vehicle.objects.get(), Location.objects.get(code="HUB")
        edits = [
            (f"vehicles/{van.pk}", "patch", {"name": self.one(("Van", "Truck"))}),
            (f"vehicles/{van.pk}", "patch", {"capacity_kg": self.one((150, 300))}),
            (f"locations/{hub.pk}", "patch", {"handling_minutes": self.one((20, 30))}),
        ]
        for corridor in Corridor.objects.all():
            terms = {"capacity": self.one((1, 3)), "departs_at": self.one(("16:00", "18:00"))}
            edits.append((f"corridors/{corridor.pk}", "put", CORRIDOR | terms))
        path, method, data = self.one(edits)
        self.send(path, method, **data)

    def switch_board(self):
        self.send("board", "patch", is_live=self.chance.random() < 0.8, accepts=True)

    def desk(self):
        day = timezone.localdate(timezone=self.who.carrier.zone)
        day += timedelta(days=self.chance.choice((0, 0, 1)))
        return day, self.api.get("/api/v1/board/", {"day": day}).json()

    def amend_by_hand(self):
        day, board = self.desk()
        vehicle, other = (self.one(board["vehicles"]) for _ in range(2))
        stops = [stop for each in board["vehicles"] for stop in each["stops"]]
        stops = [stop for stop in stops if stop["state"] != "done"]
        kinds = ("place", "place", "move", "move", "swap", "unplan", "cancel", "take_out")
        kind = "put_back" if vehicle["out_until"] else self.one(kinds)
        wish = {"vehicle": vehicle["name"], "other": other["name"]}
        if kind == "move":
            wish |= {"stops": [self.one(stops)], "before": self.one([None, *vehicle["stops"]])}
        elif kind in ("place", "unplan", "cancel"):
            wish["references"] = [self.one([*board["waiting"], *(s["reference"] for s in stops)])]
        self.send("amendments", day=day, kind=kind, **wish)

    def amend_by_search(self):
        day, board = self.desk()
        out = [self.one(board["vehicles"])["name"]] if self.chance.random() < 0.2 else []
        run = self.send("runs/routes", day=day, amend=True, take_out=out, iterations=20)
        self.maybe_accept(run and run["id"])

    def undo_amendment(self):
        latest = self.one(Amendment.objects.filter(undone_at=None)[:2])
        self.send(f"amendments/{latest.pk}/undo")
