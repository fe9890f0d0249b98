"""Searches with imperfect hardware: the logic of the robot's four nodes, without ROS."""

import dataclasses

from ..belief import BayesFilter
from ..belief.tracker import Tracker
from ..driving.drive import Driver
from ..model.pose import Pose
from ..sensing.detectors import make_detector
from ..sensing.sampler import Sampler
from ..settings import Settings
from .scene import Scene
from .stepwise import Outcome, Search
from .world import World


class RehearsalStage:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.world, self.tracker = World.build(settings), Tracker(settings)
        self._planning = BayesFilter(self.tracker.model)

    def search(self, seed: int, episode: int) -> Search:
        """A wrong belief in a capture ends the episode, and counts as a timeout."""
        settings, tracker = dataclasses.replace(self._settings, seed=seed), self.tracker
        period, arena = settings.step_period_ns, tracker.model.arena
        scene = Scene(settings, self.world, episode, period, period)
        detector, sampler = make_detector(settings.sensor), Sampler(settings)
        driver, base, waypoint = Driver(settings), scene.base, None
        by_belief = settings.capture.source == "belief"
        while not scene.is_over:
            value, pose = scene.tick(), base.odometry
            sampler.move_to(pose)
            detected = detector.add(pose.stamp * 1e-9, value)
            if detected is not None and (sample := sampler.add_reading(value, detected)):
                robot = arena.nearest_cell((sample.x, sample.y))
                tracker.observe(robot, sample.detected)
                if by_belief and tracker.nearness() >= settings.capture.belief:
                    scene.claim()
                if scene.is_over and scene.steps:  # Every search asks for at least one move.
                    break
                self._planning.assign(tracker.filter.probabilities, robot)
                move = yield self._planning.belief
                waypoint = Pose(sample.stamp, *arena.position(arena.after_move(robot, move)))
            driver.see(pose)
            if waypoint is not None:
                base.command(driver.command(waypoint, arena))
            base.advance_to(pose.stamp + scene.tick_ns)
        return Outcome(scene.captured, scene.steps if scene.captured else settings.max_steps)
