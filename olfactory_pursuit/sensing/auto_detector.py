"""Gives readings to the detector that suits them."""

import dataclasses
import logging

from ..settings.kinds import AUTO
from ..settings.sensor import SensorSettings
from .detectors import describe, make_detector, resolved
from .polarity import LivePolarity
from .sampler import Reading


class AutoDetector:
    """Starts a new detector when the unit changes, so that ohms are never compared with ppm."""

    def __init__(self, sensor: SensorSettings) -> None:
        self._sensor = sensor
        self._unit: str | None = None
        self._numbers: _Numbers | None = None
        # True or false is a verdict already, whatever detector the numbers would get.
        self._switch = make_detector(SensorSettings(detector="threshold", warm_up=sensor.warm_up))

    def add(self, seconds: float, value: float, unit: str | None) -> Reading | None:
        """`unit` is whatever the sensor says of its reading, and None for a bare number."""
        if isinstance(value, bool):
            detector = self._switch
        else:
            if self._numbers is None or unit != self._unit:
                self._numbers, self._unit = _Numbers(self._sensor, unit, seconds), unit
            self._numbers.watch(seconds, value)
            detector = self._numbers.detector
        detected = detector.add(seconds, value)
        return None if detected is None else Reading(detected, float(value), detector.strength)


class _Numbers:
    """The detector for readings in one unit, facing the way that their name and shape suggest."""

    def __init__(self, sensor: SensorSettings, unit: str | None, first_seconds: float) -> None:
        chosen = resolved(sensor, from_device=unit is not None)
        # A bare number that is held against 0.5 is a verdict, or a concentration.
        is_plain = chosen.detector == "threshold" and sensor.threshold == SensorSettings.threshold
        is_known = unit is None and (is_plain or sensor.polarity != AUTO)
        topic = sensor.topic if sensor.source == "topic" else ""
        self._live = LivePolarity(
            f"{topic} {unit or ''}".strip(), chosen.polarity if is_known else sensor.polarity
        )
        self._sensor = dataclasses.replace(chosen, polarity=self._live.polarity.direction)
        self._warm_at = first_seconds + sensor.warm_up
        self.detector = make_detector(self._sensor)
        if not is_known:
            log = logging.getLogger(__name__)
            log.info("a detection is %s%s", describe(self._sensor), f" ({unit})" if unit else "")
            log.info("%s", self._live.polarity)

    def watch(self, seconds: float, value: float) -> None:
        """Before the detector gets the reading. One that is turned round learns from the past."""
        if seconds < self._warm_at and self._sensor.warm_up:
            return
        before = self._live.polarity
        if self._live.add(seconds, value):
            polarity = self._live.polarity
            self.detector = make_detector(
                dataclasses.replace(self._sensor, polarity=polarity.direction, warm_up=0.0)
            )
            for earlier in list(self._live.history)[:-1]:
                self.detector.add(*earlier)
            logging.getLogger(__name__).warning(
                "from here on %s; set sensor.polarity to %s to catch the first whiffs too",
                polarity._replace(is_sure=True),
                polarity.direction,
            )
        elif self._live.polarity != before:
            logging.getLogger(__name__).info("%s", self._live.polarity)
