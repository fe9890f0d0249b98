"""The network in plain NumPy, its gradient, and Adam."""

import numpy as np
from numpy.typing import NDArray

from olfactory_pursuit.belief.kernels.layout import Floats
from olfactory_pursuit.policies.learned.fovea import HEADINGS, KNOTS, VIEW
from olfactory_pursuit.policies.learned.lookahead import AXIS_FACTS
from olfactory_pursuit.policies.learned.network import FACTS, UNITS, Network
from olfactory_pursuit.policies.quadrants import HADAMARD, QUADRANTS


def _mixed(rows: Floats) -> Floats:
    return (HADAMARD @ rows.reshape(QUADRANTS, -1)).reshape(rows.shape)


def forward(network: Network, inputs: Floats) -> tuple[Floats, list[Floats], list[Floats]]:
    """The values of inputs at [quadrant, case, input], and what enters and leaves each layer."""
    rows, entering, leaving = inputs, [], []
    for matrices in (network.first, *network.later):
        entering.append(_mixed(rows))
        rows = np.dstack([np.maximum(_mixed(entering[-1] @ matrices), 0), inputs[..., VIEW:]])
        leaving.append(rows)
    return 1 / (1 + np.exp(-rows.sum(axis=0) @ network.last)), entering, leaving


def gradient(network: Network, inputs: Floats, targets: Floats) -> Network:
    """Of the mean cross-entropy between the values and the targets."""
    values, entering, leaving = forward(network, inputs)
    errors = (values - targets) / np.float32(len(targets))
    slopes: list[Floats] = []
    back = errors[:, None] * network.last[:UNITS]
    for layer in reversed(range(len(entering))):
        back = _mixed(back * (leaving[layer][..., :UNITS] > 0))
        slopes.insert(0, entering[layer].swapaxes(1, 2) @ back)
        if layer:
            back = _mixed(back @ network.later[layer - 1, :, :UNITS].swapaxes(1, 2))
    return Network(slopes[0], np.array(slopes[1:]), errors @ leaving[-1].sum(axis=0))


def _transpositions() -> list[NDArray[np.intp]]:
    """For each weight, the one that takes its place when x and y are exchanged."""
    parities, units = [0, 2, 1, 3], np.roll(np.arange(UNITS), UNITS // 2)
    view = np.arange(VIEW).reshape(HEADINGS, len(KNOTS), -1)[[2, 3, 0, 1, 4]].swapaxes(1, 2)
    facts = np.r_[np.roll(np.arange(2 * AXIS_FACTS), AXIS_FACTS), 2 * AXIS_FACTS : FACTS]
    first, later, last = (np.arange(each.size).reshape(each.shape) for each in Network.blank())
    rows = np.r_[units, UNITS + facts]
    return [
        first[parities][:, np.r_[view.ravel(), VIEW + facts]][..., units],
        later[:, parities][:, :, rows][..., units],
        last[rows],
    ]


_TWINS = _transpositions()


def tied(network: Network) -> Network:
    """With twins made equal, the network has all eight symmetries of the square."""
    return Network(*((w + w.take(twins)) / 2 for w, twins in zip(network, _TWINS, strict=True)))


def untrained(random: np.random.Generator) -> Network:
    network = Network.blank()
    drawn = tied(Network(*(random.normal(size=each.shape).astype("f4") for each in network)))
    for weights, values, spread in zip(network, drawn, (0.08, 0.2, 0.005), strict=True):
        weights[:] = spread * values
    return network


class Adam:
    def __init__(self, network: Network) -> None:
        self._network, self._steps = network, 0
        self._means, self._squares = Network.blank(), Network.blank()

    def descend(self, slopes: Network, rate: float) -> None:
        self._steps += 1
        rate *= min(self._steps / 1000, 1)  # Until the squares can be trusted.
        parts = self._network, tied(slopes), self._means, self._squares
        for weights, slope, mean, square in zip(*parts, strict=True):
            slope += 1e-12  # Where no slope ever comes, these would decay into slow denormals.
            mean += 0.1 * (slope - mean)
            square += 0.002 * (slope * slope - square)
            weights -= rate * mean / (np.sqrt(square) + 1e-8)
