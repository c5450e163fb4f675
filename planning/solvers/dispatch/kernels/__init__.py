"""The compiled inner loops of the memetic algorithm."""
