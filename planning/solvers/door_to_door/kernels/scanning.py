"""The dynamic program: one pass over the moves, from last to first."""

import math

from planning.solvers.compiled.compiling import entry_point, inlined
from planning.solvers.compiled.records import Record, Records

from ..problem import Integers
from .layout import CLOSED, DEPARTURE, NONE, OFFER, OPEN, Links, Menus, Plan, Strategy, Timetable

# Neither a profile nor a recovery service says when late freight arrives.
UNSEEN_HOURS_LATE = 24.0
# Relative. Sums of the same chances in another order must still tie.
NOISE = 1e-12

Figures = tuple[float, float, float, float]  # The fields of an outlook.
Weights = tuple[float, float, float]  # Of cost, of the on-time chance, and of an hour late.


@inlined
def after_delivery(timetable: Timetable, move: Record, due: int) -> Figures:
    delays, on_time, seconds_late = timetable.distributions, 0.0, 0.0
    for point in range(delays.first[move.distribution], delays.first[move.distribution + 1]):
        overdue = max(move.arrives + delays.delay[point], move.time + 1) - due
        if overdue <= 0:
            on_time += delays.chance[point]
        else:
            seconds_late += delays.chance[point] * overdue
    return 0.0, on_time, 0.0, seconds_late / 3600


@inlined
def after_arrival(links: Links, plan: Plan, move: int) -> Figures:
    cost = on_time = co2 = hours_late = 0.0
    for link in range(links.first[move], links.first[move + 1]):
        chance, then = links.chance[link], plan.outlook[plan.choice[links.slot[link]]]
        cost += chance * then.cost
        on_time += chance * then.on_time
        co2 += chance * then.co2
        hours_late += chance * then.hours_late
    return cost, on_time, co2, hours_late


@inlined
def appraise(timetable: Timetable, links: Links, plan: Plan, index: int, due: int) -> None:
    """Fills in a move's outlook, given the choices at all later slots."""
    move, outlook = timetable.moves[index], plan.outlook[index]
    if move.kind != DEPARTURE:
        outlook.cost, outlook.on_time, outlook.co2 = move.price, move.on_time, move.co2
        outlook.hours_late = (1 - move.on_time) * UNSEEN_HOURS_LATE
        return
    if move.destination == timetable.destination:
        cost, on_time, co2, hours_late = after_delivery(timetable, move, due)
    else:
        cost, on_time, co2, hours_late = after_arrival(links, plan, index)
    cancelled = timetable.distributions.cancelled[move.distribution]
    runs, instead = 1 - cancelled, plan.outlook[plan.choice[links.if_cancelled[index]]]
    outlook.cost = runs * (move.price + cost) + cancelled * instead.cost
    outlook.on_time = min(runs * on_time + cancelled * instead.on_time, 1.0)
    outlook.co2 = runs * (move.co2 + co2) + cancelled * instead.co2
    outlook.hours_late = runs * hours_late + cancelled * instead.hours_late


@inlined
def weights_of(rule: Record, total_cost: float, total_on_time: float) -> Weights:
    if math.isnan(rule.alpha):
        return 1.0, rule.late_cost, rule.cost_per_hour_late
    return (
        (1 - rule.alpha) / total_cost if total_cost > 0 else 0.0,
        rule.alpha / total_on_time if total_on_time > 0 else 0.0,
        0.0,
    )


@inlined
def differ(one: float, other: float) -> bool:
    return abs(one - other) > NOISE * (one + other)


@inlined
def prefers(rank: Integers, outlook: Records, weights: Weights, move: int, rival: int) -> bool:
    """Ties go to the cheaper move, then to the safer, then to the earlier."""
    if rank[move] != rank[rival]:
        return rank[move] < rank[rival]
    one, other = outlook[move], outlook[rival]
    per_cost, per_chance, per_hour = weights
    # Each side bears the other's chance, so that no term is negative and `differ` has a scale.
    against_one = per_cost * one.cost + per_hour * one.hours_late + per_chance * other.on_time
    against_other = per_cost * other.cost + per_hour * other.hours_late + per_chance * one.on_time
    if differ(against_one, against_other):
        return against_one < against_other
    if differ(one.cost, other.cost):
        return one.cost < other.cost
    if differ(one.on_time, other.on_time):
        return one.on_time > other.on_time
    return move < rival


@inlined
def covers(one: Record, other: Record) -> bool:
    """No dearer, and no less likely to be on time."""
    is_no_dearer = one.cost <= other.cost * (1 + NOISE)
    return is_no_dearer and other.on_time <= one.on_time * (1 + NOISE)


@inlined
def add_to_front(front: Integers, size: int, outlook: Records, move: int) -> int:
    """Keeps the moves that no other covers, and the earlier of equals. Returns their number."""
    kept = 0
    for rival in front[:size]:
        if not covers(outlook[move], outlook[rival]):
            if covers(outlook[rival], outlook[move]):
                return size
            front[kept] = rival
            kept += 1
    front[kept] = move
    return kept + 1


@inlined
def replace_offer(offers: Integers, size: int, moves: Records, move: int) -> int:
    """An offer takes the place of the same partner's later one. Returns the number of offers."""
    position = 0
    while position < size and moves[offers[position]].source != moves[move].source:
        position += 1
    offers[position] = move
    return max(size, position + 1)


@inlined
def admit(
    timetable: Timetable, strategy: Strategy, outlook: Records, menus: Menus, move: int
) -> None:
    """Puts a move on its place's menu.

    The weights of the paper's rule shift with every move, but its best is always on the Pareto
    front. Under fixed weights only the best so far can win again.
    """
    place = timetable.moves[move].place
    first, tally, rule = timetable.first[place], menus.tally[place], strategy.rules[place]
    if timetable.moves[move].kind == OFFER:
        tally.offers = replace_offer(menus.offers[first:], tally.offers, timetable.moves, move)
        return
    tally.cost += outlook[move].cost
    tally.on_time += outlook[move].on_time
    if strategy.standing[move] != OPEN:
        return
    contenders = menus.contenders[first:]
    if not math.isnan(rule.alpha):
        tally.contenders = add_to_front(contenders, tally.contenders, outlook, move)
    elif not tally.contenders or prefers(
        strategy.rank, outlook, weights_of(rule, 0.0, 0.0), move, contenders[0]
    ):
        contenders[0], tally.contenders = move, 1


@inlined
def choose(
    timetable: Timetable, strategy: Strategy, outlook: Records, menus: Menus, place: int
) -> int:
    """The best move on a place's menu, or recovery if that is empty."""
    first, tally = timetable.first[place], menus.tally[place]
    offers = menus.offers[first : first + tally.offers]
    total_cost, total_on_time = tally.cost, tally.on_time
    for offer in offers:
        total_cost += outlook[offer].cost
        total_on_time += outlook[offer].on_time
    weights = weights_of(strategy.rules[place], total_cost, total_on_time)
    best = NONE
    for moves in (menus.contenders[first : first + tally.contenders], offers):
        for move in moves:
            if best == NONE or prefers(strategy.rank, outlook, weights, move, best):
                best = move
    return timetable.by_place[timetable.first[place + 1] - 1] if best == NONE else best


@entry_point
def scan(
    timetable: Timetable,
    links: Links,
    strategy: Strategy,
    plan: Plan,
    menus: Menus,
    latest_first: Integers,
    due: int,
) -> None:
    """Chooses at the slots `latest_first`. If `due` is NONE, the outlooks stay as they are.

    When the scan comes to a move, every slot that the move can lead to has its choice, and the
    place's menu stands for exactly the moves after it.
    """
    for move in latest_first:
        if due != NONE:
            appraise(timetable, links, plan, move, due)
        if strategy.standing[move] != CLOSED:
            admit(timetable, strategy, plan.outlook, menus, move)
        place = timetable.moves[move].place
        plan.choice[move] = choose(timetable, strategy, plan.outlook, menus, place)
