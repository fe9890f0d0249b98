"""The slope of the loss with respect to the network's weights, by BLAS."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...belief.kernels.simd import LANES
from ...policies.learned.fovea import HEADINGS, PATCH
from ...policies.learned.network import AXIS_FACTS, FACTS, UNITS, Network
from ...policies.quadrants import QUADRANTS, hadamard

# From the network's outputs and their targets to the slope of the loss at each output.
Errors = Callable[[Floats, Floats], Floats]


def gradient(network: Network, inputs: Floats, targets: Floats, errors: Errors) -> Network:
    """For inputs at [case, quadrant, input], which it uses up."""
    cases, layers = len(inputs), (network.first, *network.later)
    rows, entering, active = inputs, [], []
    facts = inputs[..., -FACTS:].copy()
    for matrices in layers:
        hadamard(rows, rows.shape[2], rows, -math.inf)
        entering.append(rows)
        rows = np.empty((cases, QUADRANTS, UNITS + FACTS), np.float32)
        np.matmul(entering[-1].swapaxes(0, 1), matrices, rows[..., :UNITS].swapaxes(0, 1))
        hadamard(rows, UNITS, rows, 0.0)
        rows[..., UNITS:] = facts
        active.append(rows[..., :UNITS] > 0)
    flat, last = rows.reshape(cases, -1), np.tile(network.last, QUADRANTS)
    at_outputs = errors(flat @ last, targets).astype(np.float32) / np.float32(cases)

    slopes: list[Floats] = []
    back = at_outputs[:, None, None] * last.reshape(QUADRANTS, -1)[:, :UNITS]
    for layer in reversed(range(len(layers))):
        back *= active[layer]
        hadamard(back, UNITS, back, -math.inf)
        by_parity = back.swapaxes(0, 1)
        slopes.insert(0, entering[layer].transpose(1, 2, 0) @ by_parity)
        if layer:
            back = np.empty_like(back)
            np.matmul(by_parity, layers[layer][:, :UNITS].swapaxes(1, 2), back.swapaxes(0, 1))
            hadamard(back, UNITS, back, -math.inf)
    at_last = (at_outputs @ flat).reshape(QUADRANTS, -1).sum(axis=0)
    return Network(slopes[0], np.array(slopes[1:]), at_last)


def transpositions(inputs: int) -> list[NDArray[np.intp]]:
    """For each weight, the one that takes its place when x and y are exchanged."""
    parities, units = [0, 2, 1, 3], np.roll(np.arange(UNITS), UNITS // 2)
    view = inputs - FACTS
    headings = [0] if view % (HEADINGS * PATCH) else [2, 3, 0, 1, 4]
    knots = np.arange(view).reshape(-1, len(headings), LANES, LANES)[:, headings].swapaxes(2, 3)
    facts = np.r_[np.roll(np.arange(2 * AXIS_FACTS), AXIS_FACTS), 2 * AXIS_FACTS : FACTS]
    first, later, last = (
        np.arange(each.size).reshape(each.shape) for each in Network.blank(inputs)
    )
    rows = np.r_[units, UNITS + facts]
    return [
        first[parities][:, np.r_[knots.ravel(), view + facts]][..., units],
        later[:, parities][:, :, rows][..., units],
        last[rows],
    ]


def tied(network: Network, twins: list[NDArray[np.intp]]) -> Network:
    """With twins made equal, the network has all eight symmetries of the square."""
    return Network(*((w + w.take(each)) / 2 for w, each in zip(network, twins, strict=True)))
