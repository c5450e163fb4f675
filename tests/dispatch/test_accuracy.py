"""Plans against the reported times, and the corrections that follow."""

from datetime import timedelta

import pytest
import time_machine

from planning.dispatch import accuracy, stop_reports
from planning.network.models import Location, Vehicle
from planning.runs.services import accept
from tests.dispatch.support import add, at, stock
from tests.support import DAY, planned

HOUR = timedelta(hours=1)


@pytest.fixture
def drive(owner):
    """A day on which the hour from A to B takes 75 minutes from 08:00, and the stay there 20."""
    with owner.scope, time_machine.travel(at(5), tick=False) as clock:
        stock()

        def one_day(number, reports_arrival=True):
            start = 24 * number
            clock.move_to(at(start + 5))
            add(f"R{number}", "A", "B", ready=start + 8, due=start + 20)
            accept(planned(owner, DAY + timedelta(days=number)), None)
            steps = [
                ("pickup", "completed", 0),
                ("delivery", "arrived", 75),
                ("delivery", "completed", 95),
            ]
            for action, event, minutes in steps if reports_arrival else steps[::2]:
                clock.move_to(now := at(start + 8, minutes))
                stop_reports.record_at_stop(f"R{number}", action, event, now)

        yield one_day


def test_five_days_give_a_correction_that_holds_once_it_is_made(drive, owner):
    for number in range(4):
        drive(number)
    assert (accuracy.report().speeds, accuracy.report().by_place[0].minutes) == ("", None)
    drive(4)
    found = accuracy.report()
    [hour], [place] = found.by_hour, found.by_place
    assert (hour.count, hour.off, found.speeds) == (
        5,
        pytest.approx(0.25, abs=0.01),
        "09:00-10:00 80%",
    )
    assert (place.place.code, place.minutes) == ("B", 20)

    van, browser = Vehicle.objects.get(), owner.browser()
    assert "Use the speeds 09:00-10:00 80% for" in browser.get("/dispatch/accuracy/").text
    browser.post("/dispatch/accuracy/correct/", {"vehicles": van.pk, "places": place.place.pk})
    assert Vehicle.objects.get().hourly_speeds == "09:00-10:00 80%"
    assert Location.objects.get(code="B").handling_minutes == 20
    after = owner.api().get("/api/v1/accuracy/").json()
    assert (after["speeds"], after["by_place"][0]["minutes"]) == ("09:00-10:00 80%", None)
    assert "Correct what is ticked" not in browser.get("/dispatch/accuracy/").text


def test_a_stop_with_no_reported_arrival_tells_nothing(drive, owner):
    drive(0, reports_arrival=False)
    assert accuracy.report() == accuracy.Accuracy([], [])
    assert owner.api().post("/api/v1/accuracy/", {}, format="json").status_code == 409
