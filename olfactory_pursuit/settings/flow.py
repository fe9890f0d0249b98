"""The settings of the simulated ventilation, and of the filaments of gas that it carries."""

import re
from dataclasses import dataclass

from .fields import setting
from .kinds import AUTO, Choice, Integer, Number, NumberOrAuto

MAX_VENTS = 50
_COORDINATE = Number(-1e7, 1e7)
_PAIR = re.compile(r"[(\[]([^()\[\],]+),([^()\[\],]+)[)\]]")


class Places:
    """Kept as text, since a ROS parameter cannot be a list of lists."""

    allowed = f"{AUTO}, or up to {MAX_VENTS} places in quotes, such as '(0, 2.5) (7, 0)'"

    def parse(self, raw: object) -> str | None:
        text = raw if isinstance(raw, str) else repr(raw)
        if Choice((AUTO,)).parse(text):
            return AUTO
        pairs = [[_COORDINATE.parse(word) for word in pair] for pair in _PAIR.findall(text)]
        has_more = _PAIR.sub("", text).strip("()[],; ")
        if has_more or not 0 < len(pairs) <= MAX_VENTS or any(None in pair for pair in pairs):
            return None
        return " ".join(f"({x:.12g}, {y:.12g})" for x, y in pairs)

    @staticmethod
    def decode(text: str) -> list[tuple[float, float]]:
        return [(float(x), float(y)) for x, y in _PAIR.findall(text)]


@dataclass(frozen=True)
class FlowSettings:
    inlets: str = setting(
        AUTO, Places(), "m", "Where air is blown in: each is put on the wall nearest to its (x, y)."
    )
    outlets: str = setting(AUTO, Places(), "m", "Where it is drawn out.")
    layout: int = setting(
        0, Integer(0, 10**9), "", "Another number gives other places for the vents that are auto."
    )
    speed: float = setting(0.7, Number(0.01, 5), "m/s", "Of the air at an inlet.")
    vent_width: float = setting(
        0.8,
        Number(0.01, 100),
        "m",
        "The length of wall that a vent takes up. At least three flow cells.",
    )
    cell: float | str = setting(
        AUTO,
        NumberOrAuto(Number(1e-3, 100)),
        "m",
        "The side of the flow's own cells. auto is 0.1, and more on a floor of over 300 m².",
    )


@dataclass(frozen=True)
class FilamentSettings:
    rate: float = setting(6.0, Number(0.01, 100), "1/s", "How many the source sheds, on average.")
    ppm: float = setting(20.0, Number(0, 1e6), "ppm", "At the centre of a new one.")
    size: float = setting(0.1, Number(1e-3, 100), "m", "The standard deviation of a new one.")
    growth: float = setting(0.001, Number(0, 100), "m²/s", "How fast the square of that grows.")
    turbulence: float = setting(
        0.05,
        Number(0, 5),
        "m/s",
        "The speed of the eddies that are too small for the flow's cells.",
    )
    lifetime: float = setting(
        120.0,
        Number(1, 1000),
        "s",
        "The age at which one is gone. The source has been leaking so long when a search begins.",
    )
