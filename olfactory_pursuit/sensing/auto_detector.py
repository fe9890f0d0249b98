"""Gives readings to the detector that suits them."""

import logging

from ..settings.sensor import SensorSettings
from .detectors import Detector, describe, make_detector, resolved
from .units import names_a_resistance


class AutoDetector:
    """Starts a new detector when the unit changes, so that ohms are never compared with ppm."""

    def __init__(self, sensor: SensorSettings) -> None:
        self._sensor = sensor
        self._unit: str | None = None
        self._detector: Detector | None = None

    def add(self, seconds: float, value: float, unit: str | None) -> bool | None:
        """`unit` is whatever the sensor says of its reading, and None for a bare number."""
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
        return self._detector.add(seconds, value)
