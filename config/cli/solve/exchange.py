import argparse
from pathlib import Path
from typing import Any

from config.cli.arguments import Commands
from exchange.mechanism.messages import Method, SharingRule

from .common import BadInput, add_search_options, progress_printer, stopping_rule

DEFAULT_SECONDS = 30


def add_planner(planners: Commands) -> None:
    parser = planners.add_parser("exchange", help="hold an exchange round among automatic bidders")
    parser.add_argument("case", type=Path, help="a JSON file that lists the carriers")
    parser.add_argument("--method", type=Method, choices=Method, default=Method.TRADING)
    parser.add_argument(
        "--sharing", type=SharingRule, choices=SharingRule, default=SharingRule.PROPORTIONAL
    )
    add_search_options(parser)
    parser.set_defaults(answer=answer)


def answer(options: argparse.Namespace) -> dict[str, Any]:
    from exchange.mechanism.carrier import CannotServe
    from exchange.mechanism.cases import CaseError, read_case
    from exchange.mechanism.report import as_answer
    from exchange.mechanism.rounds import hold_round
    from exchange.mechanism.sharing import settle

    try:
        case = read_case(options.case)
        outcome = hold_round(
            case.carriers,
            stopping_rule(options, DEFAULT_SECONDS),
            seed=options.seed,
            threads=options.threads,
            method=options.method,
            on_progress=progress_printer(),
        )
    except CaseError as error:
        raise BadInput(error) from error
    except CannotServe as error:
        raise BadInput(f"{options.case}: {error}") from error
    settlement = settle(
        outcome.offers, outcome.bids, outcome.award, options.sharing, seed=options.seed
    )
    return as_answer(case, outcome, settlement)
