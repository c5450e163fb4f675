"""Locks, cancellations and the board, once a plan stands."""

import time_machine
from django.urls import reverse

from planning.dispatch import stop_reports, watching
from planning.network.models import Request
from planning.orders import commitments
from planning.routes.by_hand import services as by_hand
from planning.runs.models import Run
from planning.runs.services import accept, export
from tests.dispatch import support as board
from tests.routes.support import VAN, fleet, on, order, planned
from tests.support import work


def test_a_request_that_a_lock_keeps_out_names_the_lock(firm):
    fleet(VAN, "Truck,P0,P0,06:00,18:00,5000,50,1,")
    order("heavy", 1, weight_kg=4000)
    first = planned(firm)
    order("heavy too", 1, weight_kg=3000)
    order("too heavy", 1, weight_kg=6000)

    again = by_hand.replan(first, firm.user, ["Truck #1"])
    work()

    assert [entry.reason for entry in Run.objects.get(pk=again.pk).typed_result.unserved] == [
        "No other vehicle can take it, and you have locked the route of Truck #1",
        "6,000 kg is more than the largest vehicle carries (5,000 kg)",
    ]


def test_a_cancelled_load_leaves_the_export_and_makes_room_for_a_quote(firm):
    fleet(VAN)
    order("stays", 5, weight_kg=1)
    order("goes", 5, weight_kg=999)
    accept(run := planned(firm), firm.user)
    asked = {"origin": "P0", "destination": "P5", "weight_kg": 900}
    assert by_hand.quote(run, asked)[0].route.faults

    commitments.record_status(Request.objects.get(reference="goes"), "cancelled")

    [fit] = by_hand.quote(run, asked)
    assert (fit.added_cost, fit.route.faults) == (0, ())
    assert [word in export(run, "csv").text for word in ("stays", "goes")] == [True, False]


def test_a_vehicle_that_waits_for_a_later_departure_takes_work_before_it(firm):
    fleet(VAN)
    order("later", 1, on(0, 14), on(0, 18))
    accept(planned(firm), firm.user)
    with time_machine.travel(on(0, 7), tick=False):
        watching.configure(firm.user, is_live=True)
        board.settle()
        order("now", 1, on(0, 7), on(0, 9))
        board.settle()

        assert board.tours() == {"Van #1": "NOW now LATER later"}
        assert not any(stop.lateness for stop in board.day().ahead)


def test_the_boards_counts_leave_out_a_broken_vehicle_also_across_midnight(firm):
    fleet("Van,P0,P0,20:00,06:00,1000,50,1,,2", more=",count")

    def counts():
        shown = firm.browser().get(reverse("dashboards:board")).context
        day = shown["day"]
        return len(day.at_work), len(day.broken), len(day.ahead), shown["held_up"]

    with time_machine.travel(on(0, 22), tick=False) as clock:
        watching.configure(firm.user, is_live=True)
        for name in "ab":
            order(name, 3, on(0, 22), on(1, 2))
        board.settle()
        for name in "ab":
            board.done(name)
        stop_reports.record_trouble(Request.objects.get(reference="a").vehicle, "broke_down")
        assert counts() == (1, 1, 1, 1)
        clock.move_to(on(1, 1))
        assert counts() == (1, 1, 1, 1)
        board.done("b", "delivery")
        assert counts() == (1, 1, 0, 1)
        clock.move_to(on(1, 5))
        assert counts() == (0, 1, 0, 1)
