import argparse
from pathlib import Path
from typing import Any

from config.cli.arguments import Commands, between
from planning.solvers.consolidation.problem import BadProblem, Method, TooLarge
from planning.solvers.consolidation.stored import Estimate
from planning.solvers.control import StoppingRule

from .common import BadInput, add_search_options, progress_printer

DEFAULT_FUTURES = 2000


def add_planner(planners: Commands) -> None:
    parser = planners.add_parser("consolidation", help="choose the freight for today's trip")
    parser.add_argument("case", type=Path, help="a JSON file with the corridor and its freight")
    parser.add_argument("--method", type=Method, choices=Method, default=Method.LEARNED)
    parser.add_argument(
        "--futures",
        type=between(int, 2, 100_000),
        default=DEFAULT_FUTURES,
        help="how many to simulate, where the expected cost cannot be exact",
    )
    add_search_options(parser)
    parser.set_defaults(answer=answer)


def answer(options: argparse.Namespace) -> dict[str, Any]:
    from planning.solvers.consolidation.cases import read_case
    from planning.solvers.consolidation.solving import solve

    is_limited = options.seconds is not None or options.iterations is not None
    try:
        solution = solve(
            read_case(options.case.read_bytes()),
            options.method,
            StoppingRule(options.seconds, options.iterations) if is_limited else None,
            options.futures,
            seed=options.seed,
            on_progress=progress_printer(),
        )
    except OSError as error:
        raise BadInput(f"{options.case}: {error.strerror}") from error
    except BadProblem as error:
        raise BadInput(f"{options.case}: {error}") from error
    except TooLarge as error:
        raise BadInput(f"{options.case}: {error} Use --method adp.") from error
    return {
        "expected_cost": round(solution.cost.mean, 3),
        "standard_error": round(solution.cost.standard_error, 3),
        "cost_today": round(solution.cost_today, 2),
        **{
            name: [
                {"destination": f.destination, "window_days": f.window_days, "count": f.count}
                for f in freights
            ]
            for name, freights in (("load", solution.load), ("truck", solution.truck))
        },
        **_against_myopic(solution.saving, options.method),
    }


def _against_myopic(saving: Estimate | None, method: Method) -> dict[str, Any]:
    if saving is None:
        return {}
    return {
        "saving_over_myopic": round(saving.mean, 3),
        "saving_standard_error": round(saving.standard_error, 3),
        "recommended": method if saving.is_surely_positive else Method.MYOPIC,
    }
