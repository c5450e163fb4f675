"""Which bids the agent takes."""

import math

from .messages import Bid, Offer


class BadBid(ValueError):
    """The message is a reason that the bidder can act on."""


def check_bid(bid: Bid, offer: Offer, pool_size: int) -> None:
    """Raise BadBid unless the carrier that made `offer` may make `bid`."""
    if bid.bidder != offer.bidder:
        raise BadBid("The bid is in another carrier's name.")
    if not bid.requests:
        raise BadBid("The bid names no order.")
    if unknown := [request for request in bid.requests if not 0 <= request < pool_size]:
        raise BadBid(f"Request {min(unknown)} is not in the pool.")
    if barred := bid.requests & offer.barred:
        raise BadBid(f"Lot {min(barred) + 1} is not open to you.")
    if not math.isfinite(bid.price):
        raise BadBid("The price must be a finite number.")
    if bid.price < 0:
        raise BadBid("The price must not be negative.")
    if bid.vehicle_type is not None:
        _check_vehicles(bid.vehicle_type, bid.vehicles, offer)
    elif not bid.requests <= offer.requests:
        raise BadBid("Only an order's owner can have it subcontracted.")


def _check_vehicles(vehicle_type: int, needed: int, offer: Offer) -> None:
    if not 0 <= vehicle_type < len(offer.vehicles):
        raise BadBid(f"Vehicle type {vehicle_type} is not in the offer.")
    if needed < 1:
        raise BadBid("The bid must use at least one vehicle.")
    if needed > (stated := offer.vehicles[vehicle_type]):
        raise BadBid(f"The bid needs more vehicles ({needed}) than the offer states ({stated}).")
