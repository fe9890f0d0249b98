"""The odor as particles that the target has shed."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel, method
from ...model import Arena, PursuitModel
from ...model.sight import is_in_sight, is_within
from ...settings import Settings
from ...streams import Random
from ..geometry import Leg, folded

SENSING_RADIUS_CELLS = 1.0
# Among walls a tracer goes in hops of about this many cells, if not too many are needed.
HOP_CELLS, MOST_HOPS = 0.5, 2000
HEAD_START_LIFETIMES, LONGEST_HEAD_START = 4, 2000


class TracerPlume(NamedTuple):
    """Tracers with Poisson emission, Brownian motion and exponential lifetimes.

    There is no time step of its own: the state at the end of each step is drawn from its exact
    law, however short a lifetime is. Tracers that would die before then are never made.
    All feel the same wind, so its gusts make the plume meander.
    """

    random: Random
    positions: NDArray[np.float64]
    alive: NDArray[np.int64]
    """One number: how many of `positions` are in use."""
    mean_alive: float
    """R τd."""
    lifetime: float
    variance_per_step: float
    """2κ, along each axis."""
    wind: tuple[float, float]
    gust: NDArray[np.float64]
    """What is added to the wind in this step: an Ornstein–Uhlenbeck process."""
    gust_variance: float
    gust_memory: float
    stays_inside: bool
    """In still air the arena's walls reflect the tracers. A wind carries them out of it."""
    head_start: int = 0

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "TracerPlume":
        odor = settings.odor
        mean_alive, lifetime = odor.rate * odor.lifetime, odor.lifetime / settings.step_period
        variance = 2 * (odor.length_scale / model.arena.cell) ** 2 / lifetime
        # The number alive is Poisson, and passes this with a chance below 10⁻³⁰.
        positions = np.zeros((round(mean_alive + 12 * math.sqrt(mean_alive) + 50), 2))
        to_cells = settings.step_period / model.arena.cell
        return cls(
            Random.build(),
            positions,
            np.zeros(1, np.int64),
            mean_alive,
            lifetime,
            variance,
            (odor.wind[0] * to_cells, odor.wind[1] * to_cells),
            np.zeros(2),
            (odor.meander * to_cells) ** 2,
            math.exp(-settings.step_period / odor.meander_time),
            model.arena.periodic or not (any(odor.wind) or odor.meander),
        )

    @property
    def tracers(self) -> NDArray[np.float64]:
        return self.positions[: self.alive[0]]

    @method
    def clear(self) -> None:
        self.alive[0] = 0
        self.stir(0.0)

    @method
    def stir(self, memory: float) -> None:
        if self.gust_variance:
            x, y = self.random.normal_pair(self.gust_variance * (1 - memory * memory))
            self.gust[0], self.gust[1] = memory * self.gust[0] + x, memory * self.gust[1] + y

    @method
    def blown(self, duration: float) -> tuple[float, float]:
        return (self.wind[0] + self.gust[0]) * duration, (self.wind[1] + self.gust[1]) * duration

    @method
    def age(self, arena: Arena) -> None:
        """One step passes for the tracers that are already there."""
        survival, before = math.exp(-1 / self.lifetime), self.alive[0]
        self.alive[0] = 0
        self.stir(self.gust_memory)
        for i in range(before):
            if self.random.uniform() < survival:
                self.diffuse(arena, self.positions[i, 0], self.positions[i, 1], 1.0)

    @method
    def emit(self, arena: Arena, leg: Leg, time_left: float) -> None:
        """Add the tracers from this leg that are still alive at the end of the step.

        Their ages a are a Poisson process of rate R exp(−a/τd). So their chances of survival,
        exp(−a/τd), are one of the constant rate R τd, which is walked from the youngest down.
        """
        oldest = time_left + leg.duration
        survival, lowest = math.exp(-time_left / self.lifetime), math.exp(-oldest / self.lifetime)
        while True:
            survival -= self.random.exponential() / self.mean_alive
            if survival <= lowest:
                return
            age = -self.lifetime * math.log(survival)
            x, y = leg.x + leg.velocity_x * (oldest - age), leg.y + leg.velocity_y * (oldest - age)
            self.diffuse(arena, x, y, age)

    @method
    def diffuse(self, arena: Arena, x: float, y: float, duration: float) -> None:
        """Add a tracer that was at (x, y) so long ago."""
        if arena.free.size:
            x, y, is_left = _creep(self, arena, x, y, duration)
            if not is_left:
                return
        else:
            dx, dy = self.random.normal_pair(self.variance_per_step * duration)
            way_x, way_y = self.blown(duration)
            x, y = x + dx + way_x, y + dy + way_y
            if self.stays_inside:
                x, y = (
                    folded(x, arena.width, arena.periodic),
                    folded(y, arena.height, arena.periodic),
                )
        slot = min(self.alive[0], len(self.positions) - 1)
        self.positions[slot, 0], self.positions[slot, 1] = x, y
        self.alive[0] = slot + 1

    @method
    def count_at(self, arena: Arena, x: int, y: int, target: NDArray[np.float64], most: int) -> int:
        count = 0
        for i in range(self.alive[0]):
            at_x, at_y = self.positions[i, 0], self.positions[i, 1]
            if is_within(arena, float(x), float(y), at_x, at_y, SENSING_RADIUS_CELLS):
                count += 1
                if count == most:
                    break
        return count


class Puffs:
    """Tracers from a source that has been emitting for a while when the search begins."""

    @staticmethod
    def build(model: PursuitModel, settings: Settings) -> TracerPlume:
        steps = math.ceil(HEAD_START_LIFETIMES * settings.odor.lifetime / settings.step_period)
        plume = TracerPlume.build(model, settings)
        return plume._replace(head_start=min(steps, LONGEST_HEAD_START))


@kernel
def _creep(
    plume: TracerPlume, arena: Arena, x: float, y: float, duration: float
) -> tuple[float, float, bool]:
    """Where a tracer gets to on a map, and whether it is left. Blown at a wall, it is lost."""
    variance, (way_x, way_y) = plume.variance_per_step * duration, plume.blown(duration)
    needed = max(variance / HOP_CELLS**2, math.hypot(way_x, way_y) / HOP_CELLS)
    hops = min(int(needed) + 1, MOST_HOPS)
    for _ in range(hops):
        if not is_in_sight(arena, x, y, x + way_x / hops, y + way_y / hops):
            return x, y, False
        x, y = x + way_x / hops, y + way_y / hops
        dx, dy = plume.random.normal_pair(variance / hops)
        if is_in_sight(arena, x, y, x + dx, y + dy):
            x, y = x + dx, y + dy
    return x, y, True
