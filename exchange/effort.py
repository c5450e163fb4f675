"""How long each search of a round may take."""

from planning.runs.slots import QUICK_SECONDS
from planning.solvers.control import StoppingRule

from .models.shared import Errand, Round

SHARES = {Errand.Kind.OFFER: 0.25, Errand.Kind.BID: 0.06, Errand.Kind.AWARD: 1.0}
ITERATIONS_A_SECOND = 10_000  # Roughly.


def stopping_rule(round: Round, kind: Errand.Kind) -> StoppingRule:
    if round.iterations is not None:
        return StoppingRule(iterations=round.iterations)
    return StoppingRule(seconds=round.seconds * SHARES[kind])


def is_quick(round: Round, kind: Errand.Kind) -> bool:
    share = SHARES.get(kind, 0)
    return (
        share * max(round.seconds, (round.iterations or 0) / ITERATIONS_A_SECOND) <= QUICK_SECONDS
    )
