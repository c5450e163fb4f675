import re

import pytest

from planning.network.models import Rate, Request
from planning.tracking import proofs
from tests.accounts.support import account, get, rows_in
from tests.dispatch.support import done
from tests.lifecycle.support import last_event, named, post
from tests.support import DAY, NEXT_DAY, load, member


@pytest.fixture
def delivered(haulier, clock):
    """x is delivered for 100 and signed for, and y is on its way."""
    load(Rate, "price\n100")
    load(Request, "reference,origin,destination,customer\nx,A,C,=Mill\ny,B,C,Inn")
    clock(24 + 14)
    done("x"), done("y"), done("x", "delivery")
    proofs.add(named("x"), proofs.Evidence("Example Signer"))
    return haulier


def due(who, **query):
    lines = get(who, "invoicing/due", **query)["results"]
    return [(line["customer"], line["amount"], line["is_correction"]) for line in lines]


def change(who, **cells):
    assert who.api().patch(f"/api/v1/requests/{named('x').pk}/", cells, "json").status_code == 200


def test_a_line_is_exported_once_with_its_proof(delivered):
    assert due(delivered) == [("=Mill", "100.00", False)]
    assert due(delivered, customer="Inn") == due(delivered, until=DAY) == []
    export = post(delivered, "invoicing/exports", 201, since=NEXT_DAY)
    [row] = get(delivered, f"invoicing/exports/{export['id']}/export/csv")
    assert (row["customer"], row["amount"], row["signed_by"]) == (
        "'=Mill",
        "100.00",
        "Example Signer",
    )
    assert row["proof"].endswith(f"/requests/{named('x').pk}/proof/")
    assert "nothing to invoice" in post(delivered, "invoicing/exports", 409)


def test_later_changes_are_correction_lines(delivered):
    post(delivered, "invoicing/exports", 201)
    load(Rate, "price\n120")
    assert (due(delivered), account("y").charged) == ([], 120)
    post(delivered, f"requests/{named('x').pk}/price-again")
    assert due(delivered, until=DAY) == [("=Mill", "20.00", True)]
    post(delivered, "invoicing/exports", 201)
    change(delivered, customer="Farm", revenue=90)
    assert due(delivered) == [("=Mill", "-120.00", True), ("Farm", "90.00", True)]
    post(delivered, "invoicing/exports", 201, customer="Farm")
    post(delivered, f"events/{last_event('x', 'delivered').number}/undo", 201)
    assert due(delivered) == [("Farm", "-90.00", True)]
    post(delivered, "invoicing/exports", 201)
    assert due(delivered) == []
    done("x", "delivery")
    [line] = get(delivered, "invoicing/due")["results"]
    assert (line["amount"], line["has_proof"]) == ("90.00", False)


def test_a_page_that_is_out_of_date_exports_nothing(delivered):
    browser = delivered.browser()
    seen = re.search(r'name="seen" value="(\w+)"', browser.get("/invoicing/").text)[1]
    change(delivered, revenue=80)
    reply = browser.post("/invoicing/export/", {"seen": seen}, follow=True)
    assert "have changed" in reply.text and len(due(delivered)) == 1


def test_margins_have_the_losses_first_and_lead_to_their_orders(delivered):
    x, y = account("x"), account("y")
    rows = get(delivered, "reports/margins")["results"]
    assert [(r["name"], r["margin"]) for r in rows] == [
        ("=Mill", str(x.margin)),
        ("Inn", str(y.margin)),
    ]
    for by, names in (
        ("lane", ["A → C", "B → C"]),
        ("vehicle", ["Van #1"]),
        ("week", [str(x.week)]),
    ):
        rows = get(delivered, "reports/margins", by=by)["results"]
        assert [row["name"] for row in rows] == names
        assert sum(float(row["margin"]) for row in rows) == pytest.approx(
            float(x.margin + y.margin)
        )
        assert (
            get(delivered, "reports/orders", by=by, name=names[0])["results"][0]["reference"] == "x"
        )
        page = delivered.browser().get("/reports/", {"by": by}).text
        link = re.search(r'href="(/reports/orders/[^"]+)"', page)[1].replace("&amp;", "&")
        assert named("x").get_absolute_url() in delivered.browser().get(link).text
    assert get(delivered, "reports/margins", until=DAY)["results"] == []


def test_a_customers_emissions_are_of_its_finished_orders_and_tell_no_cost(delivered):
    [row] = get(delivered, "reports/emissions")["results"]
    assert (row["customer"], row["co2e_kg"], row["default_share"]) == (
        "=Mill",
        str(account("x").co2e_kg),
        1,
    )
    reply = delivered.browser().get("/reports/emissions/export.csv", {"customer": "=Mill"})
    [line] = rows_in(reply)
    assert (line["reference"], line["factor"], float(line["tonne_km"])) == (
        "x",
        "default",
        pytest.approx(13, abs=0.01),
    )
    assert "Van" not in reply.text and str(account("x").cost) not in reply.text


def test_prices_reach_only_the_roles_that_the_owner_chooses(delivered):
    change(delivered, revenue="7777.77")
    delivered.carrier.prices_from = "owner"
    delivered.carrier.save()
    dispatcher, x = member("Example Freight", "dispatcher", "dispatcher"), named("x").pk
    margin, link = (
        str(account("x").margin)[-6:],
        post(dispatcher, f"requests/{x}/tracking-link", 201),
    )
    pages = f"/requests/{x}/", f"/requests/{x}/edit/", f"/requests/{x}/copy/", "/requests/"
    pages += "/requests/export.csv", "/reports/fleet/", "/reports/emissions/", link["url"]
    calls = (
        "requests",
        f"requests/{x}/account",
        "requests/export/csv",
        f"runs/{delivered.plan.pk}",
        "events",
    )
    replies = [
        *map(dispatcher.browser().get, pages),
        *(dispatcher.api().get(f"/api/v1/{c}/") for c in calls),
    ]
    for reply in replies:
        assert reply.status_code == 200 and "777.77" not in reply.text and margin not in reply.text
    assert "777.77" in delivered.browser().get(pages[0]).text
    for path in ("rates", "surcharges", "customers", "invoicing", "reports/orders"):
        assert dispatcher.browser().get(f"/{path}/").status_code == 403
    for path in ("rates", "invoicing/due", "invoicing/exports", "reports/margins"):
        assert dispatcher.api().get(f"/api/v1/{path}/").status_code == 403
    record = get(dispatcher, f"requests/{x}")
    assert dispatcher.api().put(f"/api/v1/requests/{x}/", record, "json").status_code == 200
    assert str(named("x").revenue) == "7777.77"
