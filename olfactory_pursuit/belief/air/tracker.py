"""The tracker of `air.model: field`."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model import Cell
from ...model.arena import Point
from ...sensing.sample import Sample
from ...settings import Settings
from ..tracker import Tracker
from .air import Air
from .likelihood import Floats, Tally
from .moving import MovingTarget
from .peak import Peak
from .resting import RestingSource
from .whiffs import Whiffs

MISFIT = (
    "the readings fit no single source, so the belief has widened; check the anemometer's "
    "direction, the map and target.speed, and whether there is a second source"
)


class FieldTracker(Tracker):
    """A sample is only noted. The work is done when the belief is asked for."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.air = Air(self.settings, self.arena)
        self.target: RestingSource | MovingTarget
        if self.settings.target_cells_per_step > 0:
            self.target = MovingTarget(self.air, self.model, self.settings)
        else:
            self.target = RestingSource(self.air, self.arena)
        # A close-range detector rules out every cell that this could speak for.
        self._must_claim = self.settings.capture.source == "belief"
        self._peak = Peak(self.arena)
        self.begin()

    def begin(self) -> None:
        self.air.forget()
        self.target.begin()
        self._peak.begin()
        self._sensors: dict[str, tuple[Whiffs, Cell]] = {}
        self._whiffs, self._usual_whiff = 1, 1.0
        self._place: Point = self.arena.position(self.robot)
        self._belief: tuple[NDArray[np.float32], Floats] | None = None

    def compile(self) -> None:
        if not self.is_searching:
            self.update(Sample(0, *self._place, 1.0, 1, 1.0, None, (0.1, 0.0)), 1)
            self.layers()
            self.begin()

    def update(self, sample: Sample, steps: int) -> None:
        cell, self._place, self._belief = self.robot, (sample.x, sample.y), None
        self.air.feel(self.air.mesh.node_at[cell[::-1]], sample.wind)
        self.target.wait(steps)
        if sample.sensor not in self._sensors:
            self._sensors[sample.sensor] = Whiffs(), cell
        sensor, first_cell = self._sensors[sample.sensor]
        # A sensor on a wall has no detector that would have ended the search.
        is_on_robot = not sample.sensor or cell != first_cell
        strength = sensor.strength_of(sample.strength, sample.detected, steps)
        if is_on_robot and not self._must_claim:
            self.target.miss(self._reach())
        elif is_on_robot and isinstance(self.target, RestingSource):
            self._peak.add(cell, strength)

        tally = Tally(1, 0)
        if strength:
            tally = Tally(1, 1, math.log(strength), usual=self._usual_whiff)
            self._whiffs += 1
            self._usual_whiff += (tally.strength - self._usual_whiff) / self._whiffs
        self.target.smell(cell, tally._replace(faintest=math.log(sensor.faintest)))

    @property
    def probabilities(self) -> NDArray[np.float32]:
        return self._current()[0]

    def nearness(self) -> float:
        return float((self.position() * self._reach()).sum())

    def layers(self) -> dict[str, NDArray[Any]]:
        """`plume` is in multiples of the faintest detection.

        `catchment` is about the share of the target's odor that passes through a cell.
        """
        mesh, wind, hypotheses = self.air.mesh, self.air.wind(), self._current()[1]
        plume = self.air.plume(mesh.totals(self.position()))
        return {
            "wind_x": mesh.plane(wind.velocity[0]),
            "wind_y": mesh.plane(wind.velocity[1]),
            "plume": mesh.plane(plume * math.exp(hypotheses @ self.target.likelihood.rates)),
            "catchment": mesh.plane(plume * self.air.turnover),
        }

    def _current(self) -> tuple[NDArray[np.float32], Floats]:
        if self._belief is None:
            places, hypotheses = self.target.belief()
            if self._must_claim:
                places = places * self._peak.odds(*map(self.air.mesh.plane, self.air.wind().velocity))
                places /= places.sum()
            # The model has more states if `learn` is set, which this tracker has no need of.
            copies = self.model.states // len(places)
            self._belief = np.tile((places / copies).astype(np.float32), (copies, 1, 1)), hypotheses
            self.trouble = MISFIT if self.target.widening > 1 else ""
        return self._belief

    def _reach(self) -> Floats:
        """About the share of each cell that is within the capture radius of the last sample."""
        arena, (x, y) = self.arena, self._place
        rows, columns = np.nonzero(self.model.captured(self.robot))
        reach = np.zeros(arena.floor.shape)
        reach[rows, columns] = 1
        if self.settings.target.motion != "lattice":
            at_x, at_y = arena.position((columns, rows))
            distances = np.hypot(*arena.shortest(at_x - x, at_y - y, arena.cell))
            inside = (self.settings.target.capture_radius - distances) / arena.cell + 0.5
            reach[rows, columns] = inside.clip(0, 1)
        return reach
