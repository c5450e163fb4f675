"""Choosing each consignment's way through hubs, and the vehicles' routes, in one search."""
