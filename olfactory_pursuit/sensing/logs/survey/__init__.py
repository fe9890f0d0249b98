"""Readings with their places, from any number of sensors: what `locate` works on."""

from .projection import Projection
from .reader import read_survey
from .survey import Sensor, Survey, Track, joined

__all__ = ["Projection", "Sensor", "Survey", "Track", "joined", "read_survey"]
