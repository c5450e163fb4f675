"""Plan an express case as one batch in an empty SQLite database, then accept and withdraw it.

python -m benchmarks.express_accepting CASES week
"""

import argparse
import os
import time
from datetime import timedelta
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import time_machine

from config.cli.manage import set_up_django

ITERATIONS = 20


def measure(case: Path) -> None:
    set_up_django()
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from django.db import connection
    from django.db.models import Max, Min

    from planning.carriers.models import Carrier
    from planning.carriers.scoping import carrier_scope
    from planning.express import services
    from planning.express.batch import Settings
    from planning.express.inputs import Options
    from planning.network.models import Request, Status
    from planning.records.kinds import KINDS
    from planning.runs import services as runs
    from planning.runs.models import Run
    from planning.runs.tasks import execute_run
    from planning.uploads.importing import import_file

    call_command("migrate", verbosity=0)
    user = User.objects.create(username="benchmark")
    models = {kind.plural: kind.model for kind in KINDS}
    with carrier_scope(Carrier.objects.create(name="Benchmark")):
        for table in ("locations", "timetable", "requests"):
            import_file(models[table], table, (case / f"{table}.csv").read_bytes(), None)
        ready = Request.objects.aggregate(first=Min("ready"), last=Max("ready"))
        # A plan for the past cannot be accepted, so the clock goes back to the case's time.
        with time_machine.travel(ready["first"] - timedelta(days=1)):
            options = Options(None, Settings(), 600, ITERATIONS)
            run = services.start_batch(None, options, ready["last"])
            connection.close()
            worker = get_context("fork").Process(target=execute_run, args=[str(run.pk)])
            worker.start()
            worker.join()
            for step in (runs.accept, runs.withdraw):
                started = time.perf_counter()
                step(Run.headers().get(pk=run.pk), user)
                seconds = time.perf_counter() - started
                planned = Request.objects.filter(status=Status.PLANNED).count()
                print(f"{step.__name__}: {seconds:.1f} s, {planned:,} planned", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("name")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        os.environ |= {"GROUPAGE_DATA_DIR": folder, "DATABASE_URL": ""}
        measure(options.cases / options.name)


if __name__ == "__main__":
    main()
