"""The automatic bidders, as the agent deals with them: all at once, and trusting none."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .book import Amounts, Book
from .clock import Clock
from .messages import Answer, Bid, Bidder, Call, Cut
from .validation import check_bid

# A bidder's search gets some iterations, and more for each request: its effort.
LEAST_ITERATIONS, USUAL_EFFORT = 600, 4
LONGEST_CALL = 0.1  # As a share of the time left, so that a dive gets to its end.

Reply = TypeVar("Reply")
logger = logging.getLogger(__name__)


class Panel:
    """Enters every reply in the book. A bidder that raises, or bids what it may not, is dropped."""

    def __init__(
        self, book: Book, bidders: Mapping[str, Bidder], clock: Clock, executor: Executor
    ) -> None:
        self.book, self.clock, self.executor = book, clock, executor
        self.bidders = {name: bidders[name] for name in book.offers if name in bidders}
        self._after_cut: dict[tuple[int, frozenset[int]], int | None] = {}

    @property
    def is_bidding(self) -> bool:
        return bool(self.bidders) and not self.clock.is_over

    def call(self, room: Amounts, prices: Amounts, holding: Iterable[int], effort: int) -> None:
        """Ask everyone for bids within the room, at the same prices."""
        holding = list(holding)
        calls = {name: self.call_to(name, room, prices, holding) for name in self.bidders}
        self.send(calls, effort)

    def call_to(self, name: str, room: Amounts, prices: Amounts, holding: Iterable[int]) -> Call:
        requests, held = self.book.open_requests(room), map(self.book.bid, holding)
        requests = requests[~np.isin(requests, sorted(self.book.offers[name].barred))]
        return Call(
            tuple(requests.tolist()),
            tuple(prices[requests].tolist()),
            tuple(int(room[row]) for row in self.book.fleet_rows(name)),
            tuple(bid for bid in held if bid and bid.bidder == name),
        )

    def send(self, calls: Mapping[str, Call], effort: int = USUAL_EFFORT) -> dict[str, list[int]]:
        """Return the columns of each bidder's best plan."""
        largest = max((len(call.requests) for call in calls.values()), default=0)
        iterations = self.clock.grant(LEAST_ITERATIONS + effort * largest)
        calls = {name: call for name, call in calls.items() if call.requests and any(call.vehicles)}
        stop = self.clock.rule(iterations, LONGEST_CALL / max(len(calls), 1))

        def ask(name: str) -> Answer:
            answer = self.bidders[name].answer(calls[name], stop)
            self._check(name, (*answer.plan, *answer.others))
            return answer

        # The largest fleets take longest, so they go first. Replies are entered in a fixed order.
        names = sorted(calls, key=lambda name: -sum(calls[name].vehicles))
        answers = list(self.executor.map(lambda name: self._unless_failing(name, ask), names))
        return {name: self._enter(a) for name, a in zip(names, answers, strict=True) if a}

    def shorten(self, cuts: Sequence[tuple[int, frozenset[int]]]) -> list[int | None]:
        """The column left of each bid's column once it loses some requests; None if it cannot."""
        asked: dict[str, list[tuple[int, Cut]]] = {}
        for column, lost in cuts:
            if (column, lost) not in self._after_cut and (bid := self.book.bid(column)):
                asked.setdefault(bid.bidder, []).append((column, Cut(bid, lost)))
        for name, own in asked.items():
            rests = self._reprice(name, tuple(cut for _, cut in own))
            for (column, cut), rest in zip(own, rests, strict=True):
                self._after_cut[column, cut.lost] = self.book.add(rest) if rest else None
        return [self._after_cut.get(cut) for cut in cuts]

    def _reprice(self, name: str, cuts: tuple[Cut, ...]) -> list[Bid | None]:
        """A cut never raises a price, and leaves it as it is where there is no bidder to ask."""
        unchanged = [replace(cut.bid, requests=cut.bid.requests - cut.lost) for cut in cuts]

        def ask(name: str) -> list[Bid | None]:
            replies = self.bidders[name].reprice(cuts)
            self._check(name, filter(None, replies))
            return [
                reply and replace(rest, price=min(reply.price, rest.price))
                for rest, reply in zip(unchanged, replies, strict=True)
            ]

        repriced = self._unless_failing(name, ask) if name in self.bidders else None
        return [*unchanged] if repriced is None else repriced

    def _enter(self, answer: Answer) -> list[int]:
        plan = [self.book.add(bid) for bid in answer.plan]
        for bid in answer.others:
            self.book.add(bid)
        return plan

    def _check(self, name: str, bids: Iterable[Bid]) -> None:
        for bid in bids:
            check_bid(bid, self.book.offers[name], self.book.pool_size)

    def _unless_failing(self, name: str, ask: Callable[[str], Reply]) -> Reply | None:
        try:
            return ask(name)
        except Exception:
            logger.exception("Bidder %s failed and is dropped. Its bids stand.", name)
            del self.bidders[name]
            return None
