"""Modules that have moved since a release, under their old names. New code uses none of these.

An old name gives the very module that has its contents now, so there is no second copy of it.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# By the package that they were in.
MOVED = {
    "exchange.mechanism": {
        "diving": "exchange.mechanism.auction",
        "groups": "exchange.mechanism.sharing",
        "paper": "exchange.mechanism.awarding",
        "protocol": "exchange.mechanism.messages",
        "regions": "exchange.mechanism.auction",
        "shapley": "exchange.mechanism.sharing",
    },
    "planning.carriers.views": {
        "accounts": "planning.carriers.views.logins",
    },
    "planning.consolidation": {
        "effects": "planning.consolidation.corridors",
    },
    "planning.dispatch": {
        "events": "planning.dispatch.stop_reports",
        "orders": "planning.dispatch.subcontract_lists",
    },
    "planning.door_to_door.engine": {
        "comparison": "planning.door_to_door.engine.advising",
        "options": "planning.door_to_door.engine.advising",
    },
    "planning.express.engine": {
        "availability": "planning.express.engine.history",
        "curves": "planning.express.engine.planning",
        "verdicts": "planning.express.engine.decoding",
    },
    "planning.express": {
        "standing": "planning.express.current_plan",
    },
    "planning.network": {
        "api": "planning.records.api",
        "assignment": "planning.orders.assignment",
        "commitments": "planning.orders.commitments",
        "corrections": "planning.orders.corrections",
        "describing": "planning.network.stored_rows",
        "details": "planning.records.details",
        "events_api": "planning.records.events_api",
        "exporting": "planning.records.exporting",
        "filters": "planning.records.filters",
        "follow_ups": "planning.orders.follow_ups",
        "forms": "planning.records.forms",
        "importing": "planning.uploads.importing",
        "journal": "planning.uploads.journal",
        "kinds": "planning.records.kinds",
        "lifecycle": "planning.orders.lifecycle",
        "listings": "planning.records.listings",
        "movements": "planning.scheduled.movements",
        "partner_reports": "planning.orders.partners",
        "partner_requests": "planning.orders.partners",
        "passengers": "planning.scheduled.passengers",
        "problems": "planning.orders.problems",
        "records": "planning.network.editing",
        "report_forms": "planning.records.report_forms",
        "report_serializers": "planning.records.report_serializers",
        "reports": "planning.orders.reports",
        "request_views": "planning.records.order_views",
        "retiming": "planning.uploads.retiming",
        "schedules": "planning.scheduled.timetables",
        "selections": "planning.records.selections",
        "serializers": "planning.records.serializers",
        "space": "planning.scheduled.space",
        "standing": "planning.orders.standing_orders",
        "tasks": "planning.orders.tasks",
        "timeline": "planning.orders.timeline",
        "transitions": "planning.orders.transitions",
        "undoing": "planning.uploads.undoing",
        "uploads": "planning.uploads",
        "views": "planning.records.views",
        "voyages": "planning.scheduled.voyages",
        "whereabouts": "planning.orders.whereabouts",
        "wording": "planning.orders.wording",
    },
    "planning.network.uploads": {
        "discretion": "planning.uploads.preview",
        "forms": "planning.uploads.forms",
        "habits": "planning.uploads.habits",
        "report": "planning.uploads.preview",
        "services": "planning.uploads.services",
    },
    "planning.routes": {
        "days": "planning.fleet.days",
        "drivers": "planning.routes.shift_times",
        "driving_hours": "planning.fleet.driving_hours",
        "fleet": "planning.fleet.availability",
        "model": "planning.routes.encoding",
        "outlook": "planning.fleet.outlook",
        "results": "planning.fleet.results",
        "roads": "planning.travel",
        "searching": "planning.routes.solving",
        "spreading": "planning.routes.even_spread",
        "tariffs": "planning.fleet.tariffs",
        "travel": "planning.travel.source",
        "visits": "planning.routes.describing",
        "windows": "planning.routes.encoding",
        "workdays": "planning.fleet.workdays",
        "workload": "planning.fleet.workload",
    },
    "planning.routes.roads": {
        "network": "planning.travel.matrices",
        "osrm": "planning.travel.osrm",
    },
    "planning.routes.vroom": {
        "first_plan": "planning.routes.vroom.solving",
        "geography": "planning.routes.vroom.model",
    },
    "planning.solvers.compiled": {
        "notice": "planning.solvers.compiled.compiling",
    },
    "planning.solvers.consolidation": {
        "checks": "planning.solvers.consolidation.problem",
        "fitting": "planning.solvers.consolidation.learning",
    },
    "planning.solvers.dispatch": {
        "allowance": "planning.solvers.dispatch.vehicle",
    },
    "planning.solvers.dispatch.audit": {
        "basics": "planning.solvers.dispatch.audit.outcome",
        "driving": "planning.solvers.dispatch.audit.outcome",
        "work": "planning.solvers.dispatch.audit.outcome",
    },
    "planning.solvers.door_to_door": {
        "lanes": "planning.solvers.door_to_door.strategies",
    },
    "planning.solvers.express": {
        "cuts": "planning.solvers.express.master",
        "guide": "planning.solvers.express.search",
    },
    "planning.tables.reading": {
        "merged": "planning.tables.reading.lines",
        "stored": "planning.tables.reading.ids",
        "totals": "planning.tables.reading.lines",
    },
    "planning.tables": {
        "standing": "planning.tables.standing_orders",
        "style": "planning.formats",
        "weekly": "planning.tables.timetable",
    },
}


def _present_name(name: str) -> str | None:
    package, _, module = name.rpartition(".")
    return MOVED.get(package, {}).get(module)


class OldNames(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _present_name(name) else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(str(_present_name(module.__name__)))


def install() -> None:
    if not any(isinstance(finder, OldNames) for finder in sys.meta_path):
        sys.meta_path.insert(0, OldNames())
