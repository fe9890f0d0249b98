"""What a policy that is written in Python is shown."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..belief import equations
from ..belief.snapshot import Snapshot
from ..errors import InputError, shown
from ..model import MOVES, Cell, PursuitModel


@dataclass(frozen=True, eq=False)
class Situation:
    """All that the robot knows when it has to move. Lengths are in cells. It is yours to keep."""

    probabilities: NDArray[np.float32]
    """The belief, at [state of the target's motion, y, x]."""
    displacements: NDArray[np.int64]
    """[state] → the (dx, dy) of the target's next step."""
    robot: tuple[int, int]
    """The robot's (x, y)."""
    open_moves: tuple[int, ...]
    """Of 0, 1, 2 and 3, which go along +x, −x, +y and −y."""
    periodic: bool
    level: int = 0
    """Of the last sample. 0 is clean air."""
    strength: float = 0.0
    """Of the last sample, as a multiple of the faintest detection."""
    wind: tuple[float, float] = (0.0, 0.0)
    """The way the air moves at the robot, in m/s: as measured, or else `odor.wind`."""
    layers: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """What else the belief stage knows, at [y, x]. See docs/own_policy.md."""
    move_costs: tuple[float, float, float, float] = (1.0, 1.0, 1.0, 1.0)
    """How many steps each move takes, its turn included."""
    _model: Any = field(default=None, repr=False)

    @functools.cached_property
    def predicted(self) -> NDArray[np.float64]:
        """The belief after the target's next step, before anything is sensed."""
        transition = self._model.motion.transition
        belief = equations.flee(self.probabilities, self._model, self.robot)
        return equations.predict(belief, self._model.landings, transition)

    @property
    def floor(self) -> NDArray[np.bool_]:
        """Whether the target can be at [y, x]."""
        return np.array(self._model.arena.floor)

    @property
    def passable(self) -> NDArray[np.bool_]:
        """Whether the robot can go to [y, x]: the floor, less obstacles and keepout zones."""
        return np.asarray(self._model.passable)

    def after(self, move: int) -> tuple[int, int]:
        """The cell that a move leads to. One that is not open leaves the robot where it is."""
        cell: Cell = self._model.arena.after_move(self.robot, move)
        return cell if move in self.open_moves else self.robot

    def likelihood(self, cell: tuple[int, int]) -> NDArray[np.float64]:
        """The chance of each level in that cell, for a target at [level, state, y, x].

        It is zero where the target would be caught from there.
        """
        return equations.likelihoods(self._model, self._checked(cell))

    def caught_from(self, cell: tuple[int, int]) -> NDArray[np.bool_]:
        """Whether a robot in that cell has caught a target at [y, x]."""
        return np.array(self._model.captured(self._checked(cell)))

    def centred(self) -> NDArray[np.float32]:
        """The belief with the robot in the middle, at [:, rows // 2, columns // 2].

        A torus keeps its size. Any other arena gets twice its size less one, and zeros outside.
        """
        (_, height, width), (x, y) = self.probabilities.shape, self.robot
        if self.periodic:
            return np.roll(self.probabilities, (height // 2 - y, width // 2 - x), (1, 2))
        return np.pad(self.probabilities, [(0, 0), (height - 1 - y, y), (width - 1 - x, x)])

    def _checked(self, cell: Cell) -> Cell:
        (x, y), arena = map(int, cell), self._model.arena
        if not (0 <= x < arena.width and 0 <= y < arena.height and arena.floor[y, x]):
            raise InputError(f"{shown(cell)} is no cell of the floor; give an (x, y) that is")
        return x, y


def situation_of(
    snapshot: Snapshot,
    model: PursuitModel,
    wind: tuple[float, float] = (0.0, 0.0),
    move_costs: tuple[float, float, float, float] = Situation.move_costs,
) -> Situation:
    """`wind` is for a robot that has measured none."""
    robot, states = snapshot.robot, len(snapshot.probabilities)
    landings = (model.arena.after_move(robot, move) for move in range(len(MOVES)))
    return Situation(
        np.array(snapshot.probabilities, np.float32),
        np.tile(model.motion.displacements, (states // model.motion.states, 1)),
        robot,
        tuple(
            m for m, cell in enumerate(landings) if cell != robot and cell not in model.obstacles
        ),
        model.arena.periodic,
        snapshot.level,
        snapshot.strength,
        snapshot.wind or snapshot.mean_wind or wind,
        {name: np.array(plane) for name, plane in snapshot.layers.items()},
        move_costs,
        model,
    )
