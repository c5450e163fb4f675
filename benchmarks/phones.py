"""Drivers' phones polling and reporting, against a real `groupage serve` with its worker.

python -m benchmarks.phones [--drivers 200] [--seconds 120] [--database URL]
"""

import argparse
import os
import random
import re
import subprocess
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime
from io import BytesIO
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

import httpx
import numpy as np
from PIL import Image, ImageFilter

from config.cli.manage import set_up_django

POLL_SECONDS = 20  # As the page does.
DELIVERIES = 10


def prepare(drivers: int) -> list[str]:
    """Each has a van that is loaded for ten deliveries. Gives their links."""
    from django.core.management import call_command

    from planning.carriers.models import Carrier
    from planning.carriers.scoping import carrier_scope, exclusive
    from planning.dispatch import amendments, stop_reports
    from planning.dispatch.wishes import Kind, Wish
    from planning.drivers.roster import Week
    from planning.fleet.days import today
    from planning.network.models import Driver, Location, Request, Vehicle
    from planning.tracking import links
    from planning.uploads.importing import import_file

    call_command("migrate", verbosity=0)
    chance, orders = random.Random(0), range(drivers * DELIVERIES)
    places = (f"C{n},{chance.gauss(52, 0.1):.5f},{chance.gauss(9, 0.1):.5f},UTC" for n in orders)
    tables: dict[Any, list[str]] = {
        Location: ["code,latitude,longitude,time_zone", "D,52,9,UTC", *places],
        Vehicle: ["name,count,start", f"Van,{drivers},D"],
        Request: ["reference,origin,destination", *(f"O{n},D,C{n}" for n in orders)],
        Driver: ["name", *(f"Van #{n + 1}" for n in range(drivers))],
    }
    with carrier_scope(Carrier.objects.create(name="Benchmark", time_zone="UTC")), exclusive():
        for model, lines in tables.items():
            import_file(model, "benchmark", "\n".join(lines).encode(), None)
        for n in range(drivers):
            own = tuple(f"O{order}" for order in orders[n::drivers])
            amendments.amend(today(), Wish(Kind.PLACE, own, vehicle=f"Van #{n + 1}"), True)
        week = Week(today())
        week.store(replace(work, driver=work.vehicle) for work in week.works)
        for order in orders:
            stop_reports.record_at_stop(f"O{order}", "pickup", "completed")
        return [links.address_of(links.for_driver(d, 1)) for d in Driver.objects.all()]


def pictures() -> list[tuple[str, bytes]]:
    """A signature, and a photo as large as the page makes them."""
    grain = Image.effect_noise((1600, 1200), 90).filter(ImageFilter.GaussianBlur(1.3))
    grain.convert("RGB").save(photo := BytesIO(), "JPEG", quality=75)
    Image.new("RGBA", (660, 300)).save(signature := BytesIO(), "PNG")
    return [("signature", signature.getvalue()), ("photos", photo.getvalue())]


def measure(addresses: list[str], seconds: float, pace: float) -> None:
    taken, files = defaultdict[str, list[float]](list), pictures()
    client, began = httpx.Client(timeout=60, trust_env=False), time.monotonic()

    def call(name: str, address: str, **body: Any) -> Any:
        start = time.perf_counter()
        reply = client.request("POST" if body else "GET", address, **body)
        taken[name].append(time.perf_counter() - start)
        return reply.raise_for_status().json()

    def drive(number: int) -> None:
        chance, address = random.Random(number), addresses[number]
        polls = np.arange(chance.uniform(0, POLL_SECONDS), seconds, POLL_SECONDS)
        reports = np.arange(chance.uniform(0, pace), seconds, pace)
        stops: list[dict[str, Any]] = []
        plan = sorted([*((at, False) for at in polls), *((at, True) for at in reports)])
        for at, is_a_report in plan:
            time.sleep(max(0, began + at - time.monotonic()))
            if is_a_report:
                stops = stops or call("Poll", f"{address}stops/")["routes"][0]["stops"]
                stop = next(s for s in stops if s["state"] in ("planned", "arrived"))
                is_done = stop["state"] == "arrived" or number % 2
                data = {"key": uuid4().hex, "request": stop["request"], "action": stop["action"]}
                data |= {"what": "done" if is_done else "arrived", "at": str(datetime.now(UTC))}
                name = "Delivery with pictures" if is_done else "Arrival"
                body = {"data": data, "files": files if is_done else None}
                if call(name, f"{address}reports/", **body)["state"] != "recorded":
                    raise SystemExit("A report was not recorded.")
            stops = call("Poll", f"{address}stops/")["routes"][0]["stops"]

    with ThreadPoolExecutor(len(addresses)) as pool:
        list(pool.map(drive, range(len(addresses))))
    print(f"A photo has {len(files[1][1]) // 1000} kB.")
    for name, times in {**taken, "All": [t for own in taken.values() for t in own]}.items():
        median, high, worst = 1000 * np.percentile(times, [50, 95, 100])
        print(f"{name:24} {len(times):5} calls", end="  ")
        print(f"median {median:4.0f}  95% {high:4.0f}  worst {worst:4.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--drivers", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument(
        "--pace", type=float, default=120, help="seconds between a driver's reports"
    )
    parser.add_argument("--database", help="The URL of an empty one. Default: a new SQLite file.")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        os.environ |= {"GROUPAGE_DATA_DIR": folder, "PUBLIC_URL": "http://127.0.0.1"}
        os.environ |= {"DATABASE_URL": options.database} if options.database else {}
        set_up_django()
        links = prepare(options.drivers)
        command = [sys.executable, "-m", "config", "serve", "--port=0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                lines = (re.search(r"http://[\d.:]+", line) for line in server.stdout or ())
                url = next(filter(None, lines))[0]
                time.sleep(15)  # The worker loads its solvers.
                addresses = [link.replace("http://127.0.0.1", url) for link in links]
                measure(addresses, options.seconds, options.pace)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
