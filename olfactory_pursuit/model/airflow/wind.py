"""The wind over the whole floor, from the few places where it has been measured.

It is the field that fits the readings, is smooth, and neither piles air up nor blows it into walls:
a Gaussian Markov random field, after Monroy, Jaimez and Gonzalez-Jimenez (2017). It minimises

    Σ weight |u − reading|² + Σ smoothness |u − u next door|²
        + Σ tightness (net outflow)² + Σ fade |u − usual|²

over the nodes. Each fit goes on from the last, by conjugate gradients.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel
from .factors import Floats, Indices
from .mesh import Mesh

# Against the smoothness, whose weight is 1.
READING_WEIGHT = 30.0
TIGHTNESS = 20.0
# Maps do not show vents, so a wall may let some air through.
WALL_TIGHTNESS = 1.5
# In metres: how far from a reading the fit fades, and how far it is trusted.
FADING_LENGTH = 2.5
TRUSTED_LENGTH = 0.625
# A node's mean is over about so many readings, so that it follows a door that opens.
MEMORY = 20
ITERATIONS, MOST_ITERATIONS = 12, 400
# In m/s. The draught that is assumed until something is measured, and the least that ever is.
USUAL_SPEED, LEAST_SPEED = 0.2, 0.05
FASTEST = 100.0
PERSISTENCE, SLACK = 4.0, 0.2


class Wind(NamedTuple):
    velocity: Floats
    """At [axis, node], in m/s."""
    doubt: Floats
    """[node] → 0 where the wind has been measured, and up to 1 far from there."""
    usual_speed: float
    """What to expect where it is in doubt."""


class WindEstimate:
    def __init__(self, mesh: Mesh, has_walls: bool) -> None:
        """Without a map, the arena's edge may be open, and the air may cross it all one way."""
        self._mesh, self._has_walls = mesh, has_walls
        self.tightness = np.where(mesh.is_at_wall, WALL_TIGHTNESS * has_walls, TIGHTNESS)
        self.fade = (mesh.spacing / FADING_LENGTH) ** 2
        self.counts, self.means = np.zeros(mesh.size), np.zeros((2, mesh.size))
        self._velocity, self._work = np.zeros((2, mesh.size)), np.zeros((5, 2 * mesh.size))
        self._along = np.stack([mesh.tails, mesh.heads]) + mesh.axes.astype(np.intp) * mesh.size
        self._links_away = np.full(mesh.size, np.inf)

    def add(self, node: int, reading: tuple[float, float]) -> bool:
        """Whether the reading was of use."""
        if not math.hypot(*reading) <= FASTEST:
            return False
        self.counts[node] = min(self.counts[node] + 1, MEMORY)
        self.means[:, node] += (reading - self.means[:, node]) / self.counts[node]
        return True

    def terms(self) -> tuple[Floats, Floats]:
        """How hard each node is pulled by its readings and the usual wind, and that times where."""
        weights = READING_WEIGHT * 2 * self.counts / (self.counts + 1)
        pulls = weights * self.means
        if not self._has_walls and weights.any():
            pulls += self.fade * pulls.sum(axis=1, keepdims=True) / weights.sum()
        return weights + self.fade, pulls

    def smoothness(self) -> Floats:
        """Of each link. A draught keeps its speed along its way, and has sharp edges."""
        squares = self._velocity**2
        lengthwise = (squares / (squares.sum(axis=0) + SLACK**2)).ravel()
        along = lengthwise[self._along].sum(axis=0)
        return np.asarray(self._mesh.widths * (1 + PERSISTENCE / 2 * along))

    def fit(self, new_readings: int = 1) -> Wind:
        mesh, measured = self._mesh, self.counts > 0
        if not measured.any():
            return Wind(np.zeros((2, mesh.size)), np.ones(mesh.size), USUAL_SPEED)
        iterations = min(ITERATIONS * new_readings, MOST_ITERATIONS)
        weights, pulls = self.terms()
        offsets = mesh.axes * np.uint32(mesh.size)
        equations = _Equations(
            mesh.tails, mesh.heads, offsets, mesh.widths, self.smoothness(), self.tightness, weights
        )
        _improve(equations, pulls.ravel(), self._velocity.ravel(), self._work, iterations)

        self._links_away[measured] = 0
        _spread_distances(mesh.tails, mesh.heads, self._links_away, iterations // ITERATIONS)
        doubt = -np.expm1(-((self._links_away * mesh.spacing / TRUSTED_LENGTH) ** 2))
        speed = math.sqrt(((self.means**2).sum() + USUAL_SPEED**2) / (measured.sum() + 1))
        return Wind(self._velocity.copy(), doubt, max(speed, LEAST_SPEED))


class _Equations(NamedTuple):
    """A field is flat here: all of x, then all of y."""

    tails: Indices
    heads: Indices
    offsets: Indices
    """[link] → where the component along it begins."""
    widths: Floats
    smoothness: Floats
    tightness: Floats
    weights: Floats


@kernel
def _apply(equations: _Equations, field: Floats, outflow: Floats, result: Floats) -> None:
    tails, heads, offsets, widths, smoothness, tightness, weights = equations
    size = np.uint64(len(weights))
    for node in range(size):
        outflow[node] = 0
        result[node] = weights[node] * field[node]
        result[size + node] = weights[node] * field[size + node]
    for link in range(len(tails)):
        tail, head, offset = tails[link], heads[link], offsets[link]
        flow = widths[link] / 2 * (field[offset + tail] + field[offset + head])
        outflow[tail] += flow
        outflow[head] -= flow
    for link in range(len(tails)):
        tail, head, along, width = tails[link], heads[link], offsets[link], widths[link]
        across = size - along
        push = width / 2 * (tightness[tail] * outflow[tail] - tightness[head] * outflow[head])
        stretch = smoothness[link] * (field[along + tail] - field[along + head])
        shear = smoothness[link] * (field[across + tail] - field[across + head])
        result[along + tail] += push + stretch
        result[along + head] += push - stretch
        result[across + tail] += shear
        result[across + head] -= shear


@kernel
def _improve(
    equations: _Equations, pulls: Floats, field: Floats, work: Floats, iterations: int
) -> None:
    """Conjugate gradients, with each equation scaled by about its diagonal."""
    residual, direction, image, outflow, scales = work[0], work[1], work[2], work[3], work[4]
    size = len(equations.weights)
    for node in range(size):
        scales[node] = equations.weights[node] + equations.tightness[node] / 2
    for link in range(len(equations.tails)):
        scales[equations.tails[link]] += equations.smoothness[link]
        scales[equations.heads[link]] += equations.smoothness[link]
    for node in range(size):
        scales[node] = scales[size + node] = 1 / scales[node]

    _apply(equations, field, outflow, image)
    norm = 0.0
    for i in range(len(field)):
        residual[i] = pulls[i] - image[i]
        direction[i] = scales[i] * residual[i]
        norm += residual[i] * direction[i]
    for _ in range(iterations):
        if norm < 1e-20:
            return
        _apply(equations, direction, outflow, image)
        curvature = 0.0
        for i in range(len(field)):
            curvature += direction[i] * image[i]
        length, last_norm, norm = norm / curvature, norm, 0.0
        for i in range(len(field)):
            field[i] += length * direction[i]
            residual[i] -= length * image[i]
            norm += scales[i] * residual[i] ** 2
        turn = norm / last_norm
        for i in range(len(field)):
            direction[i] = scales[i] * residual[i] + turn * direction[i]


@kernel
def _spread_distances(
    tails: Indices, heads: Indices, distances: NDArray[np.float64], rounds: int
) -> None:
    """Up the links and down again. A way that doubles back takes another round."""
    for _ in range(rounds):
        for link in range(len(tails)):
            distances[heads[link]] = min(distances[heads[link]], distances[tails[link]] + 1)
        for link in range(len(tails) - 1, -1, -1):
            distances[tails[link]] = min(distances[tails[link]], distances[heads[link]] + 1)
