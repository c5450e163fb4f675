"""What one carrier gains by stating other figures than its costs, while the others are truthful.

    python -m benchmarks.exchange_lying CASES

The liar is each case's first carrier. As on a server, the routes of its plan alone are bid at cost.
"""

import argparse
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from statistics import fmean

from exchange.mechanism.carrier import Carrier
from exchange.mechanism.cases import read_case
from exchange.mechanism.messages import Offer, SharingRule
from exchange.mechanism.rounds import hold_round
from exchange.mechanism.sharing import settle
from planning.solvers.control import StoppingRule
from planning.solvers.routing.plan import Route

CASES = ("C101", "C103", "R101", "R103", "RC101", "RC103")
SIZES = (0.05, 0.1, 0.2, 0.5)
ITERATIONS = 20_000
# The share added to its bids, and to its transfer price.
LIES = {
    "the truth": (0.0, 0.0),
    **{f"bids {size:+.0%}": (size, 0.0) for size in SIZES},
    **{f"transfer price {s * size:+.0%}": (0.0, s * size) for s in (1, -1) for size in SIZES},
}


@dataclass(frozen=True, slots=True)
class Liar(Carrier):
    overstatement: float = 0.0

    def offer(self, isolated_routes: Sequence[Route]) -> Offer:
        true = Carrier.offer(self, isolated_routes)
        return replace(true, transfer_price=true.transfer_price * (1 + self.overstatement))


def gains(path: Path, lie: str) -> list[float]:
    """In percent of the cost alone: the liar's by each rule, then the others' by each rule."""
    first, *others = read_case(path).carriers
    liar = Liar(first.name, first.problem, first.requests, *LIES[lie])
    outcome = hold_round([liar, *others], StoppingRule(iterations=ITERATIONS))
    alone = outcome.offers[0].transfer_price / (1 + liar.overstatement)
    driving = sum(liar.bid_at_cost(route).price for route in outcome.routes[liar.name])
    own, theirs = [], []
    for rule in SharingRule:
        shares = settle(outcome.offers, outcome.bids, outcome.award, rule).shares
        own.append(100 * (alone - driving + float(shares.pop(liar.name).net_payment)) / alone)
        rest = shares.values()
        theirs.append(float(100 * sum(s.gain for s in rest) / sum(s.transfer_price for s in rest)))
    return own + theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    paths = [parser.parse_args().cases / f"{name}.json" for name in CASES]
    trials = list(product(paths, LIES))
    with ProcessPoolExecutor() as executor:
        found = dict(zip(trials, executor.map(gains, *zip(*trials, strict=True)), strict=True))
    print("stated | liar, proportional | Shapley | others, proportional | Shapley | cases it pays")
    for lie in LIES:
        means = map(fmean, zip(*(found[path, lie] for path in paths), strict=True))
        paying = [sum(found[p, lie][r] > found[p, "the truth"][r] for p in paths) for r in (0, 1)]
        print(lie, *(f"{mean:.1f}%" for mean in means), paying, sep=" | ")


if __name__ == "__main__":
    main()
