"""Tells by their names and units which columns hold the place, the wind and the readings."""

import re
from collections.abc import Sequence

from ....errors import InputError, shown
from ....spreadsheet import name_and_unit
from ...units import METRES_IN, METRES_PER_SECOND_IN, PPM_IN
from ..forms.sheet import NoHeader
from ..headings import named_place, place_of, time_place, words_of
from ..layout import Layout

_SPELLINGS = {
    "m": "meter meters metre metres",
    "ft": "feet",
    "m/s": "mps ms-1 ms⁻¹ m/sec ms^-1",
    "km/h": "kmh kph kmph km/hr",
    "kn": "kt kts knot knots",
    "ft/min": "fpm",
    "deg": "° º \N{REPLACEMENT CHARACTER} degree degrees",
    "rad": "radian radians",
    "ppm": "ppmv",
    "ppb": "ppbv",
}
_UNITS = {unit: unit for unit in (*METRES_IN, *METRES_PER_SECOND_IN, *PPM_IN, "deg", "rad")} | {
    word: unit for unit, words in _SPELLINGS.items() for word in words.split()
}
# How a speed's unit ends a name such as wind_speed_m_s.
_SPEEDS_IN_NAMES = {"m s": "m/s", "ms": "m/s", "cm s": "cm/s", "mm s": "mm/s", "km h": "km/h"}

_OF = r"(?:(?:field|pose|pos|position|robot|sensor|odom|map|gps|local|utm|coord|location|world) ?)*"
_WIND = r"(?:.* )?(?:wind|air|flow|airflow|anemometer) ?(?:(?:vel|velocity|speed|vector) ?)?"
# For each role, from the surest name to the least sure.
_NAMES = {
    "x": [rf"{_OF}x(?: ?(?:pos|position|coord|coordinate))?", rf"{_OF}(?:east|easting)", "px"],
    "y": [rf"{_OF}y(?: ?(?:pos|position|coord|coordinate))?", rf"{_OF}(?:north|northing)", "py"],
    "latitude": [r"(?:.* )?(?:lat|latitude|breitengrad|latitud)"],
    "longitude": [r"(?:.* )?(?:lon|long|lng|longitude|längengrad|longitud)"],
    "wind_x": [rf"{_WIND}(?:v?x|u|e|east)|(?:x|u|east|eastward) ?wind", "u|wx|wu|ux"],
    "wind_y": [rf"{_WIND}(?:v?y|v|n|north)|(?:y|v|north|northward) ?wind", "v|wy|wv|uy"],
    "wind_speed": [
        rf"{_WIND}(?:speed|spd|vel|velocity|magnitude)(?: avg| mean)?|w ?spd|w ?speed|ws",
        "wind|windgeschwindigkeit",
    ],
    "wind_direction": [
        rf"{_WIND}(?:(?:from|to|towards?) )?(?:dir|direction|angle|bearing|heading)(?: \w+)?"
        r"|w ?dir|wd",
        "wind (?:from|to|towards?)|windrichtung|wind",
    ],
    "sensor": [
        r"(?:sensor|node|station|device|monitor) ?(?:id|name|no|nr|number)",
        "sensor|node|station|device|monitor",
        "name|id|label|site|(?:.* )?frame id",
    ],
}
_PAIRS = (("x", "y"), ("latitude", "longitude"), ("wind_x", "wind_y"))
_GAS = re.compile(
    r"\b(gas|odou?r|conc|concentration|methane|ch4|e?co2?|t?voc|h2s?|nh3|no2|so2|o3|ethanol|alcohol"
    r"|smoke|lpg|propane|pid|mox|mq ?\d+|tgs ?\d+|rs|sraw|resistance|pp[mb])\b"
)
_VAGUE = re.compile(r"\b(reading|value|raw|data|signal|adc|analog|voltage|counts?|level)\b")
_NO_GAS = re.compile(r"\b(temp\w*|hum\w*|rh|pressure|batt\w*|alt\w*|z|yaw|units?|seq|index|std)\b")


def name_and_known_unit(heading: str) -> tuple[str, str]:
    """`x_cm`, `x [cm]` and `X/cm` are all x in cm. A unit that is not known stays as it is."""
    name, unit = words_of(heading), name_and_unit(heading)[1]
    if unit:
        spellings = (unit.replace(" ", ""), unit.split()[0].rstrip(","))
        return name, next((_UNITS[each] for each in spellings if each in _UNITS), unit)
    for ending, unit in (*_SPEEDS_IN_NAMES.items(), *_UNITS.items()):
        if name.endswith(" " + ending):
            return name.removesuffix(" " + ending).removesuffix(" in"), unit
    return name, name if name in PPM_IN else ""


def flag_of(role: str) -> str:
    return "--" + role.replace("_", "-")


def find_roles(headings: Sequence[str], layout: Layout) -> dict[str, int]:
    """The place of each column that a flag names, or whose heading leaves no doubt."""
    given = {
        role: named_place(name, headings) for role in _NAMES if (name := getattr(layout, role))
    }
    taken = {*given.values(), place_of(layout.column, headings) if layout.column else None}
    parsed = list(map(name_and_known_unit, headings))
    found = {
        role: _candidates(role, parsed, taken) if role not in given else [given[role]]
        for role in _NAMES
    }
    for pair in (*_PAIRS, ("wind_speed", "wind_direction")):
        if not all(found[role] for role in pair):
            for role, other in (pair, pair[::-1]):
                if role in given:
                    raise NoHeader(f"{flag_of(role)} needs {flag_of(other)} too; add it", 2)
                found[role] = []
    _prefer(found, given, ("x", "y"), ("latitude", "longitude"), layout.origin is not None)
    _prefer(found, given, ("wind_x", "wind_y"), ("wind_speed", "wind_direction"), False)
    roles = {}
    for role, places in found.items():
        if places and not (layout.no_wind and role.startswith("wind")):
            roles[role] = _only(places, headings, f"the {role.replace('_', ' ')}", flag_of(role))
    return roles


def _candidates(role: str, parsed: Sequence[tuple[str, str]], taken: set[int | None]) -> list[int]:
    for pattern in _NAMES[role]:
        places = [
            place
            for place, (name, unit) in enumerate(parsed)
            if place not in taken and re.fullmatch(pattern, name) and _suits(role, name, unit)
        ]
        if places:
            return places
    return []


def _suits(role: str, name: str, unit: str) -> bool:
    if role == "sensor":
        return not unit
    if name == "wind":
        return unit in (("deg", "rad") if role == "wind_direction" else (*METRES_PER_SECOND_IN, ""))
    return name not in ("u", "v") or unit in (*METRES_PER_SECOND_IN, "")


def _prefer(
    found: dict[str, list[int]],
    given: dict[str, int],
    first: tuple[str, str],
    second: tuple[str, str],
    wants_second: bool,
) -> None:
    """Of two pairs of columns that say the same, keep one."""
    if found[first[0]] and found[second[0]]:
        wants_second = not given.keys() & first and (wants_second or bool(given.keys() & second))
        found.update({role: [] for role in (first if wants_second else second)})


def reading_place(headings: Sequence[str], taken: Sequence[int], column: str) -> int:
    if column:
        return named_place(column, headings)
    time = time_place(headings, taken)
    free = {
        place: name_and_known_unit(heading)
        for place, heading in enumerate(headings)
        if place not in taken and place != time and words_of(heading)
    }
    free = {place: each for place, each in free.items() if not _NO_GAS.search(each[0])}
    places = (
        [place for place, (name, unit) in free.items() if _GAS.search(f"{name} {unit}")]
        or [place for place, (name, _) in free.items() if _VAGUE.search(name)]
        or list(free)
    )
    if not places:
        raise NoHeader("no column holds readings; name it with --column", 3)
    return _only(places, headings, "the reading", "--column")


def _only(places: Sequence[int], headings: Sequence[str], what: str, flag: str) -> int:
    if len(places) > 1:
        first, second = (shown(headings[place].strip()) for place in places[:2])
        raise InputError(f"{what} may be {first} or {second}; choose with {flag}")
    return places[0]
