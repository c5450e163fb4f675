"""The compiled search for a day's load."""
