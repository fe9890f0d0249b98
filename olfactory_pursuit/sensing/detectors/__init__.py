"""From readings to detections. Detectors are causal, so a log and a live sensor give the same."""

import dataclasses
from typing import Protocol

from ...settings.detectors import DETECTORS
from ...settings.kinds import AUTO
from ...settings.parts import load_part
from ...settings.sensor import SensorSettings


class Detector(Protocol):
    """It is made from the `SensorSettings`, and `settings/detectors.py` names it."""

    strength: float
    """Of the last reading, as a multiple of the faintest that is a detection. 0 is clean air."""

    @property
    def rule(self) -> str:
        """What counts as odor, in words that follow "a detection is"."""

    def add(self, seconds: float, value: float) -> bool | None:
        """Whether there is odor now. None if it cannot tell, as while the sensor warms up."""


def resolved(sensor: SensorSettings, *, from_device: bool = False) -> SensorSettings:
    """The settings with `auto` decided, by what is known of the readings.

    A bare number on a topic may be a verdict already, as the simulator's is. One `from_device`
    comes from a sensor, whose level in clean air nobody has told us.
    """
    detector, polarity = sensor.detector, sensor.polarity
    if detector == AUTO:
        from_device = from_device or sensor.source != "topic"
        has_level = sensor.threshold != SensorSettings.threshold
        detector = "onset" if from_device and not has_level else "threshold"
    if polarity == AUTO:
        polarity = "rising"
    return dataclasses.replace(sensor, detector=detector, polarity=polarity)


def make_detector(sensor: SensorSettings) -> Detector:
    sensor = resolved(sensor)
    detector: Detector = load_part(DETECTORS[sensor.detector])(sensor)
    return detector


def describe(sensor: SensorSettings) -> str:
    return make_detector(sensor).rule
