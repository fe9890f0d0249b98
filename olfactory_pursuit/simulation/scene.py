"""One episode's ground truth as a robot's drivers meet it: a base, and a reading at each tick."""

import math

from ..model import Arena
from ..model.arena import Point
from ..model.pose import carried
from ..sensing.detectors import make_detector
from ..settings import Settings
from ..streams import ANEMOMETER, ODOMETRY, SENSOR
from .base import Base
from .gas_sensor import GasSensor
from .noise import Noise
from .world import World

TICKS_PER_STEP = 20


def make_world(settings: Settings) -> World:
    """Build it once, and give it to the scene of each episode."""
    return World.build(settings)


class Scene:
    """The sensor first warms up in clean air. The target appears with the robot's first sample.

    In each step the target moves once. The sensor then has one chance of a whiff, at a random tick
    and from wherever it really is. At the last tick the target may be caught.
    """

    def __init__(
        self, settings: Settings, world: World, episode: int, stamp: int, command_timeout: int
    ) -> None:
        self._settings, self.world = settings, world
        self._arena = Arena.from_settings(settings)
        self._ticks = 1 if settings.is_ideal else TICKS_PER_STEP
        self.tick_ns = math.ceil(settings.step_period_ns / self._ticks)
        self._noise = Noise(SENSOR, settings.seed, episode)
        self.sensor = GasSensor(settings, self.tick_ns * 1e-9, self._noise)
        self._warming_up = make_detector(settings.sensor)
        self.base = Base(settings, stamp, command_timeout, Noise(ODOMETRY, settings.seed, episode))
        self._wind_noise, self._wind_error = Noise(ANEMOMETER, settings.seed, episode), (0.0, 0.0)
        world.start(settings.seed, episode)
        self.has_begun = self.is_near = self.is_claimed = False
        self.steps = self._tick = self._whiff_tick = 0

    @property
    def is_between_steps(self) -> bool:
        return self.has_begun and self._tick == 0

    @property
    def captured(self) -> bool:
        """A robot with no close-range detector has the target only once it says so, and rightly."""
        return self.is_near and (self.is_claimed or self._settings.capture.source != "belief")

    @property
    def is_over(self) -> bool:
        return self.captured or self.is_claimed or self.steps >= self._settings.max_steps

    def claim(self) -> None:
        """The robot has stopped, in the belief that it has the target."""
        self.is_claimed = True

    def wind(self) -> Point | None:
        """As `anemometer`, or None for a robot that has none."""
        return self.anemometer() if self._settings.wind.source == "topic" else None

    def anemometer(self) -> Point:
        """What goes with the last reading: the way the air moves, in m/s in the arena's frame."""
        settings = self._settings
        gust = self.world.plume.gust * settings.arena.cell / settings.step_period
        x, y = (gust + settings.odor.wind + self._wind_error).tolist()
        return x, y

    def tick(self) -> float:
        """The reading at the time to which the base has been advanced."""
        deviation = self._settings.sim.wind_noise
        self._wind_error = self._wind_noise.normal(deviation), self._wind_noise.normal(deviation)
        if not self.has_begun:
            return self._warm_up()
        if self._tick == 0:
            self.world.move_target()
            self._whiff_tick = int(self._noise.random.uniform() * self._ticks)
        if self._tick == self._whiff_tick and (level := self.world.level_at(*self._inlet_cell())):
            self.sensor.meet_whiff(level)
        self._tick = (self._tick + 1) % self._ticks
        if self._tick == 0:
            self.steps += 1
            self.is_near = self.world.is_caught_from(*self._capture_point())
        return self.sensor.read()

    def _warm_up(self) -> float:
        # When a detector is ready depends on the times alone.
        if self._warming_up.add(self.base.pose.stamp * 1e-9, 0.0) is not None:
            self.has_begun = True
            if self.world.level:
                self.sensor.meet_whiff(self.world.level)
        return self.sensor.read()

    def _inlet(self) -> tuple[float, float]:
        return carried(self.base.pose, (self._settings.sensor.x, self._settings.sensor.y))

    def _inlet_cell(self) -> tuple[int, int]:
        return self._arena.nearest_cell(self._inlet())

    def _capture_point(self) -> tuple[float, float]:
        """In cells. On the lattice, being anywhere in a cell is as good as being at its centre."""
        if self._settings.is_ideal or self._settings.target.motion == "lattice":
            column, row = self._inlet_cell()
            return float(column), float(row)
        (x, y), (left, bottom) = self._arena.confine(self._inlet()), self._arena.position((0, 0))
        return (x - left) / self._arena.cell, (y - bottom) / self._arena.cell
