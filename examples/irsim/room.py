"""ir-sim's room, and a source of odor in it. There is no ROS here."""

import contextlib
import math
import os
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

with open(os.devnull, "w") as nowhere, contextlib.redirect_stdout(nowhere):
    import irsim  # It names each matplotlib backend that it cannot use.

HERE = Path(__file__).parent
WHIFFS_A_SECOND, WHIFF_DECAY_METRES = 2.0, 0.7
FOUND_WITHIN = 0.45
# A source that is placed at random is this far from the furniture, and from the robot.
CLEAR_OF_FURNITURE, CLEAR_OF_ROBOT = 0.3, 1.5


class Room:
    def __init__(self, seed: int, source: list[float] | None = None, view: bool = False) -> None:
        world = str(HERE / "flat.yaml")
        self.sim = irsim.make(world, headless=not view, seed=seed, log_level="ERROR")
        self._random = np.random.default_rng(seed)
        self._furniture = shapely.union_all([each.geometry for each in self.sim.obstacle_list])
        self.source = source or self._free_place()
        self.least_gap = math.inf
        """Between the robot's body and anything else, so far, in metres."""

    @property
    def nanoseconds(self) -> int:
        """By ROS's custom time zero means no time, so the clock begins at one second."""
        return round((1 + float(self.sim.time)) * 1e9)

    @property
    def pose(self) -> list[float]:
        """x, y and yaw."""
        return [float(value) for value in self.sim.robot.state[:3, 0]]

    @property
    def is_found(self) -> bool:
        """What a camera or a bumper would say."""
        return math.dist(self.pose[:2], self.source) <= FOUND_WITHIN

    @property
    def has_collided(self) -> bool:
        return bool(self.sim.robot.collision)

    def drive(self, forward: float, turn: float) -> None:
        """One tick at this velocity, as far as the base's limits allow."""
        self.sim.step([forward, turn])
        self.least_gap = min(self.least_gap, self._furniture.distance(self.sim.robot.geometry))

    def smell(self) -> float:
        """Whiffs come at random, and more often near the source. Furniture does not stop them."""
        distance = math.dist(self.pose[:2], self.source)
        rate = WHIFFS_A_SECOND * math.exp(-distance / WHIFF_DECAY_METRES)
        is_whiff = self._random.random() < rate * self.sim.step_time
        return float(is_whiff + self._random.normal(0.05, 0.02))

    def scan(self) -> tuple[NDArray[np.float64], NDArray[np.float64], tuple[float, float]]:
        """The lidar's ranges, their angles and its limits. A beam that met nothing is infinite."""
        scan = self.sim.get_lidar_scan()
        ranges = np.where(scan["valid"], scan["ranges"], math.inf)
        angles = np.linspace(scan["angle_min"], scan["angle_max"], len(ranges))
        return ranges, angles, (float(scan["range_min"]), float(scan["range_max"]))

    def _free_place(self) -> list[float]:
        left, bottom, right, top = self._furniture.bounds
        while True:
            place: list[float] = self._random.uniform((left, bottom), (right, top)).tolist()
            is_clear = self._furniture.distance(shapely.Point(place)) > CLEAR_OF_FURNITURE
            if is_clear and math.dist(place, self.pose[:2]) > CLEAR_OF_ROBOT:
                return place
