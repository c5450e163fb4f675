"""Time what a dispatcher waits for around a plan through hubs, on a made-up region.

python -m benchmarks.hubs_pages [--region large]
"""

import argparse
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial
from tempfile import TemporaryDirectory

import time_machine

from config.cli.manage import set_up_django

from .desk import timed
from .hubs_regions import DAY, REGIONS, Region, files

MIDNIGHT = datetime.fromisoformat(DAY).replace(tzinfo=UTC)


@contextmanager
def once(name: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    print(f"{name:34} {time.perf_counter() - began:6.1f} s")


def measure(region: Region) -> None:
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from django.test import Client

    from planning.carriers.models import Carrier, Membership
    from planning.carriers.scoping import carrier_scope
    from planning.hubs.services import start_planning
    from planning.network.models import Hub, Movement
    from planning.records.kinds import KINDS
    from planning.runs import execution, leases
    from planning.runs.planners import Job
    from planning.runs.services import accept
    from planning.scheduled import movements
    from planning.uploads.importing import import_file

    call_command("migrate", verbosity=0)
    carrier = Carrier.objects.create(name="Benchmark", time_zone="Europe/Berlin")
    user, browser = User.objects.create(username="benchmark"), Client(SERVER_NAME="localhost")
    browser.force_login(user)
    with carrier_scope(carrier):
        Membership.objects.create(user=user, role="owner")
        for table, content in files(region).items():
            import_file(next(k.model for k in KINDS if k.plural == table), table, content, None)
        run = start_planning(user, seconds=20)
        lease = leases.claim(run.pk)
        assert lease
        execution.perform(lease, Job(0))
        with once("Accept"):
            accept(run, user)
        hub, trunk = Hub.objects.get(identity="H0"), Movement.objects.get(service="H0-H1")
        aboard = list(movements.booked_on([trunk]).values_list("parent__reference", flat=True))
        night = f"/through-hubs/hubs/{hub.pk}/"

        def scan(way: str, number: int) -> object:
            return browser.post(f"{night}scan/", {"code": aboard[number], "way": way})

        timed("The plan's page", lambda _: browser.get(run.get_absolute_url()), 3)
        with time_machine.travel(MIDNIGHT + timedelta(hours=18)):
            timed("The hub's page", lambda _: browser.get(night), 3)
            for way in ("in", "out"):
                timed(f"Scan {way}", partial(scan, way))
            with once("Delay a trunk by eight hours"):
                movements.disrupt(trunk, user, delay_minutes=480)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--region", choices=REGIONS, default="far depots")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        os.environ["GROUPAGE_DATA_DIR"] = folder
        set_up_django()
        with time_machine.travel(MIDNIGHT):
            measure(REGIONS[options.region])


if __name__ == "__main__":
    main()
