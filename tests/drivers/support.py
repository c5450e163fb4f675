"""Drivers for the courier of `tests.dispatch`, and their phones."""

from io import BytesIO
from urllib.parse import urlsplit
from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client, RequestFactory
from django.utils import timezone
from PIL import Image

from planning.drivers import planner, reports
from planning.network.models import Driver, EventKind, Request
from planning.orders import lifecycle
from planning.orders.reports import only
from planning.runs.services import record
from planning.tracking import links, proofs
from planning.webhooks import services as webhooks
from tests.support import DAY, load


def image(kind="JPEG", size=(64, 48), colour="red", mode="RGB", **options):
    Image.new(mode, size, colour).save(file := BytesIO(), kind, **options)
    return SimpleUploadedFile(f"picture.{kind.lower()}", file.getvalue())


def path_of(link):
    return urlsplit(links.address_of(link, RequestFactory().get("/"))).path


def tracking_page(reference):
    return Client().get(path_of(links.for_request(Request.objects.get(reference=reference))))


class Phone:
    def __init__(self, name):
        self.driver = Driver.objects.get(name=name)
        self.path, self.client = path_of(links.for_driver(self.driver, 30)), Client(True)

    def day(self):
        return self.client.get(f"{self.path}stops/").json()

    def stops(self):
        """A capital letter is a pickup."""
        return [
            " ".join(
                s["reference"].upper() if s["action"] == "pickup" else s["reference"]
                for s in route["stops"]
                if s["state"] in ("planned", "arrived")
            )
            for route in self.day()["routes"]
        ]

    def post(self, reference, action, what="done", **more):
        request = more.pop("request", None) or Request.objects.get(reference=reference).pk
        body = {"key": uuid4().hex, "request": request, "reference": reference, "action": action}
        body |= {"what": what, "at": timezone.now()} | more
        return self.client.post(f"{self.path}reports/", body)

    def report(self, *args, **more):
        reply = self.post(*args, **more)
        assert reply.status_code == 200, reply.text
        return reply.json()["state"]


def objects(owner):
    """One of each, for the tests that visit every route. No worker runs there to call a webhook."""
    load(Request, "reference,origin,destination\nSigned for,BRE,BRE")
    request, driver = Request.objects.get(reference="Signed for"), Driver.objects.first()
    lifecycle.record(only(request), EventKind.DELIVERED, place=request.destination, checks=False)
    proof = proofs.add(request, proofs.evidence(photos=[image()]))
    stop = {"request": request.pk, "reference": "", "action": "delivery", "what": "done"}
    report = reports.receive(driver, proofs.Evidence(), key="1", at=timezone.now(), **stop)
    nothing = planner.RosterInput(DAY, (), ()), planner.Roster((), (), ())
    return {
        "secret of a driver": Phone(driver.name).path.split("/")[2],
        "secret of an order": path_of(links.for_request(request)).split("/")[2],
        "picture": proof.pictures[0].pk,
        "driver's report": report.pk,
        "roster": record(planner.PLANNER, "Roster", *nothing, None).pk,
        "webhook": webhooks.add("https://receiver.invalid/", [], owner.user).pk,
    }
