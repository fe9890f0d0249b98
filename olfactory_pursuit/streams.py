"""An episode's random streams. Each depends on the seed and the episode's number alone."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .jit import method

# After so many draws, seeds that differ by one bit have nothing left in common.
WARM_UP_DRAWS = 32

# The target has a stream of its own, so that every policy meets the same targets.
TARGET, ODOR, POLICY, SENSOR, ODOMETRY, ANEMOMETER, START, VENTS = range(8)


class Random(NamedTuple):
    """Chris Doty-Humphrey's SFC64 generator, draw for draw as in NumPy, for use inside kernels.

    NumPy's own takes longer to seed than a short episode takes to play, and its distributions may
    change with any release. With these, a stored result can be played again.
    """

    words: NDArray[np.uint64]

    @classmethod
    def build(cls) -> "Random":
        return cls(np.zeros(4, np.uint64))

    @method
    def seed(self, stream: int, seed: int, episode: int) -> None:
        self.words[0], self.words[1], self.words[2], self.words[3] = seed, episode, stream, 1
        for _ in range(WARM_UP_DRAWS):
            self.uniform()

    @method
    def uniform(self) -> float:
        """From [0, 1)."""
        a, b, c, counter = self.words[0], self.words[1], self.words[2], self.words[3]
        bits = a + b + counter
        self.words[0] = b ^ (b >> np.uint64(11))
        self.words[1] = c + (c << np.uint64(3))
        self.words[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + bits
        self.words[3] = counter + np.uint64(1)
        return float(np.int64(bits >> np.uint64(11)) * 2.0**-53)

    @method
    def exponential(self) -> float:
        """With mean 1."""
        return -math.log(1 - self.uniform())

    @method
    def normal_pair(self, variance: float) -> tuple[float, float]:
        """By Marsaglia's polar method."""
        while True:
            x, y = 2 * self.uniform() - 1, 2 * self.uniform() - 1
            square = x * x + y * y
            if 0 < square < 1:
                scale = math.sqrt(-2 * variance * math.log(square) / square)
                return x * scale, y * scale


def seeded(stream: int, seed: int, episode: int) -> Random:
    random = Random.build()
    random.seed(stream, seed, episode)
    return random
