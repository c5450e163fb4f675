class MapError(Exception):
    """A map could not be prepared or used. The message tells the operator why."""
