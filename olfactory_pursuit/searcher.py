"""The robot's three stages, joined in one process."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .belief.summary import BeliefMap, Estimate
from .belief.tracker import make_tracker
from .errors import InputError, shown
from .model.arena import Point
from .policies.planner import Planner
from .sensing.stage import Sensing
from .settings import Settings

MAX_SENSORS = 1000
# Seconds, metres and m/s beyond these are a mistake, most likely of the unit.
_LATEST, _FARTHEST, _STRONGEST_WIND = 9e9, 1e9, 100.0


class Searcher:
    """Give it readings, and ask it where to go. It needs no ROS.

    searcher = Searcher(load_world("leak", {"arena.map": "lab.yaml"}))
    searcher.observe(time, (x, y), reading, wind=(u, v))
    x, y = searcher.plan()

    `observe`, `plan`, `estimate`, `belief` and `reset` are public. The rest is not.
    """

    def __init__(self, settings: Settings) -> None:
        if not isinstance(settings, Settings):
            raise InputError(f"a Searcher takes what load_world returns, not {shown(settings)}")
        self.settings = settings
        self.sensing, self.tracker = Sensing(settings), make_tracker(settings)
        self.planner = Planner(settings)
        self.samples = 0
        """How many have gone into the belief."""
        self._sensors: set[str] = set()
        self._place: Point | None = None
        self._plan: tuple[object, Point] | None = None
        self._searches = 0

    def observe(
        self,
        time: float,
        position: Iterable[float],
        reading: float,
        wind: Iterable[float] | None = None,
        sensor: str = "",
    ) -> None:
        """Take a raw reading, at any rate, in seconds and metres of the arena's frame.

        `position` is the sensor's, and `wind` the way the air moves there. A reading or a wind
        that is NaN counts as missing. Each `sensor` has a detector of its own.
        """
        stamp = round(_number("time", time, "seconds", _LATEST) * 1e9)
        place = _pair("position", position, "m", _FARTHEST)
        value = reading if isinstance(reading, bool) else _number("reading", reading)
        air = None if wind is None else _pair("wind", wind, "m/s", _STRONGEST_WIND, True)
        if not self.tracker.is_placed:
            self.tracker.place(place)
        if place != self._place:
            self.tracker.check_place(place)
        if sensor not in self._sensors:
            if len(self._sensors) == MAX_SENSORS:
                raise InputError(f"there are over {MAX_SENSORS} sensors; give each just one name")
            self._sensors.add(sensor)
        self.take(stamp, place, value, None if air is None or math.isnan(sum(air)) else air, sensor)

    def take(
        self, stamp: int, place: Point, value: float, wind: Point | None, sensor: str = ""
    ) -> bool:
        """As `observe`, in nanoseconds and unchecked. Whether the reading has ended a step."""
        self._place = place
        sample = self.sensing.observe(stamp, place, value, wind, sensor)
        if sample is None or not self.tracker.observe(sample):
            return False
        self.samples += 1
        return True

    def plan(self) -> Point:
        """Where to go next: a free place in a cell beside that of the last reading.

        It is where the robot is until the detector is ready, and while the robot is shut in.
        """
        arena, place = self.tracker.arena, self._place
        if place is None or not self.tracker.is_searching:
            return place or arena.origin
        robot = arena.nearest_cell(place)
        if self._plan is None or self._plan[0] != (self.samples, robot):
            snapshot = self.tracker.snapshot()
            if snapshot.robot != robot:
                snapshot = snapshot._replace(robot=robot)
            move = self.planner.choose(snapshot)
            x, y = place if move is None else arena.place_in(arena.after_move(robot, move))
            self._plan = (self.samples, robot), (float(x), float(y))
        return self._plan[1]

    def estimate(self) -> Estimate:
        return self.tracker.estimate()

    def belief(self) -> BeliefMap:
        """Before any reading it is the prior. It is zero where no target can be."""
        arena, position = self.tracker.arena, self.tracker.position()
        x, y = arena.position((np.arange(arena.width), np.arange(arena.height)))
        return BeliefMap(x, y, position / position.sum())

    def reset(self) -> None:
        """Begin a new search. The detectors stay ready, and `learn` keeps what it has found."""
        self._searches += 1
        self.sensing.restart()
        self.tracker.reset()
        self.planner.start(self.settings.seed, self._searches)


def _number(
    name: str, value: Any, unit: str = "", limit: float = math.inf, may_be_nan: bool = False
) -> float:
    try:
        number = float(None if isinstance(value, str | bytes) else value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number, not {shown(value)}") from None
    if unit and not abs(number) <= limit and not (may_be_nan and math.isnan(number)):
        raise InputError(f"{name} must be in {unit} and within ±{limit:g}, not {shown(value)}")
    return number


def _pair(name: str, value: Any, unit: str, limit: float, may_be_nan: bool = False) -> Point:
    try:
        x, y = value
    except (TypeError, ValueError):
        raise InputError(f"{name} must be two numbers, (x, y), not {shown(value)}") from None
    return _number(name, x, unit, limit, may_be_nan), _number(name, y, unit, limit, may_be_nan)
