"""Names for the array types that pass between modules."""

from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


def ratio(top: Floats | float, bottom: Floats | float) -> Floats:
    """top / bottom, and 0 where bottom is 0."""
    return np.where(bottom != 0, top / np.where(bottom != 0, bottom, 1.0), 0.0)


def across(values: Floats, combine: np.ufunc = np.add) -> Floats:
    """The sum over a short last axis, such as a tariff's periods. numpy's own is ten times slower at that."""
    if values.shape[-1] < 2:
        return values[..., 0] if values.shape[-1] else combine.reduce(values, axis=-1)
    return reduce(combine, (values[..., at] for at in range(values.shape[-1])))
