"""All that the agent may ask of an automatic bidder."""

from typing import Protocol

from planning.solvers.control import StoppingRule

from .messages import Answer, Bid, Call, Cut


class Bidder(Protocol):
    """Calls may come from any thread, but never two at once."""

    def answer(self, call: Call, stop: StoppingRule) -> Answer:
        """Plan for the most profit at the call's prices."""

    def reprice(self, cuts: tuple[Cut, ...]) -> tuple[Bid | None, ...]:
        """A bid for what is left after each cut, or None where that cannot be driven."""
