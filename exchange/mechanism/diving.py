"""Diving: award the routes that the relaxation is surest of, and take new bids for the rest."""

import numpy as np

from .auction import take_bids
from .book import Allocation, Amounts
from .panel import Panel
from .relaxation import Relaxation
from .repair import repair

EFFORT = 16  # On the whole pool, few long searches lower the cost sooner than many short ones.
STEP = 0.2  # Of the open requests, the share that is awarded between two calls for bids.
NOISE = 0.2  # Added to the columns' shares, so that no two dives go the same way.
LAST_REQUESTS = 25  # With so few still open, the reserve is released.


class Diver:
    """Dives again and again, each time from the prices that it last found for the whole pool.

    The relaxation makes a tight fleet suffice by driving routes by halves, which leaves a dive
    short of vehicles at its end. Holding some in `reserve` brings in bids for fuller routes.
    """

    def __init__(
        self, panel: Panel, prices: Amounts, random: np.random.Generator, reserve: int = 0
    ) -> None:
        self._panel, self._book, self._random, self._reserve = panel, panel.book, random, reserve
        self.prices = prices
        self.record = np.inf  # The least cost that its dives have led to.
        self.relaxation = self._relax(self._book.whole_room, {})

    def update_prices(self, calls: int) -> None:
        self.prices = take_bids(self._panel, self.relaxation, self.prices, calls, EFFORT)

    def dive(self) -> Allocation:
        panel, book, prices = self._panel, self._book, self.prices
        shares = self.relaxation.solve().shares
        awarded = self._surest(book.whole_room, shares)
        while (
            len(book.open_requests(room := book.room_beside(awarded))) and not panel.clock.is_over
        ):
            relaxation = self._relax(room, shares)
            prices = take_bids(panel, relaxation, prices, calls=1)
            shares = relaxation.solve().shares
            awarded += self._surest(room, shares)
        return repair(panel, awarded)

    def _relax(self, room: Amounts, start: dict[int, float]) -> Relaxation:
        room = room.copy()
        fleets = room[self._book.pool_size :]
        if fleets.sum() > self._reserve and len(self._book.open_requests(room)) > LAST_REQUESTS:
            for _ in range(self._reserve):
                fleets[fleets.argmax()] -= 1
        return Relaxation(self._book, room, start, self._panel.clock)

    def _surest(self, room: Amounts, shares: dict[int, float]) -> list[int]:
        """Columns that fit in the room together: one at least, and fictive ones only last."""
        book = self._book
        if not (real := [column for column in shares if not book.is_fictive(column)]):
            return list(shares)
        certainty = {column: shares[column] + NOISE * self._random.random() for column in real}
        first, *others = sorted(real, key=certainty.__getitem__, reverse=True)
        wanted = (1 - STEP) * len(book.open_requests(room))
        chosen, room = [first], room - book.usage([first])
        for column in others:
            if len(book.open_requests(room)) <= wanted:
                break
            if shares[column] > 0.5 and (rest := room - book.usage([column])).min() >= 0:
                chosen.append(column)
                room = rest
        return chosen
