"""Trains a network: threads take turns at playing searches and at learning from them."""

import threading

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...policies.learned.network import Network
from ...policies.quadrants import QUADRANTS
from .gradient import Errors, gradient, tied, transpositions
from .optimiser import Soap

BATCH, MEMORY_BYTES = 256, 150_000_000
WARM_UP_BATCHES = 100
# The network that plays is a running mean of the one that learns, which is noisier.
FRESH = 0.05
# The last layer is small, and moves the value most.
RATES = (1.0, 1.0, 0.1)


class Learner:
    """It changes `network` in place, while others may be playing with it."""

    def __init__(
        self, network: Network, errors: Errors, is_symmetric: bool, random: np.random.Generator
    ) -> None:
        self.network, self._errors = network, errors
        self._learning = Network(*(weights.copy() for weights in network))
        self._twins = transpositions(network.inputs) if is_symmetric else None
        self._optimisers = [Soap(_as_matrices(weights).shape) for weights in network]
        room = MEMORY_BYTES // (4 * QUADRANTS * network.inputs)
        self._inputs = np.zeros((room, QUADRANTS, network.inputs), np.float32)
        self._targets = np.zeros(room, np.float32)
        self._random, self._lock = random, threading.Lock()
        self._samples = self._batches = self._owed = 0

    def learn(self, inputs: Floats, targets: Floats, rate: float, reuse: int) -> None:
        """A sample is learned from `reuse` times, on average."""
        with self._lock:
            room, before = len(self._targets), self._batches
            places = np.arange(self._samples, self._samples + len(targets)) % room
            self._inputs[places], self._targets[places] = inputs, targets
            self._samples += len(targets)
            self._owed += reuse * len(targets)
            while self._owed > 0:
                self._batches, self._owed = self._batches + 1, self._owed - BATCH
                firsts = self._random.integers(
                    max(min(self._samples, room) - 1, 1), size=BATCH // 2
                )
                chosen = np.concatenate([firsts, firsts + 1])
                self._descend(chosen, rate * min(self._batches / WARM_UP_BATCHES, 1))
            share = 1 - (1 - FRESH) ** (self._batches - before)
            for playing, learning in zip(self.network, self._learning, strict=True):
                playing += share * (learning - playing)

    def _descend(self, chosen: NDArray[np.int64], rate: float) -> None:
        slopes = gradient(self._learning, self._inputs[chosen], self._targets[chosen], self._errors)
        pairs = zip(self._optimisers, slopes, strict=True)
        ways = Network(*(soap.direction(_as_matrices(s)).reshape(s.shape) for soap, s in pairs))
        if self._twins is not None:
            ways = tied(ways, self._twins)
        for weights, way, share in zip(self._learning, ways, RATES, strict=True):
            weights -= rate * share * way


def drawn_network(inputs: int, is_symmetric: bool, random: np.random.Generator) -> Network:
    """Its output is next to nothing."""
    network = Network.blank(inputs)
    drawn = Network(*(random.normal(size=each.shape).astype(np.float32) for each in network))
    if is_symmetric:
        drawn = tied(drawn, transpositions(inputs))
    for weights, values, spread in zip(network, drawn, (0.05, 0.15, 0.0003), strict=True):
        weights[:] = spread * values
    return network


def _as_matrices(weights: Floats) -> Floats:
    return weights if weights.ndim > 1 else weights[:, None]
