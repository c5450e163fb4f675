"""A route beside the shipments that went between the same places before."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from planning.express.batch import Movement, Shipment
from planning.express.results import Verdict
from planning.tables.departures import Departure

from .familiarity import past_of, whole_path
from .history import History, hours_between

EQUAL_WITHIN_HOURS = 0.5

NEW_PATH = "A path not used before"
LESS_USED_PATH = "A less used path"
BETTER_CONNECTIONS = "Quicker connections on the usual path"
NO_ROOM = "No room on a quicker route"
PATH_NOT_SERVED = "The usual path is not in the timetable"
LONGER_WAITS = "Longer waits for departures"
PREFERRED = "A cheaper or more familiar route"


class Judge:
    def __init__(self, movements: Iterable[Movement], history: History) -> None:
        self._history = history
        self._lanes = {(m.departure.row.origin, m.departure.row.destination) for m in movements}

    def verdict(
        self, shipment: Shipment, legs: Sequence[Departure], hindrance: str
    ) -> tuple[Verdict, str]:
        """`hindrance` says why a quicker route was not taken, if there is one."""
        past = past_of(shipment, self._history)
        if past is None or shipment.passed:  # Its hours so far are not known.
            return Verdict.UNKNOWN, ""
        start = shipment.ready if past.is_from_ready else legs[0].departs
        lost = hours_between(start, legs[-1].arrives) - past.hours
        if abs(lost) <= EQUAL_WITHIN_HOURS:
            return Verdict.EQUAL, ""
        if lost < 0:
            path = whole_path(shipment, [leg.row.destination for leg in legs])
            if past.is_usual(path):
                return Verdict.BETTER, BETTER_CONNECTIONS
            return Verdict.BETTER, LESS_USED_PATH if path in past.paths else NEW_PATH
        usual, _ = past.paths.most_common(1)[0]
        is_served = self._lanes.issuperset(pairwise(usual))
        return Verdict.WORSE, hindrance or (LONGER_WAITS if is_served else PATH_NOT_SERVED)
