"""Distributions of delay for ever finer groups of past trips, each leaning on the coarser one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .problem import Distributions, Flags, Floats, Integers

MINUTE, HOUR, DAY = 60, 3600, 86400
# Upper ends of the bins, finest where connections are won and lost. A bin becomes one point, at the
# mean of the group's delays in it. Two more bins follow: any longer delay, and cancellation.
EDGES = np.array(
    [-DAY, -4 * HOUR]
    + [MINUTE * minutes for minutes in (-60, -25, -15, -10, -5, 0, 5, 10, 15, 22, 30, 45, 60, 90)]
    + [HOUR * hours for hours in (2, 3, 4, 6, 12, 24, 48, 96, 192)]
)
CANCELLED = len(EDGES) + 1
BINS = CANCELLED + 1

# What is believed before any trip is seen: shares by delay, and the share that is cancelled.
PRIOR_DELAYS = {0: 0.75, 15 * MINUTE: 0.1, HOUR: 0.07, 4 * HOUR: 0.04, DAY: 0.02}
PRIOR_CANCELLED = 0.02

# The earliest bins become one point as far as they add up to this share, and so do the latest.
# Each would cost the scan as much as a likely one.
TAIL_SHARE = 0.005

DENSE_FROM = 1000  # Trips in the latest two weeks.
LEAST_WEIGHT = 0.02
# A trip is another's fallback if it leaves within the first, and fails with the second.
SAME_SPELL, LONG_DELAY = 12 * HOUR, HOUR


class Level(NamedTuple):
    """One way to group the trips."""

    group: Integers  # By trip. Groups are numbered from 0, with no gaps.
    borrowed_trips: float  # How many trips the level before counts for, beside a group's own.


def estimate(
    delay: Integers, is_cancelled: Flags, levels: Sequence[Level], weight: Floats | None = None
) -> Distributions:
    """A distribution for every group, level after level, from the coarsest to the finest."""
    weight = np.ones(len(delay)) if weight is None else weight
    bins = np.where(is_cancelled, CANCELLED, np.searchsorted(EDGES, delay))
    coarser, coarser_group = _prior(), np.zeros(len(delay), np.int64)
    estimates = []
    for group, borrowed_trips in levels:
        trips = np.bincount(group, weight)[:, None, None]
        seen = _histograms(group, bins, weight, delay)
        expected = _summed_over_trips(coarser, coarser_group, group)
        expected /= np.bincount(group)[:, None, None]
        coarser = (seen + borrowed_trips * expected) / (trips + borrowed_trips)
        coarser_group = group
        estimates.append(coarser)
    return _distributions(np.concatenate(estimates))


def is_dense(departs: Integers) -> bool:
    """Only then do its latest weeks, and the trips that follow each other, say enough."""
    return len(departs) > 0 and int((departs > departs.max() - 14 * DAY).sum()) >= DENSE_FROM


def recency(departs: Integers, half_life_days: float) -> Floats:
    """Weights with a mean of 1. Age never takes a trip below a fraction of the newest's weight."""
    weight = LEAST_WEIGHT + 0.5 ** ((departs.max() - departs) / (half_life_days * DAY))
    return np.asarray(weight / weight.mean())


def with_fallbacks_lost(
    lane: Integers, departs: Integers, arrives: Integers, delay: Integers, is_cancelled: Flags
) -> tuple[Integers, Flags]:
    """The trips' delays and cancellations, once those that came together count as one mishap.

    The planner takes a fallback to be as good as on any day. But a storm or a jam hits a whole
    lane. So a trip that was cancelled, and whose successor that day failed too, counts as the long
    delay that its freight really had: until the lane's next trip got through.
    """
    order = np.lexsort((departs, lane))
    lane, departs, arrives, late = (column[order] for column in (lane, departs, arrives, delay))
    lost = is_cancelled[order]
    has_successor = np.append((np.diff(lane) == 0) & (np.diff(departs) < SAME_SPELL), False)
    is_together = lost & has_successor & np.roll(lost | (late > LONG_DELAY), -1)
    runs = np.where(lost, len(lost) - 1, np.arange(len(lost)))
    following = np.minimum.accumulate(runs[::-1])[::-1]
    got_through = ~lost[following] & (lane[following] == lane)
    waited = np.where(got_through, (arrives + late)[following] - arrives, DAY)
    delay, is_cancelled = delay.copy(), is_cancelled.copy()
    delay[order[is_together]] = np.clip(waited[is_together], LONG_DELAY, 2 * DAY)
    is_cancelled[order[is_together]] = False
    return delay, is_cancelled


def _histograms(group: Integers, bins: Integers, weight: Floats, delay: Integers) -> Floats:
    """By group and bin: the weight, and the weighted delay. Both mix linearly, unlike a mean."""
    cells, size = group * BINS + bins, (group.max(initial=-1) + 1) * BINS
    sums = [np.bincount(cells, values, size) for values in (weight, weight * delay)]
    return np.stack(sums, axis=-1, dtype=float).reshape(-1, BINS, 2)


def _prior() -> Floats:
    delay = np.array([*PRIOR_DELAYS, 0])
    bins = np.append(np.searchsorted(EDGES, delay[:-1]), CANCELLED)
    shares = np.array([*PRIOR_DELAYS.values(), PRIOR_CANCELLED])
    return _histograms(np.zeros_like(bins), bins, shares, delay)


def _summed_over_trips(coarser: Floats, coarser_group: Integers, group: Integers) -> Floats:
    """Groups need not nest: a service that was retimed borrows from both its times of day."""
    pairs, trips = np.unique(group * len(coarser) + coarser_group, return_counts=True)
    fine, coarse = np.divmod(pairs, len(coarser))
    first = np.flatnonzero(np.diff(fine, prepend=-1))
    return np.add.reduceat(trips[:, None, None] * coarser[coarse], first)


def _with_folded_tails(histograms: Floats) -> Floats:
    folded = histograms.copy()
    for from_outside in (folded, folded[:, ::-1]):
        is_tail = from_outside[..., 0].cumsum(axis=1) <= TAIL_SHARE
        tail = (from_outside * is_tail[..., None]).sum(axis=1)
        from_outside[is_tail] = 0
        from_outside[:, 0] += tail
    return folded


def _distributions(histograms: Floats) -> Distributions:
    share, weighted_delay = np.moveaxis(_with_folded_tails(histograms[:, :CANCELLED]), -1, 0)
    delay = np.divide(weighted_delay, share, out=np.zeros_like(share), where=share > 0)
    return Distributions.from_rows(
        delay.round().astype(np.int64),
        share / share.sum(axis=1, keepdims=True),
        histograms[:, CANCELLED, 0].copy(),
    )
