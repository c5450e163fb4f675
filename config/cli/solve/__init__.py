"""`groupage solve`: a planner on files, with no database or server."""

import argparse
import json
import sys

from config.cli.arguments import Commands
from config.cli.notices import solver_notices
from planning.tables.errors import TableError

from . import consolidation, dispatch, door_to_door, exchange, express, hubs, routes
from .common import BadInput, map_in_use


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("solve", help="run a planner on files and print JSON")
    planners = parser.add_subparsers(required=True, metavar="PLANNER")
    for planner in (routes, hubs, exchange, door_to_door, express, dispatch, consolidation):
        planner.add_planner(planners)
    parser.set_defaults(run=solve)


def solve(options: argparse.Namespace) -> int:
    try:
        with solver_notices(), map_in_use(options):
            answer = options.answer(options)
    except (BadInput, TableError) as error:
        print(error, file=sys.stderr)
        return 2
    print(json.dumps(answer))
    return 0
