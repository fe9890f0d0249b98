"""What a reading's unit says of it: a metal-oxide sensor's resistance falls in odor."""

import re

from ..errors import InputError

METRES_IN = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "in": 0.0254}
METRES_PER_SECOND_IN = {
    "m/s": 1.0,
    "cm/s": 0.01,
    "mm/s": 0.001,
    "km/h": 1 / 3.6,
    "mph": 0.44704,
    "kn": 1852 / 3600,
    "ft/s": 0.3048,
    "ft/min": 0.3048 / 60,
}
PPM_IN = {"ppm": 1.0, "ppb": 0.001}

# The UNITS_ constants of olfaction_msgs/GasSensor.
_GAS_UNITS = {0: "an unknown unit", 1: "V", 2: "A", 3: "ppm", 4: "ppb", 5: "ohm", 6: "ppm·m"}
_OTHER_UNITS = {100: "a temperature", 101: "a humidity", 255: "marked as not valid"}


def names_a_resistance(text: str) -> bool:
    """Whether a heading, a channel's name or a unit speaks of ohms."""
    # Data sheets call a metal-oxide sensor's resistance Rs.
    pattern = r"resistance|(^rs|(?<![^\W_])(k|m|kilo|mega?)?(ohms?|ω))(?![^\W_])"
    return re.search(pattern, text.casefold()) is not None


def gas_sensor_unit(raw_units: int) -> str:
    """The name of a GasSensor message's unit. Raises InputError if it measures no gas."""
    if raw_units not in _GAS_UNITS:
        what = _OTHER_UNITS.get(raw_units, "in no unit of gas")
        raise InputError(
            f"its reading is {what} (raw_units {raw_units}); set sensor.topic to a gas sensor's"
        )
    return _GAS_UNITS[raw_units]
