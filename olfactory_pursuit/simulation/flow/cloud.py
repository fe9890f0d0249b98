"""The kernels that move filaments and add up their gas. Lengths are in cells, and times in hops.

A filament is a Gaussian ball that keeps its gas as it grows. The flow is that at the sensor's
level, but a filament also has a height, and may pass over or under the sensor.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel
from ...streams import Random

Doubles = NDArray[np.float64]

# A row of the cloud: a place, the velocity of the small eddy that it is in, and an age.
X, Y, Z, EDDY, AGE, COLUMNS = 0, 1, 2, 3, 6, 7
# In standard deviations. Farther off, a filament has under 0.04% of its peak.
REACH = 4.0
# Indoors, eddies are weaker up and down than sideways.
UPRIGHT = 0.5


class Air(NamedTuple):
    frames: NDArray[np.float32]
    """[frame, y, x, 2], in m/s."""
    clearance: Doubles
    nearest: NDArray[np.int64]
    """These two are the `Airspace`'s."""
    exits: NDArray[np.bool_]
    cells_per_hop: float
    """At 1 m/s."""
    frames_per_hop: float


class Laws(NamedTuple):
    births: float
    ppm: float
    variance: float
    growth: float
    eddy_speed: float
    eddy_memory: float
    lifetime: float
    layer: float


@kernel
def drift(
    cloud: Doubles, count: int, air: Air, laws: Laws, random: Random, spouts: Doubles, frame: float
) -> int:
    """A hop for each of the source's places in `spouts`. Returns how many filaments are left."""
    # A uniform kick of this width keeps the eddies' variance, and is cheaper than a normal one.
    kick = laws.eddy_speed * math.sqrt(12 * (1 - laws.eddy_memory**2))
    for hop in range(len(spouts)):
        before, count, now = count, 0, _moment(air, frame + hop * air.frames_per_hop)
        for i in range(before):
            for axis in range(EDDY, AGE):
                cloud[i, axis] = laws.eddy_memory * cloud[i, axis] + kick * (random.uniform() - 0.5)
            cloud[i, AGE] += 1
            if _carry(cloud[i], air, now, 1.0) and _lasts(cloud[i], laws):
                for column in range(COLUMNS):
                    cloud[count, column] = cloud[i, column]
                count += 1
        # They are shed as a Poisson process, so each new one has had a part of the hop.
        age = random.exponential() / laws.births
        while age < 1 and count < len(cloud):
            new = cloud[count]
            new[X], new[Y] = _in_the_open(air, spouts[hop, 0], spouts[hop, 1])
            new[Z], new[AGE] = 0.0, age
            for axis in range(EDDY, AGE):
                new[axis] = laws.eddy_speed * math.sqrt(12) * (random.uniform() - 0.5)
            count += _carry(new, air, now, age)
            age += random.exponential() / laws.births
    return count


@kernel
def concentrations(cloud: Doubles, air: Air, laws: Laws, points: Doubles, ppm: Doubles) -> None:
    """A filament counts only where no wall hides it. It fades in the last quarter of its life."""
    for point in range(len(points)):
        (x, y), total = _in_the_open(air, points[point, 0], points[point, 1]), 0.0
        for i in range(len(cloud)):
            variance = laws.variance + laws.growth * cloud[i, AGE]
            square = (cloud[i, X] - x) ** 2 + (cloud[i, Y] - y) ** 2 + cloud[i, Z] ** 2
            if square < REACH**2 * variance and _is_clear(air, x, y, cloud[i, X], cloud[i, Y]):
                thinning, fading = laws.variance / variance, 4 * (1 - cloud[i, AGE] / laws.lifetime)
                peak = thinning * math.sqrt(thinning) * min(fading, 1.0)
                total += peak * math.exp(-square / (2 * variance))
        ppm[point] = laws.ppm * total


@kernel
def winds(air: Air, frame: float, points: Doubles, velocities: Doubles) -> None:
    for point in range(len(points)):
        x, y = _in_the_open(air, points[point, 0], points[point, 1])
        velocities[point, 0], velocities[point, 1], _ = _wind_at(air, _moment(air, frame), x, y)


@kernel
def _lasts(filament: Doubles, laws: Laws) -> bool:
    return bool(filament[AGE] < laws.lifetime and abs(filament[Z]) < laws.layer)


@kernel
def _carry(filament: Doubles, air: Air, now: tuple[int, int, float], time: float) -> bool:
    """By the midpoint rule, sliding along any wall in the way. False if it has left by an exit."""
    x, y, scale = filament[X], filament[Y], air.cells_per_hop * time
    u, v, spreading = _wind_at(air, now, x, y)
    half_x, half_y = x + u * scale / 2, y + v * scale / 2
    if (u * u + v * v) * scale * scale > 0.04 and _is_clear(air, x, y, half_x, half_y):
        u, v, spreading = _wind_at(air, now, half_x, half_y)
    to_x, to_y = x + u * scale + filament[EDDY] * time, y + v * scale + filament[EDDY + 1] * time
    if _is_clear(air, x, y, to_x, to_y):
        x, y = to_x, to_y
    else:
        share_x = _clear_share(air, x, y, to_x - x, 0.0)
        x += share_x * (to_x - x)
        share_y = _clear_share(air, x, y, 0.0, to_y - y)
        y += share_y * (to_y - y)
        filament[EDDY] *= 1 if share_x == 1 else -1
        filament[EDDY + 1] *= 1 if share_y == 1 else -1
    # Air that converges in this level goes up and down, so gas does not pile up in a slice of a
    # flow in three dimensions.
    lift = min(max(-spreading * scale, -0.5), 0.5)
    stretch = (2 + lift) / (2 - lift)
    filament[X], filament[Y] = x, y
    filament[Z] = filament[Z] * stretch + UPRIGHT * filament[EDDY + 2] * time
    return not air.exits[int(y + 0.5), int(x + 0.5)]


@kernel
def _clear_share(air: Air, x: float, y: float, dx: float, dy: float) -> float:
    """How much of a way can be gone, to within a half."""
    share = 1.0
    while share and not _is_clear(air, x, y, x + share * dx, y + share * dy):
        share = share / 2 if share * abs(dx + dy) > 0.25 else 0.0
    return share


@kernel
def _moment(air: Air, frame: float) -> tuple[int, int, float]:
    """The frames before and after, and the share of the later."""
    whole = int(frame)
    return whole % len(air.frames), (whole + 1) % len(air.frames), frame - whole


@kernel
def _wind_at(
    air: Air, now: tuple[int, int, float], x: float, y: float
) -> tuple[float, float, float]:
    """The wind and its divergence per cell, linear between cells and between frames."""
    (first, second, later), column, row = now, int(x), int(y)
    right, up = x - column, y - row
    u = v = divergence = 0.0
    for dy in range(2):
        for dx in range(2):
            one, other = (
                air.frames[first, row + dy, column + dx],
                air.frames[second, row + dy, column + dx],
            )
            at_u, at_v = one[0] + later * (other[0] - one[0]), one[1] + later * (other[1] - one[1])
            along_x, along_y = right if dx else 1 - right, up if dy else 1 - up
            u, v = u + along_x * along_y * at_u, v + along_x * along_y * at_v
            divergence += (2 * dx - 1) * along_y * at_u + (2 * dy - 1) * along_x * at_v
    return u, v, divergence


@kernel
def _in_the_open(air: Air, x: float, y: float) -> tuple[float, float]:
    """The point itself, or the nearest open cell if its own holds a wall or is off the grid."""
    height, width = air.clearance.shape
    column, row = int(min(max(x + 0.5, 0), width - 1)), int(min(max(y + 0.5, 0), height - 1))
    if air.clearance[row, column] > 0:
        return x, y
    return float(air.nearest[row, column, 0]), float(air.nearest[row, column, 1])


@kernel
def _is_clear(air: Air, x: float, y: float, to_x: float, to_y: float) -> bool:
    """Whether a line from an open cell meets no wall. The border keeps it on the grid."""
    column, row, dx, dy = int(x + 0.5), int(y + 0.5), to_x - x, to_y - y
    room = air.clearance[row, column] - 1.5
    if room > 0 and dx * dx + dy * dy < room * room:
        return True
    pieces = int(max(abs(dx), abs(dy))) + 1
    for piece in range(1, pieces + 1):
        share = piece / pieces
        at_x, at_y = (to_x, to_y) if piece == pieces else (x + dx * share, y + dy * share)
        to_column, to_row = int(at_x + 0.5), int(at_y + 0.5)
        past_corner = air.clearance[row, to_column] + air.clearance[to_row, column]
        if air.clearance[to_row, to_column] == 0 or past_corner == 0:
            return False
        column, row = to_column, to_row
    return True
