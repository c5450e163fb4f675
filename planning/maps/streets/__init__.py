"""The street map, as vector tiles."""
