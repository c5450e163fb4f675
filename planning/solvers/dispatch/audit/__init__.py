"""The rules of a replay in plain Python, sharing no code with the simulation or the search."""
