"""Lets a real robot's file be simulated as it is."""

from ..sensing.detectors import resolved
from ..settings import DECLARED, Settings
from ..settings.declaration import with_values

_WIRING = (
    *("sensor.source", "sensor.topic"),
    *("pose.source", "pose.odom_topic", "drive.topic", "scan.required", "wind.topic"),
)
# The levels are in a device's own units, and the simulated sensor has no heater.
_LEVELS, _HEATER = ("sensor.threshold", "sensor.onset.min_rate"), "sensor.warm_up"
_METAL_OXIDE = {"sim.sensor_rise": 3.0, "sim.sensor_recovery": 15.0, "sim.sensor_noise": 0.01}


def rehearsed(settings: Settings) -> Settings:
    """The settings with the simulator in place of the drivers."""
    sensor, values = settings.sensor, settings.to_dict()
    keys = list(_WIRING)
    if sensor.source != "topic":
        # A concentration is what the device would read, unless the device's reading falls in gas.
        is_in_its_unit = not settings.odor.is_modelled and sensor.polarity != "falling"
        keys += [_HEATER] if is_in_its_unit else [_HEATER, *_LEVELS]
    changes: dict[str, object] = {key: DECLARED[key].default for key in keys}
    changes["sensor.polarity"] = "rising"  # There is nothing to find out about the simulated one.
    detector = changes["sensor.detector"] = resolved(sensor).detector
    if detector == "onset" and not any(values[key] for key in _METAL_OXIDE):
        changes |= _METAL_OXIDE  # It would take a perfect sensor's whiffs for spikes.
    return with_values(settings, changes)
