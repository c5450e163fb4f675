"""Searching everything that a member can get for another carrier's marker values."""

import io
import zipfile
from itertools import product

from django.urls import reverse

from exchange.models import Coalition, Round
from planning.carriers.models import Disclosure
from planning.door_to_door.models import Shipment
from planning.records.kinds import KINDS
from planning.runs.models import Run
from tests.test_access import ROUTES


def own_objects():
    found = {
        "round": Round.visible(),
        "coalition": Coalition.joined(),
        "run": Run.objects.all(),
        "options": Run.objects.filter(planner_key="door_to_door"),
        "shipment": Shipment.objects.all(),
        "disclosure": Disclosure.objects.all(),
        **{kind.plural: kind.model.objects.all() for kind in KINDS},
    }
    return {"csv": ["csv", "xlsx"]} | {
        name: [row.pk for row in rows] for name, rows in found.items()
    }


def text_of(content):
    if content.startswith(b"PK"):
        workbook = zipfile.ZipFile(io.BytesIO(content))
        content = b"".join(map(workbook.read, workbook.namelist()))
    return content.decode(errors="ignore")


def leaks(who, markers):
    with who.scope:
        objects = own_objects()
    browser, api, texts = who.browser(), who.api(), []
    for route in ROUTES:
        if "get" in route.methods and objects.keys() >= set(route.arguments) and route.role:
            client = api if route.name.startswith("api:") else browser
            for arguments in product(*(objects[name] for name in route.arguments)):
                texts.append(
                    text_of(client.get(reverse(route.name, args=arguments), follow=True).getvalue())
                )
    seen = "\n".join(texts)
    return [marker for marker in markers if marker in seen]
