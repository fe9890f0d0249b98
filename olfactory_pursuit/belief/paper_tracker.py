"""The paper's filter as a robot runs it, for `air.model: paper`."""

import dataclasses
import logging
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model import Cell, PursuitModel, hypotheses
from ..model.arena import Point
from ..sensing.sample import Sample
from ..settings import Settings
from ..settings.declaration import LEARNABLE
from ..settings.odor import OdorSettings
from .bayes_filter import BayesFilter
from .tracker import Tracker


class PaperTracker(Tracker):
    """It takes the odor.* settings at their word, and the wind to be the same everywhere."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.filter = BayesFilter(self._as_filtered(self.model))
        self._wind: Point | None = None
        self._has_warned = False
        states = np.tile(self.model.motion.invariant, len(self.model.odors))
        anywhere = states[:, None, None] * self.arena.floor
        self._anywhere = (anywhere / anywhere.sum()).astype(np.float32)
        self.begin()

    @property
    def probabilities(self) -> NDArray[Any]:
        return self.filter.probabilities

    def begin(self) -> None:
        self.filter.assign(self._anywhere, self.filter.robot)

    def update(self, sample: Sample, steps: int) -> None:
        self._blow(sample.mean_wind or self._wind)
        if self.is_searching:
            self.filter.update(self.robot, sample.level, steps)
        else:
            self.start(self.robot, sample.level)

    def start(self, robot: Cell, level: int) -> None:
        """Take in a search's first sample."""
        counts_as_odor = self.settings.search.start == "detection"
        self.filter.start(robot, max(min(level, self.model.levels - 1), int(counts_as_odor)))
        self.is_searching = True

    def move_on(self) -> None:
        self.filter.move_on(self.robot)

    def compile(self) -> None:
        self.filter.compile()
        self.begin()

    def conclude(self, captured: bool) -> None:
        if self.settings.learn:
            arena, last = self.arena, self.filter.robot
            cells = [arena.after_move(last, move) for move in arena.open_moves(last)]
            self.filter.conclude(cells if captured else [])

    def forget(self) -> None:
        super().forget()
        self._blow(None)
        if self.settings.learn:
            self.filter.prior = np.ones_like(self.filter.prior)

    def learned(self, settled: bool = False) -> dict[str, float]:
        """The geometric mean of each constant that is being learned, under the belief.

        What is `settled` leaves out the search that is under way.
        """
        if not self.settings.learn:
            return {}
        law = self.filter.hypotheses() if self.is_searching and not settled else self.filter.prior
        values = {name: hypotheses.candidates(self.settings, name) for name in LEARNABLE}
        axes = "length_scale", "rate", "persistence"
        law = law.reshape([len(values[name]) for name in axes]) / law.sum()
        grids = np.meshgrid(*(np.log(values[name]) for name in axes), indexing="ij")
        means = {
            name: float(np.exp((law * grid).sum())) for name, grid in zip(axes, grids, strict=True)
        }
        return {name: means[name] for name in self.settings.learn}

    def state(self) -> dict[str, Any]:
        return {"belief": self.probabilities, "prior": self.filter.prior}

    def restore(self, state: Mapping[str, Any]) -> None:
        self.filter.prior = state["prior"]
        self.filter.assign(state["belief"], self.filter.robot)
        self.is_searching = True

    def carry_over(self, old: Tracker) -> None:
        """Floor that is new to the map is as likely as the old floor is on average."""
        assert isinstance(old, PaperTracker)
        self.filter.prior = old.filter.prior
        if not old.history:
            return
        before = old.probabilities
        belief = before.sum(axis=(1, 2), keepdims=True) / old.arena.floor.sum() * self.arena.floor
        for y, x in np.argwhere(self.arena.floor).tolist():
            if (cell := old.arena.cell_at(self.arena.position((x, y)))) is not None:
                belief[:, y, x] = before[:, cell[1], cell[0]]
        if belief.any():
            self.history, self.clock, self.is_searching = old.history, old.clock, True
            self.robot = self.arena.nearest_cell(old.history[-1][1:3])
            self.filter.assign(belief / belief.sum(), self.robot)

    def _blow(self, wind: Point | None) -> None:
        """None is the wind of the settings."""
        if wind == self._wind:
            return
        if self.settings.odor.lifetime == OdorSettings.lifetime and not self._has_warned:
            self._has_warned = True
            logging.getLogger(__name__).warning(
                "note: odor that lives for only %g s is hardly carried by the measured wind; "
                "set air.model to field, or odor.lifetime to how long it takes to cross the arena",
                OdorSettings.lifetime,
            )
        self._wind = wind
        self.model = self.model.with_odors_of(
            self.settings.in_wind(wind or self.settings.odor.wind)
        )
        self.filter.adopt(self._as_filtered(self.model))

    def _as_filtered(self, model: PursuitModel) -> PursuitModel:
        """With no close-range detector, that the search goes on says nothing about the target."""
        if self.settings.capture.source != "belief":
            return model.as_searched(self.settings)
        strongest = model.encounters[np.isfinite(model.encounters)].max(initial=0)
        return dataclasses.replace(
            model,
            captures=np.zeros_like(model.captures),
            encounters=np.minimum(model.encounters, strongest),
        )
