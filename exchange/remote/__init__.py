"""Bidding from a carrier's own machine, so that its depots and rates stay there. No Django."""
