import os
from contextlib import suppress
from pathlib import Path

from .paths import data_dir

# Solvers choose their own threads. NumPy's would compete with them for the cores, and make a
# result depend on how many there are. It reads this once, as it is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# numba keeps compiled kernels beside their source, and has nowhere if home is read-only too.
if not os.environ.get("NUMBA_CACHE_DIR") and not os.access(Path(__file__).parent, os.W_OK):
    with suppress(OSError):
        os.environ["NUMBA_CACHE_DIR"] = str(data_dir() / "kernels")
