"""The compiled inner loops of the routing search. `annealing` holds the entry points."""
