"""Short ways to put freight on the `lines`, and to see what became of it."""

from planning.door_to_door import acceptance, services
from planning.door_to_door.models import Shipment
from planning.network.models import Leg, Movement, Request, RequestEvent
from planning.runs.models import Run
from planning.runs.services import accept
from planning.tables.export import to_csv
from tests.door_to_door.support import at, settle
from tests.express.support import planned_batch
from tests.support import load


def add(reference, kg=90, due=20, planner="", **more):
    cells = {"reference": reference, "origin": "WORKS", "destination": "SHOP", "ready": at(5)}
    cells |= {"due": at(due), "weight_kg": kg, "planner": planner} | more
    load(Request, to_csv([list(cells), list(cells.values())]))
    return named(reference)


def named(reference):
    return Request.with_places().get(reference=reference)


def by_express(who, reference, **cells):
    add(reference, planner="express", **cells)
    run = planned_batch(who)
    accept(run, who.user)
    return run


def options(who, reference):
    return finished(services.options_for(named(reference), who.user))


def offered(run):
    return [option.move.name for option in run.typed_result.advice.options]


def book(who, run, name):
    return acceptance.book_option(run, offered(run).index(name), who.user)


def door_to_door(who, reference, name="T1", **cells):
    add(reference, planner="door_to_door", **cells)
    return book(who, options(who, reference), name)


def shipment(reference):
    return Shipment.with_places().get(request__reference=reference)


def fresh_options(reference):
    settle()
    return Run.objects.get(pk=shipment(reference).run_id)


def finished(run):
    settle()
    return Run.objects.get(pk=getattr(run, "pk", run))


def movement(service):
    return Movement.with_loads().get(service=service)


def route(reference):
    legs = Leg.objects.filter(request__reference=reference).order_by("position")
    return [leg.movement.service for leg in legs]


def kinds(reference):
    events = RequestEvent.objects.filter(request__reference=reference)
    return list(events.values_list("kind", flat=True))


def last_event(reference, kind):
    return RequestEvent.objects.filter(request__reference=reference, kind=kind).last()


def post(who, path, expected=200, **data):
    """The reply's JSON or, for a refusal, its message."""
    reply = who.api().post(f"/api/v1/{path}/", data, format="json")
    assert reply.status_code == expected, reply.text
    return reply.json()["errors"][0]["message"] if expected >= 400 else reply.json()


def report(who, service, end, hours, expected=200, **more):
    return post(who, f"movements/{movement(service).pk}/{end}", expected, at=at(hours), **more)


def page(who, thing):
    return who.browser().get(thing.get_absolute_url()).text
