"""One episode's ground truth as a robot's drivers meet it: a base, and a reading at each tick."""

import math

from ..model.arena import Point
from ..model.pose import carried
from ..sensing.detectors import make_detector
from ..settings import Settings
from ..streams import ANEMOMETER, ODOMETRY, SENSOR
from .base import Base
from .exposure import Exposure, ToCounts, ToGas
from .gas_sensor import GasSensor
from .gas_world import GasWorld
from .noise import Noise
from .world import World

TICKS_PER_STEP = 20
# The steps of a base that drives on are short, so its ticks go by the clock.
TICK_SECONDS, FEWEST_TICKS = 0.25, 4

AnyWorld = World | GasWorld


def make_world(settings: Settings) -> AnyWorld:
    """Build it once, and give it to the scene of each episode."""
    return World.build(settings) if settings.odor.is_modelled else GasWorld(settings)


class Scene:
    """The sensor first warms up in clean air. The target appears with the robot's first sample.

    At the last tick of each step the target may be caught.
    """

    def __init__(
        self, settings: Settings, world: AnyWorld, episode: int, stamp: int, command_timeout: int
    ) -> None:
        self._settings, self.world, seed = settings, world, settings.seed
        self._ticks = 1 if settings.is_ideal else TICKS_PER_STEP
        if settings.flows:
            self._ticks = max(round(settings.step_period / TICK_SECONDS), FEWEST_TICKS)
        self.tick_ns = math.ceil(settings.step_period_ns / self._ticks)
        world.start(seed, episode)
        noise = Noise(SENSOR, seed, episode)
        self.sensor = GasSensor(settings, self.tick_ns * 1e-9, noise)
        self.exposure: Exposure = (
            ToCounts(settings, world, self.sensor, self._ticks, noise)
            if isinstance(world, World)
            else ToGas(settings, world, self.sensor, self._ticks)
        )
        self._inlet = settings.sensor.x, settings.sensor.y
        self._warming_up = make_detector(settings.sensor)
        self.base = Base(settings, stamp, command_timeout, Noise(ODOMETRY, seed, episode))
        self.base.place(*self.exposure.robot_start)
        self._wind_noise, self._wind_error = Noise(ANEMOMETER, seed, episode), (0.0, 0.0)
        self.has_begun = self.is_near = self.is_claimed = self.is_over = False
        self.steps = self._tick = 0

    @property
    def is_between_steps(self) -> bool:
        return self.has_begun and self._tick == 0

    @property
    def captured(self) -> bool:
        """A robot with no close-range detector has the target only once it says so, and rightly."""
        return self.is_near and (self.is_claimed or self._settings.capture.source != "belief")

    @property
    def target(self) -> Point:
        """Where it really is, in metres. No robot may see this."""
        return self.exposure.target

    def claim(self) -> None:
        """The robot has stopped, in the belief that it has the target."""
        self.is_claimed = self.is_over = True

    def wind(self) -> Point | None:
        """As `anemometer`, or None for a robot that has none."""
        return self.anemometer() if self._settings.wind.source == "topic" else None

    def anemometer(self) -> Point | None:
        """What goes with the last reading: the way the air moves, in m/s in the arena's frame.

        None in a recording that has no wind.
        """
        wind = self.exposure.wind((self.base.pose.x, self.base.pose.y))
        return wind and (wind[0] + self._wind_error[0], wind[1] + self._wind_error[1])

    def tick(self) -> float:
        """The reading at the time to which the base has been advanced."""
        if deviation := self._settings.sim.wind_noise:
            draw = self._wind_noise.normal
            self._wind_error = draw(deviation), draw(deviation)
        inlet = carried(self.base.pose, self._inlet)
        if self.has_begun:
            self.exposure.go_on(self.steps, self._tick, inlet)
            self._tick = (self._tick + 1) % self._ticks
            if self._tick == 0:
                self.steps += 1
                self.is_near = self.exposure.is_caught_from(inlet)
                if self._settings.search.stuck_after and self._is_stuck_at(inlet):
                    self.steps = self._settings.max_steps
                self.is_over |= self.captured or self.steps >= self._settings.max_steps
        # When a detector is ready depends on the times alone.
        elif self._warming_up.add(self.base.pose.stamp * 1e-9, 0.0) is not None:
            self.has_begun = True
            self.exposure.begin(inlet)
        return self.sensor.read()

    def _is_stuck_at(self, inlet: Point) -> bool:
        world = self.world
        if self.is_near or not isinstance(world, World):
            return False
        return world.is_stuck_after(*world.arena.nearest_cell(inlet))
