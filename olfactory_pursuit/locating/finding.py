"""What a log says of the source."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..belief.region import likeliest_region
from ..belief.summary import BeliefMap, Estimate
from ..files import atomic_write, writing
from ..model import Arena
from ..sensing.logs.survey import Survey
from ..sensing.sample import Sample
from .track import Fix

BELIEF_FORMAT = 1


@dataclass(frozen=True, eq=False)
class Finding:
    survey: Survey
    arena: Arena
    radius: float
    """The estimate's confidence is of a source within this many metres."""
    belief: BeliefMap
    estimate: Estimate
    samples: list[Sample]
    """Each one's `sensor` is an index into the survey's, as text."""
    track: list[Fix]
    """Empty for a source at rest."""
    layers: dict[str, NDArray[Any]]
    rule: str
    """What counted as odor, in words that follow "a detection is"."""
    trouble: str
    notes: list[str]
    outside: int
    """The readings that were left out for lying outside the arena."""

    @cached_property
    def region(self) -> NDArray[np.bool_]:
        """The fewest cells that hold 90% of the belief."""
        return likeliest_region(self.belief.probability, 0.9)

    @property
    def area(self) -> float:
        return float(self.region.sum() * self.arena.cell**2)

    @property
    def detections(self) -> int:
        return sum(sample.detected for sample in self.samples)

    @property
    def warning(self) -> str:
        """Why the estimate should not be taken at its word, if there is a reason."""
        if not self.detections:
            return (
                "there was no detection, so the belief shows at most where the source is not; if "
                "there was gas, look at the readings with `detect`"
            )
        if self.detections > 0.98 * len(self.samples) and not self.trouble:
            return (
                "nearly every sample is a detection; if the sensors read a background, set "
                "sensor.detector to baseline"
            )
        if self._is_on_a_stuck_sensor():
            return (
                "the belief sits on a sensor that reads gas most of the time; the source is beside "
                "it, or it is faulty and should be left out"
            )
        if self.region.sum() > self.arena.floor.sum() / 2 and not self.trouble:
            return "the log says little of the place; record longer, or at more places"
        return self.trouble

    def _is_on_a_stuck_sensor(self) -> bool:
        """A robot that has arrived looks the same, so this takes several sensors."""
        place, reach = self.estimate.position, 1.5 * self.arena.cell
        there = [s.detected for s in self.samples if math.dist((s.x, s.y), place) <= reach]
        return len(self.survey.sensors) > 1 and sum(there) > max(len(there) / 2, 20)

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {"format": BELIEF_FORMAT, **vars(self.belief)}
        if self.track:
            arrays["track"] = np.array(self.track)
        if (projection := self.survey.projection) is not None:
            arrays["latitude"] = projection.to_degrees(0, self.belief.y)[0]
            arrays["longitude"] = projection.to_degrees(self.belief.x, 0)[1]
        with writing(path), atomic_write(path) as stream:
            np.savez_compressed(stream, **arrays)
