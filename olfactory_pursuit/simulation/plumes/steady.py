"""A plume that obeys the robot's own likelihood."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.spread import Spread
from ...jit import method
from ...model import Arena, PursuitModel
from ...settings import Settings
from ...streams import Random
from ..geometry import Leg

KEPT_BYTES = 30_000_000


class OpenField(NamedTuple):
    encounters: NDArray[np.float64]
    """Laid out as `Arena.offsets`."""

    @method
    def met_at(self, x: int, y: int, target_x: int, target_y: int) -> float:
        rows, columns = self.encounters.shape
        return float(self.encounters[target_y - y + rows // 2, target_x - x + columns // 2])


class WalledField(NamedTuple):
    """A solve takes as long as the rest of a step, so its result is kept for the next visit."""

    spread: Spread
    solutions: NDArray[np.float64]
    owners: NDArray[np.int64]
    """For each of them, the place of its cell."""

    @classmethod
    def build(cls, model: PursuitModel) -> "WalledField":
        spread = Spread.build(model)
        count = min(len(spread.solution), KEPT_BYTES // spread.solution.nbytes + 1)
        return cls(spread, np.zeros((count, len(spread.solution))), np.full(count, -1))

    @method
    def met_at(self, x: int, y: int, target_x: int, target_y: int) -> float:
        spread, plume = self.spread, self.spread.plumes[0]
        place = spread.source_places[plume, y, x]
        slot = place % len(self.owners)
        if self.owners[slot] != place:
            spread.solve_at(0, x, y)
            self.owners[slot] = place
            for i in range(len(spread.solution)):
                self.solutions[slot, i] = spread.solution[i]
        target = spread.result_places[plume, target_y, target_x]
        return float(spread.scales[0] * self.solutions[slot, target])


class SteadyPlume(NamedTuple):
    """Each detection is drawn afresh from the likelihood, for the cell that the target is in."""

    random: Random
    field: OpenField | WalledField
    head_start: int = 0

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "SteadyPlume":
        if model.arena.has_map:
            return cls(Random.build(), WalledField.build(model))
        return cls(Random.build(), OpenField(model.encounters[0]))

    @property
    def tracers(self) -> None:
        return None

    @property
    def gust(self) -> NDArray[np.float64]:
        return np.zeros(2)

    @method
    def clear(self) -> None:
        """It has no memory."""

    @method
    def age(self, arena: Arena) -> None:
        """It has no memory."""

    @method
    def emit(self, arena: Arena, leg: Leg, time_left: float) -> None:
        """It has no memory."""

    @method
    def count_at(self, arena: Arena, x: int, y: int, target: NDArray[np.float64], most: int) -> int:
        """A Poisson count, from one draw."""
        at_x, at_y, _ = arena.land(math.floor(target[0] + 0.5), math.floor(target[1] + 0.5))
        mean, uniform = self.field.met_at(x, y, at_x, at_y), self.random.uniform()
        count, chance_of_more = 0, -math.expm1(-mean)
        while uniform < chance_of_more:
            count += 1
            if count == most or mean == math.inf:
                return most
            chance_of_more -= math.exp(count * math.log(mean) - mean - math.lgamma(count + 1))
        return count
