"""Whether a sensor's reading rises or falls in odor."""

from collections.abc import Sequence

from ..settings.kinds import AUTO
from ..settings.sensor import SensorSettings
from .units import names_a_resistance


def shared_polarity(
    sensor: SensorSettings, series: Sequence[tuple[str, Sequence[float]]], notes: list[str]
) -> list[str]:
    if sensor.polarity != AUTO:
        return [sensor.polarity] * len(series)
    return ["falling" if names_a_resistance(name) else "rising" for name, _ in series]
