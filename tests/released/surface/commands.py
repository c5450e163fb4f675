"""The `groupage` command's subcommands, arguments and flags."""

import argparse
from contextlib import suppress
from unittest.mock import patch

from config.cli import main

from .facts import LIMITED, REQUIRED, one_of


def facts():
    # `main` keeps its parser to itself, so argparse is stopped just as it is asked to parse.
    stop = patch.object(
        argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
    )
    with stop as parse, suppress(SystemExit):
        main([])
    return of_parser("groupage", parse.call_args.args[0])


def of_parser(name, parser):
    yield name, []
    position = 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, inner in action.choices.items():
                yield from of_parser(f"{name} > {word}", inner)
        elif not isinstance(action, argparse._HelpAction):
            position += not action.option_strings
            traits = [f"takes {1 if action.nargs is None else action.nargs}"]
            traits += [action.required and REQUIRED, action.choices and LIMITED]
            for spelling in action.option_strings or [f"argument {position}"]:
                yield f"{name} > {spelling}", traits + one_of(action.choices or ())
