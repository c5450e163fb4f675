"""A carrier's stored tables, and writing to them."""
