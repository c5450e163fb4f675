"""Distances, times and lines between places, with no Django."""
