"""Coalitions, rounds, the portal and settlement."""
