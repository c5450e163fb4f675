"""`groupage map`: roads, addresses and streets from an extract of OpenStreetMap."""

import argparse
import sys
from pathlib import Path

from config.paths import maps_dir
from planning.maps.errors import MapError
from planning.maps.store import Map, Store

from .arguments import Commands
from .manage import set_up_django
from .notices import print_progress


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("map", help="prepare roads, addresses and streets")
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    parser.set_defaults(run=run)
    adding = actions.add_parser("add", help="prepare an extract, and have the server use it")
    adding.add_argument("file", type=Path, metavar="FILE.osm.pbf")
    adding.set_defaults(action=add)
    actions.add_parser("list", help="show the prepared maps").set_defaults(action=show)
    removing = actions.add_parser("remove", help="delete a prepared map")
    removing.add_argument("id", nargs="?", help="default: the one in use")
    removing.set_defaults(action=remove)
    fetching = actions.add_parser("fetch-osrm", help="get OSRM's programs now, and not when needed")
    fetching.set_defaults(action=fetch)


def run(options: argparse.Namespace) -> int:
    try:
        options.action(Store(maps_dir()), options)
    except MapError as error:
        print(error, file=sys.stderr)
        return 2
    return 0


def add(store: Store, options: argparse.Namespace) -> None:
    set_up_django()
    from config.operations.maps import fleet_sizes
    from planning.maps import adding

    try:
        new = adding.reserve(store, options.file.name)(options.file, fleet_sizes(), print_progress)
    except MapError as error:
        old = store.current()
        raise MapError(f"{error} {old.facts.name} is still in use." if old else error) from error
    print(f"{_described(new)}. It is in use now.")


def show(store: Store, options: argparse.Namespace) -> None:
    lines = [f"{m.id}  {_described(m)}{', in use' * (m == store.current())}" for m in store.all()]
    print("\n".join(lines) or "There is no map.")


def remove(store: Store, options: argparse.Namespace) -> None:
    found = (
        next((m for m in store.all() if m.id == options.id), None)
        if options.id
        else store.current()
    )
    if found is None:
        raise MapError(f"There is no map {options.id or 'in use'}.")
    store.remove(found)


def fetch(store: Store, options: argparse.Namespace) -> None:
    from planning.maps import programs, steps

    with steps.explained():
        print(f"OSRM {programs.VERSION} is in {programs.osrm_folder(store.folder)}.")


def _described(of: Map) -> str:
    facts = of.facts
    counts = f"{facts.addresses:,} addresses, {facts.streets:,} streets"
    return f"{facts.name}: {counts}, {of.megabytes():,.0f} MB"
