"""A problem as moves and the links between them: all that no rule or deadline changes."""

import numpy as np
from numpy.typing import ArrayLike

from planning.solvers.compiled.records import Records

from .kernels.layout import DEPARTURE, MOVE, NEVER, NONE, OFFER, RECOVERY, Index, Links, Timetable
from .kernels.linking import fill_index, link, mark_deliverers
from .problem import Integers, Offer, Problem

KEY_SPAN, STEPS_A_MOVE = 4 * NEVER, 16


class Graph:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.place_count = len(problem.handling)
        moves = np.concatenate((_departures(problem), _offers(problem), _recoveries(problem)))
        self.moves = moves.take(np.argsort(moves["time"], kind="stable"))
        smallest = np.min_scalar_type(self.place_count)  # NumPy sorts those by their digits.
        by_place = np.argsort(self.moves["place"].astype(smallest), kind="stable")
        places, times = self.moves["place"][by_place], self.moves["time"][by_place]
        self._keys = _sort_key(places, times)
        self.timetable = Timetable(
            self.moves,
            by_place,
            times,
            np.searchsorted(places, np.arange(self.place_count + 1)),
            problem.handling,
            problem.distributions,
            problem.destination,
        )
        self.links = _links(self.timetable)
        self._destination, self._arrives = self.moves["destination"], self.moves["arrives"]

    def slot(self, place: ArrayLike, ready: ArrayLike) -> Integers:
        return self.timetable.by_place[np.searchsorted(self._keys, _sort_key(place, ready))]

    def slot_after(self, move: int) -> int:
        """Of freight that a departure brings as the timetable says."""
        place = int(self._destination[move])
        ready = int(self._arrives[move] + self.problem.handling[place])
        return int(self.timetable.by_place[self._keys.searchsorted(place * KEY_SPAN + ready)])

    def ahead(self, place: int, ready: int = -NEVER) -> Integers:
        """The moves of a place that freight has not missed at `ready`."""
        first = np.searchsorted(self._keys, _sort_key(place, ready))
        return self.timetable.by_place[first : self.timetable.first[place + 1]]

    def options(self, origin: int, ready: int, due: int) -> Integers:
        """The departures from `ready` to `due`, and each partner's offer at `ready`, by time."""
        ahead = self.ahead(origin, ready)
        moves = self.moves.take(ahead)
        is_offer = moves["kind"] == OFFER
        _, current = np.unique(moves["source"][is_offer], return_index=True)
        in_time = (moves["kind"] == DEPARTURE) & (moves["time"] <= due)
        return np.union1d(ahead[in_time], ahead[is_offer][current])


def _sort_key(place: ArrayLike, time: ArrayLike) -> Integers:
    return np.asarray(place, np.int64) * KEY_SPAN + np.asarray(time, np.int64)


def _moves(kind: int, place: ArrayLike, **fields: ArrayLike) -> Records:
    moves = np.zeros(np.size(place), MOVE)
    moves["kind"], moves["place"] = kind, place
    for name, values in fields.items():
        moves[name] = values
    return moves


def _departures(problem: Problem) -> Records:
    departures = problem.departures
    usable = np.flatnonzero(problem.is_usable & (departures.origin != problem.destination))
    origin, destination, departs, arrives, price, co2, distribution = (
        column[usable] for column in departures
    )
    return _moves(
        DEPARTURE,
        origin,
        source=usable,
        time=departs,
        price=price,
        co2=co2,
        destination=destination,
        arrives=arrives,
        distribution=distribution,
    )


def _offers(problem: Problem) -> Records:
    table = np.array(problem.offers, float).reshape(-1, len(Offer._fields))
    profile, place, until, price, on_time, co2 = table.T
    return _moves(OFFER, place, source=profile, time=until, price=price, on_time=on_time, co2=co2)


def _recoveries(problem: Problem) -> Records:
    places = np.arange(len(problem.handling))
    return _moves(RECOVERY, places, time=NEVER, price=problem.recovery_price)


def _index(timetable: Timetable) -> Index:
    """Fine enough that a lookup seldom has to pass over a move."""
    times, places = timetable.times[timetable.times < NEVER], len(timetable.handling)
    start, span = (int(times.min()), int(np.ptp(times))) if len(times) else (0, 0)
    shift = (span * places // (STEPS_A_MOVE * len(times) + 1)).bit_length()
    index = Index(np.empty((places, (span >> shift) + 2), np.int32), start, shift)
    fill_index(timetable, index)
    return index


def _links(timetable: Timetable) -> Links:
    moves = timetable.moves
    distributions = moves["distribution"][moves["kind"] == DEPARTURE]
    most = np.diff(timetable.distributions.first)[distributions].sum()
    links = Links(
        first=np.zeros(len(moves) + 1, np.int64),
        slot=np.empty(most, np.int32),
        chance=np.empty(most),
        if_cancelled=np.full(len(moves), NONE),
        can_deliver=np.zeros(len(moves), bool),
    )
    link(timetable, _index(timetable), links)
    mark_deliverers(timetable, links, np.full(len(timetable.handling), NONE))
    return links
