"""The dynamic program: one pass over the moves, from last to first."""

import math

from planning.solvers.routing.kernels.compiling import entry_point, inlined, kernel
from planning.solvers.routing.kernels.layout import Record, Records

from ..problem import Integers
from .layout import CLOSED, DEPARTURE, NONE, OFFER, OPEN, Links, Menus, Plan, Strategy, Timetable

# Neither a profile nor a recovery service says when late freight arrives.
UNSEEN_HOURS_LATE = 24.0
# Relative. Sums of the same chances in another order must still tie.
NOISE = 1e-12

Weights = tuple[float, float, float]  # Of cost, of the on-time chance, and of an hour late.


@inlined
def add_share(outlook: Record, share: float, then: Record) -> None:
    outlook.cost += share * then.cost
    outlook.on_time += share * then.on_time
    outlook.co2 += share * then.co2
    outlook.hours_late += share * then.hours_late


@inlined
def add_delivery(
    outlook: Record, share: float, timetable: Timetable, move: Record, due: int
) -> None:
    delays = timetable.distributions
    for point in range(delays.first[move.distribution], delays.first[move.distribution + 1]):
        overdue = max(move.arrives + delays.delay[point], move.time + 1) - due
        if overdue <= 0:
            outlook.on_time += share * delays.chance[point]
        else:
            outlook.hours_late += share * delays.chance[point] * overdue / 3600


@inlined
def appraise(timetable: Timetable, links: Links, plan: Plan, index: int, due: int) -> None:
    """Fills in a move's outlook, given the choices at all later slots."""
    move, outlook = timetable.moves[index], plan.outlook[index]
    if move.kind != DEPARTURE:
        outlook.cost, outlook.on_time, outlook.co2 = move.price, move.on_time, move.co2
        outlook.hours_late = (1 - move.on_time) * UNSEEN_HOURS_LATE
        return
    cancelled = timetable.distributions.cancelled[move.distribution]
    runs = 1 - cancelled
    outlook.cost, outlook.co2 = runs * move.price, runs * move.co2
    add_share(outlook, cancelled, plan.outlook[plan.choice[links.if_cancelled[index]]])
    if move.destination == timetable.destination:
        add_delivery(outlook, runs, timetable, move, due)
    for link in range(links.first[index], links.first[index + 1]):
        add_share(outlook, runs * links.chance[link], plan.outlook[plan.choice[links.slot[link]]])
    outlook.on_time = min(outlook.on_time, 1.0)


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


@kernel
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
    first, tally, rule = timetable.first_move[place], menus.tally[place], strategy.rules[place]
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
    first, tally = timetable.first_move[place], menus.tally[place]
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
    return timetable.first_move[place + 1] - 1 if best == NONE else best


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
    """Chooses at the slots `latest_first`. Outlooks start at zero, or are final if `due` is NONE.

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
