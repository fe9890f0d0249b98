"""Readings with their places, from any number of sensors: what `locate` works on."""

from .projection import Projection
from .reader import read_survey
from .survey import Sensor, Survey

__all__ = ["Projection", "Sensor", "Survey", "read_survey"]
