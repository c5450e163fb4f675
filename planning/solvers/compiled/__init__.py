"""What the kernels of all solvers share."""
