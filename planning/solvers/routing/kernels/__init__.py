"""The compiled inner loops of the routing search."""
