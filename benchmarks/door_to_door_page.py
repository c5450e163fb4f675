"""How long a dispatcher waits for door-to-door options on three days of all US flights.

    python -m benchmarks.door_to_door_page FLIGHTS_FOLDER

Starts `groupage serve` on data of its own, and times each query from the API call that starts it
until the page of options has been received.
"""

import argparse
import csv
import gzip
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from config.cli.manage import set_up_django
from exchange.remote.portal import Portal

DAYS = ("2008-02-04", "2008-02-05", "2008-02-06")
JOURNEYS = (("SAN", "BOS"), ("ATL", "ANC"), ("BTV", "SMF"), ("ORD", "HNL"), ("MIA", "GEG"))
READY, DUE = f"{DAYS[0]} 00:00", f"{DAYS[1]} 18:00"


def timetable(folder: Path) -> Iterator[Sequence[object]]:
    """The prices are made up from the distances."""
    columns = ("service", "origin", "destination", "departure", "arrival")
    yield *columns, "cost"
    with gzip.open(folder / "2008-02-first-half.csv.gz", "rt") as file:
        for row in csv.DictReader(file):
            if row["departure"].startswith(DAYS) and row["origin"] != row["destination"]:
                yield *(row[name] for name in columns), 50 + int(row["distance_km"]) // 10


def prepare(folder: Path) -> tuple[str, str]:
    """An API token and a session cookie of a carrier that has the flights."""
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from django.test import Client

    from planning.carriers import models, scoping, services
    from planning.network import models as network
    from planning.tables.export import to_csv
    from planning.uploads import importing

    call_command("migrate", verbosity=0)
    user, carrier = User.objects.create(), models.Carrier.objects.create(name="Benchmark")
    membership = services.add_member(carrier, user, models.Role.OWNER)
    requests = [("-".join(ends), *ends, READY, DUE) for ends in JOURNEYS]
    files: dict[Any, bytes] = {
        network.Location: (folder / "locations.csv").read_bytes(),
        network.Service: to_csv(timetable(folder)),
        network.Request: to_csv(
            [("reference", "origin", "destination", "ready", "due"), *requests]
        ),
    }
    with scoping.carrier_scope(carrier):
        for model, content in files.items():
            print(model.table.name, importing.import_file(model, "", content, None).summary)
        token = services.create_token(membership, "Benchmark")
    client = Client()
    client.force_login(user)
    return token, f"sessionid={client.cookies['sessionid'].value}"


def time_queries(portal: Portal, cookie: str) -> None:
    for request in portal.get("requests/")["results"]:
        started = time.perf_counter()
        run = portal.send("POST", "runs/door-to-door/", {"request": request["id"]})
        while not (header := portal.get("runs/?page_size=1")["results"][0])["ended_at"]:
            time.sleep(0.1)
        page = Request(f"{portal.server}/runs/{run['id']}/", headers={"Cookie": cookie})
        build_opener(ProxyHandler({})).open(page).read()
        seconds = time.perf_counter() - started
        print(f"{request['reference']}: {seconds:.2f} s, {header['summary'] or header['error']}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flights", type=Path)
    flights = parser.parse_args().flights
    with tempfile.TemporaryDirectory() as data:
        os.environ["GROUPAGE_DATA_DIR"] = data
        set_up_django()
        token, cookie = prepare(flights)
        command = [sys.executable, "-m", "config", "serve", "--port=0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                addresses = (re.search(r"http://[\d.:]+", line) for line in server.stdout or ())
                address = next(filter(None, addresses))[0]
                time.sleep(8)  # A worker loads its kernels as it starts.
                time_queries(Portal(address, token), cookie)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
