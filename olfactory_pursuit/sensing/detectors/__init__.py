"""From readings to detections. Detectors are causal, so a log and a live sensor give the same."""

import dataclasses
from typing import Protocol

from ...settings.kinds import AUTO
from ...settings.sensor import SensorSettings
from .onset import Onset
from .threshold import Threshold


class Detector(Protocol):
    def add(self, seconds: float, value: float) -> bool | None:
        """Whether there is odor now. None if it cannot tell, as while the sensor warms up."""


def resolved(
    sensor: SensorSettings, *, from_device: bool = False, resistance: bool = False
) -> SensorSettings:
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
        polarity = "falling" if resistance else "rising"
    return dataclasses.replace(sensor, detector=detector, polarity=polarity)


def make_detector(sensor: SensorSettings) -> Detector:
    sensor = resolved(sensor)
    return Onset(sensor) if sensor.detector == "onset" else Threshold(sensor)


def describe(sensor: SensorSettings) -> str:
    """What counts as odor, in words that follow "a detection is"."""
    sensor = resolved(sensor)
    falling = sensor.polarity == "falling"
    if sensor.detector == "onset":
        return f"the onset of a {'fall' if falling else 'rise'}"
    return f"a reading of {sensor.threshold:g} or {'less' if falling else 'more'}"
