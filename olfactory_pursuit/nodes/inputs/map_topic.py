"""Brings the map on a topic into a node, and each later one, as a SLAM node sends them."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node

from ...errors import InputError
from ...model.maps import OccupancyMap, floor_plan, receive
from ...settings import Settings
from ..messages import qos
from ..messages.maps import decode_map


class MapTopic:
    """Calls `on_map` when `arena.map: topic` has come to mean other cells in this process.

    Finding the cells can take seconds, so another thread does it, and skips to the newest map.
    """

    def __init__(
        self,
        node: Node,
        settings: Settings,
        on_map: Callable[[], None],
        complain: Callable[[str], None],
    ) -> None:
        self._settings, self._on_map, self._complain = settings, on_map, complain
        self.has_map = False
        self._digest: object = None
        self._newest: OccupancyMap | None = None
        self._work: Future[tuple[OccupancyMap, object]] | None = None
        self._worker = ThreadPoolExecutor(1)
        self._wake = node.create_guard_condition(self._on_done)
        self._subscription = node.create_subscription(
            OccupancyGrid, "map", self._on_message, qos.LATCHED
        )

    def close(self) -> None:
        self._worker.shutdown()

    def _on_message(self, grid: OccupancyGrid) -> None:
        try:
            self._newest = decode_map(grid, self._settings.arena.frame)
        except InputError as error:
            problem = f"the map on {self._subscription.topic_name}: {error}"
            if not self.has_map:
                raise InputError(problem) from None
            self._complain(f"ignored {problem}")
        self._work_on_newest()

    def _work_on_newest(self) -> None:
        if self._work is None and self._newest is not None:
            grid, self._newest = self._newest, None
            self._work = self._worker.submit(self._prepare, grid)
            self._work.add_done_callback(lambda _: self._wake.trigger())

    def _prepare(self, grid: OccupancyMap) -> tuple[OccupancyMap, object]:
        plan = floor_plan(self._settings, grid)
        return grid, (plan.digest, plan.origin)

    def _on_done(self) -> None:
        if self._work is None or not self._work.done():
            return
        work, self._work = self._work, None
        try:
            grid, digest = work.result()
        except InputError as error:  # A SLAM node's first maps may have no room for the robot.
            self._complain(f"ignored the {error}")
        else:
            if digest != self._digest:
                receive(grid)
                had_map, self.has_map, self._digest = self.has_map, True, digest
                if had_map:
                    self._on_map()
        self._work_on_newest()
