"""Distances, times and lines from OSRM, with no Django."""
