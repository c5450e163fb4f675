"""Time what a dispatcher waits for on the desk, through the pages and the API.

python -m benchmarks.desk --orders 400 [--database URL]
"""

import argparse
import os
import statistics
import time
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from tempfile import TemporaryDirectory
from typing import Any

import time_machine

from config.cli.manage import set_up_django

from .desk_day import files

DAY = date(2030, 6, 4)
MORNING = datetime(2030, 6, 4, 4, 30, tzinfo=UTC)
ITERATIONS = 3000
REPEATS = 15


def accepted_day(orders: int, day: date, iterations: int = ITERATIONS) -> Any:
    """For the carrier in scope."""
    from planning.fleet import availability, days
    from planning.network.editing import places_of
    from planning.records.kinds import KINDS
    from planning.routes import acceptance
    from planning.routes.planner import PLANNER, RoutesInput
    from planning.routes.services import title_for
    from planning.routes.solving import plan_routes
    from planning.runs.services import record_accepted
    from planning.solvers.control import StoppingRule
    from planning.solvers.routing.plan import Objective
    from planning.uploads.importing import import_file

    models = {kind.plural: kind.model for kind in KINDS}
    for table, content in files(orders, day).items():
        import_file(models[table], table, content, None)
    rows, places = [request.to_row() for request in days.open_requests(day)], places_of()
    workload = days.workload_of(rows, availability.free_shifts(day, places), places)
    plan = plan_routes(workload, StoppingRule(iterations=iterations))
    given = RoutesInput(day, "EUR", workload, Objective.COST, 0, iterations)
    run = record_accepted(PLANNER, title_for(day), given, plan)
    acceptance.accept(workload, plan, run.pk)
    return run


def timed(name: str, call: Callable[[int], Any], repeats: int = REPEATS) -> Any:
    """The first call is left out, as it loads code and templates."""
    seconds = []
    for number in range(repeats + 1):
        began = time.perf_counter()
        response = call(number)
        seconds.append(time.perf_counter() - began)
        if response.status_code >= 400 or b'"refusal"' in response.content:
            raise SystemExit(f"{name}: {response.status_code} {response.text[:300]}")
    median, worst = 1000 * statistics.median(seconds[1:]), 1000 * max(seconds[1:])
    size = len(response.content) / 1000
    print(f"{name:34} median {median:6.0f} ms  worst {worst:6.0f} ms  {size:6.0f} kB")
    return response


def measure(orders: int) -> None:
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from django.test import Client

    from planning.carriers.models import Carrier, Membership
    from planning.carriers.scoping import carrier_scope
    from planning.carriers.services import create_token

    call_command("migrate", verbosity=0)
    carrier = Carrier.objects.create(name="Benchmark", time_zone="Europe/Berlin")
    user, browser = User.objects.create(username="benchmark"), Client(SERVER_NAME="localhost")
    with carrier_scope(carrier):
        token = create_token(Membership.objects.create(user=user, role="owner"), "Benchmark")
        run = accepted_day(orders, DAY)
    api = Client(SERVER_NAME="localhost", headers={"Authorization": f"Bearer {token}"})
    browser.force_login(user)
    routes = run.typed_result.routes
    print(f"{orders} orders on {len(routes)} routes")

    def post(client: Client, path: str, **body: object) -> Any:
        return client.post(path, body, content_type="application/json")

    def asked(number: int) -> dict[str, Any]:
        return {"origin": "D0", "destination": f"C{20 * number}", "weight_kg": 100}

    def wish(number: int, preview: bool) -> Any:
        change = {"kind": "place", "references": routes[number].references[:1], "confirmed": True}
        other = routes[number + 1].name
        return post(browser, "/dispatch/amend/", **change, vehicle=other, preview=preview)

    def report(number: int) -> Any:
        stop = routes[-1 - number].stops[0]
        step = {"reference": stop.reference, "action": stop.action, "event": "completed"}
        return post(api, "/api/v1/board/stop-events/", **step)

    of_run = f"/api/v1/runs/{run.pk}/quote/"
    timed("Quote, before the desk is opened", lambda n: post(api, of_run, **asked(n)))
    page = timed("The desk's page", lambda _: browser.get("/dispatch/"), 3)
    seen = {"seen": page.text.partition('data-version="')[2].partition('"')[0]}
    timed("A poll", lambda _: browser.get("/dispatch/", seen, headers={"HX-Request": "true"}))
    timed("Quote, by the API", lambda n: post(api, "/api/v1/board/quote/", **asked(n)))
    timed("Quote, on the page", lambda n: browser.get("/dispatch/quote/", asked(n)))
    timed("The cost before a drop", lambda n: wish(n, preview=True))
    timed("A drop", lambda n: wish(n, preview=False))
    with time_machine.travel(MORNING + timedelta(hours=1)):
        timed("Record a stop", report)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--orders", type=int, default=400)
    parser.add_argument("--database", help="The URL of an empty one. Default: a new SQLite file.")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        os.environ |= {"GROUPAGE_DATA_DIR": folder, "API_CALLS_A_MINUTE": "100000"}
        os.environ |= {"DATABASE_URL": options.database} if options.database else {}
        set_up_django()
        with time_machine.travel(MORNING):
            measure(options.orders)


if __name__ == "__main__":
    main()
