"""The second stage: samples in, and a belief out."""

import abc
import math
from collections import deque
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..model import PursuitModel
from ..model.arena import Point
from ..sensing.sample import Sample
from ..settings import Settings
from ..settings.air import TRACKERS
from ..settings.parts import load_part
from .clock import Clock
from .snapshot import Snapshot
from .summary import Estimate, best_guess

REMEMBERED_SAMPLES = 500


class Tracker(abc.ABC):
    """What is the same under every `air.model`. Each of those is a subclass."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings.assumed()
        self.model = PursuitModel.from_settings(self.settings)
        self.arena, self.is_placed = self.model.arena, settings.arena.is_placed
        """Unlike `model.arena`, this one lies where `place` has put it."""
        self.robot = self.arena.centre
        """The cell of `inlet`. During `update`, it is that of the sample."""
        self.inlet = self.arena.origin
        """Where the inlet was at the time of the last sample."""
        self.is_searching = False
        """False until the first sample has been taken in."""
        self.trouble = ""
        """What its user should know, as when the samples fit nothing that it can think of."""
        self.history: deque[Sample] = deque(maxlen=REMEMBERED_SAMPLES)
        self.clock = Clock(settings.step_period_ns)

    @property
    @abc.abstractmethod
    def probabilities(self) -> NDArray[Any]:
        """The belief at [state, y, x]. It may be a view."""

    @abc.abstractmethod
    def begin(self) -> None:
        """Go back to the prior."""

    @abc.abstractmethod
    def update(self, sample: Sample, steps: int) -> None:
        """So many steps have passed, perhaps none, and this sample was taken in `robot`."""

    def move_on(self) -> None:  # noqa: B027
        """The robot has gone on from the last sample's place to `robot`, and made no capture."""

    def layers(self) -> dict[str, NDArray[Any]]:
        """Planes at [y, x] for the policy and the displays, such as wind_x, wind_y and plume."""
        return {}

    def learned(self, settled: bool = False) -> dict[str, float]:
        """The constants of `learn`."""
        return {}

    def compile(self) -> None:  # noqa: B027
        """Compile the kernels now, so that the first real step is not late."""

    def conclude(self, captured: bool) -> None:  # noqa: B027
        """Keep what this search has shown for the next. A capture follows the last sample."""

    def place(self, centre: Point) -> None:
        """Put the arena's middle cell here. A belief that this would drag along is given up."""
        if self.is_searching and math.dist(centre, self.arena.origin) > self.arena.cell:
            self._begin_afresh()
        self.arena, self.is_placed = self.arena._replace(origin=centre), True

    def check_place(self, place: Point) -> None:
        # At the edge, a sensor that sticks out may be just outside.
        reach = self.arena.cell + math.hypot(self.settings.sensor.x, self.settings.sensor.y)
        if self.arena.distance_outside(place) > reach:
            raise InputError(
                f"({place[0]:g}, {place[1]:g}) is not in the arena; check the frame of the "
                "positions, and the arena.* settings"
            )

    def observe(self, sample: Sample, now: int | None = None) -> bool:
        """Returns False for a repeat or a straggler, which it ignores. `now` is a live clock."""
        place = sample.x, sample.y
        if not self.is_placed:
            self.place(place)
        self.check_place(place)
        steps = self.clock.advance(sample.stamp, sample.sensor, now)
        if steps is None:
            return False
        if sample.level >= self.model.levels:  # From a program that counts further.
            sample = sample._replace(level=self.model.levels - 1)
        self.robot = self.arena.nearest_cell(place)
        self.inlet = sample.inlet or place
        self.update(sample, steps)
        if sample.inlet and (cell := self.arena.nearest_cell(sample.inlet)) != self.robot:
            self.robot = cell
            self.move_on()
        self.history.append(sample)
        self.is_searching = True
        return True

    def reset(self, captured: bool = False) -> None:
        """End the search. The next sample begins a new one."""
        if self.is_searching:
            self.conclude(captured)
        self._begin_afresh()

    def forget(self) -> None:
        """As `reset`, by a robot with no experience of earlier searches."""
        self._begin_afresh()

    def position(self) -> NDArray[np.float64]:
        """The belief at [y, x]."""
        return np.asarray(self.probabilities.sum(axis=0, dtype=np.float64))

    def nearness(self) -> float:
        """The probability that the target is within the capture radius of the robot."""
        near = self.model.captured(self.robot)
        return float(self.probabilities[:, near].sum(dtype=np.float64))

    @property
    def is_claim(self) -> bool:
        return self.is_searching and self.nearness() >= self.settings.capture.belief

    def estimate(self) -> Estimate:
        (x, y), confidence = best_guess(self.position(), self.model)
        if (is_claim := self.is_claim) and confidence < self.settings.capture.belief:
            (x, y), confidence = self.robot, self.nearness()
        at_x, at_y = self.arena.position((x, y))
        return Estimate((float(at_x), float(at_y)), min(confidence, 1.0), is_claim)

    def snapshot(self) -> Snapshot:
        sample = self.history[-1] if self.history else Sample(0, 0.0, 0.0, 0.0, 0)
        facts = sample.level, sample.strength, sample.mean_wind, sample.wind
        return Snapshot(self.probabilities, self.robot, self.arena, *facts, self.layers())

    def state(self) -> dict[str, Any]:
        """Arrays from which `restore` can go on after a restart: here, the latest samples."""
        unknown = math.nan, math.nan
        rows = [(*each[1:6], *(each.wind or unknown)) for each in self.history]
        return {
            "stamps": np.array([each.stamp for each in self.history]),
            "samples": np.array(rows),
        }

    def restore(self, state: Mapping[str, Any]) -> None:
        self._replay(
            Sample(stamp, x, y, value, int(level), strength, None, None if u != u else (u, v))
            for stamp, (x, y, value, level, strength, u, v) in zip(
                state["stamps"].tolist(), state["samples"].tolist(), strict=True
            )
        )

    def carry_over(self, old: "Tracker") -> None:
        """Go on with the search of a tracker whose map has been replaced by this one's."""
        self._replay(old.history)

    def _replay(self, samples: Iterable[Sample]) -> None:
        for sample in samples:
            if self.arena.distance_outside((sample.x, sample.y)) <= self.arena.cell:
                self.observe(sample)

    def _begin_afresh(self) -> None:
        self.is_searching, self.trouble = False, ""
        self.clock = Clock(self.settings.step_period_ns)
        self.history.clear()
        self.begin()


def make_tracker(settings: Settings) -> Tracker:
    tracker: Tracker = load_part(TRACKERS[settings.air.model])(settings)
    return tracker
