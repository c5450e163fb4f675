"""Coalitions, rounds, the portal and settlement."""

from planning import released

released.install()
