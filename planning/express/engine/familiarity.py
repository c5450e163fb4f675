"""How much dearer a route counts for following a path that is seldom used."""

from collections.abc import Sequence

from planning.express.batch import Shipment

from .history import History, Past, Path

# At full familiarity, a path never used counts ten times its cost.
STRENGTH = 0.9


def past_of(shipment: Shipment, history: History) -> Past | None:
    first_place = shipment.passed[0] if shipment.passed else shipment.origin
    return history.pasts.get((first_place, shipment.destination))


def whole_path(shipment: Shipment, stops: Sequence[str]) -> Path:
    """With the places that it has passed, if it goes on by `stops`."""
    return (*shipment.passed, shipment.origin, *stops)


def path_factor(past: Past | None, path: Path, familiarity: float) -> float:
    """1 for the most used path, and for every path where there is no past."""
    if past is None:
        return 1.0
    strangeness = 1 - past.paths[path] / max(past.paths.values())
    return 1 / (1 - STRENGTH * familiarity * strangeness)
