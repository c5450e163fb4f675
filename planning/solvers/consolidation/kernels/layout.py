"""The arrays that the search for a load works on."""

from typing import NamedTuple

from ..model import Counts, Floats


class Trips(NamedTuple):
    table: Floats  # By the set of stops, with a bit for each terminal. Empty: use the rest.
    by_km: Counts  # The terminals in the order in which they are passed.
    km: Floats
    fixed: float
    per_stop: float
    per_km: float


class Choice(NamedTuple):
    """One day's question, in which each terminal's cost depends on its own count alone."""

    most: Counts  # By terminal.
    costs: Floats  # By terminal and count, against loading none.
    # Working memory. `before` and `after` hold the least cost by terminal and room used at most.
    before: Floats
    after: Floats
    bounds: Floats  # By set of stops.


class Weights(NamedTuple):
    """One day's part of the value network, in money."""

    column: Counts  # By release and window: the feature that counts such freight, or -1.
    direct: Floats  # By terminal and feature.
    inner: Floats  # By terminal, feature and unit.
    bias: Floats  # By unit.
    outer: Floats


class Options(NamedTuple):
    """What loading each count at each terminal comes to, and working memory."""

    own: Floats  # Trucks, and the network's direct part.
    signals: Floats  # What the freight left behind sends to each unit.
    due_by: Counts  # By sailing: the freight of one terminal that cannot wait longer.
    signal: Floats  # By unit.
    others: Floats
    alone: Floats  # By terminal and count: the cost if nothing else changed.
    trial: Counts  # A load.
