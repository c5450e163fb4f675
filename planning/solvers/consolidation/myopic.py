"""The simple rule: the cheapest load today, then the fullest, then the most urgent."""

import numpy as np

from .loading import Loader
from .model import Counts, Model

LESS_THAN_A_CENT = 0.004


class Myopic:
    def __init__(self, model: Model) -> None:
        self._loader = Loader(model)
        (terminals, _, windows), room = model.shape, model.problem.capacity + 1
        # The tie-breaks are prices on waiting, so small that a shipload of one does not outweigh
        # the one before. What is still tied goes to the terminal that is listed last.
        listed_later = np.arange(terminals)[:, None] / (terminals * room)
        more_urgent = (listed_later - np.arange(windows)) / (windows * room)
        self._prices = LESS_THAN_A_CENT / room * (1 + more_urgent)

    def decide(self, day: int, yards: Counts) -> Counts:
        return self._loader.cheapest(
            day, yards, lambda held: np.einsum("...dk,dk->...d", held[..., 0, :], self._prices)
        )
