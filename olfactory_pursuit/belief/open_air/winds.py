"""The wind that has carried the gas to a sensor: the farther the source, the longer its memory."""

import numpy as np
from numpy.typing import NDArray

from ...model.arena import Point

# The wind is kept as a running mean over each of these times, in seconds.
MEMORIES = 2.0 ** np.arange(2, 9)
# A sensor answers about this late.
LAG = 20.0
# In m/s. A weaker wind has no direction to speak of.
CALM = 0.5


class WindHistory:
    def __init__(self, patience: float) -> None:
        """After `patience` seconds without a reading, the wind is no longer known."""
        self._patience = patience
        self._forget()

    def _forget(self) -> None:
        self.moments = np.zeros((3, len(MEMORIES)), np.complex128)
        """The means of w, w² and |w|² over each memory, with the wind as w = u + iv."""
        self.is_known = False
        self._before, self._shares = self.moments, np.ones(len(MEMORIES))
        self._step: list[complex] = []
        self._seconds = 0.0

    def advance(self, seconds: float) -> None:
        if self._step:
            self._before, self._step, self._seconds = self.moments, [], 0.0
        self._seconds += seconds
        if self._seconds > self._patience:
            self._forget()
        elif self.is_known:
            self._shares = self._seconds / (self._seconds + MEMORIES)

    def add(self, wind: Point) -> bool:
        """Several readings in one step are averaged. Returns whether this one is news."""
        if complex(*wind) in self._step:
            return False
        self._step.append(complex(*wind))
        winds = np.array(self._step)
        now = np.array([winds, winds**2, abs(winds) ** 2]).mean(axis=1)[:, None]
        self.moments, self.is_known = self._before + self._shares * (now - self._before), True
        return True

    def over(
        self, distance: NDArray[np.float64]
    ) -> tuple[NDArray[np.complex128], NDArray[np.float64]]:
        """The mean wind on a way of each length, and the variance across it."""
        speed = max(np.sqrt(self.moments[2, 2].real), CALM)
        # The gas has been under way for r / u, so the wind that moved it is half as old.
        age = LAG + distance / speed / 2
        mean, square, power = (np.interp(age, MEMORIES, each) for each in self.moments)
        back = np.exp(-2j * np.angle(mean))
        return mean, np.maximum((power - square * back).real / 2, 0)
