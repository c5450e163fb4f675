"""A stop's window, less the times at which its place is closed."""

from collections.abc import Iterable
from dataclasses import replace

from planning.solvers.routing.problem import Stop

Gap = tuple[float, float]  # Its two ends are open for business.


def merged(gaps: Iterable[Gap]) -> tuple[Gap, ...]:
    result: list[Gap] = []
    for closes, opens in sorted(gaps):
        if result and closes < result[-1][1]:
            result[-1] = result[-1][0], max(result[-1][1], opens)
        else:
            result.append((closes, opens))
    return tuple(result)


def with_gaps(stop: Stop, gaps: Iterable[Gap], last_useful: float) -> Stop:
    """Gaps at the ends only narrow the window, and the search is quickest with a single one."""
    inner, earliest, latest = list(merged(gaps)), stop.earliest, stop.latest
    if inner and inner[0][0] < max(0.0, earliest) and inner[0][1] <= min(latest, last_useful):
        earliest = inner.pop(0)[1]
    if inner and inner[-1][1] > last_useful and inner[-1][0] >= earliest:
        latest = min(latest, inner.pop()[0])
    return replace(stop, earliest=earliest, latest=latest, closed=tuple(inner))
