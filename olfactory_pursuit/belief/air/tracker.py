"""The tracker of `air.model: field`."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model import Cell
from ...model.airflow.factors import Floats
from ...model.arena import Point
from ...sensing.sample import Sample
from ...settings import Settings
from ..summary import Estimate
from ..tracker import Tracker
from . import closeness
from .air import Air
from .moving import MovingTarget
from .resting import RestingSource
from .whiffs import Nose

MISFIT = (
    "the readings fit no single source, so the belief has widened; check the anemometer's "
    "direction, the map and target.speed, and whether there is a second source"
)
ALL_ALIKE = (
    "the odor is the same everywhere, so the belief has widened; if the sensor reads a background, "
    "raise sensor.threshold or set sensor.detector to baseline"
)
# Samples from so many cells that differ by less than this factor tell of no source.
FLAT_CELLS, FLAT = 8, 1.3
# The belief's logarithm is divided by this power of a misfit.
WIDENING = 3
# A fixed sensor may read high for good, by its gain or its draught, which no other sample shows.
FIXED_POWERS = {MovingTarget: 0.3, RestingSource: 0.5}


class FieldTracker(Tracker):
    """A sample is only noted. The work is done when the belief is asked for."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.air = Air(self.settings, self.arena)
        self.target: RestingSource | MovingTarget
        if self.settings.target_cells_per_step > 0:
            self.target = MovingTarget(self.air, self.model, self.settings)
        else:
            self.target = RestingSource(self.air, self.arena, self.settings)
        self._must_claim = self.settings.capture.source == "belief"
        self._last_reach: tuple[object, Floats] = None, np.zeros(0)
        self.begin()

    def begin(self) -> None:
        self.air.forget()
        self.target.begin()
        self._sensors: dict[str, Nose] = {}
        self._units: list[float] = []
        self._cells: set[Cell] = set()
        self._range = math.inf, 0.0
        self._steps = 0
        self._belief: NDArray[np.float32] | None = None

    def compile(self) -> None:
        if not self.is_searching:
            self.update(
                Sample(0, *self.arena.position(self.robot), 1.0, 1, 1.0, None, (0.1, 0.0)), 1
            )
            self.layers()
            self.begin()

    def update(self, sample: Sample, steps: int) -> None:
        cell, self._belief = self.robot, None
        # The anemometer has no lag, so it tells of where the robot is by now.
        self.air.feel(self.air.mesh.node_at[self.arena.nearest_cell(self.inlet)[::-1]], sample.wind)
        self.target.wait(steps)
        self._steps += steps
        if sample.sensor not in self._sensors:
            self._sensors[sample.sensor] = Nose(self.settings, cell, self._steps, self._units)
        nose = self._sensors[sample.sensor]
        sniff = nose.sniff(sample, self.arena, self._steps)
        # A sensor on a wall has no detector that would have ended the search.
        if (nose.has_moved or not sample.sensor) and not self._must_claim:
            self.target.miss(self._reach(self.inlet))
        self.target.smell(sniff, self.arena)
        self._cells.add(cell)
        self._range = min(self._range[0], sample.strength), max(self._range[1], sample.strength)

    @property
    def probabilities(self) -> NDArray[np.float32]:
        if self._belief is None:
            places, (weakest, strongest) = self.target.belief(), self._range
            if self._all_are_fixed():
                places = _widened(places, FIXED_POWERS[type(self.target)])
            elif isinstance(self.target, MovingTarget) and self._must_claim:
                radius = self.settings.target.capture_radius
                radius = min(max(radius, closeness.SMALLEST), closeness.LARGEST)
                places = self.target.looked_at(places, self._reach(self.inlet, radius))
            is_flat = len(self._cells) >= FLAT_CELLS and 0 < strongest < FLAT * weakest
            self.trouble = ALL_ALIKE if is_flat else MISFIT if self.target.misfit > 1 else ""
            if self.trouble:
                places = _widened(places, 0.1 if is_flat else self.target.misfit**-WIDENING)
            # The model has more states if `learn` is set, which this tracker has no need of.
            copies = self.model.states // len(places)
            self._belief = np.tile((places / copies).astype(np.float32), (copies, 1, 1))
        return self._belief

    def nearness(self) -> float:
        return float((self.position() * self._reach(self.inlet)).sum())

    def estimate(self) -> Estimate:
        """Its confidence goes by the true radius, and not by whole cells."""
        guess = super().estimate()
        confidence = float((self.position() * self._reach(guess.position)).sum())
        if guess.is_claim and confidence < self.nearness():
            return Estimate(self.inlet, min(self.nearness(), 1.0), True)
        return Estimate(guess.position, min(confidence, 1.0), guess.is_claim)

    def layers(self) -> dict[str, NDArray[Any]]:
        """`plume` is in multiples of the faintest detection.

        `catchment` is about the share of the target's odor that passes through a cell.
        """
        mesh, wind = self.air.mesh, self.air.wind()
        plume = self.air.plume(mesh.totals(self.position()))
        return {
            "wind_x": mesh.plane(wind.velocity[0]),
            "wind_y": mesh.plane(wind.velocity[1]),
            "plume": mesh.plane(plume * self.target.rate),
            "catchment": mesh.plane(plume * self.air.turnover),
        }

    def _all_are_fixed(self) -> bool:
        return not any(nose.has_moved or not name for name, nose in self._sensors.items())

    def _reach(self, place: Point, radius: float = 0.0) -> Floats:
        """About the share of each cell that is within this or the capture radius of this place."""
        arena, (x, y), radius = self.arena, place, radius or self.settings.target.capture_radius
        if self.settings.target.motion == "lattice":
            return self.model.captured(arena.nearest_cell(place)).astype(np.float64)
        if self._last_reach[0] != (place, radius, arena.origin):
            column, row = arena.nearest_cell(place)
            at_x, at_y = arena.position((np.arange(arena.width), np.arange(arena.height)[:, None]))
            dx, dy = arena.shortest(at_x - x, at_y - y, arena.cell)
            reach = ((radius - np.sqrt(dx * dx + dy * dy)) / arena.cell + 0.5).clip(0, 1)
            for to_y, to_x in np.argwhere(reach * arena.floor).tolist() if arena.has_map else ():
                reach[to_y, to_x] *= not arena.jump(column, row, to_x - column, to_y - row)[2]
            self._last_reach = (place, radius, arena.origin), reach * arena.floor
        return self._last_reach[1]


def _widened(places: Floats, power: float) -> Floats:
    widened = places**power
    return np.asarray(widened / widened.sum())
