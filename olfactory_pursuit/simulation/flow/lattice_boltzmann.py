"""Flow in a plane, by the lattice Boltzmann method. Lengths are in cells, and times in its steps.

The lattice is D2Q9, in the incompressible form of He and Luo (1997). Collisions are regularised
(Latt and Chopard, 2006) and have Smagorinsky's eddy viscosity, which together keep jets stable.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel

Floats = NDArray[np.float32]

DIRECTIONS = np.array(
    [(0, 0), (1, 0), (0, 1), (1, 1), (1, -1), (-1, 0), (0, -1), (-1, -1), (-1, 1)]
)
WEIGHTS = np.array([16, 4, 4, 1, 1, 4, 4, 1, 1]) / 36
# Only a flow that is forced through a crack gets here. Beyond it the method would blow up.
TOP_SPEED = 0.3

_X, _Y = DIRECTIONS.T
# The six moments that are kept: the density less 1, the velocity, and the stress xx, yy and xy.
TO_MOMENTS = np.array([_X**0, _X, _Y, _X * _X - 1 / 3, _Y * _Y - 1 / 3, _X * _Y])
FROM_MOMENTS = WEIGHTS[:, None] * TO_MOMENTS.T * (1, 3, 3, 4.5, 4.5, 9)
# So many cells are worked on at a time, in a buffer whose fixed layout lets the loops vectorise.
_BLOCK = 256


class Fluid:
    """It starts at rest. Its `held` cells keep the velocities that `run` is given."""

    def __init__(
        self,
        is_open: NDArray[np.bool_],
        held: tuple[Any, Any],
        viscosity: float,
        smagorinsky: float = 0.0,
        drag: float = 0.0,
    ) -> None:
        """`held` is rows and columns. `drag` is the part of its velocity that a step takes away."""
        self._is_open = np.pad(is_open, 2)
        size, width = self._is_open.size, self._is_open.shape[1]
        self._offsets = DIRECTIONS @ (1, width)
        self._populations = np.zeros((2, len(DIRECTIONS), size), np.float32)
        self._held = (held[0] + 2) * width + held[1] + 2
        self._links = _blocked_links(self._is_open)
        self._constants = np.array([3 * viscosity + 0.5, smagorinsky, 1 - drag], np.float32)

    def run(self, pairs_of_steps: int, velocities: NDArray[np.float64]) -> None:
        u, v = velocities.T
        equilibria = FROM_MOMENTS @ np.array([0 * u, u, v, u * u, v * v, u * v])
        _run(
            self._populations,
            self._offsets,
            self._links,
            self._held,
            equilibria.astype(np.float32),
            self._constants,
            FROM_MOMENTS.astype(np.float32),
            np.zeros(6 * _BLOCK, np.float32),
            2 * pairs_of_steps,
        )

    @property
    def velocity(self) -> Floats:
        """[y, x, 2]."""
        moving = self._populations[0].T @ DIRECTIONS.astype(np.float32)
        field = moving.reshape(*self._is_open.shape, 2) * self._is_open[..., None]
        return np.asarray(field[2:-2, 2:-2])


def _blocked_links(is_open: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Rows of the two populations, by flat index, that would pass each other through a wall."""
    size, width, links = is_open.size, is_open.shape[1], []
    for direction, (dx, dy) in enumerate(DIRECTIONS[1:5].tolist(), 1):
        ahead = np.roll(is_open, (-dy, -dx), (0, 1))
        # Nothing slips between two walls that touch at a corner.
        has_way = np.roll(is_open, -dy, 0) | np.roll(is_open, -dx, 1)
        cells = np.flatnonzero((is_open | ahead) & ~(is_open & ahead & has_way))
        links.append([direction * size + cells, (direction + 4) * size + cells + dx + dy * width])
    return np.ascontiguousarray(np.concatenate(links, axis=1).T, np.int64)


@kernel
def _run(
    populations: Floats,
    offsets: NDArray[np.int64],
    links: NDArray[np.int64],
    held: NDArray[np.int64],
    equilibria: Floats,
    constants: Floats,
    from_moments: Floats,
    moments: Floats,
    steps: int,
) -> None:
    size, margin = populations.shape[2], offsets[3]
    for step in range(steps):
        old, new = populations[step % 2], populations[1 - step % 2]
        flat = old.flat
        for i in range(len(links)):  # Once swapped, each streams back to where it came from.
            one, other = links[i, 0], links[i, 1]
            flat[one], flat[other] = flat[other], flat[one]
        for first in range(margin, size - margin, _BLOCK):
            count = min(_BLOCK, size - margin - first)
            _gather(old, offsets, first, count, moments)
            _collide(moments, constants[0], constants[1], constants[2])
            for direction in range(9):
                _scatter(moments, from_moments[direction], new[direction, first : first + count])
        for direction in range(9):
            for i in range(len(held)):
                new[direction, held[i]] = equilibria[direction, i]


@kernel
def _gather(
    old: Floats, offsets: NDArray[np.int64], first: int, count: int, moments: Floats
) -> None:
    """The moments of the populations that stream into a block."""
    here = old[0, first:]
    east, west = old[1, first - offsets[1] :], old[5, first - offsets[5] :]
    north, south = old[2, first - offsets[2] :], old[6, first - offsets[6] :]
    north_east, south_west = old[3, first - offsets[3] :], old[7, first - offsets[7] :]
    south_east, north_west = old[4, first - offsets[4] :], old[8, first - offsets[8] :]
    third = np.float32(1 / 3)
    for i in range(min(count, _BLOCK)):
        rising, falling = north_east[i] + south_west[i], south_east[i] + north_west[i]
        along_x, along_y = east[i] + west[i], north[i] + south[i]
        up, down = north_east[i] - south_west[i], south_east[i] - north_west[i]
        density = here[i] + along_x + along_y + rising + falling
        u, v = east[i] - west[i] + up + down, north[i] - south[i] + up - down
        moments[i], moments[_BLOCK + i], moments[2 * _BLOCK + i] = density, u, v
        moments[3 * _BLOCK + i] = along_x + rising + falling - third * density
        moments[4 * _BLOCK + i] = along_y + rising + falling - third * density
        moments[5 * _BLOCK + i] = rising - falling


@kernel
def _collide(
    moments: Floats, relaxation: np.float32, smagorinsky: np.float32, kept: np.float32
) -> None:
    """The shear stress relaxes. The bulk stress is dropped at once, which damps sound."""
    half, one, top = np.float32(0.5), np.float32(1), np.float32(TOP_SPEED)
    eddies = np.float32(36) * smagorinsky * smagorinsky
    for i in range(_BLOCK):
        u, v = moments[_BLOCK + i], moments[2 * _BLOCK + i]
        stretch = half * (moments[3 * _BLOCK + i] - u * u - moments[4 * _BLOCK + i] + v * v)
        shear = moments[5 * _BLOCK + i] - u * v
        stress = np.sqrt(stretch * stretch + shear * shear)
        left = one - one / (
            half * (relaxation + np.sqrt(relaxation * relaxation + eddies * stress))
        )
        speed = np.sqrt(u * u + v * v)
        slowing = kept * top / (speed if speed > top else top)
        u, v = u * slowing, v * slowing
        moments[_BLOCK + i], moments[2 * _BLOCK + i] = u, v
        moments[3 * _BLOCK + i] = u * u + left * stretch
        moments[4 * _BLOCK + i] = v * v - left * stretch
        moments[5 * _BLOCK + i] = u * v + left * shear


@kernel
def _scatter(moments: Floats, weights: Floats, out: Floats) -> None:
    a, b, c, d, e, f = weights[0], weights[1], weights[2], weights[3], weights[4], weights[5]
    for i in range(len(out)):
        out[i] = (
            (a * moments[i] + b * moments[_BLOCK + i])
            + (c * moments[2 * _BLOCK + i] + d * moments[3 * _BLOCK + i])
            + (e * moments[4 * _BLOCK + i] + f * moments[5 * _BLOCK + i])
        )
