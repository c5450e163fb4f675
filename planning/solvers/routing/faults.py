"""The ways in which a plan can break the rules of its problem."""

from .plan import Visit


class BrokenPlan(Exception):
    """A plan breaks a rule of its problem."""


class NoRoad(BrokenPlan):
    def __init__(self, origin: int, destination: int) -> None:
        super().__init__(f"there is no road from place {origin} to place {destination}")
        self.origin, self.destination = origin, destination


class TooLate(BrokenPlan):
    """`visit` is None where it is the end of the shift that is missed."""

    def __init__(self, visit: Visit | None, time: float, limit: float) -> None:
        what = f"the {visit.action} of request {visit.request}" if visit else "the route's end"
        super().__init__(f"{what} is at {time}, after {limit}")
        self.visit, self.time, self.limit = visit, time, limit


class Overloaded(BrokenPlan):
    def __init__(self, dimension: int, load: int, capacity: int) -> None:
        super().__init__(f"a load of {load} exceeds capacity {capacity} in dimension {dimension}")
        self.dimension, self.load, self.capacity = dimension, load, capacity


class LacksSkills(BrokenPlan):
    def __init__(self, request: int, skills: frozenset[str]) -> None:
        super().__init__(f"request {request} needs {', '.join(sorted(skills))}")
        self.request, self.skills = request, skills


class OverLimit(BrokenPlan):
    """`rule` is "driving", "distance", "stops" or "visits"."""

    def __init__(self, rule: str, used: float, most: float) -> None:
        super().__init__(f"a route has {used} of {rule}, where {most} are allowed")
        self.rule, self.used, self.most = rule, used, most


class BreakMissed(BrokenPlan):
    def __init__(self) -> None:
        super().__init__("a route leaves no time for a break")


class TooLongAboard(BrokenPlan):
    def __init__(self, request: int, time: float, limit: float) -> None:
        super().__init__(f"request {request} is aboard for {time}, where {limit} are allowed")
        self.request, self.time, self.limit = request, time, limit


class Clash(BrokenPlan):
    def __init__(self, request: int, other: int) -> None:
        super().__init__(f"requests {request} and {other} may not be aboard together")
        self.request, self.other = request, other


class Parted(BrokenPlan):
    def __init__(self, request: int, other: int) -> None:
        super().__init__(f"requests {request} and {other} must be on one route")
        self.request, self.other = request, other
