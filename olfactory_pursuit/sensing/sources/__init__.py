"""The sources of readings that need no ROS, one file each."""

from collections.abc import Callable

from ...settings.sensor import SensorSettings
from .background import Background
from .iio import Iio
from .replay import Replay
from .serial_port import SerialPort
from .source import Reading, Source, Unavailable

__all__ = ["Background", "Reading", "Source", "Unavailable", "make_source"]


def make_source(sensor: SensorSettings, clock: Callable[[], float]) -> Source:
    """`clock` gives the time in seconds. No device is opened until the first read."""
    if sensor.source == "log":
        return Replay(sensor.log)
    return SerialPort(sensor, clock) if sensor.source == "serial" else Iio(sensor, clock)
