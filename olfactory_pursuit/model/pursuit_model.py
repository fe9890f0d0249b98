"""The arena, the motion and the likelihood, put together."""

import dataclasses
import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..settings import Settings
from ..settings.validation import CAPTURE_SLACK
from . import hypotheses
from .arena import Arena, Cell
from .continuous_motion import discretised_run_and_tumble, headed_run_and_tumble
from .likelihood import Odor
from .motion import MotionModel, run_and_tumble, side_by_side
from .tables import seen_from

MAX_PROBABILITIES = 32_000_000


@dataclass(frozen=True, eq=False)
class PursuitModel:
    """All that the filter and the policies know. Its tables are laid out as `Arena.offsets`.

    A robot that learns has several odors, or several motions side by side. The belief then holds
    every state of `motion` once for each odor.
    """

    arena: Arena
    motion: MotionModel
    captures: NDArray[np.bool_]
    """Whether a target at this offset from the robot is caught, if no wall is between them."""
    odors: tuple[Odor, ...]
    encounters: NDArray[np.float64]
    """For each odor, μ of a target at this offset from the robot. A map has no use for it."""
    obstacles: frozenset[Cell] = frozenset()
    """Cells that the robot has found blocked. They may hold the target, and odor passes them."""
    flight: tuple[float, float] | None = None
    """Of a target that flees: the range at which it notices the robot, and its speed, in cells."""

    @classmethod
    def from_settings(cls, settings: Settings) -> "PursuitModel":
        """Pass `settings.assumed()` for the robot's model, and `actual()` for the truth."""
        arena = Arena.from_settings(settings)
        motion = side_by_side([_motion(each) for each in hypotheses.motion_hypotheses(settings)])
        size = (
            len(hypotheses.odor_hypotheses(settings)) * motion.states * arena.width * arena.height
        )
        if size > MAX_PROBABILITIES:
            raise InputError(
                f"the belief would hold {size} probabilities and the limit is {MAX_PROBABILITIES}; "
                "raise arena.cell, or learn fewer constants"
            )
        distance = np.hypot(*arena.offsets()) * arena.cell
        captures = distance <= settings.target.capture_radius * CAPTURE_SLACK
        noticed = settings.target.flee_range * CAPTURE_SLACK / arena.cell
        flight = (noticed, float(settings.target_cells_per_step)) if settings.flees else None
        model = cls(arena, motion, captures, (), np.zeros(0), arena.kept_out, flight)
        model = model.with_odors_of(settings)
        if arena.has_map and not (arena.free & ~model.captured(arena.centre)).any():
            raise InputError(
                "target.capture_radius covers all the free floor of the map; lower it, or check "
                "the map's resolution"
            )
        return model

    def as_searched(self, settings: Settings) -> "PursuitModel":
        """For the paper's filter and its policies, which rule out the cells of `captures`.

        A source that rests off the lattice may be in a cell's far corner, and no belief would
        ever flow back there. So only cells that are wholly in reach count, and the robot's own.
        """
        target = settings.target
        if target.motion == "lattice" or target.speed or settings.air.model != "paper":
            return self
        dx, dy = map(np.abs, self.arena.offsets())
        is_covered = np.hypot(dx + 0.5, dy + 0.5) * self.arena.cell <= target.capture_radius
        return dataclasses.replace(self, captures=is_covered | (dx + dy == 0))

    def with_odors_of(self, settings: Settings) -> "PursuitModel":
        odors = tuple(map(Odor.from_settings, hypotheses.odor_hypotheses(settings)))
        in_the_open = [] if self.arena.has_map else [odor.by_offset(self.arena) for odor in odors]
        return dataclasses.replace(self, odors=odors, encounters=np.array(in_the_open))

    @property
    def states(self) -> int:
        return len(self.odors) * self.motion.states

    @property
    def levels(self) -> int:
        return self.odors[0].levels

    @property
    def passable(self) -> NDArray[np.bool_]:
        """Whether the robot can go to [y, x]."""
        passable = self.arena.floor.copy()
        for x, y in self.obstacles:
            passable[y, x] = False
        return passable

    @functools.cached_property
    def landings(self) -> NDArray[np.int64]:
        return self.motion.landings(self.arena)

    def capture_offsets(self) -> NDArray[np.int64]:
        """The (dx, dy) of each entry of `captures`."""
        offsets = np.argwhere(self.captures)[:, ::-1] - (
            self.arena.width - 1,
            self.arena.height - 1,
        )
        return np.ascontiguousarray(offsets, np.int64)

    def captured(self, robot: Cell) -> NDArray[np.bool_]:
        """Whether a target at [y, x] is caught."""
        captured = seen_from(self.captures, robot)
        if self.arena.has_map:
            captured, (x, y) = captured & self.arena.free, robot
            for row, column in np.argwhere(captured).tolist():
                captured[row, column] = not self.arena.jump(x, y, column - x, row - y)[2]
        return captured

    def likelihood(self, robot: Cell, level: int) -> NDArray[np.float64]:
        """The chance that a target at [odor, y, x] is still free and a sample has this level."""
        if self.arena.has_map:
            from .diffusion import encounters_from

            encounters = np.array([encounters_from(self.arena, odor, robot) for odor in self.odors])
        else:
            encounters = seen_from(self.encounters, robot)
        return np.where(self.at_large(robot), self.odors[0].chance(encounters, level), 0.0)

    def at_large(self, robot: Cell) -> NDArray[np.bool_]:
        """Where a target may be that has not been caught."""
        return self.arena.floor & ~self.captured(robot)

    def start_law(self, robot: Cell, level: int = 1) -> NDArray[np.float64]:
        """Where the target is, at [odor, y, x], when one observation is all that is known."""
        laws, free = self.likelihood(robot, level), self.at_large(robot)
        # If the model rules this observation out everywhere, learn nothing from it.
        laws[laws.sum(axis=(1, 2)) == 0] = free if free.any() else self.arena.floor
        return np.asarray(laws / laws.sum(axis=(1, 2), keepdims=True), np.float64)

    def openings(self, settings: Settings) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """For a search that begins with a whiff: the chance of each level, and its `start_law`."""
        levels = self.odors[0].first_levels(settings.target.capture_radius / self.arena.cell)
        laws = [self.start_law(self.arena.centre, level) for level in range(1, self.levels)]
        return levels[1:], np.array(laws)


def _motion(settings: Settings) -> MotionModel:
    persistence, speed = settings.persistence_steps, settings.target_cells_per_step
    if settings.target.motion == "lattice" or speed == 0:
        return run_and_tumble(persistence, speed)
    if settings.keeps_headings:
        return headed_run_and_tumble(persistence, speed)
    return discretised_run_and_tumble(persistence, speed)
