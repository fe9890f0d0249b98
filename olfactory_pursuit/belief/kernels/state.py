"""The belief as kernels hold it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import method
from ...model import PursuitModel
from .layout import Floats, empty_planes
from .observations import HIT, MISS, observation_table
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
    transport: Transport
    observations: Table

    @classmethod
    def build(cls, model: PursuitModel) -> "Belief":
        return cls(
            pair=empty_planes(model, 2, model.states),
            turn=np.zeros(1, np.int64),
            forecast_is_known=np.zeros(1, np.bool_),
            marginal=empty_planes(model, len(model.odors)),
            robot=np.array(model.arena.centre, np.int64),
            neighbours=model.arena.neighbours(model.obstacles),
            transport=Transport.build(model),
            observations=observation_table(model),
        )

    @method
    def predict(self) -> None:
        """Work out the forecast for the next step, unless a policy has already asked for it."""
        if not self.forecast_is_known[0]:
            now, states = self.turn[0], len(self.transport.shifts)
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
    def update(self, detected: bool) -> bool:
        """A step passes. At `robot` the target was not caught, and the sensor said this.

        Returns False if the forecast gave that no chance.
        """
        self.skip()
        row, column = self.observations.page(self.robot[0], self.robot[1])
        first = (HIT if detected else MISS) * len(self.marginal)
        likelihood = self.observations.values[row, column, first:]
        return correct(self.pair[self.turn[0]], self.marginal, likelihood)
