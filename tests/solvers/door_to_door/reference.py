"""The planner's specification: a recursion that sees all carriers' data and tries every move."""

import math
from functools import cache

import numpy as np

from .worlds import HOUR, Carrier, Rule, Trip

COST, ON_TIME, CO2, HOURS_LATE = range(4)


def unseen(cost, on_time, co2):
    return np.array([cost, on_time, co2, 24 * (1 - on_time)])


def best(rule: Rule, outlooks: list):
    if math.isnan(rule.alpha):
        weights = [1, -rule.late_cost, 0, rule.cost_per_hour_late]
    else:
        cost, on_time, _, _ = sum(outlooks)
        weights = [cost and (1 - rule.alpha) / cost, on_time and -rule.alpha / on_time, 0, 0]
    return min(outlooks, key=lambda o: (round(o @ weights, 10), round(o[COST], 9), -o[ON_TIME]))


def arrivals(trip: Trip):
    return [(max(trip.arrives + delay, trip.departs + 1), chance) for delay, chance in trip.delays]


class Central:
    """`hand_overs` holds triples of the giver's number, the place and the taker's number."""

    def __init__(self, carriers: list[Carrier], due: int, hand_overs=()):
        self.carriers, self.due, self.hand_overs = carriers, due, hand_overs
        self.destination = carriers[0].destination
        self.holding, self.taking = cache(self.holding), cache(self.taking)
        self.can_deliver = cache(self.can_deliver)

    def holding(self, holder, place, ready):
        carrier = self.carriers[holder]
        rule, is_stated = carrier.rules[place], carrier.recovery_cost is not None
        trips = self.trips(holder, place, ready) if is_stated else self.useful(holder, place, ready)
        outlooks = [self.taking(holder, trip) for trip in trips]
        for taker in self.takers(holder, place):
            if (offer := self.offer(taker, place, ready)) is not None:
                outlooks.append(unseen(*offer[:HOURS_LATE]))
        if not outlooks or (is_stated and math.isnan(rule.alpha)):
            dearest = max(trip.price for trip in carrier.trips)
            outlooks.append(unseen(carrier.recovery_cost if is_stated else 10 * dearest, 0, 0))
        return best(rule, outlooks)

    def offer(self, taker, place, ready):
        outlooks = [self.taking(taker, trip) for trip in self.useful(taker, place, ready)]
        return best(self.carriers[taker].rules[place], outlooks) if outlooks else None

    def taking(self, holder, trip):
        if_it_runs = np.array([trip.price, 0, trip.co2, 0])
        for time, chance in arrivals(trip):
            if trip.destination == self.destination:
                then = np.array([0, time <= self.due, 0, max(0, time - self.due) / HOUR])
            else:
                handling = self.carriers[holder].handling[trip.destination]
                then = self.holding(holder, trip.destination, time + handling)
            if_it_runs = if_it_runs + chance * then
        if_not = self.holding(holder, trip.origin, trip.departs + 1)
        return (1 - trip.cancelled) * if_it_runs + trip.cancelled * if_not

    def can_deliver(self, holder, trip):
        place = trip.destination
        ready = arrivals(trip)[0][0] + self.carriers[holder].handling[place]
        movers = (holder, *self.takers(holder, place))
        return place == self.destination or any(self.useful(m, place, ready) for m in movers)

    def trips(self, holder, place, ready):
        trips = self.carriers[holder].trips
        return [t for t in trips if t.origin == place != self.destination and t.departs >= ready]

    def useful(self, holder, place, ready):
        return [trip for trip in self.trips(holder, place, ready) if self.can_deliver(holder, trip)]

    def takers(self, holder, place):
        return [taker for giver, at, taker in self.hand_overs if (giver, at) == (holder, place)]
