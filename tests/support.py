"""The people and data that most tests start from."""

import shutil
import sys
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from django.contrib.auth.models import User
from django.test import Client
from django_scopes import scopes_disabled
from rest_framework.test import APIClient

from planning.carriers.models import Carrier, Membership
from planning.carriers.scoping import carrier_scope
from planning.carriers.services import add_member, create_token
from planning.network.models import Location, Request, Vehicle
from planning.routes.services import start_planning
from planning.runs import execution, leases
from planning.runs.models import Run, Status
from planning.runs.planners import Job
from planning.uploads.importing import import_file

CASES = Path(__file__).parent / "cases"
PASSWORD = "correct horse battery"
GROUPAGE = shutil.which("groupage", path=Path(sys.executable).parent)

ONE_SPEED = {"slows_short_trips": False}  # So that times can be worked out on paper.

# Always to come, and always in winter time.
DAY = date(date.today().year + 2, 1, 14)  # noqa: DTZ011
NEXT_DAY = DAY + timedelta(days=1)


@dataclass
class Member:
    membership: Membership

    @property
    def user(self):
        return self.membership.user

    @property
    def carrier(self):
        return self.membership.carrier

    @property
    def scope(self):
        return carrier_scope(self.carrier)

    def browser(self):
        client = Client()
        client.force_login(self.user)
        return client

    def api(self):
        with self.scope:
            token = create_token(self.membership, "Tests")
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {token}")
        return client


def member(carrier_name, login, role="owner"):
    carrier, _ = Carrier.objects.get_or_create(name=carrier_name, defaults=ONE_SPEED)
    user = User.objects.create_user(f"{login}@example.org", f"{login}@example.org", PASSWORD)
    return Member(add_member(carrier, user, role))


def case_file(table):
    text = (CASES / "routes" / f"{table}.csv").read_text()
    return text.replace("2027-01-14", str(DAY)).encode()


def load(model, content):
    content = content.encode() if isinstance(content, str) else content
    return import_file(model, "test.csv", content, by=None)


def load_case():
    for model in (Location, Vehicle, Request):
        load(model, case_file(model.table.name))


def work():
    """Do what a worker would with every queued run, in this thread and its transaction."""
    with scopes_disabled():
        waiting = list(Run.objects.filter(status=Status.QUEUED).values_list("pk", flat=True))
    for run_id in waiting:
        lease = leases.claim(run_id)
        execution.perform(lease, Job(lease.run.seed))


def planned(by, day=DAY):
    run = start_planning(by.user, day, seconds=600, iterations=300)
    work()
    return Run.objects.get(pk=run.pk)
