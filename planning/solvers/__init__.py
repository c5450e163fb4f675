"""The mathematics: NumPy and numba, no Django."""
