"""How the simulated robot meets each of the two kinds of world, tick by tick and in metres."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..jit import bound
from ..model.arena import Point
from ..settings import Settings
from .gas_sensor import GasSensor
from .gas_world import GasWorld
from .noise import Noise
from .world import World

# Gas is drawn as dots, out of so many spread over the floor. The first show at the sensor's
# threshold, and all of them at this multiple of it.
DOTS, FULL_STRENGTH = 5000, 30.0


class Exposure(Protocol):
    robot_start: Point

    @property
    def target(self) -> Point: ...

    def begin(self, inlet: Point) -> None:
        """Let the sensor meet the first sample."""

    def go_on(self, step: int, tick: int, inlet: Point) -> None:
        """Let this tick of this step pass, both counted from 0."""

    def is_caught_from(self, inlet: Point) -> bool: ...

    def wind(self, at: Point) -> Point | None: ...

    def dots(self) -> NDArray[np.float64] | None:
        """Rows of (x, y) that show the odor. None for a plume that is only a likelihood."""


class ToCounts:
    """The target moves once in a step. The sensor then has one chance of a whiff, at any tick."""

    def __init__(
        self, settings: Settings, world: World, sensor: GasSensor, ticks: int, noise: Noise
    ) -> None:
        self._settings, self._world, self._arena = settings, world, world.arena
        self._sensor, self._ticks, self._random, self._whiff_tick = sensor, ticks, noise.random, 0
        self._goes_by_cells = settings.is_ideal or settings.target.motion == "lattice"
        self._move_target, self._level_at = (
            bound(World.move_target, world),
            bound(World.level_at, world),
        )
        self._is_caught_from = bound(World.is_caught_from, world)
        self.robot_start = world.arena.place_in(world.centre)

    @property
    def target(self) -> Point:
        return self._arena.position(tuple(self._world.target.position.tolist()))

    def begin(self, inlet: Point) -> None:
        if self._world.level:
            self._sensor.meet_whiff(self._world.level)

    def go_on(self, step: int, tick: int, inlet: Point) -> None:
        if tick == 0:
            self._move_target()
            self._whiff_tick = int(self._random.uniform() * self._ticks)
        if tick == self._whiff_tick and (level := self._level_at(*self._arena.nearest_cell(inlet))):
            self._sensor.meet_whiff(level)
        if tick == self._ticks - 1 and self._settings.flees:
            self._world.robot[:] = self._in_cells(inlet)

    def is_caught_from(self, inlet: Point) -> bool:
        return self._is_caught_from(*self._in_cells(inlet))

    def _in_cells(self, inlet: Point) -> Point:
        """On the lattice, being anywhere in a cell is as good as being at its centre."""
        if self._goes_by_cells:
            x, y = self._arena.nearest_cell(inlet)
            return float(x), float(y)
        return self._arena.in_cells(inlet)

    def wind(self, at: Point) -> Point:
        gust = self._world.plume.gust * self._arena.cell / self._settings.step_period
        x, y = (gust + self._settings.odor.wind).tolist()
        return x, y

    def dots(self) -> NDArray[np.float64] | None:
        tracers = self._world.plume.tracers
        return None if tracers is None else np.transpose(self._arena.position(tuple(tracers.T)))


class ToGas:
    """At every tick the sensor is in the gas of that moment."""

    def __init__(self, settings: Settings, world: GasWorld, sensor: GasSensor, ticks: int) -> None:
        self._settings, self._world, self._sensor, self._ticks = settings, world, sensor, ticks
        self.robot_start = world.robot_start
        sensor.settle_in(world.background)

    @property
    def target(self) -> Point:
        return self._world.plume.source

    def begin(self, inlet: Point) -> None:
        self._sensor.gas = self._world.concentration(np.array([inlet])).item()

    def go_on(self, step: int, tick: int, inlet: Point) -> None:
        if self._settings.flees:
            self._world.site.robot[:] = self._world.site.arena.in_cells(inlet)
        self._world.plume.advance_to((step + (tick + 1) / self._ticks) * self._settings.step_period)
        self.begin(inlet)

    def is_caught_from(self, inlet: Point) -> bool:
        return self._world.is_caught_from(inlet)

    def wind(self, at: Point) -> Point | None:
        wind = self._world.plume.wind(np.array([at]))
        return None if wind is None else (float(wind[0, 0]), float(wind[0, 1]))

    def dots(self) -> NDArray[np.float64]:
        world, site, rng = self._world, self._world.site, np.random.default_rng(0)
        points = rng.choice(site.places, DOTS) + rng.uniform(-0.5, 0.5, (DOTS, 2)) * site.arena.cell
        threshold = self._settings.sensor.threshold
        faintest = threshold - world.background if threshold > world.background else abs(threshold)
        needed = faintest * FULL_STRENGTH ** rng.random(DOTS)
        return np.asarray(points[world.concentration(points) - world.background > needed])
