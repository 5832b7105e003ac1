"""Names for the array types that pass between modules."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


def ratio(top: Floats | float, bottom: Floats | float) -> Floats:
    """top / bottom, and 0 where bottom is 0."""
    return np.where(bottom != 0, top / np.where(bottom != 0, bottom, 1.0), 0.0)
