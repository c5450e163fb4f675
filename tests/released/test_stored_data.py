"""What a release stored is whole after the present migrations, and opens."""

import json
from decimal import Decimal

import msgspec
import pytest
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.urls import reverse

from planning.carriers.errors import Refused
from planning.network.models import Request
from planning.runs.models import Run
from planning.runs.services import accept

pytestmark = pytest.mark.database

# What a migration corrects on purpose: (table, id, column) -> the value as a backup would hold it.
CORRECTED = {}

RECORDS = {
    "network.distance": "distances",
    "network.location": "locations",
    "network.pastleg": "legs",
    "network.pastload": "loads",
    "network.request": "requests",
    "network.service": "timetable",
    "network.subcontractor": "subcontractors",
    "network.trip": "history",
    "network.vehicle": "vehicles",
}
DETAILS = {
    **{label: (f"{kind}:detail", f"api:{kind}-detail") for label, kind in RECORDS.items()},
    "consolidation.corridor": ("dashboards:corridor", "api:corridors-detail"),
    "door_to_door.shipment": ("door_to_door:shipment", "api:shipments-detail"),
    "express.movement": ("express:movement", "api:movements-detail"),
}
LISTS = {
    **{label: (f"{kind}:list", f"api:{kind}-list") for label, kind in RECORDS.items()},
    "carriers.disclosure": ("carriers:disclosures", "api:disclosures-list"),
    "carriers.membership": ("dashboards:overview", "carriers:audit"),
    "consolidation.corridor": ("consolidation:home", "api:corridors-list"),
    "dispatch.order": ("dispatch:orders", "api:orders-list"),
    "dispatch.tour": ("dashboards:board", "api:board", "dashboards:punctuality", "api:punctuality"),
    "door_to_door.shipment": ("door_to_door:home", "api:shipments-list"),
    "door_to_door.side": ("door_to_door:partners", "api:agreements-list"),
    "exchange.partner": ("exchange:home", "api:coalitions-list", "api:rounds-list"),
    "express.movement": ("express:home", "express:movements", "api:movements-list"),
    "runs.run": ("runs:list", "api:runs-list"),
}


@pytest.fixture
def visit(owners):
    """Requires that a route opens for the owner of the carrier with that id."""
    clients = {str(who.carrier.pk): (who.browser(), who.api()) for who in owners.values()}

    def visit(carrier_id, name, *arguments):
        client, url = clients[carrier_id][name.startswith("api:")], reverse(name, args=arguments)
        response = client.get(url, follow=True)
        assert response.status_code == 200, url
        assert not response.request["PATH_INFO"].startswith(reverse("carriers:login")), url

    return visit


def owner_of(row, owners):
    return next(who for who in owners.values() if str(who.carrier.pk) == row["carrier_id"])


def losses(model, rows):
    table = model._meta.db_table
    if table not in connection.introspection.table_names():
        yield f"The table {table} is gone."
        return
    described = connection.introspection.get_table_description(connection.cursor(), table)
    columns = {column.name for column in described}
    if gone := [f.column for f in model._meta.concrete_fields if f.column not in columns]:
        yield f"The table {table} has lost {gone}."
        return
    found = list(model._base_manager.values())
    present = {row["id"]: row for row in json.loads(msgspec.json.encode(found))}
    for row in rows:
        if row["id"] not in present:
            yield f"The row {row['id']} of {table} is gone."
            continue
        for column, stored in row.items():
            key, now = (table, row["id"], column), present[row["id"]][column]
            expected = CORRECTED.get(key, stored)
            # A column with more decimal places holds the same amounts.
            is_amount = model._meta.get_field(column).get_internal_type() == "DecimalField"
            if now != expected and not (
                is_amount and now and expected and Decimal(now) == Decimal(expected)
            ):
                yield f"{key} is {now!r:.200}, not {expected!r:.200}."


def test_every_stored_value_is_still_there(restored):
    # The models as they were then, so a table is found by its name wherever its model has moved.
    then = MigrationLoader(None).project_state(restored.migrations).apps
    found = [
        loss
        for label, rows in restored.tables.items()
        for loss in losses(then.get_model(label), rows)
    ]
    assert not found, "\n".join(found)


def test_every_run_decodes_opens_and_exports(restored, owners, visit):
    for row in restored.tables["runs.run"]:
        with owner_of(row, owners).scope:
            run = Run.objects.get(pk=row["id"])
        assert run.typed_input is not None
        visit(row["carrier_id"], "api:runs-detail", run.pk)
        if row["summary"]:
            assert run.typed_result is not None
            visit(row["carrier_id"], run.planner.result_page, run.pk)
            visit(row["carrier_id"], "runs:export", run.pk, "csv")
        else:
            visit(row["carrier_id"], "runs:detail", run.pk)


def test_every_record_opens(restored, visit):
    for label, names in DETAILS.items():
        assert restored.tables[label], label
        for row in restored.tables[label]:
            for name in names:
                visit(row["carrier_id"], name, row["id"])


def test_every_round_opens_for_each_of_its_carriers(restored, visit):
    for row in restored.tables["exchange.partner"]:
        for name in ("dashboards:coalition", "api:coalitions-detail"):
            visit(row["carrier_id"], name, row["coalition_id"])
    for row in restored.tables["exchange.seat"]:
        for name in ("dashboards:round", "api:rounds-detail"):
            visit(row["carrier_id"], name, row["round_id"])
    for row in restored.tables["exchange.statement"]:
        visit(row["carrier_id"], "exchange:statement", row["round_id"], "csv")


def test_every_list_with_something_in_it_opens(restored, visit):
    for label, names in LISTS.items():
        assert restored.tables[label], label
        for carrier_id in {row["carrier_id"] for row in restored.tables[label]}:
            for name in names:
                visit(carrier_id, name)


@pytest.mark.parametrize(
    "planner", ["routes", "dispatch", "express", "door_to_door", "consolidation"]
)
def test_a_pending_proposal_can_still_be_accepted(planner, restored, owners):
    rows = [row for row in restored.tables["runs.run"] if row["id"] in restored.pending.values()]
    rows = [row for row in rows if row["planner_key"].startswith(planner)]
    assert rows
    for row in rows:
        who = owner_of(row, owners)
        with who.scope, transaction.atomic():
            run = Run.objects.get(pk=row["id"])
            assert run.state == "proposal"
            if row["id"] == restored.pending["door to door, onward"]:
                # Its chance was wrong: door to door did not know that express had delayed N2.
                with pytest.raises(Refused, match="N2 has changed"):
                    accept(run, who.user)
                continue
            accept(run, who.user)
            assert Run.objects.get(pk=run.pk).state == "accepted"
            transaction.set_rollback(True)


def test_work_that_was_under_way_can_be_finished(restored, owners):
    for row in restored.tables["network.request"]:
        if row["status"] == "under_way":
            who = owner_of(row, owners)
            url = reverse("api:requests-status", args=[row["id"]])
            response = who.api().post(url, {"status": "delivered"})
            assert response.status_code == 200, (row["reference"], response.text)
            with who.scope:
                assert Request.objects.get(pk=row["id"]).status == "delivered"
