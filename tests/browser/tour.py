"""A walk through the demo that uses every planner, and follows the links to every kind of page."""

from urllib.parse import urlsplit

from django.urls import resolve

from exchange.remote.portal import Portal
from tests.operations.site import until
from tests.server import demo_token

FILES = [
    "_file",
    ":file",
    "export",
    "template",
    "statement",
    "manifest",
    "takeout",
    "errors",
    "left_out",
    "picture",
]
LINKS = "a[href^='/'], a[href^='?']"
VROOM_DAY = {
    "vehicles": [{"id": 1, "start": [8.8, 53.08]}],
    "jobs": [{"id": 1, "location": [9.99, 53.55]}],
}


def kind_of(address):
    """The tables share their pages, so orders stand for them all, except for the lists."""
    match = resolve(urlsplit(address).path)
    has_own_page = match.view_name in ("locations:detail", "standing-orders:detail")
    is_shared = "kind" in match.kwargs and match.url_name != "list" and not has_own_page
    return f"requests:{match.url_name}" if is_shared else match.view_name


def is_file(kind):
    is_named_so = any(word in kind for word in FILES) and kind != "through_hubs:manifest"
    return is_named_so or kind in ("carriers:disclosure", "api:schema")


class Tour:
    """Calls `look` with the page and a name, once for each kind of page and state of a round."""

    def __init__(self, server, look):
        self._server, self._look, self.seen = server, look, set()

    def as_forwarder(self, page):
        api = Portal(self._server.url, demo_token(self._server.folder, "donkey"))
        self._plan(api)
        page.goto("/door-to-door/")
        page.get_by_role("button", name="Find options").click()
        page.get_by_role("button", name="Book this option").wait_for()
        self._show(page)
        page.get_by_role("button", name="Book this option").click()
        self._show(page)
        page.goto("/requests/upload/")
        file = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"Ref;From;To\n1;HB;Paris, FR"}
        page.get_by_label("Spreadsheet or CSV file").set_input_files(file)
        page.get_by_role("button", name="Preview").click()
        self._show(page)
        self._follow_links(page, "/", "/start/", "/search/?q=br")
        self._trade(page, api)

    def as_courier(self, page):
        page.goto("/dispatch/")
        page.locator("#map[data-drawn]").wait_for()
        page.locator(".lane:has(.visit:not(.done)) .name").first.click()
        page.get_by_role("link", name="Another time").first.wait_for()
        self._show(page, "running day")
        page.get_by_role("link", name="Another time").first.click()
        page.get_by_role("link", name="It failed").wait_for()
        self._show(page)
        api = Portal(self._server.url, demo_token(self._server.folder, "hedgehog"))
        until(lambda: len(api.get("punctuality/")["by_day"]) > 2)
        page.goto("/dispatch/punctuality/")
        self._show(page, "punctuality with a history")
        self._with_drivers(page, api)
        self._with_money(page)
        page.goto("/dispatch/what-if/")
        page.get_by_role("button", name="Replay").click()
        page.locator("[data-figure]").first.wait_for()
        until(lambda: all(run["ended_at"] for run in api.get("runs/")["results"]))
        self._follow_links(page, page.url, "/dispatch/", "/runs/", "/subcontractors/")

    def _with_money(self, page):
        page.goto("/invoicing/")
        page.locator("td a").first.click()
        self._show(page, "a customer's lines")
        page.get_by_role("button", name="Export").click()
        page.get_by_role("link", name="CSV").wait_for()
        self._show(page)
        self._follow_links(page, "/reports/", "/invoicing/", "/rates/")

    def _with_drivers(self, page, api):
        """The webhook is paused at once and for an event that never comes, so nothing is called."""
        hook = api.send("POST", "webhooks/", {"url": "https://x.invalid/", "kinds": ["note"]})["id"]
        api.send("PATCH", f"webhooks/{hook}/", {"is_paused": True})
        planned = api.get("requests/?status=planned")["results"]
        tomorrow = max(order["ready"] for order in planned)[:10]
        page.goto(f"/roster/?day={tomorrow}")
        page.get_by_role("button", name="Fill the roster").click()
        page.get_by_role("button", name="Accept").wait_for()
        self._show(page)
        self._follow_links(page, "/roster/", "/settings/webhooks/")
        page.goto("/roster/")
        page.locator("tr:has(td a) th a").first.click()
        self._show(page, "driver with a link")
        page.get_by_role("link", name="Open it").click()
        page.locator(".visit").first.wait_for()
        self._show(page)
        [delivered, *_] = api.get("requests/?status=delivered")["results"]
        url = api.send("POST", f"requests/{delivered['id']}/tracking-link/")["url"]
        self._follow_links(page, url, f"{url}proof/", f"/requests/{delivered['id']}/")

    def as_haulier(self, page):
        api = Portal(self._server.url, demo_token(self._server.folder, "badger"))
        run = api.send("POST", "runs/hubs/", {"iterations": 1000})["id"]
        until(lambda: api.get(f"runs/{run}/")["ended_at"])
        api.send("POST", f"runs/{run}/accept/")
        self._follow_links(page, f"/through-hubs/{run}/", "/through-hubs/", "/hubs/")
        [leg, *_] = api.get("requests/?search=/2")["results"]
        page.goto(f"/requests/{leg['parent']}/")
        self._show(page, "order in legs")

    def as_stranger(self, page):
        page.get_by_role("button", name="Log out").click()
        self._follow_links(page, page.url)

    def _plan(self, api):
        def run(path, **wish):
            address = f"runs/{api.send('POST', path, wish)['id']}/"
            until(lambda: api.get(address)["ended_at"])
            return address

        [corridor] = api.get("corridors/")["results"]
        run(f"corridors/{corridor['id']}/train/", iterations=15)
        run(f"corridors/{corridor['id']}/plan/")
        api.send("POST", f"{run('runs/express/', network='Night express', iterations=20)}accept/")
        api.send("POST", "vroom/?iterations=10", VROOM_DAY)
        run("runs/routes/", iterations=100, amend=True)
        for iterations in (100, 1000):
            run("runs/routes/", iterations=iterations)

    def _trade(self, page, api):
        [coalition] = api.get("coalitions/")["results"]
        started = api.send("POST", "rounds/", {"coalition": coalition["id"], "iterations": 100})
        round, address = f"rounds/{started['id']}/", f"/exchange/rounds/{started['id']}/"
        api.send("PUT", f"{round}offer/", {"mode": "by_hand"})
        for button in ("My offer is ready", "I have finished bidding", "Confirm"):
            page.goto(address)
            page.get_by_role("button", name=button).wait_for()
            self._show(page, f"round before {button}")
            self._follow_links(page, address)
            page.goto(address)
            page.get_by_role("button", name=button).click()
        page.get_by_text("The round is settled").wait_for()
        self._show(page, "settled round")
        page.goto(f"/exchange/coalitions/{coalition['id']}/")
        self._show(page, "coalition after a round")
        self._follow_links(page, page.url, "/settings/shared/")
        spare = {"reference": "A job", "origin": "HB", "destination": "HH"}
        job = {"coalition": coalition["id"], "most": 100, "until": started["offering_ends"]}
        job["request"] = api.send("POST", "requests/", spare)["id"]
        page.goto(f"/exchange/jobs/for/{job['request']}/")
        self._show(page)
        page.goto(f"/exchange/jobs/{api.send('POST', 'jobs/', job)['id']}/")
        self._show(page)

    def _follow_links(self, page, *starts):
        waiting = list(starts)
        while waiting:
            address = waiting.pop(0)
            kind = kind_of(address)
            if address in starts or not (kind in self.seen or is_file(kind)):
                starts = [start for start in starts if start != address]
                assert page.goto(address).ok, address
                self._show(page)
                self.seen.add(kind)
                waiting += page.locator(LINKS).evaluate_all("links => links.map(a => a.href)")

    def _show(self, page, state=""):
        page.wait_for_load_state()
        kind = kind_of(page.url)
        if state or kind not in self.seen:
            self.seen.add(kind)
            page.locator("[data-figure]:not([data-drawn])").first.wait_for(state="detached")
            self._look(page, state or kind)
