import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from config.cli.arguments import Commands, between
from planning.solvers.control import StoppingRule
from planning.solvers.dispatch.cases import LARGEST, CaseError, read_case
from planning.solvers.dispatch.problem import Search, Strategy

from .common import BadInput, add_search_options, progress_printer

DEFAULT_ITERATIONS = 5000  # Of each replanning.


def add_planner(planners: Commands) -> None:
    parser = planners.add_parser(
        "dispatch",
        help="replay a stream of orders, replanning as they arrive",
        description="--seconds and --iterations limit each replanning, which runs on one thread.",
    )
    parser.add_argument("scenario", type=Path, help="a JSON file of orders and their releases")
    parser.add_argument("--strategy", type=Strategy, choices=Strategy, default=Strategy.TARGET)
    parser.add_argument("--search", type=Search, choices=Search, default=Search.LNS)
    parser.add_argument(
        "--tariff-level", type=between(float, 0, LARGEST), help="default: the scenario's own"
    )
    add_search_options(parser)
    parser.set_defaults(answer=answer)


def answer(options: argparse.Namespace) -> dict[str, Any]:
    try:
        case = read_case(options.scenario)
    except CaseError as error:
        raise BadInput(error) from error
    from planning.solvers.dispatch.replay import replay

    policy = replace(case.policy, strategy=options.strategy, search=options.search)
    if options.tariff_level is not None:
        policy = replace(policy, tariff_level=options.tariff_level)
    stop = StoppingRule(iterations=DEFAULT_ITERATIONS)
    if options.seconds is not None or options.iterations is not None:
        stop = StoppingRule(options.seconds, options.iterations)
    played = replay(case.scenario, policy, stop, seed=options.seed, on_progress=progress_printer())
    return case.answer(played)
