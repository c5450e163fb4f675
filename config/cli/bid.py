"""`groupage bid`: take part in an exchange round from the carrier's own machine."""

import argparse
import json
import os
import sys
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import UUID

from planning.solvers.control import StoppingRule
from planning.travel.osrm import RoadsUnavailable

from .arguments import Commands, between
from .notices import solver_notices
from .solve.common import BadInput, add_reading_options, map_in_use, read_table, stopping_rule
from .solve.routes import add_travel_options, travel_source

if TYPE_CHECKING:
    from exchange.remote.portal import Portal


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("bid", help="offer and bid in a round, keeping your rates here")
    parser.add_argument("--server", required=True, metavar="URL")
    parser.add_argument(
        "--token", default=os.environ.get("GROUPAGE_TOKEN"), help="or GROUPAGE_TOKEN"
    )
    parser.add_argument("--vehicles", required=True, type=Path, metavar="FILE")
    parser.add_argument("--locations", required=True, type=Path, metavar="FILE", help="your depots")
    parser.add_argument("--round", type=UUID, help="default: the one that is taking offers")
    parser.add_argument("--margin", type=between(float, 0, 100), default=0, help="in percent")
    parser.add_argument("--answers", type=between(int, 0), default=8, help="to new guide prices")
    parser.add_argument("--no-confirm", action="store_true", help="leave confirming to the portal")
    parser.add_argument("--seconds", type=between(float, 0), help="of each search; default: 2")
    parser.add_argument("--iterations", type=between(int, 0, 2**62))
    parser.add_argument("--seed", type=between(int, 0, 2**31), default=0)
    add_travel_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=bid)


def bid(options: argparse.Namespace) -> int:
    from exchange.remote.portal import PortalError

    try:
        with solver_notices(), map_in_use(options):
            print(json.dumps(_take_part(options, stopping_rule(options, default_seconds=2))))
    except (BadInput, PortalError, RoadsUnavailable) as error:
        _say(str(error))
        return 2 if isinstance(error, BadInput) else 1
    return 0


def _take_part(options: argparse.Namespace, stop: StoppingRule) -> dict[str, Any]:
    from exchange.remote.bidder import RemoteBidder, RoundClosed
    from planning.fleet.workload import Workload, shift_on
    from planning.routes.answer import as_answer
    from planning.tables.locations import LOCATIONS
    from planning.tables.places import Places
    from planning.tables.vehicles import VEHICLES

    locations = read_table(LOCATIONS, options.locations, None, options)
    places = Places(locations)
    vehicles = read_table(VEHICLES, options.vehicles, places, options)
    portal = _portal(options)
    round = _round(portal, options.round)
    day = date.fromisoformat(round["day"])
    shifts = tuple(filter(None, (shift_on(day, vehicle, places) for vehicle in vehicles)))
    if not shifts:
        raise BadInput(f"{options.vehicles}: no vehicle is available on {day}.")
    fleet = Workload(tuple(places.by_code.values()), shifts, (), travel_source(options, places))
    bidder = RemoteBidder(
        portal, round["id"], fleet, stop, options.margin / 100, options.seed, _say
    )
    try:
        statement, workload, plan = bidder.take_part(options.answers, not options.no_confirm)
    except RoundClosed as closed:
        return {"round": round["id"], "outcome": str(closed)}
    return {
        "round": round["id"],
        "statement": statement,
        **as_answer(plan, Places(workload.locations)),
    }


def _portal(options: argparse.Namespace) -> "Portal":
    from exchange.remote.portal import Portal

    if not options.token:
        raise BadInput("Give --token, or set GROUPAGE_TOKEN.")
    if not options.server.startswith(("http://", "https://")):
        raise BadInput("--server must start with https:// or http://.")
    portal = Portal(options.server, options.token.strip())
    if options.server.startswith("http://") and not portal.is_local:
        _say("Warning: over http://, others on the way can read your token and your bids.")
    return portal


def _round(portal: "Portal", wanted: UUID | None) -> Any:
    if wanted:
        return portal.get(f"rounds/{wanted}/")
    rounds = portal.get("rounds/?phase=offering")["results"]
    if len(rounds) != 1:
        names = ", ".join(f"{round['id']} ({round['day']})" for round in rounds)
        raise BadInput(
            f"Choose one with --round: {names}" if rounds else "No round is taking offers."
        )
    return rounds[0]


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
