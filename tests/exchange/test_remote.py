"""`groupage bid` as its own process, against a live server and worker."""

import json
import sqlite3
import subprocess
from contextlib import closing

import pytest

from config.cli import main
from exchange.remote.bidder import RemoteBidder, RoundClosed
from exchange.remote.portal import Portal
from planning.fleet import availability, days
from planning.network.editing import places_of
from planning.network.models import Request
from planning.solvers.control import StoppingRule
from tests.exchange.support import fresh, neighbours, offer, run_errands, started
from tests.server import demo_token, serving
from tests.support import GROUPAGE, NEXT_DAY, create_token


def fleet_files(folder):
    (folder / "depots.csv").write_text(
        "code,latitude,longitude,time_zone\nDepotZZ,53.0987,8.8,Europe/Berlin"
    )
    (folder / "fleet.csv").write_text(
        "name,count,start,end,shift_start,shift_end,capacity_kg,fixed_cost,cost_per_km,cost_per_hour\n"
        "TruckZZ,12,DepotZZ,DepotZZ,06:00,19:00,5500,90,0.6271,31"
    )
    return [f"--locations={folder / 'depots.csv'}", f"--vehicles={folder / 'fleet.csv'}"]


def test_a_carrier_trades_while_its_depot_and_rates_stay_on_its_own_machine(tmp_path):
    with serving(tmp_path / "server", "--demo") as server:
        portal = Portal(server.url, demo_token(tmp_path / "server", "donkey"))
        [coalition] = portal.get("coalitions/")["results"]
        round = portal.send("POST", "rounds/", {"coalition": coalition["id"], "iterations": 100})
        options = [
            f"--server={server.url}",
            f"--token={portal.token}",
            "--iterations=300",
            "--answers=3",
        ]
        done = subprocess.run(
            [GROUPAGE, "bid", *options, *fleet_files(tmp_path)],
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == 0, done.stderr
        answer, round = json.loads(done.stdout), portal.get(f"rounds/{round['id']}/")
        assert (round["phase"], round["km_saved"] is not None) == ("settled", True)
        assert float(answer["statement"]["gain"]) > 0
        won = {f"Lot {lot}" for bid in answer["statement"]["won"] for lot in bid["lots"]}
        assert won == {
            step["id"] for route in answer["routes"] for step in route["steps"] if "id" in step
        }
        requests = portal.get("requests/?page_size=1000")["results"]
        assert any(request["owner_name"] for request in requests)
        assert "is not offered. 11,400 kg is more" in done.stderr
    with closing(sqlite3.connect(tmp_path / "server" / "groupage.sqlite3")) as database:
        stored = "".join(database.iterdump())
    assert [word for word in ("DepotZZ", "TruckZZ", "53.0987,", '"0.6271"') if word in stored] == []


def test_an_award_that_costs_more_than_planning_alone_is_declined(live_server, owner):
    coalition, west, east = neighbours(owner)
    with west.scope:
        Request.objects.filter(reference="far").delete()
        fleet = days.workload_of([], availability.free_shifts(NEXT_DAY, places_of()), places_of())
        portal = Portal(live_server.url, create_token(west.membership, "Tests"))
    round = started(coalition, west)
    offer(east, round)
    stop, below_cost = StoppingRule(iterations=100), -0.99
    bidder = RemoteBidder(portal, round.pk, fleet, stop, below_cost, 0, lambda _: run_errands())
    with pytest.raises(RoundClosed, match="more than planning alone"):
        bidder.take_part(answers=2, confirms=True)
    assert fresh(round).outcome == "Example Freight declined the award."


def test_a_refused_token_is_explained(live_server, tmp_path, capsys):
    assert (
        main(["bid", f"--server={live_server.url}", "--token=wrong", *fleet_files(tmp_path)]) == 1
    )
    assert "The token is unknown" in capsys.readouterr().err
