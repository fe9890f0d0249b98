"""Normal draws for the simulated hardware, which is stepped from Python."""

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..streams import Random, seeded

BATCH = 512


@kernel
def _fill(random: Random, out: NDArray[np.float64]) -> None:
    for i in range(0, len(out), 2):
        out[i], out[i + 1] = random.normal_pair(1.0)


class Noise:
    def __init__(self, stream: int, seed: int, episode: int) -> None:
        self.random = seeded(stream, seed, episode)
        self._left: list[float] = []

    def normal(self, deviation: float) -> float:
        if not deviation:
            return 0.0
        if not self._left:
            _fill(self.random, batch := np.empty(BATCH))
            self._left = batch.tolist()
        return deviation * self._left.pop()
