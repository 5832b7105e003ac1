"""Random draws that cover their distribution evenly, so that few are needed."""

from statistics import NormalDist

import numpy as np

from engine.base.arrays import Floats, ratio


def even_normals(count: int, columns: int, rng: np.random.Generator) -> Floats:
    """[count, columns] standard normal scores. Each column has the same ones, in an order of its own."""
    return _shuffled(np.array([NormalDist().inv_cdf(chance) for chance in _chances(count)]), columns, rng)


def even_logistics(count: int, columns: int, rng: np.random.Generator) -> Floats:
    """Likewise with heavier tails, and a standard deviation of 1."""
    chances = _chances(count)
    values = np.log(chances / (1 - chances))
    return _shuffled(ratio(values, values.std()), columns, rng)


def even_exponentials(count: int, columns: int, rng: np.random.Generator) -> Floats:
    """Likewise, none below zero and with a mean of about 1."""
    return _shuffled(-np.log(_chances(count)), columns, rng)


def _chances(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count


def _shuffled(values: Floats, columns: int, rng: np.random.Generator) -> Floats:
    return rng.permuted(np.repeat(values[:, None], columns, axis=1), axis=0)
