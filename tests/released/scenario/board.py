"""A courier in the middle of its day. The places are an hour's drive apart."""

from planning.dispatch import comparisons, stop_reports, watching
from planning.network.models import Subcontractor
from planning.routes.services import start_planning
from tests.dispatch.support import done, proposal, settle, stock
from tests.support import load, member, work

from .support import DAY, END, accepted, add, at, finished, report


def play(clock):
    clock.move_to(at(6))
    who = member("Example Couriers", "couriers")
    with who.scope:
        stock()
        load(Subcontractor, "name,base_price,price_per_km\nExample Vans,400,1.5")
        add("B-delivered", "A", "B", 6, 10)
        accepted(finished(start_planning(who.user, DAY, seconds=600, iterations=300)), who)
        watching.configure(who.user, is_live=True)
        clock.move_to(at(7.25))
        done("B-delivered")
        clock.move_to(at(8.25))
        stop_reports.record_at_stop("B-delivered", "delivery", "arrived")
        clock.move_to(at(8.5))
        done("B-delivered", "delivery")

        add("B-under-way", "B", "C", 11, 14)
        add("B-planned", "C", "A", 15, 20)
        for name in ("subcontracted", "cancelled"):
            add(f"B-{name}", "A", "C", 9, 20, 5000)
        work()  # The replanning that switching on began.
        assert settle()
        report("B-cancelled", "cancelled")
        clock.move_to(at(11.5))
        done("B-under-way")
        stop_reports.record_trouble("Van #1", "delayed", 20)
        stop_reports.record_trouble("Van #2", "broke_down")
        comparisons.start(who.user, DAY, iterations=20)
        work()

        clock.move_to(at(END - 0.02))  # A proposal lasts for minutes only.
        add("B-pending", "A", "D", 16, 21)
        return {"dispatch": proposal()}
