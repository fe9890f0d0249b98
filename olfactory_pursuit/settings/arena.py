"""The settings of the floor on which the search takes place."""

from dataclasses import dataclass

from .fields import setting
from .kinds import (
    AUTO,
    Choice,
    FilePath,
    FrameName,
    Integer,
    NameOrPath,
    Number,
    NumberOrAuto,
    Numbers,
)

MAP_TOPIC = "topic"
_PLACE = NumberOrAuto(Number(-1e4, 1e4))


@dataclass(frozen=True)
class ArenaSettings:
    width: int = setting(51, Integer(2, 2000), "cells", "Size along x.")
    height: int = setting(51, Integer(2, 2000), "cells", "Size along y.")
    cell: float = setting(
        1.0, Number(1e-3, 1e4), "m", "Side of a cell, Δx. The robot moves one cell per step."
    )
    boundary: str = setting(
        "periodic", Choice(("periodic", "walls")), "", "Opposite edges are joined, or are walls."
    )
    frame: str = setting("odom", FrameName(), "", "The arena lies along this frame's axes.")
    x: float | str = setting(
        AUTO,
        _PLACE,
        "m",
        "Centre of the middle cell; auto is where the robot starts. On a map: where it starts.",
    )
    y: float | str = setting(AUTO, _PLACE, "m", "The same along y.")
    start: tuple[float, float] = setting(
        (0.0, 0.0),
        Numbers(2, Number(-1e4, 1e4)),
        "m",
        "Between walls with no map: how far from the middle the robot starts, as [x, y]. arena.x "
        "and arena.y then place that cell.",
    )
    map: str = setting(
        "",
        NameOrPath(),
        "",
        "A Nav2 map's YAML file, office, or topic. It replaces width, height and boundary.",
    )
    unknown: str = setting(
        "blocked", Choice(("blocked", "free")), "", "What the unknown parts of a map count as."
    )
    keepout: str = setting(
        "", FilePath(), "", "The YAML file of a Nav2 keepout mask: where the robot may not go."
    )

    @property
    def place(self) -> tuple[float, float] | None:
        """None if it is left to where the robot starts."""
        x, y = self.x, self.y
        return (x, y) if isinstance(x, float) and isinstance(y, float) else None

    @property
    def start_cells(self) -> tuple[int, int]:
        """A torus has no middle to be far from, and on a map `x` and `y` give the start."""
        x, y = self.start if self.boundary == "walls" and not self.map else (0, 0)
        return round(x / self.cell), round(y / self.cell)

    @property
    def is_placed(self) -> bool:
        return bool(self.map) or self.place is not None
