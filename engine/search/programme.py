"""A linear programme built from arrays, and solved by HiGHS so that it can be cancelled."""

from typing import Any

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.progress import Progress

Values = Floats | float


class Unsolved(Exception):
    """HiGHS proved no optimum. The message is its own name for the status."""


class Programme:
    def __init__(self) -> None:
        self._columns: list[Floats] = []  # [3, n] low, high and cost
        self._rows: list[Floats] = []  # [2, n] low and high
        self._entries: list[tuple[Any, ...]] = []
        self.width = self.height = 0

    def variables(
        self, shape: int | tuple[int, ...], low: Values = 0.0, high: Values = np.inf, cost: Values = 0.0
    ) -> Ints:
        self._columns.append(np.array([np.broadcast_to(values, shape).ravel() for values in (low, high, cost)], float))
        first, self.width = self.width, self.width + self._columns[-1].shape[1]
        return np.arange(first, self.width).reshape(shape)

    def rows(self, shape: int | tuple[int, ...], low: Values = -np.inf, high: Values = np.inf) -> Ints:
        self._rows.append(np.array([np.broadcast_to(values, shape).ravel() for values in (low, high)], float))
        first, self.height = self.height, self.height + self._rows[-1].shape[1]
        return np.arange(first, self.height).reshape(shape)

    def highest(self, variables: Ints) -> Floats:
        return np.concatenate(self._columns, axis=1)[1, variables]

    def add(self, rows: Ints, variables: Ints, coefficients: Values = 1.0) -> None:
        """Add terms to rows. The three broadcast together."""
        self._entries.append(tuple(array.ravel() for array in np.broadcast_arrays(rows, variables, coefficients)))

    def minimise(self, progress: Progress) -> tuple[float, Floats]:
        """The least cost and the variables that give it. Raises `Unsolved` without a proven optimum."""
        import highspy
        from scipy.sparse import csc_array

        rows, columns, values = (np.concatenate(parts) for parts in zip(*self._entries, strict=True))
        matrix = csc_array((values, (rows, columns)), shape=(self.height, self.width))
        matrix.eliminate_zeros()
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = self.width, self.height
        model.col_lower_, model.col_upper_, model.col_cost_ = np.concatenate(self._columns, axis=1)
        model.row_lower_, model.row_upper_ = np.concatenate(self._rows, axis=1)
        model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = (
            matrix.indptr,
            matrix.indices,
            matrix.data,
        )
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.passModel(model)

        def interrupt(event: Any) -> None:
            if progress.stop.is_set():
                event.interrupt()

        solver.cbSimplexInterrupt.subscribe(interrupt)
        progress.check()
        solver.run()
        progress.check()
        status = solver.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise Unsolved(solver.modelStatusToString(status))
        return solver.getObjectiveValue(), np.array(solver.getSolution().col_value)
