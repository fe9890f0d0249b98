"""Brings a laser scanner's returns into the drive law."""

import math
import time
from collections.abc import Callable

import numpy as np
from sensor_msgs.msg import LaserScan

from ...driving.drive import Driver
from ..common.pursuit_node import PursuitNode
from ..messages import qos
from ..messages.codecs import BadMessage


class Scans:
    """A robot may have no scanner. But once it has sent a scan, its silence stops the robot."""

    def __init__(self, node: PursuitNode, driver: Driver, on_scan: Callable[[], None]) -> None:
        self._settings, self._driver, self._on_scan = node.settings.scan, driver, on_scan
        self._is_expected, self._heard_at = self._settings.required, -math.inf
        node.listen(LaserScan, self._settings.topic, self._receive, qos.BEST_EFFORT, needed=False)

    def waiting_for(self) -> list[str]:
        is_silent = time.monotonic() - self._heard_at > self._settings.timeout
        return [self._settings.topic] if self._is_expected and is_silent else []

    def _receive(self, scan: LaserScan) -> None:
        self._is_expected = True
        angles = scan.angle_min + scan.angle_increment * np.arange(len(scan.ranges))
        valid = scan.range_min, scan.range_max
        if not (
            len(angles) and np.isfinite(angles).all() and 0 <= valid[0] <= (valid[1] or math.inf)
        ):
            raise BadMessage("it has no ranges, or its angles or limits make no sense")
        if self._driver.pose is not None:
            self._driver.obstacles.see(
                self._driver.pose, np.array(scan.ranges, float), angles, valid
            )
            self._heard_at = time.monotonic()
            self._on_scan()
