"""The belief stage for `air.model: open`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...sensing.sample import Sample
from ...settings import Settings
from ..region import likeliest_region
from ..runs import runs_of
from ..summary import Estimate
from ..tracker import Tracker
from .doubts import Doubts, is_on_edge
from .joint import Joint
from .plumes import grade_of
from .sight import Sight
from .winds import WindHistory
from .worth import Worth

# Places that are within this part of the arena's diagonal share their eddies and their errors.
PATCH = 0.03
# An anemometer's last reading holds for this long, in seconds, or for so many steps if longer.
WIND_LASTS, WIND_LASTS_STEPS = 600.0, 3


class OpenAirTracker(Tracker):
    """It averages over the source's rate and the plume's shape, so it needs no odor.* setting.

    The wind is the same all over the arena at any time. Without an anemometer it is odor.wind.
    """

    _probabilities: NDArray[np.float32] | None

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._runs = runs_of(self.model, self.settings) if self.model.motion.reach else None
        self._joint = Joint(self.arena, self._runs)
        self._sight = Sight(self.arena, self._joint.shapes, self.settings.target.speed)
        self.begin()

    @property
    def probabilities(self) -> NDArray[Any]:
        """Summing the hypotheses waits until this is read, and so does `trouble`."""
        if self._probabilities is None:
            places, evidence = self._joint.places()
            places = places.reshape(-1, self.arena.height, self.arena.width)
            doubt = self._doubts.chance_of_no_source(evidence)
            states = self.model.motion.invariant[:, None, None]
            if self._runs:  # Others know only the model's states.
                places = np.tensordot(self._runs.as_states, places, 1)
            anywhere = states * self.arena.floor
            mixed = (1 - doubt) * places + doubt * anywhere / anywhere.sum()
            self._probabilities = mixed.astype(np.float32)
            self.trouble = self._trouble(places.sum(axis=0), doubt)
        return self._probabilities

    def begin(self) -> None:
        self._joint.begin()
        self._winds = WindHistory(max(WIND_LASTS, WIND_LASTS_STEPS * self.settings.step_period))
        self._worth = Worth(PATCH * self._sight.diagonal, fades=not self.model.motion.reach)
        self._doubts, self._plumes = Doubts(), self._sight.plumes(self._winds)
        self._probabilities = None

    def update(self, sample: Sample, steps: int) -> None:
        if steps:
            self._joint.advance(steps, steps * self.settings.step_period)
            self._winds.advance(steps * self.settings.step_period)
        wind = self._blow(sample, steps)
        place = complex(sample.x, sample.y) - complex(*self.arena.position((0, 0)))
        grade = grade_of(sample.detected, sample.strength)
        worth = self._worth.of(sample.sensor, sample.stamp * 1e-9, place, wind, sample.detected)
        self._joint.weigh(self._plumes, *self._sight.towards(place), grade, worth)
        self._doubts.add(grade, worth, place, wind)
        if self.settings.capture.source == "target_found":
            self._joint.rule_out(self.model.captured(self.robot))
        self._probabilities = None

    def compile(self) -> None:
        self.update(Sample(0, *self.arena.origin, 0.0, 0), 0)
        self._joint.rule_out(~self.arena.floor)
        self.begin()

    def layers(self) -> dict[str, NDArray[Any]]:
        source, shape = int(self.position().argmax()), self.arena.floor.shape
        rings, directions = self._sight.towards(self._sight.centres[source])
        plume = self._joint.plume_of(source, self._plumes, rings, -directions)
        layers: dict[str, NDArray[Any]] = {"plume": plume.reshape(shape)}
        if self._winds.is_known:
            wind = self._plumes.wind[0] * self.arena.floor
            layers |= {"wind_x": wind.real, "wind_y": wind.imag}
        return layers

    def estimate(self) -> Estimate:
        """The middle of the belief's main lobe, which is nearer on average than its peak."""
        peak, position = super().estimate(), self.position()
        if peak.is_claim or self.arena.periodic:
            return peak
        lobes = ndimage.label(likeliest_region(position, 0.9), np.ones((3, 3)))[0]
        lobe = lobes == 1 + np.bincount(lobes.ravel(), position.ravel())[1:].argmax()
        y, x = map(round, ndimage.center_of_mass(position * lobe))
        confidence = min(float(position[self.model.captured((x, y))].sum()), 1.0)
        if not lobe[y, x] or confidence < peak.confidence / 2:  # It is a ring, a hook or a plain.
            return peak
        return Estimate(self.arena.position((x, y)), confidence, False)

    def _blow(self, sample: Sample, steps: int) -> complex | None:
        """Take the sample's wind in, and return the wind at the sensor if it is known."""
        was_known, reading = bool(self._plumes.wind.any()), sample.wind
        if sample.mean_wind is None and reading is None and any(self.settings.odor.wind):
            reading = self.settings.odor.wind
        is_news = reading is not None and self._winds.add(reading)
        if is_news or (steps and was_known and not self._winds.is_known):
            self._plumes = self._sight.plumes(self._winds)
        return complex(self._plumes.wind[0]) if self._winds.is_known else None

    def _trouble(self, position: NDArray[np.float64], doubt: float) -> str:
        if doubt > 0.5:
            return (
                "the detections fit no source in the arena, so the belief stays wide; check the "
                "wind's direction, the places and the detector"
            )
        source = self._sight.centres[position.argmax()]
        if not self.model.motion.reach and self._doubts.are_many_astray(
            source, 2 * PATCH * self._sight.diagonal
        ):
            return (
                "many detections came in winds that did not blow from the likeliest place; there "
                "may be a second source, or the wind's direction may be wrong"
            )
        if not self.arena.periodic and is_on_edge(position):
            return (
                "the belief leans on the arena's edge, so the source may be beyond it; enlarge the "
                "arena, or check the wind's direction"
            )
        if self.is_searching and not self._winds.is_known:
            return "the wind is not known, so the samples say little; give it, or set odor.wind"
        return ""
