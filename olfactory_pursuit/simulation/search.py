"""One simulated search by a `Searcher`, which stops for each move."""

import dataclasses
from typing import NamedTuple

from ..driving.drive import Driver
from ..model.arena import Point
from ..model.pose import Pose, carried
from ..searcher import Searcher
from ..sensing.stage import Sensing
from .scene import AnyWorld, Scene


class Outcome(NamedTuple):
    captured: bool
    steps: int
    """A search that ends before `max_steps` with no capture has ended in a false claim."""


class Search:
    """The searcher is given what the robot's drivers would give it, and nothing else."""

    def __init__(self, world: AnyWorld, searcher: Searcher, seed: int, episode: int) -> None:
        settings = self._settings = dataclasses.replace(searcher.settings, seed=seed)
        period, self._searcher = settings.step_period_ns, searcher
        self.scene = Scene(settings, world, episode, period, period)
        # The paper's robot is always on a cell, so there is no need to drive it there.
        self._driver = None if settings.is_ideal else Driver(settings)
        self._waypoint: Pose | None = None
        self._has_ticked = False
        searcher.sensing = Sensing(settings)  # Each episode has a sensor that is switched on anew.
        searcher.tracker.place(searcher.tracker.arena.origin)
        searcher.planner.start(seed, episode)

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.scene.captured, self.scene.steps)

    def needs_move(self) -> bool:
        """Play on to the next sample. False once the search is over."""
        scene, searcher, settings = self.scene, self._searcher, self._settings
        inlet = settings.sensor.x, settings.sensor.y
        while not scene.is_over:
            if self._has_ticked:
                self._drive()
            reading, pose, self._has_ticked = scene.tick(), scene.base.odometry, True
            if scene.is_over and scene.captured:
                break
            if searcher.take(pose.stamp, carried(pose, inlet), reading, scene.wind()):
                if settings.capture.source == "belief" and searcher.tracker.is_claim:
                    scene.claim()
                break
        return not scene.is_over

    def go_to(self, place: Point) -> None:
        self._waypoint = Pose(self.scene.base.odometry.stamp, *place)

    def _drive(self) -> None:
        base, waypoint = self.scene.base, self._waypoint
        if self._driver is not None:
            self._driver.see(base.odometry)
            if waypoint is not None:
                base.command(self._driver.command(waypoint, self._searcher.tracker.arena))
        elif waypoint is not None:
            base.place(waypoint.x, waypoint.y)
        base.advance_to(base.odometry.stamp + self.scene.tick_ns)


def play(world: AnyWorld, searcher: Searcher, seed: int, episode: int) -> Outcome:
    search = Search(world, searcher, seed, episode)
    while search.needs_move():
        search.go_to(searcher.plan())
    return search.outcome
