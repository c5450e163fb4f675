import os

# Solvers choose their own threads. NumPy's would compete with them for the cores, and make a
# result depend on how many there are. It reads this once, as it is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
