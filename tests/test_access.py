"""Every route, as each kind of visitor. A route that is missing from the table fails."""

from collections import namedtuple
from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from django.utils import timezone

from exchange import coalitions, jobs
from exchange.models import StandingRound
from planning.accounts.models import Export
from planning.carriers import services
from planning.carriers.models import ApiToken, Disclosure, Invitation
from planning.dispatch import amending, amendments, comparisons, watching
from planning.dispatch.models import Event
from planning.dispatch.wishes import Kind, Wish
from planning.door_to_door import agreements
from planning.door_to_door.models import Side
from planning.door_to_door.preferences import set_preference
from planning.express.disruptions import movement_of
from planning.hubs import services as hubs
from planning.network.models import (
    Customer,
    Distance,
    Driver,
    Holiday,
    Hub,
    Import,
    Location,
    PastLeg,
    PastLoad,
    Rate,
    Request,
    RequestEvent,
    StandingOrder,
    Subcontractor,
    Surcharge,
    Trip,
)
from planning.records.kinds import KINDS
from planning.runs.services import record
from planning.tables.export import to_csv
from planning.uploads import services as uploads
from tests.consolidation import support as consolidation
from tests.door_to_door.support import ask, at, book, stock_trucker
from tests.drivers import support as drivers
from tests.exchange.support import awarded, neighbours
from tests.express.support import planned_batch
from tests.lifecycle.support import finished
from tests.routes.vroom.support import solved
from tests.support import DAY, load, load_case, member, planned

# `arguments` name the entries of `objects` below; anything else is passed as it is.
Route = namedtuple("Route", "name methods role arguments", defaults=[()])
PUBLIC, ANYONE, VIEWER, DISPATCHER, OWNER = range(5)


def record_routes(kind):
    return [
        Route(f"{kind}:list", "get", VIEWER),
        Route(f"{kind}:detail", "get", VIEWER, [kind]),
        Route(f"{kind}:export", "get", VIEWER, ["csv"]),
        Route(f"{kind}:template", "get", VIEWER, ["xlsx"]),
        Route(f"{kind}:add", "get post", DISPATCHER),
        Route(f"{kind}:edit", "get post", DISPATCHER, [kind]),
        Route(f"{kind}:delete", "post", DISPATCHER, [kind]),
        Route(f"{kind}:upload", "get post", DISPATCHER),
        Route(f"{kind}:preview", "get post", DISPATCHER, [f"{kind} upload"]),
        Route(f"{kind}:errors", "get", DISPATCHER, [f"{kind} upload"]),
        Route(f"{kind}:left_out", "get", DISPATCHER, [f"{kind} upload"]),
        Route(f"{kind}:selected", "post", DISPATCHER),
        Route(f"{kind}:imports", "get", VIEWER),
        Route(f"{kind}:undo_import", "post", DISPATCHER, [f"{kind} import"]),
        Route(f"api:{kind}-selected", "post", DISPATCHER),
        Route(f"api:{kind}-bulk", "post", DISPATCHER),
        Route(f"api:{kind}-list", "get", VIEWER),
        Route(f"api:{kind}-list", "post", DISPATCHER),
        Route(f"api:{kind}-detail", "get", VIEWER, [kind]),
        Route(f"api:{kind}-detail", "put patch delete", DISPATCHER, [kind]),
        Route(f"api:{kind}-upload", "post", DISPATCHER),
        Route(f"api:{kind}-export", "get", VIEWER, ["csv"]),
    ]


ROUTES = [
    Route("healthz", "get", PUBLIC),
    Route("api:schema", "get", PUBLIC),
    Route("api:docs", "get", PUBLIC),
    Route("api:vroom-express", "post", DISPATCHER),
    Route("upload_of_run", "get", VIEWER, ["run of an upload"]),
    Route("carriers:setup", "get post", PUBLIC),
    Route("carriers:login", "get post", PUBLIC),
    Route("carriers:join", "get", PUBLIC, ["secret"]),
    Route("carriers:password_reset", "get post", PUBLIC),
    Route("carriers:password_reset_confirm", "get", PUBLIC, ["MQ", "expired"]),
    Route("carriers:logout", "post", ANYONE),
    Route("carriers:account", "get", ANYONE),
    Route("carriers:password_change", "get post", ANYONE),
    Route("carriers:switch", "post", VIEWER, ["posted carrier"]),
    Route("takeout", "get", OWNER),
    Route("api:takeout", "get", OWNER),
    Route("carriers:settings", "get post", OWNER),
    Route("carriers:members", "get post", OWNER),
    Route("carriers:change_role", "post", OWNER, ["member"]),
    Route("carriers:remove_member", "post", OWNER, ["member"]),
    Route("carriers:revoke_invitation", "post", OWNER, ["invitation"]),
    Route("carriers:tokens", "get post", VIEWER),
    Route("carriers:revoke_token", "post", VIEWER, ["own token"]),
    Route("carriers:audit", "get", VIEWER),
    *record_routes("locations"),
    *record_routes("vehicles"),
    *record_routes("subcontractors"),
    *record_routes("distances"),
    *record_routes("requests"),
    *record_routes("timetable"),
    *record_routes("history"),
    *record_routes("legs"),
    *record_routes("loads"),
    *record_routes("standing-orders"),
    *record_routes("holidays"),
    *record_routes("hubs"),
    *record_routes("drivers"),
    *record_routes("customers"),
    Route("reports:promises", "get", VIEWER),
    Route("api:reports-promises", "get", VIEWER),
    Route("carriers:shared", "get", VIEWER, ["disclosure"]),
    Route("exchange:rules", "get post", OWNER, ["coalition"]),
    Route("exchange:standing", "get post", OWNER, ["coalition"]),
    Route("exchange:trial", "get post", DISPATCHER, ["coalition"]),
    Route("exchange:month", "get", VIEWER, ["coalition"]),
    Route("exchange:month_statement", "get", VIEWER, ["coalition", "csv"]),
    Route("exchange:offer_job", "get post", DISPATCHER, ["requests"]),
    Route("exchange:job", "get", VIEWER, ["job"]),
    Route("exchange:answer_job", "post", DISPATCHER, ["job"]),
    Route("api:coalitions-rules", "get", VIEWER, ["coalition"]),
    Route("api:coalitions-rules", "patch", OWNER, ["coalition"]),
    Route("api:coalitions-standing", "get", VIEWER, ["coalition"]),
    Route("api:coalitions-standing", "put delete", OWNER, ["coalition"]),
    Route("api:coalitions-trials", "get", VIEWER, ["coalition"]),
    Route("api:coalitions-trials", "post", DISPATCHER, ["coalition"]),
    Route("api:coalitions-month", "get", VIEWER, ["coalition"]),
    Route("api:coalitions-month-export", "get", VIEWER, ["coalition", "csv"]),
    Route("api:jobs-list", "get", VIEWER),
    Route("api:jobs-list", "post", DISPATCHER),
    Route("api:jobs-detail", "get", VIEWER, ["job"]),
    *(Route(f"api:jobs-{act}", "post", DISPATCHER, ["job"]) for act in ("bid", "award", "cancel")),
    *record_routes("rates"),
    *record_routes("surcharges"),
    *(
        Route(name, "get", VIEWER)
        for name in (
            *("dashboards:margins", "reports:orders", "reports:fleet", "reports:emissions"),
            *("invoicing:due", "invoicing:exports", "invoicing:unpriced"),
            *("api:reports-margins", "api:reports-orders", "api:reports-fleet"),
            *("api:reports-emissions", "api:invoicing-due", "api:invoicing-unpriced"),
            "api:invoice-exports-list",
        )
    ),
    Route("reports:emissions_file", "get", VIEWER, ["csv"]),
    Route("api:reports-emissions-file", "get", VIEWER, ["csv"]),
    Route("invoicing:export", "post", DISPATCHER),
    Route("invoicing:file", "get", VIEWER, ["invoice export", "csv"]),
    Route("invoicing:price_again", "post", DISPATCHER, ["requests"]),
    Route("api:invoice-exports-list", "post", DISPATCHER),
    Route("api:invoice-exports-detail", "get", VIEWER, ["invoice export"]),
    Route("api:invoice-exports-export", "get", VIEWER, ["invoice export", "csv"]),
    Route("api:request-account", "get", VIEWER, ["requests"]),
    Route("api:request-price-again", "post", DISPATCHER, ["requests"]),
    Route("phone", "get", PUBLIC, ["secret of a driver"]),
    Route("phone_worker", "get", PUBLIC, ["secret of a driver"]),
    Route("phone_stops", "get", PUBLIC, ["secret of a driver"]),
    Route("phone_report", "post", PUBLIC, ["secret of a driver"]),
    Route("tracking:page", "get", PUBLIC, ["secret of an order"]),
    Route("tracking:public_proof", "get", PUBLIC, ["secret of an order"]),
    Route("tracking:public_picture", "get", PUBLIC, ["secret of an order", "picture"]),
    Route("tracking:link", "post", DISPATCHER, ["requests"]),
    Route("tracking:proof", "get", VIEWER, ["requests"]),
    Route("tracking:add_proof", "post", DISPATCHER, ["requests"]),
    Route("tracking:picture", "get", VIEWER, ["picture"]),
    Route("tracking:mailing", "get post", OWNER),
    Route("api:tracking-link", "post delete", DISPATCHER, ["requests"]),
    Route("api:proofs", "get", VIEWER, ["requests"]),
    Route("api:proofs", "post", DISPATCHER, ["requests"]),
    Route("api:picture", "get", VIEWER, ["picture"]),
    Route("api:customer-mails", "get", VIEWER),
    Route("api:customer-mails", "patch", OWNER),
    Route("roster:week", "get", VIEWER),
    Route("roster:export", "get", VIEWER, ["csv"]),
    Route("roster:fill", "post", DISPATCHER),
    Route("roster:choose", "get post", DISPATCHER),
    Route("roster:proposal", "get", VIEWER, ["roster"]),
    Route("roster:reports", "get", VIEWER),
    Route("roster:settle", "post", DISPATCHER, ["driver's report"]),
    Route("roster:link", "post", DISPATCHER, ["drivers"]),
    Route("api:roster", "get", VIEWER),
    Route("api:roster", "post", DISPATCHER),
    Route("api:plan-roster", "post", DISPATCHER),
    Route("api:driver-link", "post delete", DISPATCHER, ["drivers"]),
    Route("api:driver-reports-list", "get", VIEWER),
    Route("api:driver-reports-record", "post", DISPATCHER, ["driver's report"]),
    Route("api:driver-reports-seen", "post", DISPATCHER, ["driver's report"]),
    Route("webhooks:list", "get post", OWNER),
    Route("webhooks:detail", "get", OWNER, ["webhook"]),
    Route("webhooks:change", "post", OWNER, ["webhook"]),
    Route("api:webhooks-list", "get post", OWNER),
    Route("api:webhooks-detail", "get patch delete", OWNER, ["webhook"]),
    Route("api:webhooks-deliveries", "get", OWNER, ["webhook"]),
    Route("api:webhooks-test", "post", OWNER, ["webhook"]),
    Route("api:webhooks-resend", "post", OWNER, ["webhook"]),
    Route("through_hubs:home", "get", VIEWER),
    Route("through_hubs:labels", "get", VIEWER, ["plan through hubs"]),
    Route("through_hubs:label", "get", VIEWER, ["requests"]),
    Route("through_hubs:manifest", "get", VIEWER, ["movement"]),
    Route("through_hubs:night", "get", VIEWER, ["hubs"]),
    Route("through_hubs:scan", "post", DISPATCHER, ["hubs"]),
    Route("dashboards:through_hubs", "get", VIEWER, ["plan through hubs"]),
    Route("api:hubs-night", "get", VIEWER, ["hubs"]),
    Route("api:hubs-scan", "post", DISPATCHER, ["hubs"]),
    Route("api:requests-legs", "get", VIEWER, ["requests"]),
    *(
        Route(name, "post", DISPATCHER)
        for name in (
            "through_hubs:start",
            "through_hubs:repair",
            "api:plan-hubs",
            "api:repair-hubs",
        )
    ),
    *(
        Route(f"{prefix}{action}", "post", DISPATCHER, ["requests"])
        for prefix in ("requests:", "api:requests-")
        for action in ("split", "join", "unplan")
    ),
    Route("requests:copy", "get post", DISPATCHER, ["requests"]),
    Route("locations:position", "post", DISPATCHER, ["locations"]),
    Route("api:requests-copy", "post", DISPATCHER, ["requests"]),
    Route("api:imports-list", "get", VIEWER),
    Route("api:imports-undo", "post", DISPATCHER, ["requests import"]),
    Route("dashboards:board", "get", VIEWER),
    Route("dashboards:desk_detail", "get", VIEWER),
    Route("dashboards:amendment", "get", VIEWER, ["proposed amendment"]),
    Route("dispatch:quote", "get", VIEWER),
    Route("dispatch:sheets", "get", VIEWER),
    Route("dispatch:export", "get", VIEWER, ["csv"]),
    Route("dispatch:undo", "post", DISPATCHER, ["amendment"]),
    Route("api:amendments-list", "get", VIEWER),
    Route("api:amendments-undo", "post", DISPATCHER, ["amendment"]),
    Route("api:board-quote", "post", VIEWER),
    Route("api:board-export", "get", VIEWER, ["csv"]),
    Route("dashboards:punctuality", "get", VIEWER),
    Route("dashboards:proposal", "get", VIEWER, ["replanning"]),
    Route("dashboards:replay", "get", VIEWER, ["replay"]),
    Route("dispatch:settings", "get post", DISPATCHER),
    Route("dispatch:accept", "post", DISPATCHER, ["replanning"]),
    Route("dispatch:record_at_stop", "get post", DISPATCHER),
    Route("dispatch:undo_trouble", "post", DISPATCHER, ["trouble"]),
    Route("api:board-undo", "post", DISPATCHER, ["trouble"]),
    Route("dispatch:orders", "get", VIEWER),
    Route("dispatch:export_orders", "get", VIEWER, ["subcontractors", "csv"]),
    Route("dispatch:export_unnamed_orders", "get", VIEWER, ["csv"]),
    Route("dispatch:what_if", "get", VIEWER),
    *(
        Route(name, "post", DISPATCHER)
        for name in (
            *("dispatch:switch", "dispatch:replan", "dispatch:compare", "demo_rush"),
            *("dispatch:record_trouble", "dispatch:amend", "dispatch:propose"),
            "api:amendments-list",
            *("api:board-replan", "api:board-stop", "api:board-trouble", "api:replay"),
        )
    ),
    Route("api:board", "get", VIEWER),
    Route("api:board", "patch", DISPATCHER),
    Route("api:punctuality", "get", VIEWER),
    Route("dispatch:accuracy", "get", VIEWER),
    Route("dispatch:correct_times", "post", DISPATCHER),
    Route("api:accuracy", "get", VIEWER),
    Route("api:accuracy", "post", DISPATCHER),
    Route("api:addresses", "get", VIEWER),
    Route("maps:addresses", "get", VIEWER),
    Route("maps:tile", "get", ANYONE, ["a-map", "14", "0", "0"]),
    Route("api:orders-list", "get", VIEWER),
    Route("api:orders-export", "get", VIEWER, ["csv"]),
    Route("express:home", "get", VIEWER),
    Route("express:start", "post", DISPATCHER),
    Route("express:rolling", "post", DISPATCHER),
    Route("express:movements", "get", VIEWER),
    Route("express:find_movement", "get post", DISPATCHER),
    Route("express:movement", "get", VIEWER, ["movement"]),
    Route("express:disrupt", "post", DISPATCHER, ["movement"]),
    Route("express:report", "post", DISPATCHER, ["movement"]),
    Route("express:manifest", "get", VIEWER, ["movement", "csv"]),
    Route("dashboards:express", "get", VIEWER, ["batch"]),
    Route("dashboards:express_shipments", "get", VIEWER, ["batch"]),
    Route("dashboards:express_history", "get", VIEWER),
    Route("api:plan-express", "post", DISPATCHER),
    Route("api:rolling", "get", VIEWER),
    Route("api:rolling", "put delete", DISPATCHER),
    Route("api:movements-list", "get", VIEWER),
    Route("api:movements-list", "post", DISPATCHER),
    Route("api:movements-detail", "get", VIEWER, ["movement"]),
    *(
        Route(f"api:movements-{action}", "post", DISPATCHER, ["movement"])
        for action in ("disrupt", "reinstate", "departed", "arrived", "correct")
    ),
    Route("api:movements-export", "get", VIEWER, ["movement", "csv"]),
    Route("consolidation:home", "get", VIEWER),
    Route("consolidation:add", "get post", DISPATCHER),
    Route("consolidation:edit", "get post", DISPATCHER, ["corridor"]),
    Route("consolidation:delete", "post", DISPATCHER, ["corridor"]),
    Route("consolidation:adopt", "post", DISPATCHER, ["policy"]),
    Route("consolidation:move", "post", DISPATCHER, ["load list"]),
    Route("consolidation:report", "post", DISPATCHER, ["sailing"]),
    Route("api:sailings-detail", "get", VIEWER, ["sailing"]),
    *(
        Route(f"api:sailings-{action}", "post", DISPATCHER, ["sailing"])
        for action in ("departed", "arrived", "correct")
    ),
    Route("dashboards:corridor", "get", VIEWER, ["corridor"]),
    Route("dashboards:policy", "get", VIEWER, ["policy"]),
    Route("dashboards:load_list", "get", VIEWER, ["load list"]),
    Route("api:corridors-list", "get", VIEWER),
    Route("api:corridors-list", "post", DISPATCHER),
    Route("api:corridors-detail", "get", VIEWER, ["corridor"]),
    Route("api:corridors-detail", "put delete", DISPATCHER, ["corridor"]),
    Route("api:corridors-sailings", "get", VIEWER, ["corridor"]),
    Route("api:load-lists-move", "post", DISPATCHER, ["load list"]),
    Route("api:load-lists-reset", "post", DISPATCHER, ["load list"]),
    *(
        Route(f"{prefix}{action}", "post", DISPATCHER, ["corridor"])
        for prefix in ("consolidation:", "api:corridors-")
        for action in ("fit", "train", "plan")
    ),
    Route("timetable:delete_network", "post", DISPATCHER),
    Route("api:timetable-networks", "get", VIEWER),
    Route("api:timetable-delete-network", "post", DISPATCHER),
    Route("dashboards:networks", "get", VIEWER),
    Route("dashboards:commitment", "get", VIEWER, ["run"]),
    Route("dashboards:options", "get", VIEWER, ["options"]),
    Route("door_to_door:home", "get", VIEWER),
    Route("door_to_door:ask", "post", DISPATCHER),
    Route("door_to_door:book", "post", DISPATCHER, ["options"]),
    Route("door_to_door:shipment", "get", VIEWER, ["shipment"]),
    Route("door_to_door:record", "post", DISPATCHER, ["shipment"]),
    Route("door_to_door:rescue", "post", DISPATCHER, ["shipment"]),
    Route("door_to_door:preferences", "get post", DISPATCHER),
    Route("door_to_door:delete_preference", "post", DISPATCHER, ["preference"]),
    Route("door_to_door:partners", "get post", OWNER),
    Route("door_to_door:agree", "get post", OWNER, ["secret for a hand-over"]),
    Route("door_to_door:end_agreement", "post", OWNER, ["side"]),
    Route("api:ask-door-to-door", "post", DISPATCHER),
    Route("api:shipments-list", "get", VIEWER),
    Route("api:shipments-list", "post", DISPATCHER),
    Route("api:shipments-detail", "get", VIEWER, ["shipment"]),
    Route("api:shipments-events", "post", DISPATCHER, ["shipment"]),
    Route("api:shipments-rescue", "post", DISPATCHER, ["shipment"]),
    Route("api:preferences-list", "get", VIEWER),
    Route("api:preferences-list", "post", DISPATCHER),
    Route("api:preferences-detail", "delete", DISPATCHER, ["preference"]),
    Route("api:agreements-list", "get", VIEWER),
    Route("api:agreements-list", "post", OWNER),
    Route("api:agreements-agree", "post", OWNER),
    Route("api:agreements-detail", "delete", OWNER, ["side"]),
    *(
        Route(name, "post", DISPATCHER, ["requests"])
        for name in (
            *("requests:status", "requests:fail", "requests:follow_up", "requests:correct"),
            *(f"api:requests-{action}" for action in ("status", "fail", "retry", "return")),
        )
    ),
    Route("api:events-list", "get", VIEWER),
    Route("api:events-correct", "post", DISPATCHER, ["event"]),
    Route("api:events-undo", "post", DISPATCHER, ["event"]),
    Route("dashboards:overview", "get", VIEWER),
    Route("dashboards:start", "get post", DISPATCHER),
    Route("dashboards:search", "get", VIEWER),
    Route("api:search", "get", VIEWER),
    Route("api:work", "get", VIEWER),
    Route("api:work", "put", OWNER),
    Route("dashboards:plan", "get", VIEWER, ["run"]),
    Route("routes:start", "get post", DISPATCHER),
    Route("routes:sheets", "get", VIEWER, ["run"]),
    Route("routes:move", "get post", DISPATCHER, ["run"]),
    Route("routes:replan", "post", DISPATCHER, ["run"]),
    Route("routes:quote", "get", VIEWER, ["run"]),
    Route("routes:upload", "get post", DISPATCHER, ["run"]),
    Route("routes:template", "get", VIEWER, ["csv"]),
    Route("dashboards:compare", "get", VIEWER, ["run"]),
    *(Route(f"api:runs-{a}", "post", DISPATCHER, ["run"]) for a in ("move", "replan", "upload")),
    Route("api:runs-quote", "post", VIEWER, ["run"]),
    Route("api:runs-compare", "get", VIEWER, ["run", "run"]),
    Route("api:plan-routes", "post", DISPATCHER),
    Route("api:vroom", "post", DISPATCHER),
    Route("routes:vroom", "get", VIEWER, ["vroom"]),
    Route("carriers:disclosures", "get", VIEWER),
    Route("carriers:disclosure", "get", VIEWER, ["disclosure"]),
    Route("api:disclosures-list", "get", VIEWER),
    Route("exchange:home", "get", VIEWER),
    Route("exchange:found", "get post", OWNER),
    Route("exchange:join", "get post", OWNER, ["secret for a coalition"]),
    Route("exchange:bids_template", "get", VIEWER, ["csv"]),
    Route("exchange:start", "get post", DISPATCHER, ["coalition"]),
    Route("dashboards:coalition", "get", VIEWER, ["coalition"]),
    Route("api:coalitions-list", "get", VIEWER),
    Route("api:coalitions-list", "post", OWNER),
    Route("api:coalitions-join", "post", OWNER),
    Route("api:coalitions-detail", "get", VIEWER, ["coalition"]),
    *(
        Route(f"{prefix}{action}", "post", OWNER, ["coalition"])
        for prefix in ("exchange:", "api:coalitions-")
        for action in ("invite", "leave", "autopilot")
    ),
    Route("dashboards:round", "get", VIEWER, ["round"]),
    Route("exchange:statement", "get", VIEWER, ["round", "csv"]),
    Route("exchange:withdraw_bids", "post", DISPATCHER, ["round", "any id"]),
    *(
        Route(f"exchange:{page}", "get post", DISPATCHER, ["round"])
        for page in ("select", "terms", "desk")
    ),
    *(
        Route(f"exchange:{action}", "post", DISPATCHER, ["round"])
        for action in ("suggest", "ready", "sit_out", "decline", "cancel", "upload_bids")
    ),
    Route("api:rounds-list", "get", VIEWER),
    Route("api:rounds-list", "post", DISPATCHER),
    Route("api:rounds-export", "get", VIEWER, ["round", "csv"]),
    Route("api:rounds-offer", "put delete", DISPATCHER, ["round"]),
    Route("api:rounds-withdraw-bids", "delete", DISPATCHER, ["round", "any id"]),
    *(
        Route(f"api:rounds-{part}", "get", VIEWER, ["round"])
        for part in ("detail", "candidates", "offer", "pool", "bids", "statement")
    ),
    *(
        Route(f"api:rounds-{action}", "post", DISPATCHER, ["round"])
        for action in ("bids", "ready", "decline", "cancel")
    ),
    Route("runs:list", "get", VIEWER),
    Route("runs:detail", "get", VIEWER, ["run"]),
    Route("runs:export", "get", VIEWER, ["run", "csv"]),
    Route("api:runs-list", "get", VIEWER),
    Route("api:runs-detail", "get", VIEWER, ["run"]),
    Route("api:runs-export", "get", VIEWER, ["run", "csv"]),
    *(
        Route(f"{prefix}{action}", "post", DISPATCHER, ["run"])
        for prefix in ("runs:", "api:runs-")
        for action in ("stop", "accept", "withdraw", "discard")
    ),
]

# Words from the first carrier's data that no reply to another may hold.
PRIVATE_WORDS = ["Example Freight", "Osnabrück", "18 t reefer", "Routes for", "owner@example.org"]
PRIVATE_WORDS += [consolidation.NAME]


def all_patterns(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{prefix}{pattern.namespace}:" if pattern.namespace else prefix
            yield from all_patterns(pattern.url_patterns, inner)
        else:
            yield f"{prefix}{pattern.name}", pattern


def test_the_table_has_every_route_and_every_method_of_the_api():
    found = {
        name: p
        for name, p in all_patterns()
        if not name.startswith(("admin:", "operator:", "status"))
    }
    assert set(found) == {route.name for route in ROUTES}
    listed = {(route.name, method) for route in ROUTES for method in route.methods.split()}
    for name, pattern in found.items():
        for method in getattr(pattern.callback, "actions", {}).keys() - {"head"}:
            assert (name, method) in listed


@pytest.fixture
def objects(owner, viewer):
    with owner.scope:
        load_case()
        found = {"run": planned(owner).pk, "member": viewer.membership.pk}
        found["secret"] = services.invite("new@example.org", "viewer", owner.user)
        found["invitation"] = Invitation.objects.get().pk
        found["replay"] = comparisons.start(owner.user, DAY, iterations=1).runs.first().pk
        load(Request, "reference,origin,destination\nAny day,BRE,BRE")
        found["replanning"] = watching.configure(owner.user, is_live=True).run_id
        found["trouble"] = Event.objects.create(at=at(6), key="late", text="Late").pk
        found["proposed amendment"] = amending.start(owner.user, DAY, iterations=1).pk
        wish = Wish(Kind.TAKE_OUT, vehicle="18 t reefer #1")
        found["amendment"] = amendments.amend(DAY, wish).pk
        stock_trucker()
        found["vroom"] = solved(owner).pk
        found["batch"] = planned_batch(owner).pk
        found["movement"] = movement_of("T1", Location.objects.get(code="WORKS"), at(6)).pk
        for model in (Distance, Subcontractor, Trip, PastLeg, PastLoad, Holiday, StandingOrder):
            example = [{"DEPOT": "BRE"}.get(cell, cell) for cell in model.table.examples[0]]
            load(model, to_csv([model.table.header, example]))
        load(Hub, "location\nWORKS\nAIR")
        found["plan through hubs"] = finished(hubs.start_planning(None, DAY, iterations=1)).pk
        options = ask(owner)
        found |= {"options": options.pk, "shipment": book(owner, options).pk}
        found["preference"] = set_preference(owner.user, late_cost=1).pk
        found["secret for a hand-over"] = agreements.propose(Location.objects.first(), owner.user)
        found["side"] = Side.own().get().pk
        load(Driver, "name\nExample Driver")
        load(Customer, "name\nExample Ltd")
        load(Rate, "price\n100")
        load(Surcharge, "name,applies,percent\nFuel,always,5")
        found["invoice export"] = Export.objects.create(number=1, line_count=0, cents=0).pk
        for kind in KINDS:
            found[kind.plural] = kind.model.objects.first().pk
            upload = uploads.keep(kind, "f", b"empty", owner.user, {})
            report = uploads.process(upload, owner.user, imports=False)
            found[f"{kind.plural} upload"] = upload.pk
            found[f"{kind.plural} import"] = Import.objects.filter(table_name=kind.plural).last().pk
        found |= consolidation.objects()
        found |= drivers.objects(owner)
        found["event"] = RequestEvent.objects.last().number
        task = uploads.Task(upload.pk, imports=False)
        found["run of an upload"] = record(uploads.PLANNER, "Preview", task, report, None).pk
    round = awarded(*neighbours(owner))
    with owner.scope:
        found |= {"round": round.pk, "coalition": round.coalition_id, "any id": uuid4()}
        found["disclosure"] = Disclosure.objects.first().pk
        StandingRound.objects.create(coalition=round.coalition, set_by=owner.carrier)
        load(Request, "reference,origin,destination\nA job,BRE,HH")
        spare, soon = Request.objects.get(reference="A job"), timezone.now() + timedelta(hours=1)
        found["job"] = jobs.offer(round.coalition, spare, Decimal(100), soon, owner.user).pk
        found["secret for a coalition"] = coalitions.invite(round.coalition, owner.user)
    return found


def visit(route, method, visitor, objects, owner):
    """The response, with whatever the visit changed rolled back."""
    with transaction.atomic():
        client = Client()
        if visitor:
            client = visitor.api() if route.name.startswith("api:") else visitor.browser()
        if "own token" in route.arguments:
            holder = visitor if visitor and visitor.carrier == owner.carrier else owner
            with holder.scope:
                services.create_token(holder.membership, "Own")
                objects = objects | {"own token": ApiToken.objects.get().pk}
        arguments = [objects.get(a, a) for a in route.arguments if a != "posted carrier"]
        data = {"carrier": owner.carrier.pk} if "posted carrier" in route.arguments else None
        response = getattr(client, method)(
            reverse(route.name, args=arguments), data, HTTP_HOST="localhost"
        )
        transaction.set_rollback(True)
    return response


def outcome(response):
    if response.status_code == 401 or "/login/?next=" in response.get("Location", ""):
        return "log in"
    assert response.status_code < 500
    return response.status_code if response.status_code in (403, 404, 405) else "allowed"


def test_each_visitor_gets_only_what_their_role_allows(objects, owner, viewer, outsider, subtests):
    dispatcher = member("Example Freight", "dispatcher", "dispatcher")
    insiders = {OWNER: owner, DISPATCHER: dispatcher, VIEWER: viewer}
    # The objects are slow to make, and no visit changes them, so all areas share them.
    for area in sorted({route.name.split(":")[0] for route in ROUTES}):
        with subtests.test(area):
            check_area(area, objects, insiders, outsider)


def check_area(area, objects, insiders, outsider):
    owner = insiders[OWNER]
    for route in (route for route in ROUTES if route.name.split(":")[0] == area):
        is_invited = any(argument.startswith("secret") for argument in route.arguments)
        is_about_an_object = (
            route.role >= VIEWER and not is_invited and set(route.arguments) - {"csv", "xlsx"}
        )
        for method in route.methods.split():
            for role, insider in insiders.items():
                got = outcome(visit(route, method, insider, objects, owner))
                assert got == ("allowed" if role >= route.role else 403), (route, method, role)

            got = outcome(visit(route, method, None, objects, owner))
            assert got == ("allowed" if route.role == PUBLIC else "log in"), (route, method)

            response = visit(route, method, outsider, objects, owner)
            assert outcome(response) == (404 if is_about_an_object else "allowed"), (route, method)
            if not is_invited:
                text = response.getvalue().decode(errors="ignore")
                assert [word for word in PRIVATE_WORDS if word in text] == [], (route, method)


def test_the_admin_is_for_the_operator_alone(owner):
    for name, pattern in all_patterns():
        if name.startswith("admin:") and pattern.name not in (None, "login", "logout"):
            url = reverse(
                name,
                kwargs=dict.fromkeys(pattern.pattern.regex.groupindex, "1")
                | ({"app_label": "auth"} if pattern.name == "app_list" else {}),
            )
            for client in (Client(), owner.browser()):
                assert "/login/" in client.get(url)["Location"], name


def test_the_status_and_uploading_for_a_carrier_are_for_the_operator_alone(owner):
    known = {"carrier": owner.carrier.pk, "table": "requests", "id": uuid4(), "extension": "csv"}
    for name, pattern in all_patterns():
        if name.startswith(("operator:", "status")):
            wanted = (
                ()
                if name.startswith("status")
                else {"carrier", "table", *pattern.pattern.converters}
            )
            url = reverse(name, kwargs={key: known[key] for key in wanted})
            assert outcome(Client().get(url)) == "log in"
            assert outcome(owner.browser().get(url)) == outcome(owner.browser().post(url)) == 403
