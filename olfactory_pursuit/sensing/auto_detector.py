"""Gives readings to the detector that suits them."""

import logging

from ..settings.sensor import SensorSettings
from .detectors import Detector, describe, make_detector, resolved
from .sampler import Reading
from .units import names_a_resistance


class AutoDetector:
    """Starts a new detector when the unit changes, so that ohms are never compared with ppm."""

    def __init__(self, sensor: SensorSettings) -> None:
        self._sensor = sensor
        self._unit: str | None = None
        self._detector: Detector | None = None
        # True or false is a verdict already, whatever detector the numbers would get.
        self._switch = make_detector(SensorSettings(detector="threshold", warm_up=sensor.warm_up))

    def add(self, seconds: float, value: float, unit: str | None) -> Reading | None:
        """`unit` is whatever the sensor says of its reading, and None for a bare number."""
        detector = self._switch if isinstance(value, bool) else self._detector_for(unit)
        detected = detector.add(seconds, value)
        return None if detected is None else Reading(detected, float(value), detector.strength)

    def _detector_for(self, unit: str | None) -> Detector:
        if self._detector is None or unit != self._unit:
            sensor = resolved(
                self._sensor,
                from_device=unit is not None,
                resistance=names_a_resistance(unit or ""),
            )
            self._detector, self._unit = make_detector(sensor), unit
            if unit is not None:
                where = f" ({unit})" if unit else ""
                logging.getLogger(__name__).info("a detection is %s%s", describe(sensor), where)
        return self._detector
