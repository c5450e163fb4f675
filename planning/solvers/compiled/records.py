from typing import Any

import numpy as np
from numpy.typing import NDArray

Record = Any  # numba reads a record's fields as attributes, which type checkers cannot follow.
Records = NDArray[Any]


def record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)
