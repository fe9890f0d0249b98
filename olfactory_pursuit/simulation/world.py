"""The ground truth of an episode whose plume gives counts, as in the paper. It is compiled."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..jit import method
from ..model import Arena, PursuitModel
from ..model.sight import is_within
from ..settings import Settings
from ..settings.odor import COUNTED_PLUMES
from ..settings.parts import load_part
from ..settings.validation import CAPTURE_SLACK
from ..streams import ODOR, TARGET
from .draws import cumulative, draw
from .geometry import Leg
from .plumes import CountedPlume
from .targets import Target, make_target

STEPS, CAPTURED, LEVEL, _LAST_CELL, _CELL_BEFORE, _TURNS_BACK = range(6)


class World(NamedTuple):
    arena: Arena
    target: Target
    robot: NDArray[np.float64]
    """Where a target that flees sees the robot, in cells: where it was when the step began."""
    plume: CountedPlume
    capture_radius: float
    level_sums: NDArray[np.float64]
    """The law of the first whiff's level, from 1 up."""
    start_sums: NDArray[np.float64]
    """For each of those levels, the law of the target's first cell, for a robot at the centre."""
    centre: tuple[int, int]
    starts_with_odor: bool
    top_level: int
    false_positive: float
    false_negative: float
    stuck_after: int
    status: NDArray[np.int64]

    @classmethod
    def build(cls, settings: Settings) -> "World":
        model, odor = PursuitModel.from_settings(settings.actual()), settings.odor
        slack = CAPTURE_SLACK if settings.target.motion == "lattice" else 1
        centre, with_odor = model.arena.centre, settings.search.start == "detection"
        anywhere = np.ones(1), model.at_large(centre)
        levels, start_laws = model.openings(settings) if with_odor else anywhere
        return cls(
            model.arena,
            make_target(model, settings, robot := np.full(2, np.nan)),
            robot,
            load_part(COUNTED_PLUMES[odor.plume]).build(model, settings),
            settings.target.capture_radius * slack / model.arena.cell,
            cumulative(levels),
            cumulative(start_laws.reshape(len(levels), -1).astype(np.float64)),
            centre,
            with_odor,
            odor.levels - 1,
            odor.false_positive,
            odor.false_negative,
            settings.search.stuck_after,
            np.zeros(6, np.int64),
        )

    @property
    def is_modelled(self) -> bool:
        """Its plume gives levels, so that whole episodes can be played in compiled code."""
        return True

    @property
    def steps(self) -> int:
        return int(self.status[STEPS])

    @property
    def captured(self) -> bool:
        return bool(self.status[CAPTURED])

    @property
    def is_stuck(self) -> bool:
        return bool(0 < self.stuck_after <= self.status[_TURNS_BACK])

    @property
    def level(self) -> int:
        return int(self.status[LEVEL])

    @property
    def detected(self) -> bool:
        return self.level > 0

    def compile(self) -> None:
        """Compile the kernels now, so that the first real step is not late."""
        self.start(0, 0)
        self.move_target()
        self.is_caught_from(*map(float, self.centre))
        self.level_at(*self.centre)

    @method
    def start(self, seed: int, episode: int) -> None:
        self.target.random.seed(TARGET, seed, episode)
        self.plume.random.seed(ODOR, seed, episode)
        first = draw(self.level_sums, self.target.random) if len(self.level_sums) > 1 else 0
        y, x = divmod(draw(self.start_sums[first], self.target.random), self.arena.width)
        self.target.place(x, y)
        self.plume.clear()
        at_rest = Leg(self.target.position[0], self.target.position[1], 0.0, 0.0, 1.0)
        for _ in range(self.plume.head_start):
            self.plume.age(self.arena)
            self.plume.emit(self.arena, at_rest, 0.0)
        self.status[STEPS] = self.status[CAPTURED] = 0
        x, y = self.centre
        self.robot[0], self.robot[1] = x, y
        self.status[LEVEL] = 1 + first if self.starts_with_odor else self.level_at(x, y)
        self.status[_LAST_CELL], self.status[_CELL_BEFORE] = y * self.arena.width + x, -1
        self.status[_TURNS_BACK] = 0

    @method
    def step(self, x: int, y: int) -> None:
        """The robot has moved to this cell. The target moves, then it is caught or smelled."""
        self.move_target()
        self.robot[0], self.robot[1] = x, y
        self.status[STEPS] += 1
        self.status[CAPTURED] = self.is_caught_from(float(x), float(y))
        self.status[LEVEL] = self.level_at(x, y)

    @method
    def is_stuck_after(self, x: int, y: int) -> bool:
        """Note the cell in which a step has ended. Whether `search.stuck_after` ends the search."""
        status, cell = self.status, y * self.arena.width + x
        status[_TURNS_BACK] = status[_TURNS_BACK] + 1 if cell == status[_CELL_BEFORE] else 0
        status[_CELL_BEFORE], status[_LAST_CELL] = status[_LAST_CELL], cell
        return bool(0 < self.stuck_after <= status[_TURNS_BACK])

    @method
    def move_target(self) -> None:
        self.plume.age(self.arena)
        time_left = 1.0
        while time_left > 0:
            leg = self.target.run(self.arena, time_left)
            time_left -= leg.duration
            self.plume.emit(self.arena, leg, time_left)

    @method
    def is_caught_from(self, x: float, y: float) -> bool:
        at = self.target.position
        return is_within(self.arena, x, y, at[0], at[1], self.capture_radius)

    @method
    def level_at(self, x: int, y: int) -> int:
        level: int = self.plume.count_at(self.arena, x, y, self.target.position, self.top_level)
        error = self.false_negative if level else self.false_positive
        if error > 0 and self.plume.random.uniform() < error:
            return 0 if level else 1
        return level
