"""What the value network is told about the freight left behind.

Time is counted in sailings, so that one set of weights serves every weekday. For each terminal
and each coming sailing there are two counts of the freight whose last chance it is: what is ready
for the next sailing, and what is not. Then come flags for at least one, two and three freights
that cannot wait longer. They say when a stop will be made anyway, which others can share.
"""

import numpy as np

from .model import Counts, Floats, Model

MAX_SAILINGS = 8  # Later ones count as the last of these.
FLAGS = 3


class Features:
    def __init__(self, model: Model) -> None:
        _, releases, windows = model.shape
        release, window = np.indices((releases, windows))
        ahead = range(releases + windows - 1)
        sails = np.array(
            [[n > 0 and model.sails(day + n) for n in ahead] for day in range(model.days)]
        )
        so_far = sails.cumsum(1)
        missed, chances = so_far[:, np.maximum(release - 1, 0)], so_far[:, release + window]
        self.sailings = min(MAX_SAILINGS, int(chances.max()))
        self.size = (2 + FLAGS) * self.sailings
        # No decision changes the cost of freight that meets no sailing, or outlasts the horizon.
        matters = chances > missed
        if not model.is_endless:
            matters &= np.add.outer(np.arange(model.days), release + window) < model.days
        column = np.minimum(chances, self.sailings) - 1 + self.sailings * (missed > 0)
        self.columns: Counts = np.where(matters, column, -1).astype(np.int32, order="C")

    def of(self, day: int, held: Counts) -> Floats:
        """A row for each yard, with the terminals' features side by side."""
        sorter = self.columns[day].reshape(-1, 1) == np.arange(2 * self.sailings)
        counts = held.reshape(-1, len(sorter)).astype(np.float32) @ sorter.astype(np.float32)
        due_by = (counts[:, : self.sailings] + counts[:, self.sailings :]).cumsum(1)
        flags = [due_by > level for level in range(FLAGS)]
        return np.concatenate([counts, *flags], 1).reshape(*held.shape[:-3], -1)
