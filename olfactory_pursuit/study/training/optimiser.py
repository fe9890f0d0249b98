"""SOAP (Vyas et al., 2024): Adam, in the axes along which a matrix's slopes vary independently.

Neighbouring knots of a view are nearly alike, and plain Adam is slow to tell them apart.
"""

import numpy as np

from ...belief.kernels.layout import Floats

# The weight of the newest slope in the running means, and in those of squares.
FRESH, FRESH_SQUARE = 0.05, 0.01
STEPS_PER_PRODUCT, STEPS_PER_TURN = 4, 200


class Soap:
    """For a stack of matrices, at [..., row, column]."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        *stack, rows, columns = shape
        self._mean, self._square = np.zeros((2, *shape), np.float32)
        self._products = [np.zeros((*stack, size, size), np.float32) for size in (rows, columns)]
        self._axes = [each + np.eye(each.shape[-1], dtype=np.float32) for each in self._products]
        self._steps = 0

    def direction(self, slope: Floats) -> Floats:
        """The way up the loss. Its entries are at most about 1."""
        if self._steps % STEPS_PER_PRODUCT == 0:
            for product, part in zip(self._products, (slope, _flipped(slope)), strict=True):
                product += (
                    FRESH_SQUARE * STEPS_PER_PRODUCT * (part @ _flipped(part) - product + 1e-24)
                )
        if self._steps % STEPS_PER_TURN == 0 or self._steps in (8, 32, 96):
            self._turn()
        self._steps += 1
        left, right = self._axes
        # Where no slope ever comes, the means would decay into slow denormals.
        turned = _flipped(left) @ slope @ right + np.float32(1e-12)
        self._mean += FRESH * (turned - self._mean)
        self._square += max(FRESH_SQUARE, 1 / self._steps) * (turned * turned - self._square)
        return np.asarray(left @ (self._mean / (np.sqrt(self._square) + 1e-8)) @ _flipped(right))

    def _turn(self) -> None:
        axes = [np.linalg.eigh(each)[1] for each in self._products]
        left, right = (_flipped(old) @ new for old, new in zip(self._axes, axes, strict=True))
        self._mean = _flipped(left) @ self._mean @ right
        self._square = _flipped(left**2) @ self._square @ right**2
        self._axes = axes


def _flipped(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)
