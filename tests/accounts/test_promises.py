import pytest

from planning.door_to_door.models import Shipment
from planning.network.models import Request
from tests.accounts.support import get
from tests.dispatch.support import at, done
from tests.lifecycle.support import named


def test_deliveries_are_held_against_the_times_expected_at_planning(haulier, clock):
    expected = named("x").expected_delivery
    for reference, minutes in (("x", 10), ("y", 45)):
        clock(0, (expected - at(0)).total_seconds() / 60 + minutes)
        done(reference), done(reference, "delivery")
    report = get(haulier, "reports/promises")
    assert [(s["after"], s["until"]) for s in report["routes"] if s["deliveries"]] == [
        (-15, 15),
        (30, 60),
    ]
    assert report["median_minutes_late"] == pytest.approx(27.5)


def test_a_shipment_that_is_overdue_counts_as_late(haulier, clock):
    for request, promised in zip(Request.objects.all(), (0.82, 0.88), strict=True):
        Shipment.objects.create(
            request=request,
            journey=request.pk,
            place=request.origin,
            ready=at(6),
            promised=promised,
        )
    Request.objects.filter(reference="x").update(delivered_at=at(40))
    assert get(haulier, "reports/promises")["door_to_door"] == []
    clock(48)
    [band] = get(haulier, "reports/promises")["door_to_door"]
    assert (band["shipments"], band["promised"], band["achieved"]) == (2, pytest.approx(0.85), 0.5)
    assert "within luck" in haulier.browser().get("/reports/promises/").text
