"""The outcome of a round on a case file, as `groupage solve exchange` prints it."""

from typing import Any

from .cases import Case
from .rounds import Outcome
from .sharing import Settlement, Share


def as_answer(case: Case, outcome: Outcome, settlement: Settlement) -> dict[str, Any]:
    shares = settlement.shares
    carriers = [
        {
            "name": name,
            **_money(shares[name]),
            "routes": [[case.node(visit) for visit in route.visits] for route in routes],
        }
        for name, routes in outcome.routes.items()
    ]
    return {
        "isolated_cost": float(sum(share.transfer_price for share in shares.values())),
        "cost": float(sum(share.won_price for share in shares.values())),
        "saving": float(settlement.saving),
        "price_iterations": len(outcome.history) - 1,
        "better_alone": [sorted(group) for group in settlement.better_alone],
        "carriers": carriers,
    }


def _money(share: Share) -> dict[str, float]:
    return {
        "isolated_cost": float(share.transfer_price),
        "cost": float(share.won_price),
        "gain": float(share.gain),
        "net_payment": float(share.net_payment),
    }
