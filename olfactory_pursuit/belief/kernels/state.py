"""The belief as kernels hold it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import COMPILES, method
from ...model import PursuitModel
from .layout import Floats, empty_planes
from .observations import observation_table
from .stand_ins import PlainTransport
from .steps import Transport, correct, predict
from .tables import Table


class Belief(NamedTuple):
    """A probability for each of the target's states and cells, and the robot's own cell."""

    pair: Floats
    """The belief and its forecast, which change places at each step."""
    turn: NDArray[np.int64]
    """One number: which of the pair is the belief."""
    forecast_is_known: NDArray[np.bool_]
    marginal: Floats
    """A plane for each odor: the forecast, summed over that odor's states."""
    robot: NDArray[np.int64]
    neighbours: NDArray[np.int32]
    transport: Any
    """A `Transport`, or where nothing is compiled a `PlainTransport`."""
    observations: Table
    levels: int

    @classmethod
    def build(cls, model: PursuitModel) -> "Belief":
        return cls(
            pair=empty_planes(model, 2, model.states),
            turn=np.zeros(1, np.int64),
            forecast_is_known=np.zeros(1, np.bool_),
            marginal=empty_planes(model, len(model.odors)),
            robot=np.array(model.arena.centre, np.int64),
            neighbours=model.arena.neighbours(model.obstacles),
            transport=(Transport if COMPILES else PlainTransport).build(model),
            observations=observation_table(model),
            levels=model.levels,
        )

    @method
    def predict(self) -> None:
        """Work out the forecast for the next step, unless a policy has already asked for it."""
        if not self.forecast_is_known[0]:
            now, states = self.turn[0], self.pair.shape[1] // len(self.marginal)
            for odor in range(len(self.marginal)):
                first, end = odor * states, (odor + 1) * states
                before, after = self.pair[now, first:end], self.pair[1 - now, first:end]
                predict(before, self.transport, after, self.marginal[odor : odor + 1])
            self.forecast_is_known[0] = True

    @method
    def skip(self) -> None:
        """A step passes, and nothing is observed."""
        self.predict()
        self.turn[0] = 1 - self.turn[0]
        self.forecast_is_known[0] = False

    @method
    def update(self, level: int) -> bool:
        """A step passes, and then `weigh`."""
        self.skip()
        return self.weigh(level)

    @method
    def weigh(self, level: int) -> bool:
        """At `robot` the target was not caught, and a sample had this level.

        `marginal` has to be the belief's. Returns False if the belief gave that no chance.
        """
        row, column = self.observations.page(self.robot[0], self.robot[1])
        first = int(level) * len(self.marginal)
        likelihood = self.observations.values[row, column, first:]
        return correct(self.pair[self.turn[0]], self.marginal, likelihood)
