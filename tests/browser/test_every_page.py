from axe_playwright_python.sync_playwright import Axe

from planning.records.kinds import KINDS
from tests.browser.tour import Tour, is_file
from tests.test_access import ROUTES

# They need a link from someone else, a server with no accounts, or are no pages.
ELSEWHERE = {
    *("carriers:setup", "carriers:join", "carriers:password_reset_confirm", "healthz"),
    *("exchange:join", "door_to_door:agree", "upload_of_run", "runs:detail"),
    *("dashboards:commitment", "dashboards:desk_detail", "maps:addresses", "maps:tile"),
    *("phone_worker", "phone_stops"),
}
OTHER_TABLES = tuple(f"{kind.plural}:" for kind in KINDS if kind.plural != "requests")


def test_no_page_of_the_demo_has_an_error_a_foreign_request_or_a_serious_barrier(demo, log_in):
    axe, faults = Axe(), []

    def look(page, name):
        for violation in axe.run(page).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                faults.append((name, violation["id"], violation["nodes"][0]["html"]))

    tour = Tour(demo, look)
    tour.as_forwarder(log_in("donkey"))
    tour.as_haulier(log_in("badger"))
    tour.as_courier(page := log_in("hedgehog"))
    tour.as_stranger(page)

    assert faults == []
    pages = {
        route.name
        for route in ROUTES
        if "get" in route.methods
        and not route.name.startswith(("api:", *OTHER_TABLES))
        and not is_file(route.name)
    }
    assert pages - tour.seen - ELSEWHERE == set()
