"""The units of readings, places and winds, and what a reading's name or unit says of it."""

import re

from ..errors import InputError

# What is written for a number that there is not. An Arduino prints ovf for one that is too large.
MISSING = re.compile(r"|[-–—?.]+|#?n/?a|[+-]?(nan|inf(inity)?)|ovf|null|none|#[\w/]+[!?]", re.I)
# The units that may follow a number. Only well-known ones, since the k of 1.2k is a part of it.
UNITS = (
    r"pp[mb]|m?v|volts?|[km]? ?(?:ohms?|Ω)|%(?: ?rh)?|[°º*]?[cf]|[hk]?pa|[µum]g/m[3³]|mg/l|ticks"
    r"|[mµun]?s|secs?|seconds?|mins?|minutes?|[cm]?m/s|km/h|[cm]?m|°|deg"
)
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

_CONCENTRATION = re.compile(r"\b(pp[mbt]v?|[µμum]g ?/ ?(m[3³]|l)|lel|conc|concentration)\b")
# The raw signals of Sensirion's SGP chips, Bosch's BME chips' gas, and Rs/R0 under other names.
_FALLING = re.compile(
    r"\b(s ?raw|ticks|ratio|bme ?\d*x? gas|gas (res|r)|r ?gas|rsr[0o]|sgp ?\d* raw|falling"
    r"|raw (h2|ethanol|etoh|voc)|(h2|ethanol|etoh|voc) (raw|signal)|widerstand|resistencia)\b"
)
_RISING = re.compile(
    r"\b(e?co2?|co2eq|[bt]?voc|iaq|aqi|methane|ch4|ethanol|c2h5oh|alcohol|lpg|smoke|nh3|h2s?|no2"
    r"|conductance|rising)\b"
)


def names_a_concentration(text: str) -> bool:
    return _CONCENTRATION.search(_words(text)) is not None


def polarity_by_name(text: str) -> str:
    """What a heading, a label, a channel's name or a unit suggests. Empty if nothing."""
    words = _words(text)
    if names_a_concentration(text) and not re.search(r"ohm|ω", words):
        return "rising"
    if words.endswith(" rising"):
        return "rising"
    if names_a_resistance(text) or names_a_resistance(words) or _FALLING.search(words):
        return "falling"
    return "rising" if _RISING.search(words) else ""


def _words(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    return " ".join(re.findall(r"[^\W_]+|/", spaced)).replace(" / ", "/")


def names_a_resistance(text: str) -> bool:
    """Whether a heading, a channel's name or a unit speaks of ohms."""
    # Data sheets call a metal-oxide sensor's resistance Rs.
    pattern = r"resistance|(^rs|\brs(?=/)|(?<![^\W_])(k|m|kilo|mega?)?(ohms?|ω))(?![^\W_])"
    return re.search(pattern, text.casefold()) is not None


def gas_sensor_unit(raw_units: int) -> str:
    """The name of a GasSensor message's unit. Raises InputError if it measures no gas."""
    if raw_units not in _GAS_UNITS:
        what = _OTHER_UNITS.get(raw_units, "in no unit of gas")
        raise InputError(
            f"its reading is {what} (raw_units {raw_units}); set sensor.topic to a gas sensor's"
        )
    return _GAS_UNITS[raw_units]
