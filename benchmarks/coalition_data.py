"""The carriers of the coalition benchmark: copies of the demo's firms, with a year's work each."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import timedelta
from itertools import chain, count, cycle, islice

from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django.db.models import F
from django.test import Client
from django.urls import reverse

from config.demo import files
from config.demo.firms import FIRMS
from config.demo.loading import import_rows
from exchange import coalitions, services
from exchange.carrier.offering import Choice
from exchange.models import Phase, Round
from planning.carriers.models import Carrier, Membership, Role
from planning.carriers.scoping import carrier_scope
from planning.carriers.services import add_member
from planning.fleet import days
from planning.network.models import Fulfilment, Location, Request, Status, Vehicle
from planning.records.kinds import kind_named
from planning.routes.services import start_planning
from planning.runs import execution, leases
from planning.runs.models import Run
from planning.uploads import services as uploads
from planning.uploads.importing import import_file

from .importing import made_up_files


def fill(carriers: int, requests: int) -> None:
    """Tomorrow's requests are open, and those of the days before are delivered."""
    call_command("migrate", verbosity=0)
    tomorrow = None
    for number, like in islice(enumerate(cycle(FIRMS)), Carrier.objects.count(), carriers):
        firm = replace(like, login=f"c{number:02}", name=f"Example Carrier {number:02}")
        carrier = Carrier.objects.create(name=firm.name)
        add_member(carrier, User.objects.create(username=firm.login), Role.OWNER)
        with carrier_scope(carrier):
            tomorrow = days.today() + timedelta(1)
            import_rows(Location, files.locations(firm))
            import_rows(Vehicle, files.vehicles(firm))
            by_day = (files.requests(firm, tomorrow - timedelta(back)) for back in count())
            rows = chain(next(by_day), chain.from_iterable(islice(day, 1, None) for day in by_day))
            import_rows(Request, islice(rows, 1 + requests // carriers))
            Request.objects.filter(due__date__lt=tomorrow).update(
                status=Status.DELIVERED, delivered_at=F("due"), fulfilment=Fulfilment.OWN_FLEET
            )
    if tomorrow and connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")


def visitors(wanted: int) -> Iterator[tuple[str, str]]:
    """For an owner of each of the first carriers, a session cookie and the address of a plan."""
    for carrier, user in _owners(wanted):
        with carrier_scope(carrier):
            run = start_planning(user, iterations=2000)
        if lease := leases.claim(run.pk):
            execution.execute(lease)
        client = Client()
        client.force_login(user)
        cookie = f"sessionid={client.cookies['sessionid'].value}"
        yield cookie, reverse("dashboards:plan", args=[run.pk])


def start_import(rows: int) -> Callable[[], str]:
    """Returns a function that waits for the import's end, and tells how it went."""
    name = f"Importer {Carrier.objects.count()}"
    carrier, user = Carrier.objects.create(name=name), User.objects.create(username=name)
    add_member(carrier, user, Role.OWNER)
    locations, requests = made_up_files(rows, as_workbook=False)
    with carrier_scope(carrier):
        import_file(Location, "locations", locations, user)
        upload = uploads.keep(kind_named("requests"), "requests", requests, user, {})
        uploads.process(upload, user, imports=True)

    def outcome() -> str:
        with carrier_scope(carrier):
            while (run := Run.headers().get()).is_active:
                time.sleep(0.5)
            return f"{run.summary or run.error} (attempt {run.attempt})"

    return outcome


def seconds_to_award(
    partners: int, iterations: int, until: Callable[..., None]
) -> tuple[float, float]:
    """In all, and of the award alone. All but the first partner are on autopilot."""
    (first, founder), *others = _owners(partners)
    with carrier_scope(first):
        coalition = coalitions.found("Example Alliance", "proportional", founder)
        secrets = [coalitions.invite(coalition, founder) for _ in others]
    for (carrier, user), secret in zip(others, secrets, strict=True):
        with carrier_scope(carrier):
            coalitions.join(secret, user)
            coalitions.set_autopilot(coalition, True, user)
    with carrier_scope(first):
        day, started = days.next_day_with_work(), time.perf_counter()
        round = services.start_round(coalition, founder, day, iterations=iterations)
        services.make_offer(round, Choice(references=None), by=founder)
        until(round.seats.filter(carrier=first, has_price=True).exists)
        until(lambda: not round.errands.exists())
        services.declare_ready(round, Phase.OFFERING, by=founder)
        until(Round.objects.filter(pk=round.pk, phase__in=(Phase.AWARD, Phase.CONFIRMATION)).exists)
        bids_closed = time.perf_counter()
        until(Round.objects.filter(pk=round.pk, phase=Phase.CONFIRMATION).exists)
        seconds = time.perf_counter() - started, time.perf_counter() - bids_closed
        services.cancel(round, by=founder)
    return seconds


def _owners(wanted: int) -> list[tuple[Carrier, User]]:
    found = []
    for carrier in Carrier.objects.order_by("name")[:wanted]:
        with carrier_scope(carrier):
            found.append((carrier, Membership.objects.get().user))
    return found
