"""Schemathesis makes calls from the API's schema, valid and invalid, on objects that exist."""

import json
from urllib.parse import quote

import schemathesis
from django.db import transaction
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode

from planning.records.kinds import KINDS
from tests.test_access import objects  # noqa: F401  A fixture.

EXAMPLES = 3
# What `{id}` stands for, by the first part of the path.
OBJECTS = {kind.plural: kind.plural for kind in KINDS} | {
    "runs": "run",
    "rounds": "round",
    "coalitions": "coalition",
    "disclosures": "disclosure",
    "shipments": "shipment",
    "agreements": "side",
    "preferences": "preference",
    "movements": "movement",
    "corridors": "corridor",
    "imports": "requests import",
    "board": "trouble",
    "webhooks": "webhook",
    "jobs": "job",
    "invoicing": "invoice export",
    "pictures": "picture",
    "driver-reports": "driver's report",
    "orders": "subcontractors",
}
# Their bodies are those of the calls for one record, and are slow to make.
ALIKE = ("/bulk/",)


def send(api, case, known):
    """The reply, with whatever the call changed rolled back."""
    values = dict(case.path_parameters or {})
    if "id" in values:
        values["id"] = known.get(OBJECTS.get(case.path.split("/")[3]), values["id"])
    path = case.path.format(**{k: quote(str(v), safe="") for k, v in values.items()})
    query = {k: "" if v is None else v for k, v in (case.query or {}).items()}
    if case.method == "POST" and path.endswith("/vroom/"):
        query["wait"] = 0
    body = json.dumps(case.body, default=str) if case.media_type else ""
    with transaction.atomic():
        reply = api.generic(case.method, path, body, "application/json", query_params=query)
        transaction.set_rollback(True)
    return reply


def test_no_call_fails_and_every_refusal_has_the_documented_shape(
    objects,  # noqa: F811
    owner,
    request,
    subtests,
):
    request.getfixturevalue("settings").API_CALLS_A_MINUTE = 100_000
    api, statuses = owner.api(), []
    schema = schemathesis.openapi.from_dict(
        api.get("/api/v1/schema/?format=json", HTTP_ACCEPT="application/json").json()
    )

    def check(case):
        reply = send(api, case, objects)
        statuses.append(reply.status_code)
        assert reply.status_code < 500
        assert reply.status_code < 400 or reply.json()["errors"][0]["message"]

    few = settings(
        max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    for found in schema.get_all_operations():
        operation = found.ok()
        if operation.path.endswith(ALIKE):
            continue
        cases = operation.as_strategy() | operation.as_strategy(
            generation_mode=GenerationMode.NEGATIVE
        )
        with subtests.test(operation.label):
            few(given(case=cases)(check))()
    assert statuses.count(404) < len(statuses) / 4
