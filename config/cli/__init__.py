"""The `groupage` command. Each part imports what it needs when it runs, to start quickly."""

import argparse
import sys
from collections.abc import Sequence

from . import backup, bid, maps, serve, solve, worker
from .manage import manage


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0] == "manage":
        manage(arguments[1:])
        return 0
    parser = argparse.ArgumentParser("groupage", description="Freight planning for carriers.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for part in (serve, worker, solve, maps, bid, backup):
        part.add_command(commands)
    commands.add_parser("manage", help="run one of Django's management commands")
    options = parser.parse_args(arguments)
    return int(options.run(options))
