from datetime import date
from decimal import Decimal

import pytest

from planning.accounts.pricing import Cards, Job, Surcharges, Why, total
from planning.network.bulk import rows_of
from planning.network.models import Customer, Location, Rate, Request, Surcharge
from planning.tables.errors import TableError
from tests.accounts.support import account, get
from tests.dispatch import support as desk
from tests.dispatch.support import add_for_tomorrow, done
from tests.lifecycle.support import named
from tests.support import NEXT_DAY, load

LIST = """card,postcodes,from_kg,to_kg,to_pallets,price,price_per_kg,minimum_price,kg_per_ldm,\
valid_from,valid_until
,20-29,,100,,30,,,,2030-01-01,
,20-29,101,1000,,,0.2,35,1750,2030-01-01,
,20-29,,,2,60,,,,2030-01-01,
,258,,500,,90,,,,2030-01-01,2030-12-31
,"LS1-9, BD",,500,,44,,,,2030-01-01,
,20-29,,1000,,77,,,,2032-01-01,
Mill,20-22,,100,,19,,,,2030-01-01,"""
DAY = date(2030, 6, 1)


@pytest.fixture
def carrier(owner):
    with owner.scope:
        yield owner


def price(**job):
    numbers = {k: Decimal(str(v)) for k, v in job.items() if isinstance(v, int | float)}
    job = Job(**{"day": DAY, "postcode": "28195"} | job | numbers)
    lines, why_not = Cards(rows_of(Rate.objects.all())).freight(job)
    return why_not or total(lines) / 100


def test_the_narrowest_zone_the_newest_rate_and_the_dearest_measure_give_the_price(carrier):
    load(Rate, LIST)
    assert [price(kg=kg) for kg in (100, 100.4, 500, 1001)] == [30, 35, 100, Why.NO_MEASURE]
    assert [price(kg=50, pallets=1), price(kg=900, pallets=1), price(kg=9, ldm=0.4)] == [
        60,
        180,
        140,
    ]
    assert price(kg=2000, pallets=3) == Why.NO_BAND
    assert [price(kg=kg, postcode="25849") for kg in (50, 600)] == [90, Why.NO_BAND]
    codes = "ls2 7ab", "LS12 1AA", "BD19 3QT", "10115", ""
    assert [price(kg=50, postcode=c) for c in codes] == [
        44,
        Why.NO_ZONE,
        44,
        Why.NO_ZONE,
        Why.NO_POSTCODE,
    ]
    assert [price(kg=50, day=date(year, 1, 1)) for year in (2029, 2031, 2032)] == [
        Why.NOT_VALID,
        30,
        77,
    ]
    assert [price(kg=50, card="MILL", postcode=code) for code in ("20095", "28195")] == [19, 30]


@pytest.mark.parametrize(
    "grid",
    [
        "Postcodes,up to 100 kg,up to 1000 kg\n10-19,25,80.5\n20-29,30,1250",
        "Weight (kg),Near (10-19),Far (20-29)\n0-100,25,30\n101-1000,80.5,1250",
        "Tarif 2030\n\nPLZ;bis 100 kg;bis 1.000 kg\n10-19;25,00;80,50\n20-29;30,00;1.250,00",
        "zone,postcodes,100 kg,1 t\nA,10-19,25,80.5\nB,20-29,30,1250",
    ],
)
def test_a_grid_is_read_either_way_round(carrier, grid):
    load(Rate, grid)
    found = [price(kg=kg, postcode=code) for code in ("10115", "28195") for kg in (100, 900)]
    assert found == [25, 80.5, 30, 1250]
    load(Rate, carrier.api().get("/api/v1/rates/export/csv/").content)
    assert Rate.objects.count() == 4


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("from_kg,to_kg,price\n0,100,1\n100,300,2\n250,500,3", [4]),
        ("postcodes,to_kg,price\n10-19,100,1\n15-25,100,2\n12,100,3", [3]),
        ("to_kg,price\n100,1\n100,2", [3]),
        ("Postcodes,0-100 kg,101-200 kg\n10-19,1,2\n30,1,2\n15-25,,2", [4]),
    ],
)
def test_overlapping_bands_are_refused_by_row(carrier, content, rows):
    with pytest.raises(TableError) as refusal:
        load(Rate, content)
    assert [fault.row for fault in refusal.value.faults] == rows
    assert "overlaps" in refusal.value.faults[0].message and not Rate.objects.exists()


def test_a_rate_that_overlaps_a_stored_one_is_refused(carrier):
    load(Rate, "from_kg,to_kg,price\n0,100,1")
    reply = carrier.api().post("/api/v1/rates/", {"from_kg": 50, "to_kg": 200, "price": 2}, "json")
    assert reply.status_code == 400 and "you have already" in reply.text


def test_surcharges_go_by_need_window_card_and_date(carrier):
    load(Rate, "price\n100")
    load(
        Surcharge,
        """name,card,applies,skills,price,percent,minutes,valid_from
Fuel,,always,,,5%,,2030-01-01
Fuel,,always,,,9,,2030-07-01
Fuel,Mill,always,,,0,,
Lift,,need,tail lift,15,,,
Timed,,timed_delivery,,20,,60,""",
    )
    cards, extras = Cards(rows_of(Rate.objects.all())), Surcharges(rows_of(Surcharge.objects.all()))

    def added(**job):
        job = Job(**{"day": DAY} | job)
        return total(extras.on_booking(job, cards.freight(job).lines)) / 100

    assert [added(), added(day=date(2030, 7, 1)), added(card="mill")] == [5, 9, 0]
    assert [added(needs=["Liftgate"]), added(window_minutes=60), added(window_minutes=61)] == [
        20,
        25,
        5,
    ]


def test_an_order_is_priced_as_it_comes_and_as_the_rates_change_and_a_revenue_wins(haulier):
    def unpriced():
        return {r["reference"]: r["why"] for r in get(haulier, "invoicing/unpriced")["results"]}

    assert "no rates" in unpriced()["x"]
    load(Rate, "card,to_km,price\n,100,50\nGold,200,45")
    assert (account("x").charged, account("y").charged) == (None, 50)
    assert list(unpriced()) == ["x"] and "No band" in unpriced()["x"]
    add_for_tomorrow("z", "A", "B", revenue=12)
    assert account("z").charged == 12
    load(Customer, "name,card\nMill,Gold\nInn,Silver")
    for customer, charged in (("mill", 45), ("Inn", None)):
        haulier.api().patch(f"/api/v1/requests/{named('x').pk}/", {"customer": customer}, "json")
        assert (named("x").status, account("x").charged) == ("planned", charged)
    haulier.api().patch(f"/api/v1/requests/{named('x').pk}/", {"revenue": 400}, "json")
    assert account("x").margin == 400 - account("x").cost and unpriced() == {}


def test_a_postcode_that_is_added_prices_the_orders_that_lacked_it(haulier):
    load(Rate, "postcodes,price\n28,50")
    load(Location, "code,postcode\nC,28195")
    assert account("x").charged == 50


def test_waiting_is_charged_once_a_door_beyond_the_free_minutes(haulier, clock):
    load(Rate, "price\n100")
    load(Surcharge, "name,applies,price,minutes\nWaiting,waiting,40,30")
    clock(24 + 10)
    done("x"), done("y")
    clock(24 + 12)
    for reference in "xy":
        desk.stop_reports.record_at_stop(reference, "delivery", "arrived")
    clock(24 + 13, 15)
    done("x", "delivery"), done("y", "delivery")
    assert sorted(account(reference).charged for reference in "xy") == [100, 130]
    clock(48 + 7)
    desk.upkeep.catch_up(desk.at(48 + 7))
    load(Surcharge, "name,applies,price,minutes\nWaiting,waiting,60,15")
    assert sorted(account(reference).charged for reference in "xy") == [100, 160]


def test_a_quote_has_the_price_beside_what_it_adds(haulier):
    load(Rate, "price_per_km,minimum_price\n1.5,20")
    cells = {"origin": "A", "destination": "B", "weight_kg": 10}
    reply = haulier.api().post(f"/api/v1/board/quote/?day={NEXT_DAY}", cells, "json").json()
    assert (reply["price"]["amount"], Decimal(reply["fits"][0]["added_cost"])) == ("97.50", 0)
    page = haulier.browser().get("/dispatch/quote/", {"day": NEXT_DAY, **cells}).text
    assert "Your price is 97.50\xa0EUR, which leaves 97.50" in page
    assert Request.objects.count() == 2
