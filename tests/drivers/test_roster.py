import pytest

from planning.carriers.errors import Doubted, Refused
from planning.drivers import planner, roster
from planning.drivers.roster import Week
from planning.network.models import Driver, Request, Vehicle
from planning.runs import services as runs
from planning.runs.models import Run
from planning.tables.errors import TableError
from tests.dispatch.support import add_for_tomorrow, send
from tests.lifecycle.support import finished
from tests.support import DAY, NEXT_DAY, load, planned


def entry():
    [found] = Week(NEXT_DAY).entries
    return found


def proposed():
    return finished(planner.start(None, NEXT_DAY, iterations=20))


def fill():
    runs.accept(proposed(), None)
    return entry()


def test_a_carriers_own_list_is_read(haulier):
    load(
        Driver,
        "Fahrer;Telefon;Standort;Führerschein;Arbeitstage;Urlaub;Wochenstunden;Fahrzeug\n"
        "Ada Example;0555 01;D;CE, ADR;Mo-Fr;01.02.2027 - 05.02.2027, 14.01.2027;38,5;Van #2",
    )
    row = Driver.objects.get().to_row()
    assert (row.name, row.phone, row.depot) == ("Ada Example", "0555 01", "D")
    assert (row.qualifications, row.weekdays) == (("adr", "ce"), "12345")
    assert row.absences == "2027-01-14, 2027-02-01 to 2027-02-05"
    assert (float(row.weekly_hours), row.usual_vehicle) == (38.5, "Van #2")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("2027-02-05 to 2027-02-01", "ends before it begins"),
        ("next week", "is not a date"),
        ("01/02/2027", "day or the month"),
    ],
)
def test_an_absence_that_is_unclear_is_refused(haulier, cell, cause):
    with pytest.raises(TableError, match=cause):
        load(Driver, f"name,absences\nAda,{cell}")


def test_the_roster_is_filled_through_the_api_and_heads_the_sheet(haulier):
    load(Driver, "name,usual_vehicle\nAda Example,\nBo Example,Van #1")
    api, browser = haulier.api(), haulier.browser()
    assert "1 route tomorrow with no driver" in browser.get("/").text
    assert entry().why_nobody == "Nobody is chosen yet. Free for it: Ada Example, Bo Example."

    run = finished(Run.objects.get(pk=send(haulier, "runs/roster", 202)["id"]))
    assert "Bo Example" in browser.get(run.get_absolute_url()).text
    assert api.post(f"/api/v1/runs/{run.pk}/accept/").status_code == 200

    [route] = api.get(f"/api/v1/roster/?day={NEXT_DAY}").json()["routes"]
    assert (route["vehicle"], route["driver"], route["minutes"]) == ("Van #1", "Bo Example", 360)
    assert "with no driver" not in browser.get("/").text
    for address in ("/dispatch/sheets/", "/roster/export.csv", "/dispatch/detail/"):
        assert "Bo Example" in browser.get(address, {"day": NEXT_DAY, "vehicle": "Van #1"}).text


def test_a_route_with_nobody_says_what_keeps_each_driver(haulier):
    load(Vehicle, "name,start,driver_needs\nVan,D,C+E")
    other_day = DAY.isoweekday()
    load(
        Driver,
        "name,depot,qualifications,weekdays,absences,weekly_hours\n"
        f"a,A,c+e,,,\nb,,,,,\nc,,adr,,,\nd,,c+e,{other_day},,\ne,,c+e,,{NEXT_DAY},\nf,,c+e,,,5",
    )
    said = (
        "Of your 6 drivers, 1 is of another depot, 2 lack c+e, 1 has the day off, 1 is absent, "
        "1 would work over the weekly hours."
    )
    assert [vacancy.reason for vacancy in proposed().typed_result.vacancies] == [said]
    assert said in haulier.browser().get("/roster/", {"day": NEXT_DAY}).text


def test_dangerous_goods_need_a_driver_with_adr(haulier):
    load(Driver, "name,qualifications,usual_vehicle\na,,Van\nb,Gefahrgut,")
    assert fill().work.driver == "a"
    add_for_tomorrow("gas", "A", "B", un_number="UN 1011")
    send(haulier, kind="place", references=["gas"], vehicle="Van #1")
    assert entry().faults == ["a lacks adr."]
    assert fill().work.driver == "b"


def test_a_choice_by_hand_asks_about_a_rule_and_gives_way_only_to_an_absence(haulier):
    load(Driver, "name,weekly_hours\na,5\nb,")
    with pytest.raises(Doubted, match="a would work over 5 hours that week"):
        roster.choose(NEXT_DAY, "Van #1", "a", None)
    send(haulier, "roster", 200, vehicle="Van #1", driver="a", confirmed=True)
    assert fill().work.driver == "a"

    load(Driver, f"name,absences\na,{NEXT_DAY}")
    assert "no driver, or an absent one" in haulier.browser().get("/").text
    assert fill().work.driver == "b"
    with pytest.raises(Refused, match="a is absent"):
        roster.choose(NEXT_DAY, "Van #1", "a", None, confirmed=True)


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda: load(Driver, f"name,absences\na,{NEXT_DAY}"),
        lambda: Driver.objects.all().delete(),
        lambda: roster.choose(NEXT_DAY, "Van #1", "", None),
    ],
)
def test_a_proposal_that_no_longer_holds_is_refused(haulier, meanwhile):
    load(Driver, "name\na")
    run = proposed()
    meanwhile()
    with pytest.raises(Refused, match="changed since, for Van #1"):
        runs.accept(run, None)


def test_a_driver_stays_with_the_vehicle_when_the_day_is_planned_again(haulier):
    load(Driver, "name\na")
    fill()
    runs.withdraw(haulier.plan, haulier.user)
    assert Week(NEXT_DAY).entries == []
    Request.objects.update(pinned_to="Van #1")
    runs.accept(planned(haulier, NEXT_DAY), None)
    assert entry().work.driver == "a"


def test_a_day_that_has_passed_still_counts_and_cannot_change(haulier, clock):
    load(Driver, "name\na")
    fill()
    clock(24 * 2 + 12)
    past = Week(NEXT_DAY).entries[0].work
    assert (past.day, past.driver, past.minutes) == (NEXT_DAY, "a", 360)
    with pytest.raises(Refused, match="has passed"):
        roster.choose(NEXT_DAY, "Van #1", "", None)
